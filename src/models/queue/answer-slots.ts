import { Urgency, type UrgencyOptions } from './urgency.js';

/** Limits how many answers are worked on at once. Those that wait go in order, the unasked ones last. */
export class AnswerSlots {
  readonly #waiting = { asked: [] as (() => void)[], unasked: [] as (() => void)[] };
  readonly #underWay = new Set<Urgency>();
  #free: number;
  #hurried = false;

  constructor(slots: number) {
    this.#free = slots;
  }

  get waiting(): number {
    return this.#waiting.asked.length + this.#waiting.unasked.length;
  }

  /** Once `signal` aborts, work that has not begun is dropped, and work that has waits for no quota. */
  async run<T>(
    options: UrgencyOptions & { signal?: AbortSignal },
    work: (urgency: Urgency) => Promise<T>,
  ): Promise<T> {
    const { signal, unasked, patient } = options;
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting[unasked ? 'unasked' : 'asked'].push(resolve));
    const urgency = new Urgency({ unasked, patient: patient && !this.#hurried });
    const hurry = () => urgency.hurry();
    this.#underWay.add(urgency);
    signal?.addEventListener('abort', hurry);
    try {
      signal?.throwIfAborted();
      return await work(urgency);
    } finally {
      signal?.removeEventListener('abort', hurry);
      this.#underWay.delete(urgency);
      urgency.end();
      const next = this.#waiting.asked.shift() ?? this.#waiting.unasked.shift();
      if (next) next();
      else this.#free++;
    }
  }

  /** For a shutdown: no answer waits long for a quota any more. */
  hurry(): void {
    this.#hurried = true;
    for (const urgency of this.#underWay) urgency.hurry();
  }
}
