import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { LoopbackServer } from './loopback-server.js';
import { wordsIn, type SentMedia } from './media.js';
import { Quotas, tokensIn, type Limits, type Violation } from './unruly/limits.js';
import { Dice, reshape, spoil } from './unruly/reply-shapes.js';
import { WordModel, type Task, type Thinking } from './word-model.js';

export interface Call {
  task: Task | 'embed' | 'read';
  model: string;
  /** The prompt, or the texts to embed. */
  texts: string[];
  /** What a `read` call carried. */
  media?: SentMedia;
  at: number;
  /** Set once the call has been answered and billed. */
  tokens?: { input: number; output: number };
  /** Set when one of the server's `limits` refused the call. */
  refused?: OverLimit;
  /** The quotas that it exceeded. */
  violations?: Violation[];
}

type OverLimit = 'per-minute' | 'per-day' | 'bare-429' | 'large-batch' | 'bad-passage' | 'small-context';

/** Faults that every provider can have. */
export type Fault =
  | OverLimit
  | 'bad-key'
  | 'no-credit'
  | 'retired'
  | 'overloaded'
  | 'hang'
  | 'drop'
  | 'not-json'
  | 'blocked'
  | 'empty'
  | 'cut-off'
  | 'unknown-finish'
  | 'malformed'
  | 'stream-drop'
  | 'stream-unfinished';

export interface Behaviour extends Thinking {
  /** A seed. Replies then come in the many forms that real models give them, with their meaning unchanged. */
  unruly?: number | string;
  /** With `unruly`, the share of replies that also go wrong: cut off, uncited, partly scored and the like. */
  mishaps?: number;
  limits?: Limits;
}

/** The controls of a model stand-in. */
export abstract class ModelServer<OwnFault extends string = never> extends LoopbackServer {
  calls: Call[] = [];
  /** Decides each call's fault. A promise holds the call back until it resolves. */
  fault: (call: Call) => Fault | OwnFault | undefined | Promise<Fault | OwnFault | undefined> = () =>
    undefined;
  /** Replaces the reply's text, which is then sent as it is. */
  script: (call: Call) => string | undefined = () => undefined;
  /** Awaited between the pieces of a stream. */
  betweenPieces: (sent: string) => Promise<unknown> | undefined = () => undefined;
  /** The delay that a 429 from `fault` names. */
  retryDelaySeconds = 0.2;
  /** May be changed at any time, as after an ingest. */
  limits: Limits;
  readonly quotas = new Quotas();
  /** Finish reasons that this provider gives now and then. */
  protected abstract readonly mishapFaults: readonly (Fault | OwnFault)[];
  readonly #behaviour: Behaviour;
  readonly #model: WordModel;
  #lastInLine: Promise<unknown> = Promise.resolve();

  constructor(behaviour: Behaviour = {}) {
    super();
    this.#behaviour = behaviour;
    this.#model = new WordModel(behaviour);
    this.limits = { ...behaviour.limits };
  }

  /** The tasks called since the last look. */
  take(): string[] {
    return this.calls.splice(0).map(({ task }) => task);
  }

  /** Holds calls of a task until the returned function is called. */
  hold(task: Call['task'], only: (call: Call) => boolean = () => true): () => void {
    let release = () => {};
    const released = new Promise<undefined>((resolve) => (release = () => resolve(undefined)));
    this.fault = (call) => (call.task === task && only(call) ? released : undefined);
    return release;
  }

  protected begin(task: Call['task'], model: string, texts: string[], media?: SentMedia): Call {
    const call: Call = { task: media ? 'read' : task, model, texts, at: Date.now(), ...(media && { media }) };
    this.calls.push(call);
    return call;
  }

  /** Waits for the call's turn, and gives what goes wrong with it. */
  protected async admit(call: Call, response: ServerResponse): Promise<Fault | OwnFault | undefined> {
    const refused = this.#overLimit(call);
    if (refused) return (call.refused = refused);
    if (this.limits.oneAtATime) {
      const ahead = this.#lastInLine;
      const done = new Promise((resolve) =>
        response.closed ? resolve(true) : response.once('close', resolve),
      );
      this.#lastInLine = Promise.all([ahead, done]);
      await ahead;
    }
    const fault = await this.fault(call);
    const dice = this.diceFor(call, 'fault');
    const fails = call.task === 'generate' && dice?.chance((this.#behaviour.mishaps ?? 0) / 2);
    return fault ?? (fails ? dice?.pick(this.mishapFaults) : undefined);
  }

  /** Undefined unless the server is unruly. */
  protected diceFor({ texts }: Call, purpose: string): Dice | undefined {
    const { unruly } = this.#behaviour;
    return unruly === undefined ? undefined : new Dice(String(unruly), purpose, texts);
  }

  /** Thinks as long as the level asks, and gives the tokens that it took. */
  protected async think(level: string | undefined): Promise<number> {
    const share = { none: 0, minimal: 0, low: 0.25 }[level?.toLowerCase() ?? ''] ?? 1;
    const { thinkingMs = 0, thinkingTokens = 0 } = this.limits;
    if (thinkingMs * share) await sleep(thinkingMs * share);
    return Math.ceil(thinkingTokens * share);
  }

  protected textFor(call: Call, fault: string | undefined): string {
    if (fault === 'empty') return '';
    if (fault === 'malformed') return '{"unexpected": tru';
    const text = this.script(call) ?? this.#reply(call);
    return fault === 'cut-off' || fault === 'unknown-finish' ? text.slice(0, text.length / 2) : text;
  }

  protected async *piecesOf(text: string): AsyncIterable<string> {
    let sent = '';
    for (const piece of text.match(/[^]{1,24}/gu) ?? []) {
      yield piece;
      await this.betweenPieces((sent += piece));
    }
  }

  #reply(call: Call): string {
    if (call.media) {
      return wordsIn(call.media.bytes) || (/reply with only (\w+)/.exec(call.texts.join())?.[1] ?? '');
    }
    const task = call.task as Task;
    const text = this.#model.reply(task, call.texts[0]!);
    const dice = this.diceFor(call, 'text');
    if (!dice) return text;
    return (dice.chance((this.#behaviour.mishaps ?? 0) / 2) ? spoil : reshape)(task, text, dice);
  }

  #overLimit(call: Call): OverLimit | undefined {
    const {
      batchTexts = Infinity,
      batchTokens = Infinity,
      badPassage,
      contextTokens = Infinity,
    } = this.limits;
    const embedded = call.task === 'embed' ? call.texts : undefined;
    if (embedded) {
      if (embedded.length > batchTexts || tokensIn(embedded) > batchTokens) return 'large-batch';
      if (badPassage && embedded.some((text) => text.includes(badPassage))) return 'bad-passage';
    } else if (tokensIn(call.texts) > contextTokens) return 'small-context';

    const violations = this.quotas.admit(this.limits, call.model, embedded);
    if (violations.length === 0) return undefined;
    call.violations = violations;
    if (this.limits.bare429) return 'bare-429';
    return violations.some(({ per }) => per === 'day') ? 'per-day' : 'per-minute';
  }

  /** The quotas that a 429 names: those exceeded, or a likely one when `fault` asked for the refusal. */
  protected violationsOf(call: Call, fault: 'per-minute' | 'per-day'): Violation[] {
    const [per, limit] = fault === 'per-day' ? (['day', 500] as const) : (['minute', 15] as const);
    const unit = call.task === 'embed' ? 'texts' : 'calls';
    return call.violations ?? [{ unit, per, limit, retryMs: this.retryDelaySeconds * 1000 }];
  }
}
