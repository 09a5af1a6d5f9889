import { z } from 'zod';
import { parseJson } from '../../platform/json.js';
import { dayOf, SECOND } from '../../platform/time.js';

/** The day of a date or a time. Anything else is no announcement, nor is the epoch, which stands for "unknown". */
export const announcedDay = z
  .union([z.string().transform(Date.parse), z.number().transform((seconds) => seconds * SECOND)])
  .pipe(z.number().positive().max(Date.UTC(9999, 0)))
  .transform(dayOf)
  .optional()
  .catch(undefined);

const openAiList = z.object({ data: z.array(z.object({ id: z.string(), shutdown_date: announcedDay })) });
const anthropicModel = z.object({ retires_at: announcedDay });

/** From `GET {base}/models`. Most servers other than OpenAI's give no dates there. */
export async function endAtOpenAi(
  { url, apiKey }: { url: string; apiKey: string | undefined },
  model: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  const list = parseJson(openAiList, await get(url, 'models', apiKey, signal));
  return list?.data.find(({ id }) => id === model)?.shutdown_date;
}

/** With the address and the key that Anthropic's client reads. */
export async function endAtAnthropic(model: string, signal: AbortSignal): Promise<string | undefined> {
  const { ANTHROPIC_API_URL, ANTHROPIC_BASE_URL, ANTHROPIC_API_KEY } = process.env;
  const url = ANTHROPIC_API_URL || ANTHROPIC_BASE_URL || 'https://api.anthropic.com';
  const version = { 'anthropic-version': '2026-10-21' };
  const text = await get(url, `v1/models/${encodeURIComponent(model)}`, ANTHROPIC_API_KEY, signal, version);
  return parseJson(anthropicModel, text)?.retires_at;
}

async function get(base: string, path: string, key: string | undefined, signal: AbortSignal, more = {}) {
  const headers = { ...(key && { authorization: `Bearer ${key}` }), ...more };
  return (await fetch(`${base.replace(/\/+$/, '')}/${path}`, { headers, signal })).text();
}
