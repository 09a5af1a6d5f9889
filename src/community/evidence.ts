import { z } from 'zod';
import type { KeywordIndex } from '../knowledge/keywords/keyword-index.js';
import type { Passage } from '../knowledge/passage.js';
import type { Scope } from '../knowledge/scope.js';
import { sha256 } from '../platform/hash.js';
import { detectLanguage } from '../text/analysis/language.js';
import { terms } from '../text/analysis/terms.js';

/** What a question retrieves, as hashes of the passages' text, so that moving or renaming a page changes nothing. */
export const evidenceSchema = z.object({
  /** The few passages that are about the question. */
  relevant: z.array(z.string()),
  /** All that were retrieved. A relevant passage that only moves within these does not count as a change. */
  retrieved: z.array(z.string()),
});

export type Evidence = z.infer<typeof evidenceSchema>;

const RETRIEVED = 20;
const RELEVANT = 4;
const SHARE_OF_BEST_SCORE = 0.6;
const SHARE_OF_TERMS = 0.5;

const hashOf = ({ text }: Passage) => sha256(text.replace(/\s+/g, ' ').trim()).slice(0, 12);

/** By keywords alone: that costs nothing, and gives the same result whether or not the embedding model is up. */
export function evidenceFor(keywords: KeywordIndex, question: string, scope: Scope): Evidence {
  const hits = keywords.search(question, { k: RETRIEVED, scope });
  const relevant = hits
    .slice(0, RELEVANT)
    .filter(
      ({ passage, score }) => score >= SHARE_OF_BEST_SCORE * hits[0]!.score && isAbout(passage, question),
    );
  return {
    relevant: relevant.map(({ passage }) => hashOf(passage)),
    retrieved: hits.map(({ passage }) => hashOf(passage)),
  };
}

/** Whether a relevant passage was edited or removed, or a new one has come. */
export const hasChanged = (before: Evidence, now: Evidence): boolean =>
  before.relevant.some((hash) => !now.retrieved.includes(hash)) ||
  now.relevant.some((hash) => !before.retrieved.includes(hash));

/** A term in the heading counts twice, since a heading names the subject. */
function isAbout({ heading, text }: Passage, question: string): boolean {
  const language = detectLanguage(`${question}\n${text}`);
  const asked = [...new Set(terms(question, language))];
  const [above, within] = [new Set(terms(heading, language)), new Set(terms(text, language))];
  const found = asked.reduce((sum, term) => sum + (above.has(term) ? 2 : within.has(term) ? 1 : 0), 0);
  return found > 0 && found >= SHARE_OF_TERMS * asked.length;
}
