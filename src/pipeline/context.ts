import type { Cache } from '../cache/cache.js';
import type { Snapshot } from '../knowledge/corpus.js';
import type { LiveTools } from '../tools/live-tools.js';
import type { Knowledge } from '../knowledge/open.js';
import type { Tags } from '../knowledge/passage.js';
import type { ChatModel } from '../models/chat-model.js';
import type { Models } from '../models/open.js';
import type { Corrections, CorrectionsView } from '../community/corrections.js';
import type { CuratedAnswer, CuratedAnswers } from '../community/curated.js';
import type { Embedded } from './stages/embedding.js';
import type { Matcher } from './stages/match.js';
import type { Prompts } from './prompts.js';
import type { QuestionReader } from './question/reader.js';

/** What the stages work with. */
export interface Parts {
  cache: Cache;
  knowledge: Knowledge;
  models: Models;
  prompts: Prompts;
  reader: QuestionReader;
  matcher: Matcher;
  curated: CuratedAnswers;
  corrections: Corrections;
  liveTools: LiveTools;
}

/** One attempt at one question, with one chat model and one state of the knowledge base. */
export interface Run extends Omit<Parts, 'curated' | 'corrections'> {
  model: ChatModel;
  snapshot: Snapshot;
  /** By question hash. Curated answers have no tags, so a filtered question sees none. */
  curated: ReadonlyMap<string, CuratedAnswer>;
  corrections: CorrectionsView;
  tags: Tags | undefined;
  /** Several stages want a question's vector. It is looked up, or given up on, once. */
  embedded: Map<string, Promise<Embedded | undefined>>;
  /** Gets the answer so far, while it is being written. */
  onDraft?: (markdown: string) => void;
}

/** An ingest landed in mid-question. The question starts again, so that no key names a corpus it was not made from. */
export class CorpusChanged extends Error {}
