import {
  GoogleGenerativeAI,
  GoogleGenerativeAIFetchError,
  type EmbedContentRequest,
  type GenerativeModel,
  type ResponseSchema,
} from '@google/generative-ai';
import { z } from 'zod';
import {
  base64Of,
  outputCap,
  vectorSchema,
  withThinking,
  type ChatAdapter,
  type ChatRequest,
  type EmbeddingAdapter,
  type EmbeddingInput,
  type Reply,
  type Thinking,
} from './adapter.js';
import { announcedDay } from './ends/announcements.js';
import { ModelError, type Quota } from './failure.js';
import { failureOf, unreachable } from './http-failure.js';
import { OptionalFields } from './optional-fields.js';

export interface GeminiOptions {
  apiKey: string | undefined;
  baseUrl: string;
  model: string;
}

const count = z.number().default(0);
const chunkSchema = z.object({
  candidates: z
    .array(
      z.object({
        content: z
          .object({
            parts: z
              .array(z.object({ text: z.string().optional(), thought: z.boolean().optional() }))
              .optional(),
          })
          .optional(),
        finishReason: z.string().optional(),
      }),
    )
    .optional(),
  promptFeedback: z.object({ blockReason: z.string().optional() }).optional(),
  usageMetadata: z
    .object({ promptTokenCount: count, candidatesTokenCount: count, thoughtsTokenCount: count })
    .optional(),
  modelVersion: z.string().optional(),
  modelStatus: z.object({ retirementTime: announcedDay }).optional().catch(undefined),
});
const embeddingsSchema = z.object({ embeddings: z.array(z.object({ values: vectorSchema })) });
const quotaFailure = z.object({
  violations: z.array(z.object({ quotaId: z.string().default(''), quotaValue: z.unknown().optional() })),
});

const FILTERED = /SAFETY|LANGUAGE|BLOCKLIST|PROHIBITED|SPII/;

export function geminiChat(options: GeminiOptions, thinking: Thinking = 'minimal'): ChatAdapter {
  const thinkingLevel = levelFor(options.model, thinking);
  const optional = new OptionalFields({ thinkingConfig: { named: /thinking/i } });
  return {
    id: withThinking(`gemini:${options.model}`, thinking),
    model: options.model,
    marksReasoning: true,
    mediaTypes: /^(image\/|audio\/|application\/pdf$)/,
    complete: (request, signal) =>
      optional.send(thinkingLevel ? [['thinkingConfig']] : [], (fields) => {
        // No temperature: it is deprecated, and current models ignore it.
        const config = {
          maxOutputTokens: outputCap(thinking),
          ...(fields.length > 0 && { thinkingConfig: { thinkingLevel } }),
        };
        return generate(options, request, config, signal);
      }),
  };
}

/** Flash-Lite thinks least when left alone. Most other models refuse `minimal`, and all take `low`. */
function levelFor(model: string, thinking: Thinking): string | undefined {
  if (thinking === 'minimal') return model.includes('flash-lite') ? undefined : 'low';
  return thinking === 'default' ? undefined : thinking;
}

async function generate(
  options: GeminiOptions,
  { system, user, media, schema, onText, onProgress }: ChatRequest,
  config: object,
  signal: AbortSignal,
): Promise<Reply<string>> {
  const attached = media ? [{ inlineData: { mimeType: media.mimeType, data: base64Of(media) } }] : [];
  const request = {
    systemInstruction: system,
    contents: [{ role: 'user', parts: [...attached, { text: user }] }],
    generationConfig: {
      ...config,
      ...(schema && { responseMimeType: 'application/json', responseSchema: openApiSubset(schema) }),
    },
  };
  const reply = new ReplyBuilder();
  await translatingErrors(async () => {
    // A decision is short, and comes in one piece.
    if (schema) return reply.add((await client(options).generateContent(request, { signal })).response);
    const { stream, response } = await client(options).generateContentStream(request, { signal });
    response.catch(() => {}); // A broken stream rejects this too, which would end the process.
    for await (const chunk of stream) {
      reply.add(chunk);
      onProgress?.();
      onText?.(reply.value);
    }
  });
  return reply.finish();
}

