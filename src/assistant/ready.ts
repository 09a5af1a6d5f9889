import { NotReady } from '../knowledge/replication/waiting.js';
import { sleep } from '../platform/time.js';
import type { Services } from '../services.js';

const LOOK_MS = 100;

export function requireReady({ knowledge }: Services): void {
  const waiting = knowledge.waiting();
  if (waiting) throw new NotReady(`${waiting.reason} ${waiting.remedy}`);
}

export async function untilReady({ knowledge, lifetime }: Services, signal?: AbortSignal): Promise<void> {
  for (;;) {
    lifetime.signal.throwIfAborted();
    signal?.throwIfAborted();
    if (!knowledge.waiting()) return;
    await sleep(LOOK_MS, signal);
  }
}
