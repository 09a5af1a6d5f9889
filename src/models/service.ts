import { BrokenCircuitError, circuitBreaker, CircuitState, ConsecutiveBreaker, handleWhen } from 'cockatiel';
import { backOff } from '../platform/back-off.js';
import { orAbort, SECOND, sleep } from '../platform/time.js';
import type { Adapter, Reply } from './adapter.js';
import { EndWatch, type EndContext } from './ends/end-watch.js';
import { ModelError, type FailureKind } from './failure.js';
import type { Prices } from './prices.js';
import { CallQueue, exceedsQuota, type QueuedCall } from './queue/call-queue.js';
import type { Deadlines } from './queue/deadlines.js';
import type { MinuteQuota, Sending } from './queue/minute-quota.js';
import { LONGEST_SILENCE, type Silence } from './queue/silence.js';
import { BRIEF_WAIT_MS, type Priority, type Urgency } from './queue/urgency.js';
import type { Usage } from './usage.js';

export interface Meter {
  spend(usage: Usage): void;
  /** Set for the calls of a question. */
  readonly urgency?: Urgency | undefined;
}

export interface ServiceContext extends EndContext {
  prices: Prices;
  budget: {
    spend(usage: Usage, priority: Priority): void;
    allows(priority: Priority, usd: number): boolean;
  };
  /** Shared by all models, since one server may hold several of them. */
  deadlines: Deadlines;
}

export interface CallOptions {
  meter: Meter;
  /** The deadline of one attempt, as a multiple of MODEL_TIMEOUT_MS. */
  deadline: number;
  /** The model gives no sign until it is done, so it gets its whole deadline, however long the question has waited. */
  worksInSilence?: boolean;
  /** The answer can do without it, so it is not made while the question has waited for this model in vain. */
  optional?: boolean;
  /** In place of the question's own. */
  priority?: Priority;
  /** How long it may wait for a per-minute limit, in place of the question's patience. */
  waitMs?: number;
  /** How many texts it embeds. */
  texts?: number;
  /** What to charge for when the provider reports no tokens. */
  estimatedTokens?: number;
}

export interface ModelHealth {
  model: string;
  state: 'up' | 'down' | 'off' | 'unused';
  fault?: string;
}

/** `heard` restarts the deadline, so a stream may run as long as it keeps coming, and ends the question's silence. */
type Attempt<T> = (signal: AbortSignal, heard: () => void) => Promise<Reply<T>>;

/** Failures caused by one prompt. They neither open the circuit breaker nor mark the model as down. */
const ABOUT_THE_PROMPT: FailureKind[] = [
  'blocked',
  'empty',
  'cut-off',
  'malformed',
  'rejected',
  'recitation',
  'small-context',
  'unreadable',
];
const BREAKER = { failures: 3, restMs: 5 * SECOND };
/** Quotas and the budget. The server itself works, so these do not open the circuit breaker. */
const ABOUT_ALLOWANCES: FailureKind[] = ['rate-limit', 'daily-limit', 'budget'];
const ATTEMPTS: Record<Priority, number> = { asked: 3, unasked: 3, ingest: 4 };

