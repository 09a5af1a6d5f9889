import type { Content } from '../../../knowledge/passage.js';
import { decodeText } from '../../../text/decode.js';
import { MAX_TEXT_BYTES } from '../../limits.js';
import { safeInMarkdown } from '../../readers/links/address.js';
import type { SiteClient } from './client.js';
import { markdownLinks } from './listing.js';
import type { Scope } from './scope.js';

/** A fence or a code span, which stays as it is, a link's target, or a mark that ends a heading. */
const CODE_OR_LINK =
  /^(`{3,}|~{3,})[^]*?(?:^\1|(?![^]))|`[^`\n]{1,500}`|\]\((<[^<>\n]{1,2000}>|[^\s()<>]{1,2000})| (?:\{docsify-ignore(?:-all)?\}|:id=(\S+))$/gm;

/** A page that only mentions Docsify has its angle brackets escaped. */
export const isDocsify = (html: string): boolean =>
  html
    .split(/<script\b/i)
    .slice(1)
    .some((rest) => /\$docsify\b|^[^>]*\bsrc=[^>]*docsify/.test(rest.split(/<\/script/i, 1)[0]!));

/** A Docsify site is one page whose script fetches Markdown files. This finds those, and the address that shows each. */
export class Docsify {
  readonly #page: URL;
  readonly #root: URL;
  readonly #home: string;
  readonly #menus: string[];
  readonly #usesHistory: boolean;
  readonly #relativeLinks: boolean;
  readonly #scope: Scope;
  readonly #client: SiteClient;
  readonly #searched = new Set<string>();

  constructor(html: string, page: URL, scope: Scope, client: SiteClient) {
    const script = html.replace(/^[ \t]*\/\/.*/gm, '');
    const option = (name: string) =>
      new RegExp(`\\b${name}["']?\\s*:\\s*(?:["'\`]([^"'\`\\n]*)|(true))`)
        .exec(script)
        ?.slice(1)
        .find(Boolean);
    const menu = (name: string, usual: string) => (option(name) === 'true' ? usual : (option(name) ?? []));
    this.#page = page;
    this.#root = URL.parse((option('basePath') ?? '.').replace(/\/?$/, '/'), page.href) ?? page;
    this.#home = option('homepage') ?? 'README.md';
    this.#menus = [
      menu('loadSidebar', '_sidebar.md'),
      menu('loadNavbar', '_navbar.md'),
      menu('coverpage', '_coverpage.md'),
    ].flat();
    this.#usesHistory = option('routerMode') === 'history';
    this.#relativeLinks = option('relativePath') === 'true';
    [this.#scope, this.#client] = [scope, client];
  }

  /** The home page, and what the menus name. */
  async start(): Promise<{ pages: string[]; complete: boolean }> {
    if (!this.#scope.allows(this.#root)) {
      throw new Error(
        `it is a Docsify site whose Markdown lies at ${this.#root.origin}${this.#root.pathname}; ingest that`,
      );
    }
    const { pages, complete } = await this.menusBeside(this.#root.href);
    const home = this.#scope.admit(this.#home, this.#root) ?? [];
    return { pages: [...new Set([home, pages].flat())], complete };
  }

  /** Any folder may have menus of its own. Each folder is asked once. */
  async menusBeside(file: string): Promise<{ pages: string[]; complete: boolean }> {
    const found = { pages: [] as string[], complete: true };
    for (const menu of this.#menus) {
      const url = URL.parse(menu, file);
      if (!url || this.#searched.has(url.href) || !this.#scope.allows(url)) continue;
      this.#searched.add(url.href);
      const fetched = await this.#client.get(url, {
        allows: this.#scope.allows,
        limit: () => MAX_TEXT_BYTES,
      });
      if (fetched.kind === 'body') {
        found.pages = found.pages.concat(this.filesLinked(decodeText(fetched.bytes), url));
      } else if (fetched.kind === 'failed' && ![403, 404, 410].includes(fetched.status ?? 0)) {
        found.complete = false;
      }
    }
    return found;
  }

  filesLinked(markdown: string, from: URL): string[] {
    const bracketed = [...markdown.matchAll(/\]\(<([^<>\n]{1,2000})>/g)].map(([, link = '']) => link);
    return [...markdownLinks(markdown), ...bracketed].flatMap(
      (link) => this.#scope.admit(this.#fileOf(link, from)?.href ?? 'none:', from) ?? [],
    );
  }

  /** Makes the links to other pages absolute, by Docsify's rules and not a browser's, and reads its marks on headings. */
  withAddresses(markdown: string, from: URL): string {
    return markdown.replace(CODE_OR_LINK, (all, _fence, written: string | undefined, id?: string) => {
      if (all.startsWith(' ')) return id ? ` {#${id}}` : '';
      const link = written?.replace(/^<|>$/g, '');
      const file = link && this.#fileOf(link, from);
      return file ? `](${this.#addressOf(file, /(?:\?id=|#(?!\/))([^#?&]+)$/.exec(link)?.[1])}` : all;
    });
  }

  /** Cites the page that a reader sees, and not its Markdown. */
  cite(content: Content, file: URL): Content {
    const chunks = content.chunks.map((chunk) => {
      const anchor = chunk.url?.split('#')[1];
      return anchor ? { ...chunk, url: this.#addressOf(file, anchor.replace(/^\d/, '_$&')) } : chunk;
    });
    return { ...content, url: this.#addressOf(file), chunks };
  }

  #fileOf(link: string, from: URL): URL | undefined {
    if (/^(?:[a-z][\w+.-]*:|\/\/)/i.test(link)) return undefined;
    const route = link.replace(/^\/?#(?=\/)/, '').replace(/[?#].*/s, '');
    if (!route) return from;
    if (/\.(?!md$)[a-z][a-z\d]{1,3}$/i.test(route)) return undefined;
    const name = route === '/' ? this.#home : route.replace(/\/$/, '/README').replace(/(?:\.md)?$/i, '.md');
    const base = this.#relativeLinks && !route.startsWith('/') ? from : this.#root;
    return URL.parse(`./${name.replace(/^\//, '')}`, base.href) ?? undefined;
  }

  #addressOf(file: URL, anchor?: string): string {
    const name = file.pathname.slice(this.#root.pathname.length);
    const route = name === this.#home ? '' : name.replace(/(?<=\/)README\.md$|\.md$/i, '');
    const start = this.#usesHistory ? new URL('.', this.#page).href : `${this.#page.href}#/`;
    return safeInMarkdown(`${start}${route}${anchor ? `?id=${anchor}` : ''}`);
  }
}
