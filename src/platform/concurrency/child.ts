import { fork, type ChildProcess, type ForkOptions } from 'node:child_process';
import { constants, getPriority, setPriority } from 'node:os';
import { extname } from 'node:path';
import { messageOf } from '../errors.js';

type Outcome = { kind: 'value'; value: unknown } | { kind: 'failed'; message: string };
/** The parent sends a job, the child may send requests, and each of them is answered with an outcome. */
type Message = { kind: 'job' | 'request'; value: unknown } | Outcome;
/** Answers what the child asks of its parent, one request at a time. */
type Ask = (request: unknown) => Promise<unknown>;

export class ChildEnded extends Error {
  /** The signal's name, or "exit code 1". */
  readonly how: string;

  constructor(how: string) {
    super(`The background process ended early (${how}).`);
    this.how = how;
  }
}

/** The module `name` beside the calling one, compiled or not. */
export const siblingModule = (caller: string, name: string): URL =>
  new URL(`./${name}${extname(caller)}`, caller);

/**
 * Starts a module that calls `serveParent`. Long parsing and long transactions go to a process, not a thread, so
 * that their memory is returned afterwards and a crash in a parser spares the bot.
 */
export function startChild(module: URL, { execArgv = [], ...options }: ForkOptions): ChildProcess {
  const loader = module.pathname.endsWith('.ts') ? ['--import', import.meta.resolve('tsx')] : [];
  return fork(module, { ...options, execArgv: [...loader, ...execArgv], serialization: 'advanced' });
}

/** A child takes one job at a time. Rejects with ChildEnded if it ends first. */
export function runJob<Input, Output>(child: ChildProcess, input: Input, serve?: Ask): Promise<Output> {
  const send = (message: Message) => child.connected && child.send(message, () => {});
  return new Promise((resolve, reject) => {
    const leave = () => child.off('message', onMessage).off('close', onClose).off('error', fail);
    const fail = (error: Error) => (leave(), reject(error));
    const onClose = (code: number | null, killedBy: string | null) =>
      fail(new ChildEnded(killedBy ?? `exit code ${code}`));
    const onMessage = (message: Message) => {
      if (message.kind === 'failed') return fail(new Error(message.message));
      if (message.kind === 'request') return void (serve && outcomeOf(serve(message.value)).then(send));
      leave();
      resolve(message.value as Output);
    };
    child.on('message', onMessage).on('close', onClose).on('error', fail);
    send({ kind: 'job', value: input });
  });
}

/** Runs one job in a new child of a lower priority. Unless the signal aborts, it settles once that child has ended. */
export async function runInChild<Input, Output>(
  module: URL,
  input: Input,
  { signal, serve }: { signal?: AbortSignal; serve?: Ask } = {},
): Promise<Output> {
  const child = startChild(module, { signal, stdio: ['ignore', 2, 2, 'ipc'] });
  const ended = new Promise((resolve) => child.on('close', resolve).on('error', resolve));
  if (child.pid) lowerPriority(child.pid);
  try {
    return await runJob<Input, Output>(child, input, serve);
  } finally {
    child.kill();
    await ended;
  }
}

/** On Linux each thread has its own priority, so this must come before the child starts its other threads. */
function lowerPriority(pid: number): void {
  try {
    setPriority(pid, Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
  } catch {
    // The child has ended, or the system does not allow it.
  }
}

export function serveParent<Input, Output>(work: (input: Input, ask: Ask) => Promise<Output>): void {
  // With a callback, a parent that has gone is no error here: `disconnect` ends this process.
  const send = (message: Message) => process.send?.(message, () => {});
  const ask: Ask = (value) =>
    new Promise((resolve, reject) => {
      process.once('message', (reply: Outcome) =>
        reply.kind === 'value' ? resolve(reply.value) : reject(new Error(reply.message)),
      );
      send({ kind: 'request', value });
    });
  process.on('disconnect', () => process.exit(1));
  process.on('message', (message: Message) => {
    if (message.kind === 'job') void outcomeOf(work(message.value as Input, ask)).then(send);
  });
}

const outcomeOf = (work: Promise<unknown>): Promise<Outcome> =>
  work.then(
    (value) => ({ kind: 'value', value }),
    (error) => ({ kind: 'failed', message: messageOf(error) }),
  );
