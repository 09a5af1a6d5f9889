import type { DomElement } from './dom.js';

const CHROME = `nav, dialog, [role=navigation], [role=search], [role=banner], [role=contentinfo], [role=dialog],
  [aria-hidden=true], [hidden], [style*="display:none"], [style*="display: none"], .headerlink, .hash-link,
  .header-anchor, .mw-editsection, .linenos, .lineno, pre .ln, .line-numbers-wrapper, .viewcode-link,
  .theme-edit-this-page, .theme-last-updated, .md-content__button, .md-source-file, .md-feedback, button.copy + .lang`;
/** Content that a click reveals. */
const COLLAPSED = '[role=tabpanel], [role=region], [hidden=until-found]';
const NAVIGATION_NAME =
  /(?:^|[\s_-])(?:nav|navbar|navigation|menu|(?:sphinx)?sidebar|breadcrumbs?|toc|pagination|pager|skip|related|share|header|masthead)(?:$|[\s_-])/i;
const FURNITURE_NAME =
  /^(?:(?:site|page)[_-]?)?(?:footer|sidebar)$|^cookies?[_-]?(?:banner|notice|consent|bar)$/i;

/**
 * Narrows a page to what it is about. It goes by landmarks and names, not by how much prose an element has:
 * reference pages are short and mostly tables and code, which article extractors throw away.
 */
export function mainContent(page: DomElement): DomElement {
  const main = landmarkOf(page) ?? page;
  const total = lengthOf(main);
  const remove = (selector: string, isChrome: (element: DomElement) => boolean): void => {
    for (const element of main.querySelectorAll(selector)) {
      if (isChrome(element) && !element.querySelector('h1')) element.remove();
    }
  };

  remove(CHROME, (element) => element.localName === 'nav' || !isCollapsed(element));
  remove(
    'button',
    (button) => !button.closest('h2, h3, h4, h5, h6, dt, p, li') && !/[?？]/.test(button.textContent),
  );
  remove('a[href^="#"]', (link) => /^[\s#¶§🔗\u200b]*$/u.test(link.textContent));
  remove('div, ul, aside, section, header, td', (element) => {
    if (!NAVIGATION_NAME.test(`${element.id} ${element.className}`)) return false;
    return linkShare(element) > 0.5 && !element.querySelector('h2, h3, pre');
  });
  if (main !== page) return main;

  const isMinor = (element: DomElement): boolean => lengthOf(element) < total * 0.8;
  remove('header, footer, aside', (element) => !element.closest('article, section') && isMinor(element));
  remove('div, td, section', (element) => {
    return (
      [element.id, ...element.className.split(/\s+/)].some((name) => FURNITURE_NAME.test(name)) &&
      isMinor(element)
    );
  });
  remove('ul, div, td', (element) => {
    const links = element.querySelectorAll('a[href]:not([href^="http"])').length;
    return links >= 3 && linkShare(element) > 0.85;
  });
  return main;
}

function landmarkOf(page: DomElement): DomElement | undefined {
  const main = page.querySelectorAll('main, [role=main]').sort((a, b) => lengthOf(b) - lengthOf(a))[0];
  const within = main && lengthOf(main) > 0 ? main : undefined;
  const [article, ...others] = (within ?? page).querySelectorAll('article');
  const holdsTitle = article?.querySelector('h1') && others.length === 0;
  return article && holdsTitle && lengthOf(article) > lengthOf(within ?? page) * 0.3 ? article : within;
}

function isCollapsed(element: DomElement): boolean {
  const name = `${element.className} ${element.parentElement?.className ?? ''}`;
  if (/^(?:span|a|i)$/.test(element.localName)) return false;
  return element.closest(COLLAPSED) === element || /accordion|collaps|answer|faq/i.test(name);
}

function lengthOf(element: DomElement): number {
  return element.textContent.replace(/[\s|·•»>/]+/g, '').length;
}

function linkShare(element: DomElement): number {
  const linked = element.querySelectorAll('a[href]').reduce((sum, link) => sum + lengthOf(link), 0);
  return linked / (lengthOf(element) || 1);
}
