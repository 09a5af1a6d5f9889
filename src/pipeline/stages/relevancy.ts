import { z } from 'zod';
import type { Stage } from '../../cache/cache.js';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import type { Passage } from '../../knowledge/passage.js';
import { sha256 } from '../../platform/hash.js';
import { numbered, toEvidence, type Evidence, type Prompting } from '../prompts.js';
import type { Question } from '../question/reader.js';

export interface Scored extends Evidence {
  score: number;
}

export const RELEVANCY = { passages: 8, characters: 5500, perDocument: 3, passMark: 5 };

export const relevancyStage: Stage<{ relevant: boolean; score: number }> = {
  name: 'relevancy',
  codec: jsonCodec(z.object({ relevant: z.boolean(), score: z.number() })),
  ttl: (settings) => settings.redisTtlValidation,
};
const reply = z.object({ scores: z.array(z.object({ id: z.number(), score: z.number() })) });

/** The best of the retrieved passages that fit one prompt, none twice, and not all from one document. */
export function shortlist(retrieved: readonly Passage[], seen: ReadonlySet<string>): Evidence[] {
  const chosen = new Map<string, Evidence>();
  const taken = new Map<string, number>();
  const ranked = retrieved.map((passage) => {
    taken.set(passage.path, (taken.get(passage.path) ?? 0) + 1);
    return { evidence: toEvidence(passage), surplus: taken.get(passage.path)! > RELEVANCY.perDocument };
  });
  let characters = 0;
  for (const { evidence } of ranked.sort((a, b) => Number(a.surplus) - Number(b.surplus))) {
    if (seen.has(evidence.hash) || chosen.has(evidence.hash)) continue;
    characters += evidence.text.length;
    if (chosen.size === RELEVANCY.passages || (characters > RELEVANCY.characters && chosen.size >= 4)) {
      break;
    }
    chosen.set(evidence.hash, evidence);
  }
  return [...chosen.values()];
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
    const scoreOf = ({ scores }: z.infer<typeof reply>, at: number) =>
      scores.find(({ id }) => id === at + 1)?.score;
    // A passage left unscored is a failure: cached as irrelevant, it would hide an answer for days.
    const accept = (given: z.infer<typeof reply>) =>
      missing.every((_, at) => scoreOf(given, at) !== undefined);
    const given = await model.decide(prompt, reply, inner, { accept });
    return missing
      .map((_, at) => scoreOf(given, at)!)
      .map((score) => ({ relevant: score >= RELEVANCY.passMark, score }));
  });
  return passages.flatMap((evidence, at) =>
    verdicts[at]!.relevant ? { ...evidence, score: verdicts[at]!.score } : [],
  );
}
