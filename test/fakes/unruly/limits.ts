import { countTokens } from '../word-model.js';

/** One number for every model, or a number for each named model. */
type PerModel = number | Record<string, number>;

/** What a provider may hold a caller to. Each is off until it is set. */
export interface Limits {
  callsPerMinute?: PerModel;
  callsPerDay?: PerModel;
  /** The quotas of embeddings count each text of a batch. */
  textsPerMinute?: PerModel;
  textsPerDay?: PerModel;
  tokensPerMinute?: PerModel;
  /** The length of the quotas' minute, so that a test need not wait for a real one. */
  minuteMs?: number;
  /** A 429 names neither its quota nor a delay. */
  bare429?: boolean;
  /** The most that one request for embeddings may hold. */
  batchTexts?: number;
  batchTokens?: number;
  /** A batch is refused whole when one of its texts holds these words. */
  badPassage?: string;
  /** The longest prompt. */
  contextTokens?: number;
  /** Silence before a reply's first word, and what it spends of the output cap. Low thinking takes a quarter. */
  thinkingMs?: number;
  thinkingTokens?: number;
  /** Requests wait for each other, as on Ollama. */
  oneAtATime?: boolean;
}

/** What users report of a free Gemini key with a Flash-Lite model. */
export const FREE_TIER: Limits = {
  callsPerMinute: 15,
  callsPerDay: 500,
  textsPerMinute: 100,
  textsPerDay: 1000,
  tokensPerMinute: 30_000,
};

export interface Violation {
  unit: 'calls' | 'texts' | 'tokens';
  per: 'minute' | 'day';
  limit: number;
  retryMs: number;
}

export const tokensIn = (texts: readonly string[]) => texts.reduce((sum, text) => sum + countTokens(text), 0);

/** Counts what each model has served. A minute slides, and a day lasts until `newDay`. */
export class Quotas {
  #served: { model: string; at: number; calls: number; texts: number; tokens: number }[] = [];

  newDay(): void {
    this.#served = [];
  }

  /** The quotas that the request would exceed. It is counted only when there are none. */
  admit(limits: Limits, model: string, embedded: readonly string[] | undefined): Violation[] {
    const quotas = embedded
      ? ([
          ['texts', 'minute', limits.textsPerMinute],
          ['tokens', 'minute', limits.tokensPerMinute],
          ['texts', 'day', limits.textsPerDay],
        ] as const)
      : ([
          ['calls', 'minute', limits.callsPerMinute],
          ['calls', 'day', limits.callsPerDay],
        ] as const);
    if (quotas.every(([, , setting]) => setting === undefined)) return [];

    const { minuteMs = 60_000 } = limits;
    const at = Date.now();
    const wanted = { model, at, calls: 1, texts: embedded?.length ?? 0, tokens: tokensIn(embedded ?? []) };
    const violations = quotas.flatMap(([unit, per, setting]) => {
      const limit = typeof setting === 'object' ? setting[model] : setting;
      if (limit === undefined) return [];
      const counted = this.#served.filter(
        (one) => one.model === model && (per === 'day' || one.at > at - minuteMs),
      );
      let excess = counted.reduce((sum, one) => sum + one[unit], wanted[unit]) - limit;
      if (excess <= 0) return [];
      const makesRoom = counted.find((one) => (excess -= one[unit]) <= 0);
      // A daily limit too has been seen with a delay of 38 seconds.
      const retryMs = per === 'day' ? (minuteMs * 38) / 60 : (makesRoom?.at ?? at) + minuteMs - at;
      return [{ unit, per, limit, retryMs: Math.ceil(retryMs) }];
    });
    if (violations.length === 0) this.#served.push(wanted);
    return violations;
  }
}
