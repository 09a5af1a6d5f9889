import { LoopbackServer } from './loopback-server.js';
import { WordModel, type Task, type Thinking } from './word-model.js';

export interface Call {
  task: Task | 'embed';
  model: string;
  /** The prompt, or the texts to embed. */
  texts: string[];
  at: number;
  /** Set once the call has been answered and billed. */
  tokens?: { input: number; output: number };
}

/** Faults that every provider can have. */
export type Fault =
  | 'bad-key'
  | 'no-credit'
  | 'retired'
  | 'per-minute'
  | 'overloaded'
  | 'hang'
  | 'drop'
  | 'not-json'
  | 'blocked'
  | 'empty'
  | 'cut-off'
  | 'malformed'
  | 'stream-drop'
  | 'stream-unfinished';

/** The controls of a model stand-in. */
export abstract class ModelServer<OwnFault extends string = never> extends LoopbackServer {
  calls: Call[] = [];
  /** Decides each call's fault. A promise holds the call back until it resolves. */
  fault: (call: Call) => Fault | OwnFault | undefined | Promise<Fault | OwnFault | undefined> = () =>
    undefined;
  /** Replaces the reply's text. */
  script: (call: Call) => string | undefined = () => undefined;
  /** Awaited between the pieces of a stream. */
  betweenPieces: (sent: string) => Promise<unknown> | undefined = () => undefined;
  retryDelaySeconds = 0.2;
  readonly #model: WordModel;

  constructor(thinking: Thinking = {}) {
    super();
    this.#model = new WordModel(thinking);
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

  protected begin(task: Call['task'], model: string, texts: string[]): Call {
    const call = { task, model, texts, at: Date.now() };
    this.calls.push(call);
    return call;
  }

  protected textFor(call: Call, fault: string | undefined): string {
    if (fault === 'empty') return '';
    if (fault === 'malformed') return '{"unexpected": tru';
    const text = this.script(call) ?? this.#model.reply(call.task as Task, call.texts[0]!);
    return fault === 'cut-off' ? text.slice(0, text.length / 2) : text;
  }

  protected async *piecesOf(text: string): AsyncIterable<string> {
    let sent = '';
    for (const piece of text.match(/[^]{1,24}/gu) ?? []) {
      yield piece;
      await this.betweenPieces((sent += piece));
    }
  }
}
