import { z } from 'zod';
import type { Stats } from '../accounting/stats.js';
import type { Answer } from '../pipeline/answer/answer.js';
import { ANSWER_KINDS } from '../pipeline/answer/kinds.js';
import type { SearchResult } from '../pipeline/pipeline.js';
import { packageVersion } from '../platform/package.js';
import { clearBody, queryBody, searchBody } from './schemas.js';

const [text, number] = [z.string(), z.number()];
const source = z.object({ path: text, title: text, url: text.optional(), page: number.optional() });
const redis = z.enum(['up', 'down', 'off']);
const conditions = z.record(z.string(), z.string()).optional();
const health = z.object({
  status: z.enum(['ok', 'unavailable']),
  redis: z.enum([...redis.options, 'refusing']).optional(),
  problems: conditions,
  warnings: conditions,
});

// Typed, so that the description cannot drift from what the routes send.
const answer: z.ZodType<Answer> = z.object({
  kind: z.enum(ANSWER_KINDS),
  text,
  sources: z.array(source),
  choices: z
    .array(text)
    .optional()
    .describe('With `clarify`: the answers to choose from, where they are few.'),
  cache: z.enum(['exact', 'paraphrase', 'evidence', 'none']),
  personal: z.literal(true).optional(),
  notice: text.optional(),
  usage: z.object({ calls: number, inputTokens: number, outputTokens: number }),
  ms: number,
});
const result: z.ZodType<SearchResult> = source.extend({ heading: text, text, score: number });
const stats: z.ZodType<Stats> = z.object({
  questions: number,
  hitRate: number,
  hits: z.object({ exact: number, paraphrase: number, evidence: number }),
  stages: z.record(text, z.object({ hits: number, misses: number })),
  tokens: z.object({ spent: number, saved: number }),
  dollars: z.object({ spent: number, saved: number, today: number }).nullable(),
  ingest: z
    .object({ calls: number, tokens: number, dollars: number })
    .describe('The part of the spend that went on embedding documents.'),
  medianMs: z.object({ hit: number.nullable(), miss: number.nullable() }),
  hours: z.array(z.object({ hour: text, questions: number, hits: number })),
  redis,
  models: z.array(
    z.object({ model: text, state: z.enum(['up', 'down', 'off', 'unused']), fault: text.optional() }),
  ),
});

const spaceParameter = {
  name: 'space',
  in: 'query',
  description:
    'Only what was asked in this space, or with `shared` in none. It may be repeated, and an unknown one is an error.',
  schema: { type: 'array', items: { type: 'string' } },
};

const json = (schema: z.ZodType) => ({
  'application/json': { schema: z.toJSONSchema(schema, { io: 'input' }) },
});

function operation(summary: string, reply: z.ZodType | string, body?: z.ZodType): object {
  const error = {
    description:
      '400 a wrong call, 401 no valid token, 413 body too large, 429 rate limit, 503 Redis is needed and down',
  };
  return {
    summary,
    ...(body && { requestBody: { content: json(body) } }),
    responses: {
      200: { description: summary, content: typeof reply === 'string' ? { [reply]: {} } : json(reply) },
      default: { ...error, content: json(z.object({ error: text })) },
    },
  };
}

export function openApi(): object {
  return {
    openapi: '3.1.0',
    info: { title: 'askonce', version: packageVersion() },
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer', description: 'API_TOKEN' } } },
    security: [{ token: [] }],
    paths: {
      '/health': {
        get: { ...operation('Whether it can answer; 503 with the same body if not', health), security: [] },
      },
      '/query': { post: operation('An answer', answer, queryBody) },
      '/search': {
        post: operation('Passages, best first', z.object({ results: z.array(result) }), searchBody),
      },
      '/stats': { get: { ...operation('Counts of all replicas', stats), parameters: [spaceParameter] } },
      '/metrics': { get: operation("This install's Prometheus metrics", 'text/plain') },
      '/metrics/reset': {
        post: operation('Sets the stats and metrics to zero', z.object({ reset: z.boolean() })),
      },
      '/cache/clear': {
        post: operation('Clears the cache in every process', z.object({ deleted: number }), clearBody),
      },
      '/dashboard': { get: operation('The dashboard', 'text/html') },
      '/mcp': { post: operation('MCP over streamable HTTP', 'application/json') },
      '/openapi.json': { get: operation('This description', 'application/json') },
    },
  };
}
