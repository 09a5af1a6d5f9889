import { decodeText } from '../../../text/decode.js';
import type { Block } from '../../chunking/index.js';
import { dropTitleAnchor } from '../links/anchors.js';
import { Surroundings } from '../links/surroundings.js';
import { fromBlocks, leadingHeading, LeftOut, saysNoindex, type Parsed, type Reader } from '../reader.js';
import { blocksOf } from './blocks.js';
import { parseHtml, type DomElement } from './dom.js';
import { hreflangOf } from './hreflang.js';
import { mainContent } from './main-content.js';
import { spellOut } from './widgets.js';

/** The lists of keywords and modules that Sphinx, Javadoc and DocBook generate. */
const KEYWORD_INDEX = '.genindextable, .genindex-jumpbox, .modindextable, div.index > .indexdiv';
const KEYWORD_INDEX_NAME =
  /(?:^|\/)(?:genindex(?:-[^/]{1,10})?|py-modindex|index-all)(?:\.html?|\/(?:index\.html)?)$/;

export const readHtml: Reader = (bytes, charset, around) => readPage(parsePage(bytes, charset), around);

export function parsePage(bytes: Uint8Array, charset?: string): DomElement {
  const start = Buffer.from(bytes.subarray(0, 4096)).toString('latin1');
  const declared = /<(?:meta[^<>]+charset|\?xml[^<>]+encoding) *= *["']?([\w-]+)/i.exec(start)?.[1];
  return parseHtml(decodeText(bytes, charset ?? declared));
}

/** Changes the page's DOM while reading it, so collect its links first. */
export async function readPage(page: DomElement, around = new Surroundings()): Promise<Parsed> {
  if (page.querySelector(KEYWORD_INDEX) || KEYWORD_INDEX_NAME.test(around.path || (around.address ?? ''))) {
    throw new LeftOut('it is a generated index of keywords');
  }
  const meta = (selector: string): string[] =>
    page.querySelectorAll(`meta[${selector} i]`).map((element) => element.getAttribute('content') ?? '');
  const noindex = meta('name=robots').some(saysNoindex);
  const redirects = meta('http-equiv=refresh').some((value) => /^\s*\d\s*[;,]\s*url/i.test(value));
  const [sharedTitle] = meta('property="og:title"');
  const title = page.querySelectorAll('title').find((element) => !element.closest('svg'))?.textContent;
  const url = page.querySelector('link[rel=canonical]')?.getAttribute('href') ?? undefined;
  // Many sites name the same canonical address on every page, so a crawled page is cited by the address that was
  // fetched.
  if (around.path || !around.address) around.name({ url });
  const base = page.querySelector('base[href]')?.getAttribute('href') ?? '';
  const hreflang = hreflangOf(page, [around.address, url]);

  spellOut(page);
  const main = mainContent(page);
  if (redirects && main.textContent.trim().length < 300) {
    throw new LeftOut('it only redirects to another page');
  }
  resolveLinks(main, (href) => around.href(href, base));
  const blocks = blocksOf(main, { anchors: true });
  dropTitleAnchor(blocks);
  const parsed = await fromBlocks(blocks);
  // The title element often adds the site's name to the page's own.
  const own = [leadingHeading(blocks), sharedTitle].find((name) => name && (!title || title.includes(name)));
  return { title: parsed.title ?? own ?? title, noindex, hreflang, chunks: parsed.chunks };
}

/** HTML that is all content: a converted document, a table inside Markdown. */
export function htmlBlocks(html: string, link?: (href: string) => string | undefined): Block[] {
  const root = parseHtml(html);
  spellOut(root);
  if (link) resolveLinks(root, link);
  return blocksOf(root);
}

function resolveLinks(root: DomElement, link: (href: string) => string | undefined): void {
  for (const anchor of root.querySelectorAll('a[href]')) {
    const href = anchor.getAttribute('href')!.trim();
    anchor.setAttribute('href', (href !== '#' && link(href)) || '');
  }
}
