import { readdirSync } from 'node:fs';
import { constants, getPriority, setPriority } from 'node:os';

/** On Linux this sets one thread, and the threads that it starts afterwards. */
export function lowerPriority(id: number): void {
  try {
    setPriority(id, Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
  } catch {
    // It has ended, or the system does not allow it.
  }
}

/**
 * V8 collects garbage and compiles on four threads, however few cores there are, and the thread that answers then
 * waits behind them. Only Linux lets a process put its other threads second.
 */
export function putMainThreadFirst(): void {
  for (const id of threadIds()) if (id !== process.pid) lowerPriority(id);
}

function threadIds(): number[] {
  try {
    return readdirSync('/proc/self/task').map(Number);
  } catch {
    return [];
  }
}
