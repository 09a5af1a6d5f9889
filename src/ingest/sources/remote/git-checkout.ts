import fs from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join, posix, relative, sep } from 'node:path';
import git, { type TreeEntry } from 'isomorphic-git';
import { MAX_CHECKOUT_BYTES, MAX_CHECKOUT_FILES, megabytes } from '../../limits.js';
import { IGNORE_FILES } from '../gitignore.js';

const LINK_MODE = '120000';
const MOST_LINKS_FOLLOWED = 8;

/** Writes regular files only: no symbolic link, no submodule, and no name that could lead out of its folder. */
export class Checkout {
  readonly #work: string;
  readonly #commit: string;
  readonly #repository: { fs: typeof fs; gitdir: string; cache: object };
  #bytes = 0;
  #files = 0;

  constructor(work: string, commit: string) {
    this.#commit = commit;
    this.#work = work;
    this.#repository = { fs, gitdir: join(work, '.git'), cache: {} };
  }

  /** Tells whether the path named a single file. */
  async write(path: string): Promise<boolean> {
    let [oid, at, isFile] = [this.#commit, this.#work, false];
    for (const step of path.split('/').filter(Boolean)) {
      const entries: TreeEntry[] = isFile ? [] : await this.#entries(oid);
      const next = entries.find((entry) => entry.path === step);
      if (!next) throw new Error(`it has no folder ${path}`);
      // The folder's siblings are written as empty files, because their names tell which site generator is used.
      for (const other of entries) if (other !== next) await this.#file(join(at, other.path));
      [oid, at, isFile] = [next.oid, join(at, step), next.type === 'blob'];
      if (!isFile) await mkdir(at);
    }
    await (isFile ? this.#file(at, oid) : this.#tree(at, oid));
    return isFile;
  }

  async #entries(oid: string): Promise<TreeEntry[]> {
    const { tree } = await git.readTree({ ...this.#repository, oid });
    return tree.filter(
      ({ type, mode, path }) =>
        (type === 'tree' || mode.startsWith('100') || (mode === LINK_MODE && IGNORE_FILES.includes(path))) &&
        !/^(?:\.\.?|\.git|)$|[/\\]/i.test(path),
    );
  }

  async #tree(folder: string, oid: string): Promise<void> {
    for (const entry of await this.#entries(oid)) {
      const path = join(folder, entry.path);
      if (entry.mode === LINK_MODE) {
        const target = await this.#follow(relative(this.#work, path).replaceAll(sep, '/'));
        // The scan reports an ignore file that is a folder, as it does a broken link.
        await (target ? this.#file(path, target) : mkdir(path));
      } else if (entry.type === 'blob') {
        await this.#file(path, entry.oid);
      } else {
        this.#countFile(0);
        await mkdir(path, { recursive: true });
        await this.#tree(path, entry.oid);
      }
    }
  }

  /** The object of the regular file that a path leads to within the commit, if any. */
  async #follow(path: string, links = 0): Promise<string | undefined> {
    let entry: TreeEntry | undefined = { type: 'tree', mode: '040000', path: '', oid: this.#commit };
    for (const step of path.split('/')) {
      if (entry?.type !== 'tree') return undefined;
      const tree: TreeEntry[] = (await git.readTree({ ...this.#repository, oid: entry.oid })).tree;
      entry = tree.find((one) => one.path === step);
    }
    if (entry?.type !== 'blob') return undefined;
    if (entry.mode !== LINK_MODE) return entry.oid;
    const target = Buffer.from((await git.readBlob({ ...this.#repository, oid: entry.oid })).blob).toString();
    if (posix.isAbsolute(target) || links === MOST_LINKS_FOLLOWED) return undefined;
    return this.#follow(posix.join(posix.dirname(path), target), links + 1);
  }

  async #file(path: string, oid?: string): Promise<void> {
    const bytes = oid ? (await git.readBlob({ ...this.#repository, oid })).blob : '';
    this.#countFile(bytes.length);
    await writeFile(path, bytes);
  }

  #countFile(bytes: number): void {
    this.#bytes += bytes;
    if (++this.#files <= MAX_CHECKOUT_FILES && this.#bytes <= MAX_CHECKOUT_BYTES) return;
    throw new Error(
      `too large: over ${MAX_CHECKOUT_FILES} files or ${megabytes(MAX_CHECKOUT_BYTES)}; name a folder, as in #main:docs`,
    );
  }
}
