import { LRUCache } from 'lru-cache';
import type { Waits } from '../../platform/concurrency/waits.js';
import { SECOND } from '../../platform/time.js';

/** At most `count` events in any `ms`. It reads the monotonic clock, since the wall clock may step back by hours. */
class Window {
  readonly #count: number;
  readonly #ms: number;
  readonly #times: number[] = [];

  constructor(count: number, ms: number) {
    this.#count = count;
    this.#ms = ms;
  }

  waitMs(): number {
    return this.#times.length < this.#count ? 0 : Math.max(0, this.#times[0]! + this.#ms - performance.now());
  }

  /** Books the next free moment, and tells how far off it is. */
  book(): number {
    const wait = this.waitMs();
    if (this.#times.push(performance.now() + wait) > this.#count) this.#times.shift();
    return wait;
  }
}

const PER_SECOND = 29;
/**
 * A stall makes messages arrive later than they were booked, and all at once. So each also counts until this long
 * after Telegram's reply. That holds nothing back while replies take under 300 ms.
 */
const AFTER_REPLY_MS = 750;

/** Telegram's published limits, with a little room for the network's jitter. */
export class FloodControl {
  readonly #overall = new Window(PER_SECOND, 1.05 * SECOND);
  /** The messages that are under way or just answered. Each promise ends when its message no longer counts. */
  readonly #recent = new Set<Promise<unknown>>();
  readonly #chats = new LRUCache<number, { messages: Window[]; progress: Window[] }>({ max: 5000 });
  readonly #waits: Waits;

  /** `waits` counts the wait for one chat's limit, and not for the overall one, which any other message would meet too. */
  constructor(waits: Waits) {
    this.#waits = waits;
  }

  /** Calls `send` once a message may go to the chat. `pause` waits for so many milliseconds. */
  async inTurn<T>(chat: number, pause: (ms: number) => Promise<void>, send: () => Promise<T>): Promise<T> {
    await this.#waits.during(pause(Math.max(...this.#windows(chat).messages.map((window) => window.book()))));
    await pause(this.#overall.book());
    while (this.#recent.size >= PER_SECOND) await Promise.race(this.#recent);
    const sent = send();
    const leave = () => this.#recent.delete(counted);
    const counted: Promise<unknown> = sent.then(() => pause(AFTER_REPLY_MS)).then(leave, leave);
    this.#recent.add(counted);
    return sent;
  }

  /** Typing and drafts are never worth a wait: past the limit they are left out. */
  mayShowProgress(chat: number): boolean {
    const { progress } = this.#windows(chat);
    if (progress.some((window) => window.waitMs() > 0)) return false;
    for (const window of progress) window.book();
    return true;
  }

  #windows(chat: number): { messages: Window[]; progress: Window[] } {
    const windows = this.#chats.get(chat) ?? {
      messages: [new Window(3, 3.1 * SECOND), ...(chat < 0 ? [new Window(20, 61 * SECOND)] : [])],
      progress: [new Window(18, 5 * SECOND), new Window(38, 30 * SECOND)],
    };
    this.#chats.set(chat, windows);
    return windows;
  }
}
