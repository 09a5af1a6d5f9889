import { Trace } from '../cache/trace.js';
import type { Tags } from '../knowledge/passage.js';
import { recentTurns, type Conversations, type Turn } from './question/conversations.js';
import { maskSecrets } from '../text/secrets.js';
import type { Answer, Explained, Source } from './answer/answer.js';
import { sourcesOf } from './answer/citations.js';
import type { FixedAnswers } from './answer/fixed-answers.js';
import { answerMessage } from './flow.js';
import { checkedText, type Question } from './question/reader.js';
import { search } from './stages/retrieval.js';
import { CorpusChanged, type Parts, type Run } from './context.js';

export interface AskOptions {
  /** Names a conversation, so that a follow-up is understood. */
  chat?: string;
  /** Only sources that have all these tags. */
  tags?: Tags;
  /** Stops this caller's wait. The answer is still finished, for the cache and for others who wait for it. */
  signal?: AbortSignal;
}

export interface DoorOptions extends AskOptions {
  /** In place of the conversation's own. */
  history?: readonly Turn[];
  onDraft?: (markdown: string) => void;
}

export interface SearchResult extends Source {
  heading: string;
  text: string;
  /** Higher is better. Scores compare within one search only. */
  score: number;
}

/** Takes what someone typed through the flow: reads it, supplies the conversation, and words the outcome. */
export class Asker {
  readonly #parts: Parts;
  readonly #conversations: Conversations;
  readonly #fixed: FixedAnswers;
  #last: { generation: number; run: Run } | undefined;

  constructor(parts: Parts, conversations: Conversations, fixed: FixedAnswers) {
    this.#parts = parts;
    this.#conversations = conversations;
    this.#fixed = fixed;
  }

  async ask(typed: string, options: DoorOptions): Promise<Explained> {
    const started = performance.now();
    const trace = new Trace();
    const finish = (
      kind: Answer['kind'],
      text: string,
      sources: Source[],
      cache: Answer['cache'],
    ): Answer => {
      const { calls, inputTokens, outputTokens } = trace.spent;
      const ms = Math.round((performance.now() - started) * 10) / 10;
      return { kind, text, sources, cache, usage: { calls, inputTokens, outputTokens }, ms };
    };
    const message = this.#parts.reader.read(typed);
    if (message.kind !== 'question') {
      const text = this.#fixed.say(message.kind, message.text);
      return { answer: finish('small-talk', text, [], 'none'), steps: [] };
    }

    const { chat } = options;
    const given = options.history?.map(({ question, answer }) => ({
      question: maskSecrets(question),
      answer: maskSecrets(answer),
    }));
    const history = given
      ? recentTurns(given)
      : chat === undefined
        ? []
        : await this.#conversations.history(chat);
    const outcome = await this.onOneCorpus(options, (run) =>
      answerMessage(run, message.question, history, trace),
    );
    const { kind, cache, question, matched, failure } = outcome;
    if (chat !== undefined) {
      await this.#conversations.keep(chat, [...history, { question: question.text, answer: outcome.text }]);
    }
    // Copied, because the originals live in the cache.
    const sources = outcome.sources.map((source) => ({ ...source }));
    return {
      answer: finish(kind, this.#fixed.textOf(outcome), sources, cache),
      question,
      matched,
      failure,
      steps: trace.steps,
    };
  }

  async search(typed: string, k: number, tags: Tags | undefined): Promise<SearchResult[]> {
    const question = this.#parts.reader.question(checkedText(typed));
    const hits = await this.onOneCorpus({ tags }, (run) => search(run, question, k, new Trace()));
    return hits.map(({ passage, score }) => ({
      ...sourcesOf([passage])[0]!,
      heading: passage.heading,
      text: passage.text,
      score,
    }));
  }

  /** Whether a curated answer would be given for this question. It may cost a verdict. */
  isTaught(question: Question): Promise<boolean> {
    return this.onOneCorpus(
      {},
      async (run) => (await run.matcher.curated(run, question, new Trace())) !== undefined,
    );
  }

  async onOneCorpus<T>({ tags, onDraft }: DoorOptions, work: (run: Run) => Promise<T>): Promise<T> {
    const embedded: Run['embedded'] = new Map();
    const filter = tags && Object.keys(tags).length > 0 ? { tags, curated: new Map() } : undefined;
    for (;;) {
      try {
        return await work({ ...this.#present(), embedded, onDraft, ...filter });
      } catch (error) {
        if (!(error instanceof CorpusChanged)) throw error;
        this.#last = undefined;
      }
    }
  }

  /** The knowledge base as it is now. One cheap read for each question tells whether it has changed. */
  #present(): Run {
    const {
      knowledge: { corpus },
      models,
      curated,
      corrections,
    } = this.#parts;
    const generation = corpus.db.generation();
    if (this.#last?.generation !== generation) {
      const state = { snapshot: corpus.snapshot(), curated: curated.all(), corrections: corrections.view() };
      const run = {
        ...this.#parts,
        ...state,
        model: models.chat[0],
        tags: undefined,
        embedded: new Map(),
        onDraft: undefined,
      };
      this.#last = { generation, run };
    }
    return this.#last.run;
  }
}
