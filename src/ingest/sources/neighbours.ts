import { readFileSync, statSync } from 'node:fs';
import { posix } from 'node:path';
import { sha256 } from '../../platform/hash.js';
import { decodeText } from '../../text/decode.js';
import { isLfsPointer } from '../readers/lfs.js';
import { addressOf, PAGE_EXTENSION, type Publishing } from '../readers/links/address.js';
import type { Answers, Lookup } from '../readers/links/surroundings.js';
import { isDraft, splitFrontMatter } from '../readers/markdown/front-matter.js';

const ENDINGS = [
  '',
  '.md',
  '.mdx',
  '.rst',
  '/index.md',
  '/index.mdx',
  '/_index.md',
  '/README.md',
  '/index.rst',
];
const MAX_NEIGHBOUR_BYTES = 2 ** 20;
/** More than a page may include, so a page that asks for this much is refused by its reader. */
const MAX_ANSWERED_CHARS = 4_000_000;

/** The suffix of a page's stamp that records its lookups, so that the page is read again when an answer has changed. */
export function lookupsStamp(lookups: readonly string[], answers: Answers): string {
  if (lookups.length === 0) return '';
  const given = lookups.map((lookup) => [answers[lookup]?.path, answers[lookup]?.value]);
  const included = lookups.flatMap((lookup) => (lookup.startsWith('["text"') && answers[lookup]?.path) || []);
  return ['', `${sha256(given)} includes ${JSON.stringify(included)}`, ...lookups].join('\n');
}

/** The paths of the files that the pages with these stamps include. */
export function includedFiles(documents: readonly { stamp: string }[]): Set<string> {
  const lists = documents.map(({ stamp }) => /\n\w+ includes (\[[^\n]*\])\n/.exec(stamp)?.[1]);
  return new Set(lists.flatMap((list) => (list ? (JSON.parse(list) as string[]) : [])));
}

/**
 * Answers what a page asks about the other files of its folder. It knows only the files that the scan has listed,
 * so nothing hidden, ignored, excluded, linked or outside the folder can be included.
 */
export class Neighbours {
  readonly #files: ReadonlyMap<string, Buffer>;
  readonly #folderName: string;
  readonly #publishing: Publishing;
  readonly #addresses = new Map<string, string | undefined>();
  #byName: Map<string, string[]> | undefined;

  /** `files` has the location of each path. */
  constructor(files: ReadonlyMap<string, Buffer>, folderName: string, publishing: Publishing) {
    this.#files = files;
    this.#folderName = folderName;
    this.#publishing = publishing;
  }

  async answer(lookups: readonly string[]): Promise<Answers> {
    const answers: Answers = {};
    let size = 0;
    for (const key of lookups) {
      if (size > MAX_ANSWERED_CHARS) break;
      const [wanted, by, from, target] = JSON.parse(key) as Lookup;
      const name = target.normalize('NFC');
      const path = this.#atPath(from, name, wanted) ?? (by === 'name' ? this.#named(name) : undefined);
      const value = path && (await (wanted === 'text' ? this.#text(path) : this.#address(path)));
      if (path && value) answers[key] = { path, value };
      size += value?.length ?? 0;
    }
    return answers;
  }

  /** Whether a stored stamp is the file's own stamp with answers that still hold. */
  async holds(stored: string | undefined, own: string): Promise<boolean> {
    if (!stored?.startsWith(own)) return false;
    const lookups = stored.slice(own.length).split('\n').slice(2);
    return stored === own + lookupsStamp(lookups, await this.answer(lookups));
  }

  #atPath(from: string, target: string, wanted: Lookup[0]): string | undefined {
    const rooted = target.replace(/^(?:@site\/|[@~]\/|\/)/, '');
    const inFolder = `/${rooted}`.split(`/${this.#folderName}/`).slice(1).join(`/${this.#folderName}/`);
    const beside = posix.join(posix.dirname(from), target);
    const basePath = URL.parse(this.#publishing.baseUrl ?? '')?.pathname ?? '/';
    const starts =
      rooted !== target
        ? [target.startsWith(basePath) ? target.slice(basePath.length) : rooted, rooted, inFolder]
        : target.startsWith('.')
          ? [beside]
          : [beside, target, inFolder, ...(wanted === 'text' ? [`_includes/${target}`] : [])];
    return starts
      .filter(Boolean)
      .map((start) => posix.normalize(start).replace(/\/$/, ''))
      .flatMap((start) => ENDINGS.map((ending) => posix.normalize(start + ending)))
      .find((path) => this.#files.has(path));
  }

  #named(name: string): string | undefined {
    const keyOf = (path: string): string => path.replace(PAGE_EXTENSION, '').toLowerCase();
    if (!this.#byName) {
      this.#byName = new Map();
      for (const path of this.#files.keys()) {
        const key = posix.basename(keyOf(path));
        this.#byName
          .set(key, this.#byName.get(key) ?? [])
          .get(key)!
          .push(path);
      }
    }
    const wanted = keyOf(name);
    return this.#byName.get(posix.basename(wanted))?.find((path) => `/${keyOf(path)}`.endsWith(`/${wanted}`));
  }

  async #text(path: string): Promise<string | undefined> {
    const text = this.#read(path);
    return text && !isDraft(path, await splitFrontMatter(text)) ? text : undefined;
  }

  async #address(path: string): Promise<string | undefined> {
    if (!this.#addresses.has(path)) {
      const text = PAGE_EXTENSION.test(path) ? this.#read(path) : undefined;
      this.#addresses.set(path, addressOf(path, await splitFrontMatter(text ?? ''), this.#publishing));
    }
    return this.#addresses.get(path);
  }

  /** A file that is too large, unreadable or not text adds nothing to the page that asks for it. */
  #read(path: string): string | undefined {
    try {
      const location = this.#files.get(path)!;
      if (statSync(location).size > MAX_NEIGHBOUR_BYTES) return undefined;
      const bytes = readFileSync(location);
      return isLfsPointer(bytes) ? undefined : decodeText(bytes);
    } catch {
      return undefined;
    }
  }
}
