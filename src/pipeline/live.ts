import { z } from 'zod';
import { jsonCodec } from '../cache/entry.js';
import type { Trace } from '../cache/trace.js';
import { sha256 } from '../hash.js';
import { parseJson } from '../json.js';
import { ToolUnavailable } from '../knowledge/live-tools.js';
import { ModelError } from '../models/failure.js';
import { show, type Shown } from './prompts.js';
import type { Question } from './question.js';
import type { Run } from './run.js';

export type LiveData = { kind: 'none' } | { kind: 'unavailable' } | { kind: 'result'; evidence: Shown };

const choice = z.object({ tool: z.number(), arguments: z.string() });
const toolArguments = z.record(z.string(), z.unknown());
const route = { name: 'route', codec: jsonCodec(choice), exclusive: true } as const;
const resultCodec = jsonCodec(z.string());

/** Lets the model pick one of the listed tools, and calls it. The choice is kept for long, the result briefly. */
export async function liveData(run: Run, question: Question, trace: Trace): Promise<LiveData> {
  const { model, prompts, cache, liveTools } = run;
  if (!liveTools.configured) return { kind: 'none' };
  const tools = await liveTools.list();
  const blocks = tools.map((tool, at) => [`tool ${at + 1}`, tool.description] as const);
  const argumentsOf = (reply: z.infer<typeof choice>) => parseJson(toolArguments, reply.arguments || '{}');
  try {
    const chosen = await cache.one(
      route,
      `${question.hash}:${sha256(blocks, model.id, prompts.route.version)}`,
      trace,
      (inner) =>
        model.decide(prompts.route.with([...blocks, ['question', question.text]]), choice, inner, {
          accept: (reply) =>
            reply.tool === 0 || (tools[reply.tool - 1] !== undefined && argumentsOf(reply) !== undefined),
        }),
    );
    const [tool, values] = [tools[chosen.tool - 1], argumentsOf(chosen)];
    if (!tool || !values) return { kind: 'none' };
    const stage = { name: 'live', codec: resultCodec, ttlSeconds: tool.ttlSeconds } as const;
    const text = await cache.one(stage, sha256(tool.id, values), trace, () => tool.call(values));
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
