import type { EmbeddingsInterface } from '@langchain/core/embeddings';
import type { BaseChatModel, BaseChatModelCallOptions } from '@langchain/core/language_models/chat_models';
import type { AIMessageChunk } from '@langchain/core/messages';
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
import { endAtAnthropic, endAtOpenAi } from './ends/announcements.js';
import { ModelError } from './failure.js';
import { notTheApi } from './http-failure.js';
import { pictureFailure, toFailure } from './langchain-failure.js';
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

export const OPENAI_URL = 'https://api.openai.com/v1';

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
    ...(isOpenAi && {
      lookUpEnd: (signal) =>
        endAtOpenAi({ url: openAi.baseUrl ?? OPENAI_URL, apiKey: openAi.apiKey }, model, signal),
    }),
    ...(modelProvider === 'anthropic' && { lookUpEnd: (signal) => endAtAnthropic(model, signal) }),
    complete: (request, signal) =>
      optional.send(wishesFor(isOpenAi, thinking, request.schema !== undefined), async (fields) =>
        complete(
          // Some clients check their settings when they are constructed.
          await chatWith(fields).catch((error) => Promise.reject(toFailure(error))),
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
  { system, user, media, schema, onText, onProgress }: ChatRequest,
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
  let message: AIMessageChunk | undefined;
  try {
    // Always a stream, which shows that a slow model is at work. Without one, the OpenAI client would also parse the
    // JSON itself, and on a flaw throw the reply and its usage away.
    for await (const chunk of await chat.stream(messages, options)) {
      // A server may open its reply with an empty piece before the model has begun.
      if (message || chunk.text) onProgress?.();
      message = message?.concat(chunk) ?? chunk;
      onText?.(message.text);
    }
  } catch (error) {
    throw media ? pictureFailure(toFailure(error)) : toFailure(error);
  }
  if (!message) throw notTheApi();
  const reply = toReply(message, isOpenAi);
  if (wasTruncated(reply.tokens?.input ?? 0, estimateTokens(system + format + user))) {
    throw new ModelError('small-context', { tokens: reply.tokens, code: `${reply.tokens?.input} tokens` });
  }
  return reply;
}

const USUAL_CONTEXTS = [2048, 4096, 8192, 16_384, 32_768];

/**
 * Ollama silently cuts the front off a prompt that is too long: down to its context length, or to half of that and
 * two or three tokens. The sign is a reported count of just that size, while the prompt was longer. The estimate is
 * rough, so it need not reach the whole context.
 */
const wasTruncated = (counted: number, estimated: number): boolean =>
  USUAL_CONTEXTS.some(
    (size) =>
      ([size, size - 1].includes(counted) && estimated > counted * 1.05) ||
      ([size / 2 + 2, size / 2 + 3].includes(counted) && estimated > counted * 1.25),
  );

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
