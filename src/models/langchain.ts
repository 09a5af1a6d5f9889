import type { EmbeddingsInterface } from '@langchain/core/embeddings';
import type { BaseChatModel, BaseChatModelCallOptions } from '@langchain/core/language_models/chat_models';
import type { AIMessageChunk } from '@langchain/core/messages';
import { z } from 'zod';
import { messageOf, UsageError } from '../platform/errors.js';
import { sha256 } from '../platform/hash.js';
import {
  base64Of,
  prefixedInput,
  withPrefixes,
  withThinking,
  type ChatAdapter,
  type ChatRequest,
  type EmbeddingAdapter,
  type Prefixes,
  type Reply,
  type Thinking,
} from './adapter.js';
import { ModelError } from './failure.js';
import { failureOf, notTheApi, unreachable, withCode } from './http-failure.js';
import {
  constructorFields,
  FIELDS,
  FORMATS,
  responseFormat,
  wishesFor,
  type Field,
} from './langchain-request.js';
import { OptionalFields } from './optional-fields.js';
import { estimateTokens } from './usage.js';

export interface OpenAiAccess {
  baseUrl: string | undefined;
  apiKey: string | undefined;
}

/** Chat requests take no Ogg, and many servers take no PDF. */
const PICTURES = /^image\//;
/** Servers say that a model is blind with a 400, a 404 or a 500, and none of these is an outage. */
const ABOUT_PICTURES = /image|vision|multi-?modal|content\W+must be a string/i;

/** Any model that `initChatModel` knows, as `provider:model`. */
export async function namedChat(
  name: string,
  openAi: OpenAiAccess,
  thinking: Thinking,
): Promise<ChatAdapter> {
  const { initChatModel } = await import('langchain/chat_models/universal');
  const [modelProvider = '', model = ''] = name.split(/:(.*)/);
  const isOpenAi = modelProvider === 'openai';
  if (isOpenAi && !openAi.apiKey && !openAi.baseUrl) {
    throw new UsageError(`${name} needs OPENAI_API_KEY, or OPENAI_BASE_URL for a server of your own.`);
  }
  // The client insists on a key, although a server on one's own hardware wants none.
  const access = { apiKey: openAi.apiKey ?? 'none', configuration: { baseURL: openAi.baseUrl } };
  const instances = new Map<string, Promise<BaseChatModel>>();
  const chatWith = (fields: readonly Field[]) => {
    const given = { ...constructorFields(modelProvider, thinking, fields), ...(isOpenAi && access) };
    const chat =
      instances.get(fields.join()) ?? initChatModel(model, { modelProvider, maxRetries: 0, ...given });
    instances.set(fields.join(), chat);
    return chat;
  };
  await chatWith([]).catch((error) => {
    throw new UsageError(`Cannot load the model ${name}: ${messageOf(error)}`);
  });
  const optional = new OptionalFields(FIELDS);
  return {
    id: withThinking(isOpenAi && openAi.baseUrl ? `${name}@${serverOf(openAi.baseUrl)}` : name, thinking),
    model,
    mediaTypes: PICTURES,
    complete: (request, signal) =>
      optional.send(wishesFor(isOpenAi, thinking, request.schema !== undefined), async (fields) =>
        complete(
          await chatWith(fields),
          request,
          { signal, ...responseFormat(fields, request.schema) },
          isOpenAi,
        ),
      ),
  };
}

/** The object keeps the temperature, cap and thinking that its owner gave it. */
export function customChat(chat: BaseChatModel): ChatAdapter {
  const isOpenAi = chat._llmType() === 'openai';
  const optional = new OptionalFields(FIELDS);
  return {
    ...identify(chat),
    mediaTypes: PICTURES,
    complete: (request, signal) =>
      optional.send(isOpenAi && request.schema ? [FORMATS] : [], (fields) =>
        complete(chat, request, { signal, ...responseFormat(fields, request.schema) }, isOpenAi),
      ),
  };
}

export function customEmbeddings(embeddings: EmbeddingsInterface, prefixes: Prefixes): EmbeddingAdapter {
  const { id, model } = identify(embeddings);
  return {
    id: withPrefixes(id, prefixes),
    model,
    async embed(inputs) {
      const texts = inputs.map((input) => prefixedInput(input, prefixes));
      const vectors =
        inputs[0]?.kind === 'query'
          ? Promise.all(texts.map((text) => embeddings.embedQuery(text)))
          : embeddings.embedDocuments(texts);
      return { value: await vectors.catch((error) => Promise.reject(toFailure(error))) };
    },
  };
}

/** A model's name means something on one server only. Credentials in the URL are left out. */
export const serverOf = (url: string): string =>
  new URL(url).host + new URL(url).pathname.replace(/\/+$/, '');

