import { iconText } from '../icons.js';
import type { TabNames } from './context.js';
import type { Tag } from './tags.js';

const KINDS = 'note|tip|info|warning|caution|danger|important|check|success|error';
const NAMED_BOX = new RegExp(`^(?:${KINDS})$`);
const TYPED_BOX = /^(?:hint|callout|admonition|aside|alert|notice|banner)$/;
const TITLES = [
  'title',
  'label',
  'header',
  'heading',
  'summary',
  'question',
  'tabName',
  'name',
  'filename',
  'caption',
];
const FIELD_PLACES = ['query', 'path', 'body', 'header', 'name', 'param'];
/** Attributes that only say how a component looks or behaves. */
const PRESENTATION =
  /^(?:[:@#]|v-|data-|aria-|client:|on[A-Z]|\d)|^(?:class(?:Name)?|style|id|key|ref|slot|icon\w*|\w*[cC]olou?r|\w*[sS]ize|\w*[wW]idth|\w*[hH]eight|cols|columns|align|variant|theme|mode|shape|layout|loading|target|rel|src\w*|img|image|lang(?:uage)?|group\w*|\w*Key|queryString|default(?:Value|Open)|overflow|format|href|to|url|link)$/;

/** Known by name, so that they are read in a plain Markdown file too. */
export const COMMON_COMPONENT =
  /^(?:Tabs?|TabItem|Steps?|Accordion(?:Group)?|Card(?:Group|Grid)?|CodeGroup|Callout|Admonition|Aside|Frame|Badge|ParamField|ResponseField|Expandable|Note|Tip|Info|Warning)$/;

const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();
export const bold = (text: string): string => (text.trim() ? `**${text.replaceAll('**', '').trim()}**` : '');

/** The first line of an admonition. The kind stays beside a title, since a reader sees it as colour and icon. */
export function boxLabel(kind: string, title = ''): string {
  const isPlain = /^(?:details?|tab|tab-item|dropdown|admonition)$/i.test(kind);
  const isSaid = title.toLowerCase().startsWith(kind.toLowerCase());
  return bold(
    [title && (isPlain || isSaid) ? '' : capitalised(kind), title.trim()].filter(Boolean).join(': '),
  );
}

/**
 * What a reader sees of an opening tag, as Markdown. A label is a line of its own. `tabNames` holds the labels that
 * an enclosing `<Tabs>` gave.
 */
export function componentText(tag: Tag, tabNames: TabNames): string {
  const name = tag.name.toLowerCase();
  const rest = new Map(tag.attributes);
  const take = (...keys: string[]): string => {
    const key = keys.find((key) => rest.get(key)) ?? '';
    const value = rest.get(key) ?? '';
    rest.delete(key);
    return value;
  };
  const lines = (...texts: string[]): string => `\n${texts.filter(Boolean).join('\n')}\n`;

  if (name === 'tabs') {
    for (const [entry] of tag.expressions.get('values')?.matchAll(/\{[^{}]*\}/g) ?? []) {
      const [label, value] = [/label: *(["'`])(.*?)\1/, /value: *(["'`])(.*?)\1/].map(
        (key) => key.exec(entry)?.[2],
      );
      if (label && value) tabNames.byValue.set(value, label);
    }
    // Nextra and Fumadocs name their tabs by their order.
    const items = [...(tag.expressions.get('items')?.matchAll(/(["'`])(.*?)\1/g) ?? [])];
    tabNames.inOrder = items.map(([, , label = '']) => label);
    return '\n';
  }
  if (/^(?:tab|tabitem|tab-item|tabs\.tab)$/.test(name)) {
    const value = rest.get('value') ?? '';
    const next = tabNames.inOrder.shift();
    const drawn = tag.expressions
      .get('label')
      ?.match(/(?<=>)[^<>{}]+(?=<)/g)
      ?.join('')
      .trim();
    return lines(
      bold(take(...TITLES, '0') || drawn || (tabNames.byValue.get(value) ?? (value || next) ?? '')),
    );
  }
  if (NAMED_BOX.test(name)) return lines(boxLabel(name, take('title', '0')));
  if (TYPED_BOX.test(name)) {
    const kind = take('type', 'style', 'kind', 'variant', 'severity', 'context', 'color', '0');
    const title = take('title', '1', '0');
    return lines(boxLabel(/^[a-z]+$/i.test(kind) ? kind : 'note', title), take('text'));
  }
  if (name === 'icon') return take('label', 'aria-label', 'title') || iconText(take('icon', 'name', '0'));
  if (name === 'badge') return take('text', 'content', '0').replace(/.+/, '($&)');
  if (/field$|^(?:param|property)$/.test(name) && FIELD_PLACES.some((place) => rest.has(place))) {
    const place = FIELD_PLACES.find((place) => rest.has(place))!;
    const label = bold(take(place));
    const facts = [/^(?:name|param)$/.test(place) ? '' : place, take('type'), ...factsOf(rest, true)];
    return lines(`${label} ${facts.filter(Boolean).join(', ').replace(/.+/, '($&)')}`);
  }

  const isVideo = /^(?:youtube|embed|video|file)$/.test(name);
  const video = name === 'youtube' ? take('id', '0').replace(/^[\w-]+$/, 'https://youtu.be/$&') : '';
  const target = video || take('href', 'url', 'link', 'to', ...(isVideo ? ['src', '0'] : []));
  const title = take(...TITLES, ...(/^(?:details|expand|collapse|step|card)$/.test(name) ? ['0'] : []));
  const words = [take('description', 'subtitle'), take('text', 'alt').replace(/^(?:true|false)$/, '')];
  const link = title ? `[${title}](<${target}>)` : /^https?:/.test(target) ? target : '';
  const text = [target ? link : bold(title), ...words, factsOf(rest, false).join(', ')].filter(Boolean);
  return text.length > 0 ? lines(...text) : '';
}

/** A switch such as `required` is a fact about a field. On other components it is nearly always about looks. */
function factsOf(attributes: ReadonlyMap<string, string>, withSwitches: boolean): string[] {
  return [...attributes].flatMap(([key, value]) => {
    if (PRESENTATION.test(key) || !value) return [];
    if (key === 'default' && withSwitches) return `default: ${value}`;
    if (value === 'true' || value === 'false') return withSwitches && value === 'true' ? key : [];
    return `${key}: ${value}`;
  });
}
