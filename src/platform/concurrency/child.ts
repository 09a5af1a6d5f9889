import { fork } from 'node:child_process';
import { constants, getPriority, setPriority } from 'node:os';
import { extname } from 'node:path';
import { messageOf } from '../errors.js';
import { configureNetwork } from '../network.js';
import { ownTurn } from './own-turn.js';

type FromChild = { kind: 'request'; request: unknown } | { kind: 'done'; output: unknown } | Failure;
type FromParent = { kind: 'value'; value: unknown } | Failure;
type Failure = { kind: 'failed'; message: string };

export interface ChildOptions {
  signal?: AbortSignal;
  /** Answers what the child asks of this process, one request at a time. */
  serve?: (request: unknown) => Promise<unknown>;
}

/** The module `name` beside the calling one, compiled or not. */
export const siblingModule = (caller: string, name: string): URL =>
  new URL(`./${name}${extname(caller)}`, caller);

/**
 * Runs a module that calls `serveParent`. Long parsing and long transactions go to a process, not a thread, so
 * that their memory is returned afterwards and a crash in a parser spares the bot.
 */
export async function runInChild<Input, Output>(
  module: URL,
  input: Input,
  options: ChildOptions = {},
): Promise<Output> {
  const { signal, serve } = options;
  const execArgv = module.pathname.endsWith('.ts') ? ['--import', import.meta.resolve('tsx')] : [];
  // Forking blocks for ten milliseconds or more, so it has a turn of the event loop to itself.
  await ownTurn();
  const child = fork(module, { execArgv, signal, serialization: 'advanced', stdio: ['ignore', 2, 2, 'ipc'] });
  if (child.pid) lowerPriority(child.pid);
  const send = (message: FromParent) => child.send(message, () => {});
  return new Promise((resolve, reject) => {
    let settle: (() => void) | undefined;
    child.on('error', reject).on('close', (code, killedBy) => {
      if (settle) settle();
      else reject(new Error(`The background process ended early (${killedBy ?? `exit code ${code}`}).`));
    });
    child.on('message', (message: FromChild) => {
      if (message.kind === 'request') {
        return void serve?.(message.request).then(
          (value) => send({ kind: 'value', value }),
          (error) => send({ kind: 'failed', message: messageOf(error) }),
        );
      }
      settle = () =>
        message.kind === 'done' ? resolve(message.output as Output) : reject(new Error(message.message));
      child.kill();
    });
    send({ kind: 'value', value: input });
  });
}

/** On Linux each thread has its own priority, so this must come before the child starts its other threads. */
function lowerPriority(pid: number): void {
  try {
    setPriority(pid, Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
  } catch {
    // The child has ended, or the system does not allow it.
  }
}

export function serveParent<Input, Output>(
  work: (input: Input, ask: (request: unknown) => Promise<unknown>) => Promise<Output>,
): void {
  // With a callback, a parent that has gone is no error here: `disconnect` ends this process.
  const send = (message: FromChild) => process.send?.(message, () => {});
  const receive = () =>
    new Promise((resolve, reject) => {
      process.once('message', (message: FromParent) =>
        message.kind === 'value' ? resolve(message.value) : reject(new Error(message.message)),
      );
    });
  process.on('disconnect', () => process.exit(1));
  Promise.all([receive(), configureNetwork(process.env)])
    .then(([input]) => work(input as Input, (request) => (send({ kind: 'request', request }), receive())))
    .then(
      (output) => send({ kind: 'done', output }),
      (error) => send({ kind: 'failed', message: messageOf(error) }),
    );
}
