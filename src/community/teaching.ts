import type { Knowledge } from '../knowledge/open.js';
import type { SpaceFilter } from '../knowledge/spaces/filter.js';
import { sameSpaces } from '../knowledge/spaces/names.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import type { Corrections } from './corrections.js';
import type { CuratedAnswers, Expiry } from './curated.js';
import { evidenceFor } from './evidence.js';
import type { Gaps } from './gaps.js';

export interface TeachingServices {
  curated: CuratedAnswers;
  corrections: Corrections;
  knowledge: Pick<Knowledge, 'keywords' | 'spaces'>;
  gaps: Gaps;
  pipeline: Pick<Pipeline, 'isTaught'>;
}

export interface Taught {
  /** What `forget` takes. */
  id: string;
  /** As it was stored. */
  question: string;
  /** Who sees it. Empty when it is shared. */
  spaces: readonly string[];
}

/** Keeps a curated answer, clears its question's unlinks, and closes the gaps whose askers now get it. */
export async function teach(
  { curated, corrections, knowledge, gaps, pipeline }: TeachingServices,
  text: string,
  answer: string,
  by: string,
  space: readonly string[],
  expiry?: Expiry,
): Promise<Taught> {
  const scope = knowledge.spaces.scopeOf({ space });
  const { spaces } = scope;
  const { id, question } = await curated.teach(text, { answer, by, spaces, expiry }, (asked) =>
    evidenceFor(knowledge.keywords, asked, scope),
  );
  await corrections.clearUnlinks(question);
  const getsIt: SpaceFilter = (askedIn) =>
    curated.visibleTo({ spaces: knowledge.spaces.remaining(askedIn) }).get(question.hash)?.id === id;
  await gaps.answered(question.hash, 'admin', getsIt);
  for (const {
    questions: [similar],
    spaces: own,
  } of await gaps.resembling(text, getsIt)) {
    if (await pipeline.isTaught(similar, { space: knowledge.spaces.remaining(own) })) {
      await gaps.answered(similar.hash, 'admin', (askedIn) => sameSpaces(askedIn, own));
    }
  }
  return { id, question: question.text, spaces };
}
