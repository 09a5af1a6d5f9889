import { z } from 'zod';
import { Trace } from '../../src/cache/trace.js';
import { dot } from '../../src/knowledge/vectors/arithmetic.js';
import { numbered, toEvidence } from '../../src/pipeline/prompts.js';
import type { BenchAssistant } from './rig.js';

export type Design = 'no cache' | 'exact keys' | 'threshold cache';

export const THRESHOLD = 0.8;

const scores = z.object({ scores: z.array(z.object({ id: z.number(), score: z.number() })) });
const order = z.object({ order: z.array(z.number()) });

/**
 * The usual design, with askonce's own retrieval, prompts and client: a validation call for each of five passages,
 * a rerank call and a generation from the best three, one after another. It skips calls that have nothing to do.
 * Gives the earlier question whose answer was served, where the threshold cache served one.
 */
export function baseline(
  assistant: BenchAssistant,
  design: Design,
): (question: string) => Promise<string | undefined> {
  const { briefing, models } = assistant.services;
  const { prompts } = briefing(assistant.spaces.scopeOf({}));
  const [model] = models.chat;
  const cache = new Map<string, unknown>();
  const answered: { question: string; vector: Float32Array }[] = [];
  const cached = async <T>(inputs: unknown[], call: () => Promise<T>): Promise<T> => {
    const key = JSON.stringify(inputs);
    if (design === 'no cache' || !cache.has(key)) cache.set(key, await call());
    return cache.get(key) as T;
  };

  return async (question) => {
    const trace = new Trace();
    const key = question.trim().toLowerCase();
    if (design === 'threshold cache') {
      const [vector] = await models.embedder!.embed([{ kind: 'query', text: question }], trace);
      const [nearest] = answered
        .map((other) => ({ ...other, cosine: dot(other.vector, vector!) }))
        .sort((a, b) => b.cosine - a.cosine);
      if (nearest && nearest.cosine >= THRESHOLD) return nearest.question;
      answered.push({ question, vector: vector! });
    }
    const asked = ['question', question] as const;
    let passed = [];
    for (const passage of (await assistant.search(question, { k: 5 })).map((result) =>
      toEvidence({ ...result, hash: '' }),
    )) {
      const reply = await cached([key, passage.hash], () =>
        model.decide(prompts.validate.with([asked, ...numbered([passage])]), scores, trace),
      );
      if (reply.scores[0]!.score >= 5) passed.push(passage);
    }
    const relevant = passed;
    if (relevant.length > 1) {
      const reply = await cached(['rerank', key, relevant], () =>
        model.decide(prompts.rerank.with([asked, ...numbered(relevant)]), order, trace),
      );
      passed = reply.order.slice(0, 3).map((id) => relevant[id - 1]!);
    }
    const evidence = passed;
    if (evidence.length > 0) {
      await cached(['answer', key, evidence], () =>
        model.write(prompts.generate.with([...numbered(evidence), asked]), trace),
      );
    }
    return undefined;
  };
}
