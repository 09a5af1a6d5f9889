import { checkBox, iconText } from '../icons.js';
import { mathText } from '../math.js';
import type { DomElement } from './dom.js';
import { labelOf, nameTabs } from './tabs.js';

const NEVER_TEXT =
  'script, style, noscript, template, svg, canvas, iframe, object, select, textarea, title, video, audio';
const FOR_SCREEN_READERS = `.sr-only, .visually-hidden, .visuallyhidden, .screen-reader-text, .show-for-sr,
  .govuk-visually-hidden, .usa-sr-only`;
const CONTROLS = 'a, button, summary, h1, h2, h3, h4, h5, h6, pre';
const TITLES = `.admonition-title, .custom-block-title, [class*=admonitionHeading], [class*=codeBlockTitle],
  .highlight > .filename, .code-block-caption, .callout-title, .markdown-alert-title, .sd-tab-label,
  .tabbed-set > label, .tab-set > label`;
const ICON_FONT = /material-(?:icons|symbols)/;

/** Writes out as text what a page shows by pictures, scripts and styles, and removes what is never text. */
export function spellOut(root: DomElement): void {
  revealAddresses(root);
  strikeByStyleSheet(root);
  for (const math of root.querySelectorAll('math')) math.replaceWith(mathText(math));
  keepSpokenLabels(root);
  nameTabs(root);
  for (const box of root.querySelectorAll('input[type=checkbox], [role=checkbox]')) {
    // Elsewhere a check box is a switch for a menu or a theme.
    if (!box.closest('td, th, li, p, label') || box.textContent.trim()) continue;
    const checked = box.getAttribute('checked') !== null || box.getAttribute('aria-checked') === 'true';
    box.replaceWith(`${checkBox(checked)} `);
  }
  for (const icon of root.querySelectorAll('svg, i, img, [role=img], td span, li > span, td[class]')) {
    spellIcon(icon);
  }
  for (const element of root.querySelectorAll(NEVER_TEXT)) element.remove();
  for (const title of root.querySelectorAll(TITLES)) title.replaceWith(labelOf(title, title.textContent));
}

/** The classes that a style sheet strikes out wherever they stand. Google Docs and e-books strike text in no other way. */
export function struckClasses(css: string): string[] {
  if (!css.includes('line-through')) return [];
  return css.split('}').flatMap((rule) => {
    const [selectors = '', body = '', inner] = rule.split('{');
    if (inner !== undefined || !/text-decoration[^;]{0,40}line-through/.test(body)) return [];
    return selectors
      .split(',')
      .flatMap((selector) => /^(?:span|p)?\.([\w-]+)$/.exec(selector.trim())?.[1] ?? []);
  });
}

function strikeByStyleSheet(root: DomElement): void {
  const struck = new Set(root.querySelectorAll('style').flatMap((style) => struckClasses(style.textContent)));
  for (const element of struck.size > 0 ? root.querySelectorAll('[class]') : []) {
    const names = element.getAttribute('class')!;
    if (names.split(/\s+/).some((name) => struck.has(name))) {
      element.setAttribute('class', `${names} line-through`);
    }
  }
}

/** Cloudflare hides an address as hexadecimal bytes, each combined with the first. */
function revealAddresses(root: DomElement): void {
  const decode = (hex: string): string => {
    const bytes = Buffer.from(hex, 'hex');
    return Buffer.from(bytes.subarray(1).map((byte) => byte ^ bytes[0]!)).toString();
  };
  for (const link of root.querySelectorAll('a[href*="/cdn-cgi/l/email-protection#"]')) {
    link.setAttribute('href', `mailto:${decode(link.getAttribute('href')!.split('#')[1]!)}`);
  }
  for (const hidden of root.querySelectorAll('[data-cfemail]')) {
    hidden.replaceWith(decode(hidden.getAttribute('data-cfemail')!));
  }
}

/** A label for screen readers often is all that a tick says. In a link or button it only describes the control. */
function keepSpokenLabels(root: DomElement): void {
  for (const label of root.querySelectorAll(FOR_SCREEN_READERS)) {
    if (/^h[1-6]$/.test(label.localName) || label.closest(CONTROLS) || label.querySelector('a')) {
      label.remove();
      continue;
    }
    for (const icon of [label.previousElementSibling, label.nextElementSibling]) {
      if (!icon || !/^(?:svg|i|span)$/.test(icon.localName)) continue;
      if (isBare(icon) || icon.getAttribute('aria-hidden') === 'true') icon.remove();
    }
    label.textContent = ` ${label.textContent} `;
  }
}

const isBare = (element: DomElement): boolean =>
  element.localName === 'svg' ||
  (element.localName !== 'br' && !element.textContent.trim()) ||
  ICON_FONT.test(element.getAttribute('class') ?? '');

function spellIcon(icon: DomElement): void {
  const cell = icon.closest('td, th');
  if (!isBare(icon)) {
    // A tick that is hidden from screen readers, with no label in its place, is all that the cell says.
    if (cell?.textContent.trim() !== icon.textContent.trim()) return;
    icon.removeAttribute('aria-hidden');
    const label = icon.getAttribute('aria-label');
    if (label && !/[\p{L}\p{N}]/u.test(icon.textContent)) icon.textContent = label;
    return;
  }
  if (icon.getAttribute('alt') || icon.closest(CONTROLS) || icon.querySelector('img[alt]')) return;
  const label =
    icon.getAttribute('aria-label') ?? icon.getAttribute('title') ?? icon.querySelector('title')?.textContent;
  const names = ['class', 'data-icon', 'src'].map((name) => icon.getAttribute(name)?.split('/').at(-1));
  const ligature = icon.localName === 'svg' ? '' : icon.textContent;
  const symbol = icon.querySelector('use');
  const name = [...names, ligature, symbol?.getAttribute('href') ?? symbol?.getAttribute('xlink:href')];
  const isAlone = cell !== null && cell.textContent.trim() === icon.textContent.trim();
  const isBullet = icon.parentElement?.localName === 'li' && !icon.previousElementSibling;
  const hasLabelInside = icon.querySelector('[aria-label], [title], title') !== null;
  const guess =
    (isAlone || isBullet) && !hasLabelInside ? iconText(name.join(' ').replace(/#|no-?wrap/g, ' ')) : '';
  const text = (cell || icon.closest('li, p, dd') ? label?.trim() : '') || guess;
  if (!text) return;
  if (icon === cell) icon.textContent = text;
  else icon.replaceWith(` ${text} `);
}
