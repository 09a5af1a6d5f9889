import { z } from 'zod';
import type { Stage } from '../../cache/cache.js';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import { sha256 } from '../../platform/hash.js';
import type { Written } from '../answer/answer.js';
import { CHECK_VERSION } from '../answer/check.js';
import { cite, passagesCited } from '../answer/citations.js';
import type { Evidence } from '../prompts.js';
import type { CorrectionsView } from '../question/corrections.js';
import type { Question } from '../question/reader.js';
import type { Calendar } from '../time/calendar.js';
import { write, type Generated, type WriterContext } from './writer.js';

export const generationStage: Stage<Generated> = {
  name: 'generation',
  codec: jsonCodec(z.object({ text: z.string().min(1), asksBack: z.boolean().optional() }).nullable()),
  ttl: (settings) => settings.redisTtlGeneration,
  isPersonal: (generated) => generated?.personal === true,
};

export interface GenerationContext extends WriterContext {
  corrections: Pick<CorrectionsView, 'evictedAt'>;
  calendar: Calendar;
  ofNow?: boolean;
  /** The validator failed, so the evidence is a guess, and what is written from it is not cached. */
  unvalidated?: boolean;
}

/** Undefined: the evidence holds no answer. Only an answer that the writer saw no conversation for is cached. */
export async function generate(
  context: GenerationContext,
  question: Question,
  evidence: readonly Evidence[],
  trace: Trace,
): Promise<Written | undefined> {
  const { cache, model, prompts, corrections, style } = context;
  const today = context.calendar.todayFor(question.text, evidence, context.ofNow);
  if (today) trace.endAt(today.ends);
  const inputs = sha256(
    evidence.map(({ hash }) => hash),
    model.id,
    prompts.generate.version,
    CHECK_VERSION,
    corrections.evictedAt(question.hash),
    style,
    today?.text,
    context.direct,
  );
  const writeIn = (inner: Trace) => {
    if (context.unvalidated) inner.degrade();
    if (today) inner.endAt(today.ends);
    return write({ ...context, today }, question, evidence, inner);
  };
  const generated = await (context.troubleshooting
    ? writeIn(trace)
    : cache.one(generationStage, `${question.hash}:${inputs}`, trace, writeIn));
  if (!generated) return undefined;
  const { text, unsupported, personal, asksBack } = generated;
  const citedFiles = new Set(passagesCited(text, evidence).map(({ passage }) => passage.path));
  const cut = evidence.some((one) => one.cut && citedFiles.has(one.passage.path));
  return {
    ...cite(
      text,
      evidence.map(({ passage }) => passage),
    ),
    ...(cut && { cut }),
    ...(unsupported && { unsupported }),
    ...(personal && { personal }),
    ...(asksBack && { asksBack }),
  };
}
