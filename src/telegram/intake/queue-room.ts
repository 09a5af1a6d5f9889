/** So that one flooded group cannot take the whole queue. */
const QUEUED_PER_CHAT = 100;

/** Limits the questions that wait for an answer: in all, in each chat, and for each member. */
export class QueueRoom {
  readonly #size: number;
  readonly #queued = new Map<string, number>();

  constructor(size: number) {
    this.#size = size;
  }

  /**
   * Takes a place and gives the function that frees it, or undefined when there is none. A member or a chat holds no
   * more places than are still free, so one takes half at most, and several still leave room for a first question.
   */
  enter(chat: number, member: number): (() => void) | undefined {
    const names = ['all', `member ${member}`, `chat ${chat}`, `member ${member} in ${chat}`];
    const [all = 0, own = 0, inChat = 0, ownInChat = 0] = names.map((name) => this.#queued.get(name));
    if (Math.max(own, inChat) >= this.#size - all || ownInChat >= QUEUED_PER_CHAT - inChat) return undefined;
    this.#count(names, 1);
    return () => this.#count(names, -1);
  }

  #count(names: readonly string[], change: number): void {
    for (const name of names) {
      const count = (this.#queued.get(name) ?? 0) + change;
      if (count > 0) this.#queued.set(name, count);
      else this.#queued.delete(name);
    }
  }
}
