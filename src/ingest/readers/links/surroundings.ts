import { unescape } from 'node:querystring';
import {
  addressOf,
  encodePath,
  PAGE_EXTENSION,
  safeInMarkdown,
  type Naming,
  type Publishing,
} from './address.js';

/**
 * What a page asks about another file of its source: its text, or its address. A reader never opens a file. It
 * notes what it would like to know, and is run again with the answers, which are plain data.
 */
export type Lookup = [wanted: 'text' | 'address', by: 'path' | 'name', from: string, target: string];
/** By the lookup as JSON. `value` is the text or the address. */
export type Answers = Record<string, { path: string; value: string } | undefined>;

export interface Place extends Publishing {
  /** The file's path in its folder. Without one, `baseUrl` is the address of the document itself. */
  path?: string;
  answers?: Answers;
}

const ABSOLUTE = /^(?:https?|mailto|tel|tg):/i;
const MAX_INCLUDED_CHARS = 2_000_000;
const MAX_INCLUDES = 1000;
const MAX_LOOKUPS = 5000;
export const MAX_INCLUDE_DEPTH = 5;

/** The source around one document: where its links lead, and the files that it includes. */
export class Surroundings {
  readonly lookups = new Set<string>();
  /** Set by a reader that has left out an author's comment. */
  hadComments = false;
  /** Set by a reader that has met a robots `meta` element in a page's source. */
  saysNoindex = false;
  readonly #place: Place;
  #naming: Naming = {};
  #included = { chars: 0, files: 0 };

  constructor(place: Place = {}) {
    this.#place = place;
  }

  get path(): string {
    return this.#place.path ?? '';
  }

  /** The generator whose rules make the anchors. A file that is linked as it is follows GitHub's. */
  get generator(): Publishing['generator'] {
    return this.#place.linkStyle === 'page' ? this.#place.generator : undefined;
  }

  get seenGenerator(): Publishing['generator'] {
    return this.#place.generator;
  }

  /** Where the document is published. */
  get address(): string | undefined {
    const { path, baseUrl } = this.#place;
    if (path) return addressOf(path, this.#naming, this.#place);
    return addressOf('', this.#naming, { baseUrl }) ?? baseUrl;
  }

  name(naming: Naming): void {
    this.#naming = naming;
  }

  /** Where a link on a built page leads, if it can be opened from a chat. */
  href(target: string, base = ''): string | undefined {
    if (ABSOLUTE.test(target)) return target;
    if (target.startsWith('#') && !base) {
      return this.address && this.address.split('#')[0] + safeInMarkdown(target);
    }
    const own = this.#place.baseUrl && this.#place.baseUrl + encodePath(this.path);
    const url = URL.parse(target, URL.parse(base, own)?.href);
    return target && url && ABSOLUTE.test(url.href) ? safeInMarkdown(url.href) : undefined;
  }

  /** The same for a link in a page's source, which may name another source file. `from` holds the link. */
  link(target: string, from = this.path): string | undefined {
    const { path, baseUrl, linkStyle } = this.#place;
    if (!path || !baseUrl || /^(?:[a-z][\w+.-]*:|\/\/|#|$)/i.test(target)) return this.href(target);
    const [, file = '', rest = ''] = /^([^?#]*)(.*)$/s.exec(target)!;
    const address = this.#ask(['address', 'path', from, unescape(file)])?.value;
    if (address) return address + safeInMarkdown(rest);
    // A link that names no file is relative to the page's address, as in a browser.
    const isRoute = linkStyle === 'page' && !/\.\w+$/.test(file);
    const url = URL.parse(target, (isRoute && this.address) || baseUrl + encodePath(from));
    if (!url) return undefined;
    if (linkStyle === 'page') url.pathname = url.pathname.replace(PAGE_EXTENSION, '');
    return safeInMarkdown(url.href);
  }

  /** The address of the page with this name, in whichever folder it lies. */
  pageNamed(name: string, from = this.path): string | undefined {
    if (!name) return this.address;
    return this.#place.baseUrl ? this.#ask(['address', 'name', from, name])?.value : undefined;
  }

  /** `chain` holds the paths of the files that are being included, the innermost last. */
  include(target: string, chain: readonly string[], by: Lookup[1] = 'path'): Answers[string] {
    if (chain.length > MAX_INCLUDE_DEPTH) return undefined;
    const found = this.#ask(['text', by, chain.at(-1) ?? this.path, target]);
    if (!found || found.path === this.path || chain.includes(found.path)) return undefined;
    this.#included.chars += found.value.length;
    if (++this.#included.files > MAX_INCLUDES || this.#included.chars > MAX_INCLUDED_CHARS) {
      throw new Error('too large: it includes over 1,000 files or 2 million characters');
    }
    return found;
  }

  #ask(lookup: Lookup): Answers[string] {
    if (!this.#place.path) return undefined;
    const key = JSON.stringify(lookup);
    if (this.lookups.size < MAX_LOOKUPS) this.lookups.add(key);
    return this.#place.answers?.[key];
  }
}
