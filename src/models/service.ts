import { BrokenCircuitError, circuitBreaker, CircuitState, ConsecutiveBreaker, handleWhen } from 'cockatiel';
import type { Log } from '../platform/log.js';
import { MINUTE, orAbort, SECOND, sleep } from '../platform/time.js';
import type { Adapter, Reply } from './adapter.js';
import { ModelError, type FailureKind } from './failure.js';
import type { Prices } from './prices.js';
import type { Usage } from './usage.js';

export interface Meter {
  spend(usage: Usage): void;
}

export interface ServiceContext {
  prices: Prices;
  budget: Meter & { exhausted(): boolean };
  timeoutMs: number;
  log: Log;
  /** Aborts when the assistant closes. */
  signal: AbortSignal;
}

export interface CallOptions {
  meter: Meter;
  /** The deadline of one attempt, as a multiple of MODEL_TIMEOUT_MS. */
  deadline: number;
  /** Background work sits out rate limits that an asker should not wait for. */
  patient?: boolean;
  /** What to charge for when the provider reports no tokens. */
  estimatedTokens?: number;
}

export interface ModelHealth {
  model: string;
  state: 'up' | 'down' | 'off' | 'unused';
  fault?: string;
}

/** `heard` restarts the deadline, so a stream may run as long as it keeps coming. */
type Attempt<T> = (signal: AbortSignal, heard: () => void) => Promise<Reply<T>>;

/** These concern one prompt, and say nothing about the next. */
const ABOUT_THE_PROMPT: FailureKind[] = [
  'blocked',
  'empty',
  'cut-off',
  'malformed',
  'rejected',
  'recitation',
  'small-context',
];
const BREAKER = { failures: 3, restMs: 5 * SECOND };
const DAILY_LIMIT_REST_MS = 5 * MINUTE;
const LONGEST_REST_MS = 2 * MINUTE;
const FOR_ASKERS = { attempts: 3, waitMs: 5 * SECOND };
const FOR_BACKGROUND = { attempts: 4, waitMs: 5 * MINUTE };

/** Budget, deadline, retries, breaker and metering around the calls to one model. */
export class ModelService {
  readonly id: string;
  readonly #model: string;
  readonly #context: ServiceContext;
  readonly #breaker = circuitBreaker(
    handleWhen((error) => error instanceof ModelError && !ABOUT_THE_PROMPT.includes(error.kind)),
    { breaker: new ConsecutiveBreaker(BREAKER.failures), halfOpenAfter: BREAKER.restMs },
  );
  readonly #running = new Set<AbortController>();
  #fault: ModelError | undefined;
  #used = false;
  /** Set when the provider has said how long to stay away. */
  #rest: { until: number; cause: ModelError } | undefined;

  constructor(adapter: Adapter, context: ServiceContext) {
    this.id = adapter.id;
    this.#model = adapter.model;
    this.#context = context;
    context.signal.addEventListener('abort', () =>
      this.#running.forEach((call) => call.abort(context.signal.reason)),
    );
  }

  /** What so many input tokens would cost, or undefined when the price is not known. */
  priceOf(input: number): number | undefined {
    return this.#context.prices(this.#model, { input, output: 0 });
  }

  health(): ModelHealth {
    const state = this.#fault
      ? this.#fault.kind === 'no-key'
        ? 'off'
        : 'down'
      : this.#used
        ? 'up'
        : 'unused';
    return { model: this.#model, state, fault: this.#fault?.message };
  }

  protected async call<T>(attempt: Attempt<T>, options: CallOptions): Promise<T> {
    if (this.#context.budget.exhausted()) throw new ModelError('budget');
    // The breaker would queue this call behind its trial call, which may hang or sit out a rate limit.
    if (this.#breaker.state === CircuitState.HalfOpen && this.#fault) throw this.#fault;
    try {
      const value = await this.#breaker.execute(() => this.#withRetries(attempt, options));
      if (this.#fault) this.#context.log.info(`${this.#model} answers again.`);
      this.#fault = undefined;
      this.#used = true;
      return value;
    } catch (error) {
      if (error instanceof BrokenCircuitError) throw this.#fault ?? new ModelError('unavailable');
      if (error instanceof ModelError) this.report(error);
      throw error;
    }
  }

  /** Logs an outage once, and a fault of one prompt each time. */
  protected report(error: ModelError): void {
    if (error.kind !== this.#fault?.kind) {
      this.#context.log[error.kind === 'no-key' ? 'debug' : 'warn'](`${this.#model}: ${error.message}`);
    }
    if (!ABOUT_THE_PROMPT.includes(error.kind)) this.#fault = error;
  }

  async #withRetries<T>(attempt: Attempt<T>, options: CallOptions): Promise<T> {
    const { attempts, waitMs } = options.patient ? FOR_BACKGROUND : FOR_ASKERS;
    const giveUp = Date.now() + waitMs;
    for (let tried = 1; ; tried++) {
      const rest = this.#rest;
      if (rest && rest.until > Date.now()) {
        if (rest.until > giveUp || rest.cause.kind === 'daily-limit') throw rest.cause;
        await sleep(rest.until - Date.now(), this.#context.signal);
      }
      try {
        return await this.#once(attempt, options);
      } catch (error) {
        if (!(error instanceof ModelError)) throw error;
        const told =
          error.kind === 'daily-limit'
            ? DAILY_LIMIT_REST_MS
            : Math.min(error.details.retryAfterMs ?? 0, LONGEST_REST_MS);
        if (told) this.#rest = { until: Date.now() + told, cause: error };
        if (tried === attempts || !['unavailable', 'rate-limit'].includes(error.kind)) throw error;
        if (!told) await sleep(150 * 3 ** (tried - 1) * (1 + Math.random()), this.#context.signal);
      }
    }
  }

  async #once<T>(attempt: Attempt<T>, options: CallOptions): Promise<T> {
    this.#context.signal.throwIfAborted();
    const call = new AbortController();
    const timer = setTimeout(
      () => call.abort(new ModelError('timeout')),
      this.#context.timeoutMs * options.deadline,
    );
    this.#running.add(call);
    try {
      const reply = await orAbort(
        attempt(call.signal, () => timer.refresh()),
        call.signal,
      );
      this.#charge(reply, options);
      return reply.value;
    } catch (error) {
      if (error instanceof ModelError && error.details.tokens) this.#charge(error.details, options);
      // Clients report an abort in many shapes; the signal knows the cause.
      throw call.signal.aborted ? call.signal.reason : error;
    } finally {
      clearTimeout(timer);
      this.#running.delete(call);
    }
  }

  #charge(
    { tokens, model }: Omit<Reply<unknown>, 'value'>,
    { meter, estimatedTokens = 0 }: CallOptions,
  ): void {
    const { prices, budget } = this.#context;
    const billed = tokens ?? { input: estimatedTokens, output: 0 };
    const usd = prices(model ?? '', billed) ?? prices(this.#model, billed) ?? 0;
    const usage = { calls: 1, inputTokens: tokens?.input ?? 0, outputTokens: tokens?.output ?? 0, usd };
    meter.spend(usage);
    budget.spend(usage);
  }
}