export function geminiEmbeddings(options: GeminiOptions, dimensions: number): EmbeddingAdapter {
  // The first model takes the task as a field; later ones take it as a prefix of the text.
  const takesTaskType = options.model.endsWith('-001');
  const entry = (input: EmbeddingInput) => {
    const prefixed =
      input.kind === 'query'
        ? `task: question answering | query: ${input.text}`
        : `title: ${input.title || 'none'} | text: ${input.text}`;
    const task =
      input.kind === 'query'
        ? { taskType: 'RETRIEVAL_QUERY' }
        : { taskType: 'RETRIEVAL_DOCUMENT', title: input.title || undefined };
    return {
      content: { parts: [{ text: takesTaskType ? input.text : prefixed }] },
      outputDimensionality: dimensions,
      ...(takesTaskType && task),
    } as unknown as EmbedContentRequest;
  };
  return {
    id: `gemini:${options.model}:${dimensions}`,
    model: options.model,
    async embed(inputs, signal) {
      const requests = inputs.map(entry);
      const body = await translatingErrors(() =>
        client(options).batchEmbedContents({ requests }, { signal }),
      );
      const vectors = embeddingsSchema.safeParse(body).data?.embeddings.map((embedding) => embedding.values);
      if (!vectors?.every((vector) => vector.length === dimensions)) throw new ModelError('malformed');
      return { value: vectors };
    },
  };
}

function client({ apiKey, baseUrl, model }: GeminiOptions): GenerativeModel {
  if (!apiKey) throw new ModelError('no-key');
  return new GoogleGenerativeAI(apiKey).getGenerativeModel(
    { model },
    { baseUrl: baseUrl.replace(/\/+$/, '') },
  );
}

/** Joins chunks itself: the SDK's merged result corrupts parts, and its `text()` hides why a reply ended. */
class ReplyBuilder implements Reply<string> {
  value = '';
  tokens: Reply<string>['tokens'];
  model: string | undefined;
  endsOn: string | undefined;
  #finishReason: string | undefined;
  #blockReason: string | undefined;

  add(raw: unknown): void {
    const {
      candidates,
      promptFeedback,
      usageMetadata: usage,
      modelVersion,
      modelStatus,
    } = chunkSchema.parse(raw);
    for (const part of candidates?.[0]?.content?.parts ?? []) {
      if (!part.thought) this.value += part.text ?? '';
    }
    this.#finishReason ??= candidates?.[0]?.finishReason;
    this.#blockReason ??= promptFeedback?.blockReason;
    this.model ??= modelVersion;
    this.endsOn ??= modelStatus?.retirementTime;
    // Counts are running totals, so the last one stands.
    if (usage) {
      this.tokens = {
        input: usage.promptTokenCount,
        output: usage.candidatesTokenCount + usage.thoughtsTokenCount,
      };
    }
  }

  finish(): Reply<string> {
    const details = { tokens: this.tokens, code: this.#blockReason ?? this.#finishReason };
    if (this.#blockReason || FILTERED.test(this.#finishReason ?? '')) {
      throw new ModelError('blocked', details);
    }
    if (this.#finishReason?.includes('RECITATION')) throw new ModelError('recitation', details);
    if (this.#finishReason === 'PUP_LIMITED_DISABLED') throw new ModelError('no-access', details);
    const ended = this.#finishReason === 'STOP';
    if (!this.value.trim() && (ended || !this.#finishReason)) throw new ModelError('empty', details);
    if (!ended) throw new ModelError('cut-off', details);
    return this;
  }
}

/** `responseSchema` refuses the keywords of JSON Schema that OpenAPI 3.0 lacks. */
function openApiSubset(schema: Record<string, unknown>): ResponseSchema {
  const refused = ['$schema', 'additionalProperties'];
  return JSON.parse(
    JSON.stringify(schema, (key, value: unknown) => (refused.includes(key) ? undefined : value)),
  ) as ResponseSchema;
}

async function translatingErrors<T>(call: () => Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    if (error instanceof ModelError) throw error;
    if (!(error instanceof GoogleGenerativeAIFetchError) || !error.status) throw unreachable(error);
    // The client puts the URL and the status before the provider's own words.
    const message = error.message.replace(/^.*?: \[\d{3}[^\]]*\] /, '');
    throw failureOf({
      status: error.status,
      message,
      retryAfter: /"retryDelay":"([\d.]+)s"/.exec(message)?.[1],
      quotas: error.errorDetails?.flatMap(quotasIn),
    });
  }
}

function quotasIn(detail: unknown): Quota[] {
  return (quotaFailure.safeParse(detail).data?.violations ?? []).map(({ quotaId, quotaValue }) => ({
    unit: /Token/.test(quotaId) ? 'tokens' : /^(Batch)?Embed/.test(quotaId) ? 'texts' : 'calls',
    per: /PerDay/.test(quotaId) ? 'day' : 'minute',
    limit: Number(quotaValue) || undefined,
  }));
}
