import type { Pipeline } from '../pipeline/pipeline.js';
import type { CuratedAnswers } from './curated.js';
import type { Gaps } from './gaps.js';

interface TeachingServices {
  curated: CuratedAnswers;
  gaps: Gaps;
  pipeline: Pick<Pipeline, 'isTaught'>;
}

export interface Taught {
  /** What `forget` takes. */
  id: string;
  /** As it was stored. */
  question: string;
}

/** Keeps a curated answer, and closes the gaps that it now answers. */
export async function teach(
  { curated, gaps, pipeline }: TeachingServices,
  text: string,
  answer: string,
  by: string,
): Promise<Taught> {
  const { id, question } = await curated.teach(text, answer, by);
  await gaps.answered(question.hash, 'admin');
  for (const gap of gaps.resembling(text)) {
    if (await pipeline.isTaught(gap)) await gaps.answered(gap.hash, 'admin');
  }
  return { id, question: question.text };
}
