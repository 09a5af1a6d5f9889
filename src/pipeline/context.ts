import type { Cache } from '../cache/cache.js';
import type { Snapshot } from '../knowledge/corpus.js';
import type { Knowledge } from '../knowledge/open.js';
import type { Scope } from '../knowledge/scope.js';
import type { ChatModel } from '../models/chat-model.js';
import type { Models } from '../models/open.js';
import type { LiveTools } from '../tools/live-tools.js';
import type { SupportCheck } from './answer/check.js';
import type { DraftListener } from './answer/reply.js';
import type { Matcher } from './match/matcher.js';
import type { Prompts } from './prompts.js';
import type { CorrectionsView, CuratedView } from './question/corrections.js';
import type { QuestionReader } from './question/reader.js';
import type { QuestionVectors } from './stages/embedding.js';
import type { Calendar } from './time/calendar.js';

/** What stays the same from one question to the next. */
export interface PipelineServices {
  cache: Cache;
  knowledge: Knowledge;
  models: Models;
  reader: QuestionReader;
  matcher: Matcher;
  liveTools: LiveTools;
  check: SupportCheck;
  calendar: Calendar;
}

/**
 * One attempt at one question, with one chat model and one state of the knowledge base. Only the flow sees all of
 * it: each stage declares the fields that it needs.
 */
export interface AnswerContext extends PipelineServices {
  model: ChatModel;
  /** They hold the scope's descriptions. */
  prompts: Prompts;
  /** BOT_ABOUT, and the descriptions of the scope's spaces. */
  about: string | undefined;
  snapshot: Snapshot;
  /** Those that the scope sees. They have no tags, so a question with a tag filter sees none. */
  curated: CuratedView;
  corrections: CorrectionsView;
  scope: Scope;
  vectors: QuestionVectors;
  unasked?: boolean;
  /** The asker spoke of the present, and is answered as an earlier question that did not. */
  ofNow?: boolean;
  /** The asker can be asked back. */
  clarify?: boolean;
  /** The writer is not offered to ask back. */
  direct?: boolean;
  /** A person can be offered. Otherwise a wish for one is a question like any other. */
  handsOver?: boolean;
  /** The message replies to the last turn, and does not merely come after it. */
  isReply?: boolean;
  /** Is called once the message is known to want an answer. */
  onAnswering?: () => void;
  /** How the asker wants the answer: "shorter", "in Spanish". */
  style?: string;
  /** Gets the answer so far, while it is being written. */
  onDraft?: DraftListener;
}
