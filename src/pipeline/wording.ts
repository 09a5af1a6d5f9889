import type { Answer, ExplainedAnswer, Outcome } from './answer/answer.js';
import { choicesIn } from './answer/ask-back.js';
import type { FixedAnswers } from './answer/fixed-answers.js';
import { MISSING } from './answer/reply.js';
import type { Reaction } from './conversation/request.js';
import { wordsShowingLanguage } from './conversation/thread.js';
import type { Turn } from './answer/turns.js';
import type { MessageForms, SmallTalk } from './question/forms.js';
import type { Attached } from './read-attachments.js';

/** A reply without its cost. */
export type Worded = Omit<ExplainedAnswer, 'answer' | 'spaces' | 'steps' | 'cost'> & {
  answer: Omit<Answer, 'usage' | 'ms'>;
};

interface Sent {
  typed: string;
  /** A secret was hidden. */
  masked: boolean;
  attached: Attached | undefined;
}

const fixed = (kind: Answer['kind'], text: string): Worded['answer'] => ({
  kind,
  text,
  sources: [],
  cache: 'none',
});

/** Puts what came of one message into words, in its sender's language. */
export class Wording {
  readonly #fixed: FixedAnswers;
  readonly #forms: MessageForms;
  readonly #languageCode: string | undefined;

  constructor(fixedAnswers: FixedAnswers, forms: MessageForms, languageCode: string | undefined) {
    this.#fixed = fixedAnswers;
    this.#forms = forms;
    this.#languageCode = languageCode;
  }

  /** For attachments that were not read, and came with no question. */
  unread(attached: Attached, typed: string): Worded {
    const text = this.#fixed.unread(attached, this.#languageOf(typed));
    return { answer: fixed('not-found', text), unread: unreadIn(attached), failure: attached.failure };
  }

  smallTalk({ kind, text }: { kind: SmallTalk; text: string }, about: string | undefined): Worded {
    const parts = [kind === 'about' && about, this.#fixed.say(kind, this.#languageOf(text))];
    return { answer: fixed('small-talk', parts.filter(Boolean).join('\n\n')), smallTalk: kind };
  }

  outcome(outcome: Outcome | Reaction, exchange: Turn[], { typed, masked, attached }: Sent): Worded {
    const last = exchange.at(-1);
    const inThread = () => this.#languageOf(wordsShowingLanguage(exchange, typed));
    if (outcome.kind === 'reaction') {
      const reaction = outcome.intent;
      const text = this.#fixed.say(reaction === 'wrong' ? 'wrong' : 'noted', inThread());
      return { answer: fixed('small-talk', text), reaction, exchange, wantsHuman: reaction !== 'remark' };
    }
    const { kind, cache, personal, question, matched, failure, unsupported, unsure } = outcome;
    const language = last?.continues
      ? inThread
      : () => this.#languageOf(attached?.pasted ? typed : question.text);
    const answer = {
      kind,
      text: this.#fixed.textOf(outcome, masked, language, attached),
      // Copied, because the originals live in the cache.
      sources: outcome.sources.map((source) => ({ ...source })),
      cache,
      ...(kind === 'clarify' && { choices: choicesIn(outcome.text) }),
      ...(personal && { personal }),
    };
    const wantsHuman = outcome.failedRounds === true || last?.continues === 'wrong';
    const [sure, unread] = [isSure(outcome), unreadIn(attached)];
    return { answer, question, matched, failure, unsupported, unsure, sure, unread, exchange, wantsHuman };
  }

  #languageOf(text: string): string {
    return this.#forms.languageOf(text, this.#languageCode);
  }
}

const unreadIn = (attached: Attached | undefined) => (attached?.unread.length ? attached.unread : undefined);

const isSure = ({ kind, text, unsupported, liveUnavailable }: Outcome): boolean =>
  kind === 'curated' || (kind === 'generated' && !unsupported && !liveUnavailable && !text.includes(MISSING));
