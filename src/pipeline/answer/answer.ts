import type { Step } from '../../cache/trace.js';
import type { FailureKind } from '../../models/failure.js';
import type { Usage } from '../../models/usage.js';
import type { Attachment } from '../question/attachments.js';
import type { SmallTalk } from '../question/forms.js';
import type { Question } from '../question/reader.js';
import type { ReactionIntent } from '../question/intents.js';
import type { ANSWER_KINDS } from './kinds.js';
import type { Turn } from './turns.js';

export interface Source {
  /** Relative to the ingested folder, or the URL. */
  path: string;
  title: string;
  url?: string;
  page?: number;
}

export interface Answer {
  /**
   * `extracted` is a quotation, given when no model can write an answer. `curated` is an admin's own text. `clarify` is
   * a question to the asker, which only a caller that asks for it gets.
   */
  kind: (typeof ANSWER_KINDS)[number];
  /** Markdown. A mark such as [1] refers to `sources`. */
  text: string;
  sources: Source[];
  /** With `clarify`: the answers to choose from, where they are few. */
  choices?: string[];
  /** `evidence`: the documents changed, and those behind this answer did not. */
  cache: 'exact' | 'paraphrase' | 'evidence' | 'none';
  /** It rests on a conversation or on the asker's own details, so it is for this asker alone and is not cached. */
  personal?: true;
  /** An admin's notice of an incident that the question is about. `text` begins with it, or for `not-found` is it. */
  notice?: string;
  /** What this asking cost. */
  usage: { calls: number; inputTokens: number; outputTokens: number };
  ms: number;
}

/** An answer, with how it came about. */
export interface ExplainedAnswer {
  answer: Answer;
  /** The spaces that it was asked in. */
  spaces: readonly string[];
  /** The stand-alone question. Absent for small talk, and when an attachment that was not read is all there is. */
  question?: Question;
  /** The earlier or curated question that it was answered as. */
  matched?: Question;
  /** Why no model wrote the answer. */
  failure?: FailureKind;
  unsupported?: string[];
  /** The kinds of attachment that were not read, if any. The answer's text says so. */
  unread?: Attachment['kind'][];
  /** Whether it is good enough to be given where nobody asked the bot. */
  sure?: boolean;
  /** Nobody asked the bot, and the passages that were found were too weak to answer from, so none was written. */
  unsure?: boolean;
  /** Which fixed reply small talk got. */
  smallTalk?: SmallTalk;
  /** What a message in a conversation was, if it wanted no answer from the documents. */
  reaction?: ReactionIntent;
  /** The turns about this matter, up to this one. */
  exchange?: Turn[];
  /** The bot's answers have not helped, so a person should be offered. */
  wantsHuman?: boolean;
  steps: Step[];
  /** What this asking paid for, and what the cache spared it. */
  cost: { spent: Usage; saved: Usage };
}

export interface Cited {
  text: string;
  sources: Source[];
}

/** An answer that a model wrote. */
export interface Written extends Cited {
  /** It rests on a list of which the writer saw only a part. */
  cut?: boolean;
  /** Keeps it out of the cache and the pool of paraphrases, and from others who ask at the same moment. */
  personal?: true;
  /** The text is a question to the asker, and no answer. */
  asksBack?: boolean;
  /** Its numbers and code that the evidence does not hold. Such an answer is never cached. */
  unsupported?: string[];
}

/** What the flow gives, before the fixed texts are added. */
export interface Outcome extends Written {
  kind: Exclude<Answer['kind'], 'small-talk'>;
  cache: Answer['cache'];
  question: Question;
  matched?: Question;
  failure?: FailureKind;
  liveUnavailable?: boolean;
  /** A problem goes on, and there is nothing new to suggest. */
  stuck?: boolean;
  /** It is the last step that the bot will suggest. */
  failedRounds?: boolean;
  /** The versions of the cited pages, where their site keeps several. */
  versions?: string[];
  /** Nobody asked the bot, and the evidence that passed was too weak to speak up on. */
  unsure?: boolean;
}
