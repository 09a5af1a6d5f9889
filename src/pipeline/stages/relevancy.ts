import { z } from 'zod';
import type { Stage } from '../../cache/cache.js';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import { sha256 } from '../../platform/hash.js';
import { numbered, type Evidence, type Prompting } from '../prompts.js';
import type { Question } from '../question/reader.js';

export interface Scored extends Evidence {
  score: number;
}

export const RELEVANCY = { passages: 12, characters: 7500, perDocument: 2, passMark: 5 };

export const relevancyStage: Stage<{ relevant: boolean; score: number } | null> = {
  name: 'relevancy',
  codec: jsonCodec(z.object({ relevant: z.boolean(), score: z.number() })),
  // A passage that the model left unscored would otherwise count as irrelevant for months.
  isComplete: (verdict) => verdict !== null,
  ttl: (settings) => settings.redisTtlValidation,
};
const reply = z.object({ scores: z.array(z.object({ id: z.number(), score: z.number() })) });

/** The best of the retrieved passages that fit one prompt, none twice, and not all from one document. */
export function shortlist(retrieved: readonly Evidence[], seen: ReadonlySet<string>): Evidence[] {
  const chosen: Evidence[] = [];
  const taken = new Map<string, number>();
  // A passage that passes is widened to its neighbours, so other documents get their turn first.
  const fresh = [...new Map(retrieved.map((one) => [one.hash, one])).values()].filter(
    ({ hash }) => !seen.has(hash),
  );
  const ranked = fresh.map((evidence) => {
    const { path } = evidence.passage;
    taken.set(path, (taken.get(path) ?? 0) + 1);
    return { evidence, surplus: taken.get(path)! > RELEVANCY.perDocument };
  });
  let characters = 0;
  for (const { evidence } of ranked.sort((a, b) => Number(a.surplus) - Number(b.surplus))) {
    characters += evidence.text.length;
    if (chosen.length === RELEVANCY.passages || (characters > RELEVANCY.characters && chosen.length >= 4)) {
      break;
    }
    chosen.push(evidence);
  }
  return chosen;
}

/** Scores all uncached passages in one call, and gives those that pass. */
export async function scoreRelevancy(
  context: Prompting<'validate'>,
  question: Question,
  passages: readonly Evidence[],
  trace: Trace,
): Promise<Scored[]> {
  if (passages.length === 0) return [];
  const { model, prompts } = context;
  const keys = passages.map(
    ({ hash }) => `${question.hash}:${sha256(hash, model.id, prompts.validate.version, RELEVANCY.passMark)}`,
  );
  const verdicts = await context.cache.all(relevancyStage, keys, trace, async (missing, inner) => {
    const prompt = prompts.validate.with([
      ['question', question.text],
      ...numbered(missing.map((at) => passages[at]!)),
    ]);
    const { scores } = await model.decide(prompt, reply, inner);
    return missing.map((_, at) => {
      const score = scores.find(({ id }) => id === at + 1)?.score;
      return score === undefined ? null : { relevant: score >= RELEVANCY.passMark, score };
    });
  });
  return passages.flatMap((evidence, at) =>
    verdicts[at]?.relevant ? { ...evidence, score: verdicts[at].score } : [],
  );
}
