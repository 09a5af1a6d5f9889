import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { ModelError, type FailureDetails } from '../../../src/models/failure.js';
import { CallQueue, type QueuedCall } from '../../../src/models/queue/call-queue.js';
import { Deadlines } from '../../../src/models/queue/deadlines.js';
import { Urgency, type UrgencyOptions } from '../../../src/models/queue/urgency.js';
import { Quotas } from '../../fakes/unruly/limits.js';

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

/** A queue before a model that allows so many calls a minute, and takes a second for each. */
function model(callsPerMinute: number, named = true) {
  const [queue, quotas] = [new CallQueue(), new Quotas()];
  const refusedAt: number[] = [];
  const call = async (urgency: Urgency) => {
    const brief = Date.now() + 5000;
    const queued: QueuedCall = {
      priority: urgency.priority,
      cost: { calls: 1, texts: 0, tokens: 0 },
      urgency,
      waitsUntil: () => Math.max(brief, urgency.waitsUntil),
    };
    for (;;) {
      const sending = await queue.turn(queued);
      const [over] = quotas.admit({ callsPerMinute }, 'model', undefined);
      if (over) refusedAt.push(Date.now());
      await new Promise((resolve) => setTimeout(resolve, over ? 50 : 1000));
      if (!over) return queue.finish(queued, sending);
      const details: FailureDetails = named ? { quotas: [over], retryAfterMs: over.retryMs } : {};
      queue.finish(queued, sending, new ModelError('rate-limit', details));
    }
  };
  /** Gives the second at which the question was answered, or minus that at which it was given up. */
  const ask = async (calls: number, options: UrgencyOptions = { patient: true }) => {
    const urgency = new Urgency(options);
    try {
      for (let made = 0; made < calls; made++) await call(urgency);
      return Date.now() / 1000;
    } catch {
      return -Date.now() / 1000;
    } finally {
      urgency.end();
    }
  };
  return { ask, refusedAt };
}

const many = (count: number, ask: () => Promise<number>) => Promise.all(Array.from({ length: count }, ask));
const ended = async <T>(work: Promise<T>) => (await vi.runAllTimersAsync(), work);

it.each([2, 3])(
  'answers twelve questions of %i calls at 15 a minute, and is refused no more once it knows',
  async (calls) => {
    const { ask, refusedAt } = model(15);
    expect(Math.min(...(await ended(many(12, () => ask(calls)))))).toBeGreaterThan(0);
    expect(refusedAt.filter((at) => at > 5000)).toEqual([]);
  },
);

it('waits out a limit whose refusals name nothing, with few attempts', async () => {
  const { ask, refusedAt } = model(15, false);
  expect(Math.min(...(await ended(many(12, () => ask(2)))))).toBeGreaterThan(0);
  expect(refusedAt.length).toBeLessThan(20);
});

it('gives up after two minutes', async () => {
  const [second] = await ended(many(1, () => model(0, false).ask(1)));
  expect(-second!).toSatisfy((at: number) => at > 110 && at <= 125);
});

it('finishes the questions that have begun before it begins others', async () => {
  const { ask } = model(15);
  await ended(many(16, () => ask(1)));
  await vi.advanceTimersByTimeAsync(61_000);
  const answered = await ended(many(12, () => ask(2, {})));
  expect(answered.map((second) => second > 0)).toEqual([...Array(7).fill(true), ...Array(5).fill(false)]);
});

it('serves an asked question before an older unasked one, and keeps part of the quota for it', async () => {
  const { ask } = model(10);
  const first = many(11, () => ask(1));
  await vi.advanceTimersByTimeAsync(30_000);
  const unasked = many(8, () => ask(1, { patient: true, unasked: true }));
  await vi.advanceTimersByTimeAsync(1000);
  const asked = many(3, () => ask(1));
  await vi.advanceTimersByTimeAsync(50_000);
  const late = ask(1, {});
  await ended(first);
  expect(Math.max(...(await asked))).toBeLessThan(65);
  expect(Math.max(...(await unasked))).toBeGreaterThan(120);
  expect(await late).toBe(82);
});

it('times out together the calls to a server that answers none, and a hung call among answered ones', async () => {
  const deadlines = new Deadlines(new AbortController().signal);
  const dead = [deadlines.start(1000), deadlines.start(1000), deadlines.start(8000, true)];
  await vi.advanceTimersByTimeAsync(1000);
  expect(dead.map(({ signal }) => signal.aborted)).toEqual([true, true, false]);
  for (const deadline of dead) deadline.end();

  const hung = deadlines.start(1000);
  for (let turn = 0; turn < 4; turn++) {
    const answered = deadlines.start(1000);
    await vi.advanceTimersByTimeAsync(400);
    answered.end();
  }
  expect(hung.signal.reason).toMatchObject({ kind: 'timeout' });
});
