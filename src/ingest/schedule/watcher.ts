import { createHash } from 'node:crypto';
import { statSync, watch, type FSWatcher } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { ownTurn } from '../../platform/concurrency/own-turn.js';
import { MINUTE, SECOND } from '../../platform/time.js';
import { refusalOf } from '../readers/index.js';
import { describeFileError, walk, type Found } from '../sources/walk.js';

export interface WatchTimes {
  /** The least time between two looks when no event has come. */
  pollMs: number;
  /** A change is reported once the folder has been still for this long, */
  settleMs: number;
  /** or has kept changing for this long. */
  longestBurstMs: number;
}

export const WATCH_TIMES: WatchTimes = { pollMs: 2 * SECOND, settleMs: 750, longestBurstMs: 4 * SECOND };

/** A large folder is polled more seldom, so that looking takes a twentieth of the time at most. */
const POLL_TO_LOOK_RATIO = 20;
/** The system's watches are limited, and shared with other programs. Polling covers the folders past this. */
const MOST_WATCHES = 2000;
const LONGEST_TURN_MS = 5;

/**
 * Tells when a folder or a single file has changed. Only the files' names, sizes and times decide that. An event
 * merely brings the next look forward, so a mount that gives none, an editor that saves by renaming and a link that
 * is pointed elsewhere are all noticed in the same way.
 */
export class FolderWatcher {
  readonly #location: string;
  readonly #dataDir: string;
  readonly #times: WatchTimes;
  readonly #watches = new Map<string, FSWatcher>();
  readonly #included: () => ReadonlySet<string>;
  #seen: string | undefined;
  #reported: string | undefined;
  #changingSince: number | undefined;
  #nextLook = 0;
  #earliestLook = 0;
  #hadEvent = false;
  #closed = false;

  /** `included` names the files that pages include, which count whatever their format. */
  constructor(location: string, dataDir: string, times = WATCH_TIMES, included = () => new Set<string>()) {
    this.#included = included;
    this.#location = location;
    this.#dataDir = dataDir;
    this.#times = times;
  }

  /**
   * Looks if it is time to, and is true once for each settled change. It is also true at the first call, since the
   * folder may have changed while nobody watched.
   */
  async changed(): Promise<boolean> {
    const started = performance.now();
    if (started < (this.#hadEvent ? this.#earliestLook : this.#nextLook)) return false;
    this.#hadEvent = false;
    const before = this.#seen;
    this.#seen = await this.#look().catch(describeFileError);

    const { pollMs, settleMs, longestBurstMs } = this.#times;
    const now = performance.now();
    const isStill = before === undefined || before === this.#seen;
    const isNews = this.#seen !== this.#reported;
    const settling = isNews && !isStill && now - (this.#changingSince ??= now) < longestBurstMs;
    this.#earliestLook = now + settleMs;
    this.#nextLook = now + (settling ? settleMs : Math.max(pollMs, POLL_TO_LOOK_RATIO * (now - started)));
    if (settling) return false;
    [this.#reported, this.#changingSince] = [this.#seen, undefined];
    return isNews;
  }

  /** Call after a failed sync. `changed` is then true again in a minute, even if the folder is the same. */
  retryLater(): void {
    this.#reported = undefined;
    this.#nextLook = performance.now() + MINUTE;
  }

  close(): void {
    this.#closed = true;
    this.#watch(new Set());
  }

  /** A hash of what a sync would read. DATA_DIR, hidden files and unknown formats are no part of it. */
  async #look(): Promise<string> {
    const root = await realpath(this.#location);
    const isFolder = (await stat(root)).isDirectory();
    const files: AsyncIterable<Found> | Found[] = isFolder
      ? walk(root, [this.#dataDir])
      : [{ kind: 'file', path: this.#location, location: Buffer.from(root) }];
    let included: ReadonlySet<string> | undefined;
    const hash = createHash('sha256');
    const folders = new Set(isFolder ? [root] : []);
    let turnStarted = performance.now();
    for await (const found of files) {
      if (this.#closed) break;
      if (found.kind !== 'file') continue;
      if (refusalOf(found.path, 1) && !(included ??= this.#included()).has(found.path)) continue;
      hash.update(`${found.path}\0${stampOf(found.location)}\0`);
      if (folders.size < MOST_WATCHES) folders.add(dirname(found.location.toString()));
      if (performance.now() - turnStarted > LONGEST_TURN_MS) {
        await ownTurn();
        turnStarted = performance.now();
      }
    }
    if (!this.#closed) this.#watch(folders);
    return hash.digest('hex');
  }

  #watch(folders: Set<string>): void {
    const drop = (folder: string) => {
      this.#watches.get(folder)?.close();
      this.#watches.delete(folder);
    };
    for (const folder of this.#watches.keys()) if (!folders.has(folder)) drop(folder);
    for (const folder of folders) {
      if (this.#watches.has(folder)) continue;
      try {
        const watcher = watch(folder, { persistent: false }, () => (this.#hadEvent = true));
        this.#watches.set(
          folder,
          watcher.on('error', () => drop(folder)),
        );
      } catch {
        // Polling covers a folder that cannot be watched.
      }
    }
  }
}

/** Synchronous on purpose: the asynchronous call goes through the thread pool, which costs several times as much. */
function stampOf(file: Buffer): string {
  try {
    const { size, mtimeMs, ctimeMs, ino } = statSync(file);
    return [size, mtimeMs, ctimeMs, ino].join(' ');
  } catch (error) {
    return describeFileError(error);
  }
}
