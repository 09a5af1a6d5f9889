import { fork, type ChildProcess } from 'node:child_process';
import { siblingModule } from '../../../platform/concurrency/child.js';
import { SECOND } from '../../../platform/time.js';
import { megabytes } from '../../limits.js';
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
  #last: Promise<unknown> = Promise.resolve();
  #idle: NodeJS.Timeout | undefined;

  /** Rejects only when the signal aborts. */
  async read(job: ReadingJob, signal?: AbortSignal): Promise<FileReading> {
    const turn = this.#last.then(() => (signal?.throwIfAborted(), this.#read(job, signal)));
    this.#last = turn.catch(() => {});
    const result = await turn;
    signal?.throwIfAborted();
    return result;
  }

  #read(job: ReadingJob, signal: AbortSignal | undefined): Promise<FileReading> {
    clearTimeout(this.#idle);
    const child = (this.#child ??= this.#start());
    const { memoryBytes, cpuMs } = job.limits;
    const tooSlow = `too slow: reading it takes over ${Math.round(cpuMs / SECOND)} s`;
    const tooLarge = `too large: reading it takes over ${megabytes(memoryBytes)} of memory`;
    return new Promise((resolve) => {
      const finish = (result: FileReading, reusable: boolean) => {
        clearTimeout(deadline);
        child.off('message', onReply).off('exit', onExit).off('error', onError);
        signal?.removeEventListener('abort', onAbort);
        if (reusable) this.#idle = setTimeout(() => this.#stop(), IDLE_MS).unref();
        else this.#stop();
        resolve(result);
      };
      const skip = (reason: string, overLimit = false) =>
        finish({ reading: { kind: 'skipped', reason }, overLimit }, false);
      const onReply = ({ reusable, ...result }: ReadingReply) => finish(result, reusable);
      const onError = (error: Error) => skip(`its reader could not run: ${error.message}`);
      const onAbort = () => skip('the reading was stopped');
      // The child's watchdog names the limit by its signal, and V8 aborts when its heap is full.
      const onExit = (code: number | null, killedBy: string | null) => {
        if (killedBy === 'SIGTERM') skip(tooSlow, true);
        else if (killedBy === 'SIGKILL' || killedBy === 'SIGABRT') skip(tooLarge, true);
        else skip(`its reader ended early (${killedBy ?? `exit code ${code}`})`);
      };
      const deadline = setTimeout(
        () => skip(tooSlow, true),
        Math.max(cpuMs, 10 * SECOND) * WALL_TO_CPU_RATIO,
      );
      child.on('message', onReply).on('exit', onExit).on('error', onError);
      signal?.addEventListener('abort', onAbort);
      if (child.connected) child.send(job, () => {});
    });
  }

  #start(): ChildProcess {
    const module = siblingModule(import.meta.url, 'child');
    const loader = module.pathname.endsWith('.ts') ? ['--import', import.meta.resolve('tsx')] : [];
    const child = fork(module, {
      // Garbage counts against the limit, so it is collected early.
      execArgv: [...loader, '--heap-growing-percent=30'],
      serialization: 'advanced',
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
