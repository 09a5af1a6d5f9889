import type { ChildProcess } from 'node:child_process';
import { ChildEnded, runJob, siblingModule, startChild } from '../../../platform/concurrency/child.js';
import { KeyedQueue } from '../../../platform/concurrency/keyed-queue.js';
import { messageOf } from '../../../platform/errors.js';
import { DeadlineError, orAbort, SECOND, within } from '../../../platform/time.js';
import { MAX_READING_MEGABYTES, megabytes, spareMegabytes, type ReadingLimits } from '../../limits.js';
import type { FileReading, ReadingJob, ReadingReply } from './child.js';

const IDLE_MS = 2 * SECOND;
/**
 * The time limit counts processor time, so that a busy machine skips no file. A parser that hangs while idle is ended
 * after this multiple of the limit in real time.
 */
const WALL_TO_CPU_RATIO = 10;

/** A process that reads files one at a time. It starts on use, and again after a file has ended it. */
export class ReaderProcess {
  #child: ChildProcess | undefined;
  readonly #queue = new KeyedQueue<'read'>();
  #idle: NodeJS.Timeout | undefined;

  /** Rejects only when the signal aborts. */
  read(job: ReadingJob, signal?: AbortSignal): Promise<FileReading> {
    return this.#queue.run('read', () => this.#read(job, signal));
  }

  /** Ends the process, unless it has more to read. */
  release(): void {
    if (!this.#queue.has('read')) this.#stop();
  }

  async #read(job: ReadingJob, signal: AbortSignal | undefined): Promise<FileReading> {
    signal?.throwIfAborted();
    clearTimeout(this.#idle);
    const reply = runJob<ReadingJob, ReadingReply>((this.#child ??= this.#start()), job);
    const wallMs = Math.max(job.limits.cpuMs, 10 * SECOND) * WALL_TO_CPU_RATIO;
    try {
      const { reusable, ...result } = await within(wallMs, orAbort(reply, signal));
      if (reusable) this.#idle = setTimeout(() => this.#stop(), IDLE_MS).unref();
      else this.#stop();
      return result;
    } catch (error) {
      this.#stop();
      signal?.throwIfAborted();
      return skippedFor(error, job.limits);
    }
  }

  #start(): ChildProcess {
    const child = startChild(siblingModule(import.meta.url, 'child'), {
      // Garbage counts against the limit, and a smaller heap is collected sooner.
      execArgv: [`--max-old-space-size=${Math.min(MAX_READING_MEGABYTES, spareMegabytes())}`],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    const forget = () => this.#child === child && (this.#child = undefined);
    child.on('exit', forget).on('error', forget).unref();
    child.channel?.unref();
    return child;
  }

  #stop(): void {
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
  }
}

function skippedFor(error: unknown, { memoryBytes, cpuMs }: ReadingLimits): FileReading {
  const skip = (reason: string, overLimit = false): FileReading => ({
    reading: { kind: 'skipped', reason },
    overLimit,
  });
  const how = error instanceof ChildEnded ? error.how : undefined;
  // The child's watchdog names the limit by its signal, and V8 aborts when its heap is full.
  if (how === 'SIGTERM' || error instanceof DeadlineError) {
    return skip(`too slow: reading it takes over ${Math.round(cpuMs / SECOND)} s`, true);
  }
  if (how === 'SIGKILL' || how === 'SIGABRT') {
    return skip(`too large: reading it takes over ${megabytes(memoryBytes)} of memory`, true);
  }
  return skip(how ? `its reader ended early (${how})` : `its reader could not run: ${messageOf(error)}`);
}
