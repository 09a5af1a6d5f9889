import { posix } from 'node:path';
import { isWebUrl } from '../../../platform/url.js';

/** A repository's web pages show each file at its path, whatever route its front matter asks of a generator. */
export type LinkStyle = 'file' | 'page' | 'repository';
export type SiteGenerator =
  | 'Docusaurus'
  | 'VitePress'
  | 'MkDocs'
  | 'GitBook'
  | 'Mintlify'
  | 'Hugo'
  | 'Sphinx'
  | 'mdBook'
  | 'Starlight'
  | 'Obsidian';

/** How a folder's files are published. */
export interface Publishing {
  /** Ends with a slash. */
  baseUrl?: string | undefined;
  linkStyle?: LinkStyle | undefined;
  generator?: SiteGenerator | undefined;
}

/** What front matter says about a page's address. */
export interface Naming {
  url?: string | undefined;
  slug?: string | undefined;
  id?: string | undefined;
  /** It has a field that only Docusaurus knows. */
  docusaurus?: boolean;
}

export const PAGE_EXTENSION = /\.(?:mdx?|markdown|rst)$/i;
/** Docusaurus drops "01-", but neither a date nor a version. */
const NUMBER_PREFIX = /^\d+\s*[-_.]+\s*(?=[^-_.\s\d])/;

/** Where a file is published, or undefined where that is unknown or the generator gives it no page. */
export function addressOf(path: string, naming: Naming, publishing: Publishing): string | undefined {
  const { baseUrl, linkStyle } = publishing;
  const isPage = linkStyle === 'page';
  const given = naming.url ?? (naming.slug?.startsWith('/') ? naming.slug : undefined);
  const base = linkStyle === 'repository' ? undefined : baseUrl;
  const url = given ? URL.parse(isPage && base ? underBase(given, base) : given, base) : null;
  if (url && isWebUrl(url.href)) return url.href;
  if (!baseUrl) return undefined;
  const route = isPage ? routeOf(path, naming, publishing.generator) : path;
  if (route === undefined) return undefined;
  const spaced = isPage && publishing.generator === 'Obsidian';
  return baseUrl + (spaced ? encodePath(route).replaceAll('%20', '+') : encodePath(route));
}

/** To a generator, a leading slash is the root of the documentation, not of the host. */
function underBase(target: string, baseUrl: string): string {
  const isAlreadyUnder = target.startsWith(new URL(baseUrl).pathname);
  return /^\/(?!\/)/.test(target) && !isAlreadyUnder ? `.${target}` : target;
}

function routeOf(path: string, { slug, id, docusaurus }: Naming, seen?: SiteGenerator): string | undefined {
  if (!PAGE_EXTENSION.test(path)) return path.replace(/(?<=^|\/)index\.html?$/i, '');
  const page = path.replace(PAGE_EXTENSION, '');
  const generator = seen ?? (/\.rst$/i.test(path) ? 'Sphinx' : docusaurus ? 'Docusaurus' : undefined);
  if (generator === 'Sphinx' || generator === 'mdBook') {
    return `${page.replace(/(?<=^|\/)README$/, 'index')}.html`;
  }
  if (generator === 'Obsidian') return page;

  const steps = page.split('/').map((step) => {
    if (generator === 'Docusaurus') return step.replace(NUMBER_PREFIX, '');
    return /^(?:Hugo|GitBook|Starlight)$/.test(generator ?? '')
      ? step.toLowerCase().replaceAll(' ', '-')
      : step;
  });
  const name = steps.pop()!;
  const folder = steps.map((step) => `${step}/`).join('');
  const end = /^(?:MkDocs|Hugo|Starlight)$/.test(generator ?? '') ? '/' : '';
  if (slug) return posix.join('/', generator === 'Starlight' ? '' : folder, slug, end).slice(1);
  if (/^(?:_?index|readme)$/i.test(name) || (generator === 'Docusaurus' && name === steps.at(-1))) {
    return folder;
  }
  if (generator === 'Mintlify' ? path.startsWith('snippets/') : name.startsWith('_') && !end) {
    return undefined;
  }
  return folder + ((generator ?? 'Docusaurus') === 'Docusaurus' && id ? id : name) + end;
}

export const encodePath = (path: string): string =>
  path
    .toWellFormed()
    .split('/')
    .map((step) => safeInMarkdown(encodeURIComponent(step)))
    .join('/');

/** Parentheses and spaces would end a Markdown link. */
export const safeInMarkdown = (url: string): string =>
  url.replace(/[ ()]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);

export const encodeAnchor = (anchor: string): string => safeInMarkdown(encodeURI(anchor.toWellFormed()));
