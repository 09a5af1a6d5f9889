import { timingSafeEqual } from 'node:crypto';
import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { parseJson } from '../platform/json.js';
import { nearMiss } from '../platform/near-miss.js';

export type Env = { Bindings: HttpBindings };

/** Room for the longest question with every character escaped. */
const MAX_BODY_BYTES = 128 * 1024;

/** Gives a comparison in constant time: what is given is padded or cut to the secret's length first. */
export function secretChecker(secret: string): (given: string | undefined) => boolean {
  const expected = Buffer.from(secret);
  const padded = Buffer.alloc(expected.length);
  return (given = '') => {
    padded.fill(0).write(given);
    return timingSafeEqual(padded, expected) && Buffer.byteLength(given) === expected.length;
  };
}

/** Decodes the body whole, since a character may be split between chunks. Stops reading past the limit. */
export function readBody({ env: { incoming } }: Context<Env>, limit = MAX_BODY_BYTES): Promise<string> {
  return new Promise((resolve, reject) => {
    const refuse = () =>
      reject(new HTTPException(413, { message: `The body is over the limit of ${limit / 1024} KB.` }));
    if (Number(incoming.headers['content-length']) > limit) return refuse();
    const chunks: Buffer[] = [];
    let size = 0;
    incoming
      .on('data', (chunk: Buffer) => ((size += chunk.length) > limit ? refuse() : chunks.push(chunk)))
      .on('end', () => resolve(Buffer.concat(chunks).toString()))
      .on('error', () => reject(new HTTPException(400, { message: 'The body was cut short.' })));
  });
}

/** An empty body counts as `{}`. */
export async function readJson<T>(context: Context<Env>, schema: z.ZodType<T>, limit?: number): Promise<T> {
  const body = await readBody(context, limit);
  const json = parseJson(z.unknown(), body.trim() || '{}');
  if (json === undefined) throw new HTTPException(400, { message: 'The body is not valid JSON.' });
  return parsed(schema, json);
}

/** As `readJson`, for a body that a person wrote: a mistyped field name is refused instead of ignored. */
export async function readFields<Schema extends z.ZodObject>(
  context: Context<Env>,
  schema: Schema,
): Promise<z.output<Schema>> {
  const json = await readJson(context, z.unknown());
  const message = nearMiss(json, Object.keys(schema.shape));
  if (message) throw new HTTPException(400, { message });
  return parsed(schema, json);
}

function parsed<Schema extends z.ZodType>(schema: Schema, json: unknown): z.output<Schema> {
  const result = schema.safeParse(json);
  if (result.success) return result.data;
  const problems = result.error.issues.map(
    ({ path, message }) => `${z.core.toDotPath(path) || 'body'}: ${message}`,
  );
  throw new HTTPException(400, { message: problems.join('; ') });
}
