import { z } from 'zod';
import type { Stage } from '../../cache/cache.js';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import { sha256 } from '../../platform/hash.js';
import { parseJson } from '../../platform/json.js';
import type { Prompting } from '../prompts.js';
import type { Question } from '../question/reader.js';

const reply = z.object({ tool: z.number(), arguments: z.string() });
const toolArguments = z.record(z.string(), z.unknown());
const choice = z.object({ position: z.number(), values: toolArguments }).nullable();

export const routeStage: Stage<z.infer<typeof choice>> = {
  name: 'route',
  codec: jsonCodec(choice),
  ttl: (settings) => settings.redisTtlTransform,
  exclusive: true,
};

/** Which of the described tools the question needs, if any, and with what arguments. */
export function chooseTool(
  { model, prompts, cache }: Prompting<'route'>,
  question: Question,
  tools: readonly string[],
  trace: Trace,
): Promise<z.infer<typeof choice>> {
  return cache.one(
    routeStage,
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
