import fs from 'node:fs';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import git, { type TreeEntry } from 'isomorphic-git';
import { messageOf } from '../../../platform/errors.js';
import { sha256 } from '../../../platform/hash.js';
import { MAX_CHECKOUT_BYTES, MAX_CHECKOUT_FILES, megabytes } from '../../limits.js';
import { READER_VERSION } from '../../readers/index.js';
import { encodePath } from '../../readers/links/address.js';
import { scanFolder, type FolderOptions } from '../folder.js';
import type { Entry } from '../source.js';
import type { Connection } from './download.js';
import type { GitLocation } from './git-location.js';
import { transportTo, type Transport } from './git-transport.js';

/** Reads one commit as a folder, from a temporary copy. While the branch has not moved, nothing is fetched. */
export async function* scanRepository(
  location: GitLocation,
  { fetch, signal, known, ...reading }: FolderOptions & Connection,
): AsyncIterable<Entry> {
  let work: string | undefined;
  try {
    const transport = transportTo(location, { fetch, signal });
    const { ref, oid, branch, folder } = choose(location, await transport.list());
    const stampOf = (commit: string) => sha256(READER_VERSION, commit, ref, JSON.stringify(reading));
    if (known.size > 0 && [...known.values()].every((stamp) => stamp === stampOf(oid))) {
      for (const path of known.keys()) yield { kind: 'unchanged', path };
      return;
    }

    work = await mkdtemp(join(tmpdir(), 'askonce-git-'));
    const commit = await transport.fetch(ref, join(work, '.git'));
    const isFile = await new Checkout(work).write(commit, folder);
    const { web } = location;
    const base = posix.join(branch, isFile ? posix.dirname(folder) : folder);
    const baseUrl = web && `${web.home}/${web.step}/${encodePath(base)}/`;
    const options = { ...reading, known, signal, baseUrl, linkStyle: 'repository' as const };
    for await (const entry of scanFolder(join(work, folder), options)) {
      yield entry.kind === 'read' ? { ...entry, stamp: stampOf(commit) } : entry;
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw new Error(`Cannot read ${location.name}: ${messageOf(error)}`, { cause: error });
  } finally {
    if (work) await rm(work, { recursive: true, force: true });
  }
}

function choose(location: GitLocation, { refs, head }: Awaited<ReturnType<Transport['list']>>) {
  const named = (branch: string) =>
    branch === 'HEAD'
      ? (head ?? 'HEAD')
      : [`refs/heads/${branch}`, `refs/tags/${branch}`].find((ref) => refs.has(ref));
  // A branch's name may hold slashes.
  const steps = location.branchAndFolder?.split('/');
  const taken = steps?.findLastIndex((_, at) => named(steps.slice(0, at + 1).join('/'))) ?? -1;
  const wanted = steps?.slice(0, Math.max(taken, 0) + 1).join('/') ?? location.branch ?? 'HEAD';
  const ref = named(wanted);
  const oid = ref && refs.get(ref);
  if (!ref || !oid) {
    throw new Error(
      wanted === 'HEAD' ? 'it is empty, or has no default branch' : `it has no branch or tag ${wanted}`,
    );
  }
  const folder = steps?.slice(taken + 1).join('/') ?? location.folder ?? '';
  return {
    ref,
    oid,
    branch: ref.replace(/^refs\/(?:heads|tags)\//, ''),
    folder: folder
      .split('/')
      .filter((step) => step && step !== '.')
      .join('/'),
  };
}

/** Writes regular files only: no symbolic link, no submodule, and no name that could lead out of its folder. */
class Checkout {
  readonly #work: string;
  readonly #repository: { fs: typeof fs; gitdir: string; cache: object };
  #bytes = 0;
  #files = 0;

  constructor(work: string) {
    this.#work = work;
    this.#repository = { fs, gitdir: join(work, '.git'), cache: {} };
  }

  /** Tells whether the path named a single file. */
  async write(commit: string, path: string): Promise<boolean> {
    let [oid, at, isFile] = [commit, this.#work, false];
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
        (type === 'tree' || mode.startsWith('100')) && !/^(?:\.\.?|\.git|)$|[/\\]/i.test(path),
    );
  }

  async #tree(folder: string, oid: string): Promise<void> {
    for (const entry of await this.#entries(oid)) {
      const path = join(folder, entry.path);
      if (entry.type === 'blob') {
        await this.#file(path, entry.oid);
      } else {
        this.#countFile(0);
        await mkdir(path, { recursive: true });
        await this.#tree(path, entry.oid);
      }
    }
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
