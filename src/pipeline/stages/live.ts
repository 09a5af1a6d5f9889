import { z } from 'zod';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import { sha256 } from '../../platform/hash.js';
import { parseJson } from '../../platform/json.js';
import { ToolUnavailable } from '../../tools/live-tools.js';
import { ModelError } from '../../models/failure.js';
import { show, type Shown } from '../prompts.js';
import type { Question } from '../question/reader.js';
import type { Run } from '../context.js';

export type LiveData = { kind: 'none' } | { kind: 'unavailable' } | { kind: 'result'; evidence: Shown };

const reply = z.object({ tool: z.number(), arguments: z.string() });
const toolArguments = z.record(z.string(), z.unknown());
const choice = z.object({ position: z.number(), values: toolArguments }).nullable();
const route = { name: 'route', codec: jsonCodec(choice), exclusive: true } as const;
const resultCodec = jsonCodec(z.string());

/** The route stage: which of the described tools the question needs, if any, and with what arguments. */
export function chooseTool(
  { model, prompts, cache }: Run,
  question: Question,
  tools: readonly string[],
  trace: Trace,
): Promise<z.infer<typeof choice>> {
  return cache.one(
    route,
    `${question.hash}:${sha256(tools, model.id, prompts.route.version)}`,
    trace,
    async (inner) => {
      const prompt = prompts.route.with([
        ...tools.map((tool, at) => [`tool ${at + 1}`, tool] as const),
        ['question', question.text],
      ]);
      const valuesOf = (given: z.infer<typeof reply>) => parseJson(toolArguments, given.arguments || '{}');
      const given = await model.decide(prompt, reply, inner, {
        accept: (said) =>
          said.tool === 0 || (tools[said.tool - 1] !== undefined && valuesOf(said) !== undefined),
      });
      return given.tool === 0 ? null : { position: given.tool - 1, values: valuesOf(given)! };
    },
  );
}

/** Calls the tool that the question needs. The choice is kept for long, the result briefly. */
export async function liveData(run: Run, question: Question, trace: Trace): Promise<LiveData> {
  const tools = run.liveTools.configured ? await run.liveTools.list() : [];
  if (tools.length === 0) return { kind: 'none' };
  try {
    const chosen = await chooseTool(
      run,
      question,
      tools.map(({ description }) => description),
      trace,
    );
    const tool = chosen && tools[chosen.position];
    if (!tool) return { kind: 'none' };
    const stage = { name: 'live', codec: resultCodec, ttlSeconds: tool.ttlSeconds } as const;
    const text = await run.cache.one(stage, sha256(tool.id, chosen.values), trace, () =>
      tool.call(chosen.values),
    );
    // The arguments stay out of the evidence: they come from the asker, and could vouch for a link.
    return {
      kind: 'result',
      evidence: show({ hash: sha256(text), path: tool.path, title: tool.title, heading: '', text }),
    };
  } catch (error) {
    if (error instanceof ModelError && error.kind === 'no-key') return { kind: 'none' };
    if (error instanceof ToolUnavailable || error instanceof ModelError) return { kind: 'unavailable' };
    throw error;
  }
}
