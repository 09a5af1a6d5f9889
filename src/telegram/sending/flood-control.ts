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

const overallWindow = () => new Window(29, 1.05 * SECOND);

/** Telegram's published limits, with a little room for the network's jitter. */
export class FloodControl {
  readonly #booked = overallWindow();
  readonly #sent = overallWindow();
  readonly #chats = new LRUCache<number, { messages: Window[]; progress: Window[] }>({ max: 5000 });

  /** Resolves when a message may go to the chat. `pause` waits for so many milliseconds. */
  async turn(chat: number, pause: (ms: number) => Promise<void>): Promise<void> {
    await pause(Math.max(...this.#windows(chat).messages.map((window) => window.book())));
    await pause(this.#booked.book());
    // After a stall, the messages that were booked for several seconds are all due at once.
    while (this.#sent.waitMs() > 0) await pause(this.#sent.waitMs());
    this.#sent.book();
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
