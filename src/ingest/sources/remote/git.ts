import { join, posix } from 'node:path';
import { messageOf } from '../../../platform/errors.js';
import { sha256 } from '../../../platform/hash.js';
import { READER_VERSION } from '../../readers/index.js';
import { encodePath } from '../../readers/links/address.js';
import { scanFolder, type FolderOptions } from '../folder.js';
import type { Entry } from '../source.js';
import type { Connection } from './download.js';
import { Checkout } from './git-checkout.js';
import type { GitLocation } from './git-location.js';
import { transportTo, type Transport } from './git-transport.js';
import { openScratchFolder, type ScratchFolder } from './scratch-folder.js';

const COMMIT = /^[\da-f]{7,40}$/i;
const TAKEN_FOR_HEADING =
  'no branch or tag has this name, so it was taken for a heading, and the default branch was read';

/** Reads one commit as a folder, from a temporary copy. While the branch has not moved, nothing is fetched. */
export async function* scanRepository(
  location: GitLocation,
  { fetch, signal: given, known, ...reading }: FolderOptions & Connection,
): AsyncIterable<Entry> {
  let work: ScratchFolder | undefined;
  let signal = given;
  try {
    const listed = await transportTo(location, { fetch, signal }).list();
    const { ref, oid, branch, folder, heading } = choose(location, listed);
    if (heading) yield { kind: 'skipped', path: `#${heading}`, reason: TAKEN_FOR_HEADING };
    const stampOf = (commit: string) => sha256(READER_VERSION, commit, ref, JSON.stringify(reading));
    if (known.size > 0 && [...known.values()].every((stamp) => stamp === stampOf(oid))) {
      for (const path of known.keys()) yield { kind: 'unchanged', path };
      return;
    }

    work = await openScratchFolder();
    signal = AbortSignal.any([work.signal, ...(given ? [given] : [])]);
    const commit = await transportTo(location, { fetch, signal })
      .fetch(ref, join(work.path, '.git'))
      .catch((error: unknown) => {
        if (ref !== oid) throw error;
        throw new Error(`its server gave no commit ${oid}: ${messageOf(error)}`, { cause: error });
      });
    const isFile = await new Checkout(work.path, commit).write(folder);
    const { web } = location;
    const base = posix.join(branch, isFile ? posix.dirname(folder) : folder);
    const baseUrl = web && `${web.home}/${web.step}/${encodePath(base)}/`;
    const options = { ...reading, known, signal, baseUrl, linkStyle: 'repository' as const };
    for await (const entry of scanFolder(join(work.path, folder), options)) {
      yield entry.kind === 'read' ? { ...entry, stamp: stampOf(commit) } : entry;
    }
    // The files that the scan missed because the copy was taken away are not deleted ones.
    signal.throwIfAborted();
  } catch (error) {
    signal?.throwIfAborted();
    throw new Error(`Cannot read ${location.name}: ${messageOf(error)}`, { cause: error });
  } finally {
    await work?.remove();
  }
}

/** `ref` is a branch's or a tag's full name, or else a commit. */
function choose(location: GitLocation, { refs, head }: Awaited<ReturnType<Transport['list']>>) {
  const named = (branch: string) =>
    branch === 'HEAD'
      ? (head ?? 'HEAD')
      : [`refs/heads/${branch}`, `refs/tags/${branch}`].find((ref) => refs.has(ref));
  // A branch's name may hold slashes.
  const steps = location.branchAndFolder?.split('/');
  const taken = Math.max(steps?.findLastIndex((_, at) => named(steps.slice(0, at + 1).join('/'))) ?? 0, 0);
  const asked = steps?.slice(0, taken + 1).join('/') ?? location.branch ?? 'HEAD';
  const isHeading = location.mayBeHeading && !named(asked) && !COMMIT.test(asked);
  const wanted = isHeading ? 'HEAD' : asked;
  const commit = !named(wanted) && COMMIT.test(wanted) ? wholeCommit(wanted.toLowerCase(), refs) : undefined;
  const ref = commit ?? named(wanted);
  const oid = commit ?? (ref && refs.get(ref));
  if (!ref || !oid) {
    throw new Error(
      wanted === 'HEAD' ? 'it is empty, or has no default branch' : `it has no branch or tag ${wanted}`,
    );
  }
  if (oid.length > 40) {
    throw new Error('it uses SHA-256, which askonce cannot read; ingest a clone as a folder');
  }
  const folder = steps?.slice(taken + 1).join('/') ?? location.folder ?? '';
  return {
    ref,
    oid,
    heading: isHeading ? asked : undefined,
    branch: ref.replace(/^refs\/(?:heads|tags)\//, ''),
    folder: folder
      .split('/')
      .filter((step) => step && step !== '.')
      .join('/'),
  };
}

/** A server gives out a commit only by its whole id, and lists only those that a branch or a tag points to. */
function wholeCommit(start: string, refs: ReadonlyMap<string, string>): string {
  if (start.length === 40) return start;
  const [only, another] = new Set([...refs.values()].filter((oid) => oid.startsWith(start)));
  if (only && !another) return only;
  throw new Error(`it has no branch or tag ${start}; for a commit, give all 40 characters of its id`);
}