/** Budget, queue, deadline, retries, breaker and metering around the calls to one model. */
export class ModelService {
  readonly id: string;
  readonly end: EndWatch;
  readonly #model: string;
  readonly #context: ServiceContext;
  readonly #breaker = circuitBreaker(
    handleWhen(
      (error) =>
        error instanceof ModelError && ![...ABOUT_THE_PROMPT, ...ABOUT_ALLOWANCES].includes(error.kind),
    ),
    { breaker: new ConsecutiveBreaker(BREAKER.failures), halfOpenAfter: BREAKER.restMs },
  );
  readonly #queue = new CallQueue();
  #fault: ModelError | undefined;
  #used = false;

  constructor(adapter: Adapter, context: ServiceContext) {
    this.id = adapter.id;
    this.end = new EndWatch(adapter, context);
    this.#model = adapter.model;
    this.#context = context;
    context.signal.addEventListener('abort', () => this.#queue.rejectAll(context.signal.reason));
    this.#breaker.onBreak((reason) => 'error' in reason && this.#queue.rejectAll(reason.error));
  }

  /** What so many tokens would cost, or undefined when the price is not known. */
  priceOf(input: number, output = 0): number | undefined {
    return this.#context.prices(this.#model, { input, output });
  }

  health(): ModelHealth {
    const whenFaulty = this.#fault?.kind === 'no-key' ? 'off' : 'down';
    const whenWell = this.#used ? 'up' : 'unused';
    const state = this.#fault ? whenFaulty : whenWell;
    return { model: this.#model, state, fault: this.#fault?.message };
  }

  protected get quota(): Pick<MinuteQuota, 'limitOf'> {
    return this.#queue.quota;
  }

  protected async call<T>(attempt: Attempt<T>, options: CallOptions): Promise<T> {
    const queued = queuedCall(options);
    this.#checkBudget(queued);
    this.#checkSilence(options, queued);
    // The breaker would queue this call behind its trial call, which may hang or sit out a rate limit.
    if (this.#breaker.state === CircuitState.HalfOpen && this.#fault) throw this.#fault;
    try {
      const value = await this.#breaker.execute(() => this.#withRetries(attempt, options, queued));
      if (this.#fault) this.#context.log.info(`${this.#model} answers again.`);
      this.#fault = undefined;
      this.#used = true;
      return value;
    } catch (error) {
      if (error instanceof BrokenCircuitError) throw this.#fault ?? new ModelError('unavailable');
      if (error instanceof ModelError && error.kind !== 'budget') this.report(error);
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

  #checkBudget({ priority, cost }: QueuedCall): void {
    if (!this.#context.budget.allows(priority, this.priceOf(cost.tokens) ?? 0)) {
      throw new ModelError('budget');
    }
  }

  /** A call with next to no time would only be paid for, and an optional one would use up that of a needed one. */
  #checkSilence(options: CallOptions, queued: QueuedCall): void {
    const silence = silenceOf(options, queued);
    if (!silence) return;
    const isLate = this.#timeLeft(silence) < this.#context.timeoutMs / 10;
    if (isLate || (options.optional && silence.isFrom(this.id))) throw new ModelError('timeout');
  }

  #timeLeft(silence: Silence): number {
    return this.#context.timeoutMs * LONGEST_SILENCE - silence.ms;
  }

  async #withRetries<T>(attempt: Attempt<T>, options: CallOptions, queued: QueuedCall): Promise<T> {
    for (let failures = 0; ;) {
      this.#context.signal.throwIfAborted();
      const sending = await this.#queue.turn(queued);
      try {
        const value = await this.#once(attempt, options, queued, sending);
        this.#queue.finish(queued, sending);
        return value;
      } catch (error) {
        this.#queue.finish(queued, sending, error);
        if (!(error instanceof ModelError)) throw error;
        // The queue decides how long to wait, and when to give up.
        if (error.kind === 'rate-limit' && !exceedsQuota(queued.cost, error)) continue;
        const delay =
          error.details.retryAfterMs ?? backOff(failures, { firstMs: 300, factor: 3, jitter: true });
        if (error.kind !== 'unavailable' || ++failures === ATTEMPTS[queued.priority]) throw error;
        if (error.details.retryAfterMs && Date.now() + delay > queued.waitsUntil()) throw error;
        await sleep(delay, this.#context.signal);
      }
    }
  }

  async #once<T>(
    attempt: Attempt<T>,
    options: CallOptions,
    queued: QueuedCall,
    sending: Sending,
  ): Promise<T> {
    this.#context.signal.throwIfAborted();
    // Others may have spent the budget while this call waited.
    this.#checkBudget(queued);
    const silence = silenceOf(options, queued);
    const deadline = this.#context.deadlines.start(
      this.#context.timeoutMs * options.deadline,
      queued.priority === 'ingest',
      silence && this.#timeLeft(silence),
    );
    const { signal } = deadline;
    const heard = () => {
      if (signal.aborted) return;
      deadline.heard();
      silence?.end();
    };
    try {
      const reply = await orAbort(attempt(signal, heard), signal);
      sending.cost.tokens = reply.tokens?.input ?? sending.cost.tokens;
      this.#charge(reply, options.meter, queued);
      void this.end.check(reply.endsOn);
      return reply.value;
    } catch (error) {
      if (error instanceof ModelError && error.details.tokens) {
        this.#charge(error.details, options.meter, queued);
      }
      if (signal.aborted) silence?.add(this.id, deadline.silentSince());
      // Clients report an abort in many shapes; the signal knows the cause.
      throw signal.aborted ? signal.reason : error;
    } finally {
      deadline.end();
    }
  }

  #charge(
    { tokens, model }: Omit<Reply<unknown>, 'value'>,
    meter: Meter,
    { cost, priority }: QueuedCall,
  ): void {
    const { prices, budget } = this.#context;
    const billed = tokens ?? { input: cost.tokens, output: 0 };
    const usd = prices(model ?? '', billed) ?? prices(this.#model, billed) ?? 0;
    const usage = { calls: 1, inputTokens: tokens?.input ?? 0, outputTokens: tokens?.output ?? 0, usd };
    meter.spend(usage);
    budget.spend(usage, priority);
  }
}

const silenceOf = ({ worksInSilence }: CallOptions, { priority, urgency }: QueuedCall) =>
  worksInSilence || priority === 'ingest' ? undefined : urgency?.silence;

function queuedCall({
  meter: { urgency },
  priority,
  waitMs,
  texts = 0,
  estimatedTokens = 0,
}: CallOptions): QueuedCall {
  const until = Date.now() + (waitMs ?? BRIEF_WAIT_MS);
  return {
    priority: priority ?? urgency?.priority ?? 'asked',
    cost: { calls: 1, texts, tokens: estimatedTokens },
    urgency,
    waitsUntil: () => (waitMs === undefined ? Math.max(until, urgency?.waitsUntil ?? 0) : until),
  };
}
