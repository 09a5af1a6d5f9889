import { LRUCache } from 'lru-cache';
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

/** Telegram's published limits, with a little room for the network's jitter. */
export class FloodControl {
  readonly #overall = new Window(29, 1.05 * SECOND);
  readonly #chats = new LRUCache<number, { messages: Window[]; progress: Window[] }>({ max: 5000 });

  /** Books a message in the chat, and gives the time to wait before it. */
  bookChat(chat: number): number {
    return Math.max(...this.#windows(chat).messages.map((window) => window.book()));
  }

  bookOverall(): number {
    return this.#overall.book();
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
