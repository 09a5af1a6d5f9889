import { z } from 'zod';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import { sha256 } from '../../platform/hash.js';
import { addressFilter } from '../../text/addresses.js';
import { cite, type Cited } from '../answer/citations.js';
import { numbered, type Shown } from '../prompts.js';
import type { Question } from '../question/reader.js';
import type { Run } from '../context.js';

const NOT_FOUND = 'NOT_FOUND';
const stage = { name: 'generation', codec: jsonCodec(z.string().min(1)) } as const;

/** The generation stage. It sees the question and the evidence, never a conversation. Undefined: no answer there. */
export async function generate(
  run: Run,
  question: Question,
  evidence: readonly Shown[],
  trace: Trace,
): Promise<Cited | undefined> {
  const { model, prompts, onDraft } = run;
  const passages = evidence.map(({ passage }) => passage);
  const context = [
    evidence.map(({ hash }) => hash),
    model.id,
    prompts.generate.version,
    run.corrections.evictedAt(question.hash),
  ];
  const text = await run.cache.one(stage, `${question.hash}:${sha256(context)}`, trace, async (inner) => {
    const filter = addressFilter(evidence.map((shown) => shown.text).join('\n'));
    const onText = (soFar: string) => {
      // The last word is held back: half an address cannot be judged.
      const whole = soFar.replace(/(?<![!-~])[!-~]*$/, '').trim();
      if (whole && !declines(whole)) onDraft?.(cite(filter(whole), passages).text);
    };
    const prompt = prompts.generate.with([...numbered(evidence), ['question', question.text]]);
    return filter(await model.write(prompt, inner, onDraft && onText)).trim() || NOT_FOUND;
  });
  return declines(text) ? undefined : cite(text, passages);
}

const declines = (text: string): boolean => /^\W*NOT\\?_FOUND\b/.test(text);
