import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { parseJson } from '../platform/json.js';

const MAX_RESULT_CHARACTERS = 4000;

const withText = z.object({ text: z.string().optional() });
const resultSchema = z.object({
  content: z.array(withText.extend({ resource: withText.optional() })).default([]),
  structuredContent: z.unknown().optional(),
  isError: z.boolean().optional(),
});

/** All that a tool's result says in text. Undefined when it is an error, or says nothing. */
export function textOfResult(raw: unknown): string | undefined {
  const result = resultSchema.safeParse(raw).data;
  if (!result || result.isError) return undefined;
  const { content, structuredContent: structured } = result;
  const texts = content.flatMap((part) => part.text || part.resource?.text || []);
  // Many servers repeat their structured content as text.
  const repeated = texts.some((text) => isDeepStrictEqual(parseJson(z.unknown(), text), structured));
  const [prose, data] = [
    texts.join('\n'),
    structured === undefined || structured === null || repeated ? '' : JSON.stringify(structured),
  ];
  // Neither may crowd the other out.
  const room = (other: string) => MAX_RESULT_CHARACTERS - Math.min(other.length, MAX_RESULT_CHARACTERS / 2);
  return [cut(prose, room(data)), cut(data, room(prose))].filter(Boolean).join('\n') || undefined;
}

const cut = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length).toWellFormed()}\n(cut off)` : text;
