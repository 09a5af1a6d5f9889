import { z } from 'zod';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import { sha256 } from '../../platform/hash.js';
import type { Passage } from '../../knowledge/passage.js';
import { numbered, show, type Shown } from '../prompts.js';
import type { Question } from '../question/reader.js';
import type { Run } from '../context.js';

export interface Scored extends Shown {
  score: number;
}

export const VALIDATION = { passages: 8, characters: 5500, perDocument: 3, passMark: 5 };

const stage = {
  name: 'relevancy',
  codec: jsonCodec(z.object({ relevant: z.boolean(), score: z.number() })),
} as const;
const reply = z.object({ scores: z.array(z.object({ id: z.number(), score: z.number() })) });

/** The best of the retrieved passages that fit one prompt, none twice, and not all from one document. */
export function shortlist(retrieved: readonly Passage[], seen: ReadonlySet<string>): Shown[] {
  const chosen = new Map<string, Shown>();
  const taken = new Map<string, number>();
  const ranked = retrieved.map((passage) => {
    taken.set(passage.path, (taken.get(passage.path) ?? 0) + 1);
    return { shown: show(passage), surplus: taken.get(passage.path)! > VALIDATION.perDocument };
  });
  let characters = 0;
  for (const { shown } of ranked.sort((a, b) => Number(a.surplus) - Number(b.surplus))) {
    if (seen.has(shown.hash) || chosen.has(shown.hash)) continue;
    characters += shown.text.length;
    if (chosen.size === VALIDATION.passages || (characters > VALIDATION.characters && chosen.size >= 4)) {
      break;
    }
    chosen.set(shown.hash, shown);
  }
  return [...chosen.values()];
}

/** The relevancy stage: scores all uncached passages in one call, and gives those that pass. */
export async function validate(
  run: Run,
  question: Question,
  passages: readonly Shown[],
  trace: Trace,
): Promise<Scored[]> {
  if (passages.length === 0) return [];
  const { model, prompts } = run;
  const keys = passages.map(
    ({ hash }) => `${question.hash}:${sha256(hash, model.id, prompts.validate.version, VALIDATION.passMark)}`,
  );
  const verdicts = await run.cache.all(stage, keys, trace, async (missing, inner) => {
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
      .map((score) => ({ relevant: score >= VALIDATION.passMark, score }));
  });
  return passages.flatMap((shown, at) =>
    verdicts[at]!.relevant ? { ...shown, score: verdicts[at]!.score } : [],
  );
}
