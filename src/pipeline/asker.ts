import { Trace } from '../cache/trace.js';
import type { Tags } from '../knowledge/passage.js';
import { recentTurns, type Conversations, type Turn } from '../support/conversations.js';
import { maskSecrets } from '../text/secrets.js';
import type { Answer, Explained, Source } from './answer.js';
import { sourcesOf } from './citations.js';
import type { FixedAnswers } from './fixed-answers.js';
import { answerMessage } from './flow.js';
import { checkedText, type Question } from './question.js';
import { search } from './retrieve.js';
import { CorpusChanged, type Parts, type Run } from './run.js';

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

  constructor(parts: Parts, conversations: Conversations, fixed: FixedAnswers) {
    this.#parts = parts;
    this.#conversations = conversations;
    this.#fixed = fixed;
  }

  async ask(typed: string, options: DoorOptions): Promise<Explained> {
    const started = performance.now();
    const trace = new Trace();
    const finish = (body: Omit<Answer, 'usage' | 'ms'>): Answer => {
      const { calls, inputTokens, outputTokens } = trace.spent;
      return {
        ...body,
        usage: { calls, inputTokens, outputTokens },
        ms: Math.round((performance.now() - started) * 10) / 10,
      };
    };
    const message = this.#parts.reader.read(typed);
    if (message.kind !== 'question') {
      const text = this.#fixed.say(message.kind, message.text);
      return { answer: finish({ kind: 'small-talk', text, sources: [], cache: 'none' }), steps: [] };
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
    if (chat !== undefined)
      await this.#conversations.keep(chat, [...history, { question: question.text, answer: outcome.text }]);
    // Copied, because the originals live in the cache.
    const sources = outcome.sources.map((source) => ({ ...source }));
    return {
      answer: finish({ kind, text: this.#fixed.textOf(outcome), sources, cache }),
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
  async isTaught(question: Question): Promise<boolean> {
    const { curated, matcher } = this.#parts;
    const all = curated.all();
    return (
      all.has(question.hash) ||
      Boolean(await this.onOneCorpus({}, (run) => matcher.curated(run, question, all, new Trace())))
    );
  }

  async onOneCorpus<T>({ tags, onDraft }: DoorOptions, work: (run: Run) => Promise<T>): Promise<T> {
    const { models, knowledge } = this.#parts;
    const filter = tags && Object.keys(tags).length > 0 ? tags : undefined;
    const embedded: Run['embedded'] = new Map();
    for (;;) {
      try {
        return await work({
          ...this.#parts,
          model: models.chat[0],
          snapshot: knowledge.corpus.snapshot(),
          tags: filter,
          embedded,
          onDraft,
        });
      } catch (error) {
        if (!(error instanceof CorpusChanged)) throw error;
      }
    }
  }
}
