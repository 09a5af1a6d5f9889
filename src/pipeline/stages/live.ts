import { z } from 'zod';
import type { Stage } from '../../cache/cache.js';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import type { Scope } from '../../knowledge/scope.js';
import { ModelError } from '../../models/failure.js';
import { sha256 } from '../../platform/hash.js';
import { ToolUnavailable, type LiveTools } from '../../tools/live-tools.js';
import { toEvidence, type Evidence, type Prompting } from '../prompts.js';
import type { Question } from '../question/reader.js';
import { chooseTool } from './route.js';

export type LiveData = { kind: 'none' } | { kind: 'unavailable' } | { kind: 'result'; evidence: Evidence };

export const liveStage: Stage<string> = {
  name: 'live',
  codec: jsonCodec(z.string()),
  // Each tool sets a shorter TTL of its own.
  ttl: (settings) => settings.redisTtlResponse,
  skip: 'disk',
};

/** Calls the tool that the question needs. The choice is kept for long, the result briefly. */
export async function liveData(
  context: Prompting<'route'> & { liveTools: LiveTools; scope: Scope },
  question: Question,
  trace: Trace,
): Promise<LiveData> {
  const tools = await context.liveTools.list(context.scope);
  if (tools.length === 0) return { kind: 'none' };
  try {
    const chosen = await chooseTool(
      context,
      question,
      tools.map(({ description }) => description),
      trace,
    );
    const tool = chosen && tools[chosen.position];
    if (!tool) return { kind: 'none' };
    const stage = { ...liveStage, ttl: () => tool.ttlSeconds };
    const text = await context.cache.one(stage, sha256(tool.id, chosen.values), trace, () =>
      tool.call(chosen.values),
    );
    // The tool's arguments are left out of the evidence. They come from the asker, and a link in them would otherwise
    // pass the address filter.
    return {
      kind: 'result',
      evidence: toEvidence({ hash: sha256(text), path: tool.path, title: tool.title, heading: '', text }),
    };
  } catch (error) {
    if (error instanceof ModelError && error.kind === 'no-key') return { kind: 'none' };
    if (error instanceof ToolUnavailable || error instanceof ModelError) return { kind: 'unavailable' };
    throw error;
  }
}