/** An object has no id, so its class, name and plain settings stand for one. */
function identify(instance: object): { id: string; model: string } {
  const fields = instance as {
    model?: unknown;
    modelName?: unknown;
    lc_kwargs?: object;
    _defaultConfig?: object;
  };
  const given = { ...fields, ...fields.lc_kwargs, ...fields._defaultConfig };
  const settings = Object.entries(given).filter(
    ([name, value]) =>
      /^(model|temp|top|max.*Tokens|dimension|outputDim|baseUrl)/i.test(name) && typeof value !== 'object',
  );
  const model =
    [given.model, given.modelName].find((name) => typeof name === 'string') ?? instance.constructor.name;
  return { id: `langchain:${model}:${sha256(instance.constructor.name, settings).slice(0, 12)}`, model };
}

async function complete(
  chat: BaseChatModel,
  { system, user, media, schema, onText }: ChatRequest,
  options: BaseChatModelCallOptions,
  isOpenAi: boolean,
): Promise<Reply<string>> {
  // Asking in words works with every model; tool calling and JSON modes do not.
  const format = schema ? `\n\nReply with JSON alone, following this schema: ${JSON.stringify(schema)}` : '';
  const picture = media && { url: `data:${media.mimeType};base64,${base64Of(media)}` };
  const content = picture
    ? [
        { type: 'text', text: user },
        { type: 'image_url', image_url: picture },
      ]
    : user;
  const messages = [
    { role: 'system', content: system + format },
    { role: 'user', content },
  ];
  // Unstreamed, the OpenAI client parses the JSON itself, and on a flaw throws the reply and its usage away.
  const streams = onText !== undefined || (isOpenAi && schema !== undefined);
  let message: AIMessageChunk | undefined;
  try {
    if (!streams) message = await chat.invoke(messages, options);
    else {
      for await (const chunk of await chat.stream(messages, options)) {
        message = message?.concat(chunk) ?? chunk;
        onText?.(message.text);
      }
    }
  } catch (error) {
    throw media ? pictureFailure(toFailure(error)) : toFailure(error);
  }
  if (!message) throw notTheApi();
  const reply = toReply(message, isOpenAi && streams);
  if (wasTruncated(reply.tokens?.input ?? 0, estimateTokens(system + user))) {
    throw new ModelError('small-context', { tokens: reply.tokens, code: `${reply.tokens?.input} tokens` });
  }
  return reply;
}

/**
 * Ollama silently cuts a prompt down to its context length. The sign is a reported token count that equals a usual
 * context length, while the prompt was longer.
 */
const wasTruncated = (counted: number, estimated: number): boolean =>
  [2048, 4096, 8192].some((size) => counted === size || counted === size - 1) && estimated > counted * 1.05;

/** Any other reason is a reply that was cut off. LangChain joins a reason that a stream gives twice. */
const FINISHED = /^(stop|stop_sequence|end_turn|end|eos|eos_token|completed?|finished|normal)+$/i;

function toReply(message: AIMessageChunk, mustGiveReason: boolean): Reply<string> {
  const usage = message.usage_metadata;
  const tokens = usage && { input: usage.input_tokens, output: usage.output_tokens };
  const about: Record<string, unknown> = message.response_metadata ?? {};
  const reasons = [
    about.finish_reason,
    about.stop_reason,
    about.done_reason,
    about.finishReason,
    about.status,
  ];
  const code = reasons.find((reason) => typeof reason === 'string') || undefined;
  const value = message.text;
  if (/recitation/i.test(code ?? '')) throw new ModelError('recitation', { tokens, code });
  if (/filter|safety|refusal/i.test(code ?? '')) throw new ModelError('blocked', { tokens, code });
  if (code && !FINISHED.test(code)) throw new ModelError('cut-off', { tokens, code });
  if (!value.trim()) throw new ModelError('empty', { tokens, code });
  if (mustGiveReason && !code) throw new ModelError('cut-off', { tokens });
  return { value, tokens };
}

function pictureFailure(failure: ModelError): ModelError {
  const { kind, details } = failure;
  // The name of a model that is missing may itself hold the word "vision".
  const said = (details.providerMessage ?? '').replace(/\S*[-:/]vision\S*/gi, '');
  const blind = ['rejected', 'retired-model', 'unavailable'].includes(kind) && ABOUT_PICTURES.test(said);
  return blind ? new ModelError('unreadable', details) : failure;
}

const httpError = z.object({
  status: z.number(),
  code: z.unknown().optional(),
  headers: z.instanceof(Headers).optional().catch(undefined),
});

function toFailure(error: unknown): ModelError {
  // LangChain wraps some errors of the provider's client, such as that of a prompt that is too long.
  const given =
    httpError.safeParse(error).data ?? httpError.safeParse(error instanceof Error && error.cause).data;
  if (!given) return unreachable(error);
  const message = messageOf(error).replace(/^\d{3} |\s*Troubleshooting URL: \S+\s*$/g, '');
  return failureOf({
    status: given.status,
    message: withCode(message, given.code),
    retryAfter: given.headers?.get('retry-after'),
  });
}
