import { z } from 'zod';
import { parseJson } from '../platform/json.js';
import {
  prefixedInput,
  vectorSchema,
  withPrefixes,
  type EmbeddingAdapter,
  type Prefixes,
  type RerankAdapter,
  type TranscriptionAdapter,
} from './adapter.js';
import { endAtOpenAi } from './ends/announcements.js';
import { ModelError } from './failure.js';
import { failureOf, notTheApi, unreachable, withCodes } from './http-failure.js';
import { serverOf } from './langchain.js';
import { OptionalFields } from './optional-fields.js';

interface Endpoint {
  url: string;
  apiKey: string | undefined;
}

const usage = z.object({ total_tokens: z.number() }).optional().catch(undefined);
const tokensIn = (reported: z.infer<typeof usage>) => reported && { input: reported.total_tokens, output: 0 };

const embeddingsReply = z.object({
  // Gemini's OpenAI route leaves out an index of 0.
  data: z.array(z.object({ index: z.number().default(0), embedding: vectorSchema })),
  usage,
});
const ranking = z.array(z.object({ index: z.int().default(0), relevance_score: z.number() }));
const rerankReply = z.union([
  z.object({ results: ranking, usage }),
  z.object({ data: ranking, usage }).transform(({ data, usage }) => ({ results: data, usage })),
]);
const errorReply = z.object({
  error: z.object({ message: z.string(), code: z.unknown().optional(), type: z.unknown().optional() }),
});

/** `POST {base}/embeddings`, as OpenAI, Ollama and vLLM serve it. Without `dimensions`, the model's own width. */
export function openAiEmbeddings(
  { url, apiKey }: Endpoint,
  model: string,
  dimensions?: number,
  prefixes: Prefixes = {},
): EmbeddingAdapter {
  const endpoint = { url: `${url.replace(/\/+$/, '')}/embeddings`, apiKey };
  return {
    id: withPrefixes(`openai:${model}:${dimensions ?? 'native'}@${serverOf(url)}`, prefixes),
    model,
    lookUpEnd: (signal) => endAtOpenAi({ url, apiKey }, model, signal),
    async embed(inputs, signal) {
      const input = inputs.map((one) => prefixedInput(one, prefixes));
      const body = { model, input, dimensions, encoding_format: 'float' };
      const reply = await post(endpoint, body, embeddingsReply, signal);
      const value = reply.data.sort((a, b) => a.index - b.index).map((entry) => entry.embedding);
      return { value, tokens: tokensIn(reply.usage) };
    },
  };
}

/** A rerank endpoint in the style of Cohere, Jina and Voyage. Each ranks all documents unless it is given a number. */
export function rerankEndpoint(endpoint: Endpoint, model: string | undefined): RerankAdapter {
  return {
    id: `rerank:${model}@${serverOf(endpoint.url)}`,
    model: model ?? 'rerank',
    async rerank(query, documents, signal) {
      const reply = await post(endpoint, { model, query, documents }, rerankReply, signal);
      const value = reply.results
        .sort((a, b) => b.relevance_score - a.relevance_score)
        .map((result) => result.index);
      return { value, tokens: tokensIn(reply.usage) };
    },
  };
}

const transcript = z.object({
  text: z.string(),
  usage: z.object({ input_tokens: z.number(), output_tokens: z.number() }).optional().catch(undefined),
});

/** `POST {base}/audio/transcriptions`, as OpenAI, Groq and vLLM serve it. */
export function openAiTranscription({ url, apiKey }: Endpoint, model: string): TranscriptionAdapter {
  const endpoint = { url: `${url.replace(/\/+$/, '')}/audio/transcriptions`, apiKey };
  return {
    id: `transcription:${model}@${serverOf(url)}`,
    model,
    lookUpEnd: (signal) => endAtOpenAi({ url, apiKey }, model, signal),
    async transcribe({ bytes, mimeType }, signal) {
      // Servers go by the file's name, and refuse the `.oga` that Telegram gives a voice note.
      const extension = /mpeg|mp3|mp4|m4a|wav|flac/.exec(mimeType)?.[0].replace('mpeg', 'mp3') ?? 'ogg';
      const form = new FormData();
      form.set('model', model);
      form.set('file', new Blob([new Uint8Array(bytes)], { type: mimeType }), `voice.${extension}`);
      const { text, usage } = await post(endpoint, form, transcript, signal);
      return { value: text, tokens: usage && { input: usage.input_tokens, output: usage.output_tokens } };
    },
  };
}

/** OpenAI's current model, or else `whisper-1`, under which name other servers offer their own. */
export function defaultTranscription(endpoint: Endpoint): TranscriptionAdapter {
  const current = openAiTranscription(endpoint, 'gpt-transcribe');
  const older = openAiTranscription(endpoint, 'whisper-1');
  const optional = new OptionalFields({
    current: {
      named: /gpt-transcribe|not (found|exist)|unknown model/i,
      alsoCures: ['retired-model', 'no-access', 'unavailable'],
    },
  });
  return {
    ...current,
    transcribe: (media, signal) =>
      optional.send([['current']], async (fields) => {
        const chosen = fields.length > 0 ? current : older;
        return { ...(await chosen.transcribe(media, signal)), model: chosen.model };
      }),
  };
}

async function post<T>(
  { url, apiKey }: Endpoint,
  body: object,
  schema: z.ZodType<T>,
  signal: AbortSignal,
): Promise<T> {
  const isForm = body instanceof FormData;
  const headers = {
    ...(!isForm && { 'content-type': 'application/json' }),
    ...(apiKey && { authorization: `Bearer ${apiKey}` }),
  };
  const fail = (error: unknown) => Promise.reject(unreachable(error));
  const response = await fetch(url, {
    method: 'POST',
    headers,
    body: isForm ? body : JSON.stringify(body),
    signal,
  }).catch(fail);
  const text = await response.text().catch(fail);
  if (!response.ok) {
    const { message = text, ...codes } = parseJson(errorReply, text)?.error ?? {};
    throw failureOf({
      status: response.status,
      message: withCodes(message, codes),
      retryAfter: response.headers.get('retry-after'),
    });
  }
  const reply = parseJson(schema, text);
  if (!reply) throw text.trimStart().startsWith('<') ? notTheApi() : new ModelError('malformed');
  return reply;
}
