import type { Log } from '../../platform/log.js';
import { DAY, within } from '../../platform/time.js';
import type { Adapter } from '../adapter.js';
import type { KnownEnds } from './known-ends.js';

export interface EndContext {
  ends: KnownEnds;
  timeoutMs: number;
  log: Log;
  /** Aborts when the assistant closes. */
  signal: AbortSignal;
}

export interface EndWarning {
  detail: string;
  remedy: string;
}

/** Learns whether one model's end has been announced, and logs it once a day. */
export class EndWatch {
  readonly #adapter: Adapter;
  readonly #context: EndContext;
  /** The day that the provider itself has named. */
  #announced: string | undefined;
  #lookup: { at: number; done: Promise<void> } | undefined;
  #loggedAt = -Infinity;

  constructor(adapter: Adapter, context: EndContext) {
    this.#adapter = adapter;
    this.#context = context;
  }

  /** `day` is what a reply said. The provider is asked once a day at most, and its failure is no error. */
  async check(day?: string): Promise<EndWarning | undefined> {
    this.#announced = day ?? this.#announced;
    if (!this.#lookup || Date.now() - this.#lookup.at >= DAY) {
      this.#lookup = { at: Date.now(), done: this.#lookUp() };
    }
    await this.#lookup.done;
    const warning = this.#warning();
    if (warning && Date.now() - this.#loggedAt >= DAY) {
      this.#loggedAt = Date.now();
      this.#context.log.warn(`${this.#adapter.model}: ${warning.detail} ${warning.remedy}`);
    }
    return warning;
  }

  async #lookUp(): Promise<void> {
    if (!this.#adapter.lookUpEnd) return;
    const { signal, timeoutMs } = this.#context;
    this.#announced = await within(timeoutMs, this.#adapter.lookUpEnd(signal)).catch(() => this.#announced);
  }

  #warning(): EndWarning | undefined {
    const known = this.#context.ends.get(this.#adapter.model);
    const day = this.#announced ?? known?.day;
    if (!day) return undefined;
    return {
      detail: `Its provider has announced its end for ${day}.`,
      remedy: `Change to ${known?.successor ?? 'a current model'} in the settings.`,
    };
  }
}
