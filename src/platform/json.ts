import type { z } from 'zod';

/** The parsed value, or undefined where the text is absent, is no JSON or does not fit the schema. */
export function parseJson<T>(schema: z.ZodType<T>, text: unknown): T | undefined {
  if (typeof text !== 'string') return undefined;
  try {
    return schema.safeParse(JSON.parse(text)).data;
  } catch {
    return undefined;
  }
}
