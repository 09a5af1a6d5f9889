import { z } from 'zod';
import type { Stage } from '../../cache/cache.js';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import { sha256 } from '../../platform/hash.js';
import { addressFilter } from '../../text/addresses.js';
import type { Cited } from '../answer/answer.js';
import { cite } from '../answer/citations.js';
import { numbered, type Evidence, type Prompting } from '../prompts.js';
import type { CorrectionsView } from '../question/corrections.js';
import type { Question } from '../question/reader.js';

const NOT_FOUND = 'NOT_FOUND';

export const generationStage: Stage<string> = {
  name: 'generation',
  codec: jsonCodec(z.string().min(1)),
  ttl: (settings) => settings.redisTtlGeneration,
};

export interface GenerationContext extends Prompting<'generate'> {
  corrections: Pick<CorrectionsView, 'evictedAt'>;
  onDraft?: (markdown: string) => void;
}

/** The writer sees the question and the evidence, never a conversation. Undefined: no answer there. */
export async function generate(
  context: GenerationContext,
  question: Question,
  evidence: readonly Evidence[],
  trace: Trace,
): Promise<Cited | undefined> {
  const { model, prompts, onDraft } = context;
  const passages = evidence.map(({ passage }) => passage);
  const inputs = [
    evidence.map(({ hash }) => hash),
    model.id,
    prompts.generate.version,
    context.corrections.evictedAt(question.hash),
  ];
  const text = await context.cache.one(
    generationStage,
    `${question.hash}:${sha256(inputs)}`,
    trace,
    async (inner) => {
      const filter = addressFilter(evidence.map((one) => one.text).join('\n'));
      const onText = (soFar: string) => {
        // The last word is held back: half an address cannot be judged.
        const whole = soFar.replace(/(?<![!-~])[!-~]*$/, '').trim();
        if (whole && !declines(whole)) onDraft?.(cite(filter(whole), passages).text);
      };
      const prompt = prompts.generate.with([...numbered(evidence), ['question', question.text]]);
      return filter(await model.write(prompt, inner, onDraft && onText)).trim() || NOT_FOUND;
    },
  );
  return declines(text) ? undefined : cite(text, passages);
}

const declines = (text: string): boolean => /^\W*NOT\\?_FOUND\b/.test(text);
