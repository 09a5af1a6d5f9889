import type { EmbeddingsInterface } from '@langchain/core/embeddings';
import type { BaseChatModel } from '@langchain/core/language_models/chat_models';
import { UsageError } from '../platform/errors.js';
import type { Settings } from '../platform/settings.js';
import type { ChatAdapter } from './adapter.js';
import { ChatModel } from './chat-model.js';
import { Embedder } from './embedder.js';
import { defaultTranscription, openAiEmbeddings, openAiTranscription, rerankEndpoint } from './endpoints.js';
import { geminiChat, geminiEmbeddings } from './gemini.js';
import { customChat, customEmbeddings, namedChat, OPENAI_URL } from './langchain.js';
import type { MediaReader } from './media/media.js';
import { Transcriber } from './media/transcriber.js';
import { Deadlines } from './queue/deadlines.js';
import { Reranker } from './reranker.js';
import type { ModelService, ServiceContext } from './service.js';

export interface CustomModels {
  chat?: BaseChatModel;
  embeddings?: EmbeddingsInterface;
}

type Reader = MediaReader & ModelService;

export interface Models {
  /** The chat model, then its fallback. With no key it is still here, since its id finds its cached answers. */
  chat: [ChatModel, ...ChatModel[]];
  /** Those that may read a picture or a recording, in the order in which they are tried. */
  readers: Reader[];
  embedder: Embedder | undefined;
  reranker: Reranker | undefined;
  /** Set when Gemini is the chat model and has no key: the id that its embedder would have. */
  keyless: { embedderId: string } | undefined;
}

const GEMINI_DIMENSIONS = 768;

/** Every model in use, each once. */
export const allOf = ({ chat, readers, embedder, reranker }: Models): ModelService[] =>
  [...new Set([...chat, ...readers, embedder, reranker])].filter((model) => model !== undefined);

export async function openModels(
  settings: Settings,
  custom: CustomModels,
  given: Omit<ServiceContext, 'deadlines'>,
): Promise<Models> {
  const context = { ...given, deadlines: new Deadlines(given.signal) };
  const gemini = (model: string) => ({
    model,
    apiKey: settings.geminiApiKey,
    baseUrl: settings.geminiBaseUrl,
  });
  const geminiName = (name: string) => /^(?:gemini:)?([^:]+)$/.exec(name)?.[1];
  const chatNamed = async (name: string): Promise<ChatAdapter> => {
    const model = geminiName(name);
    if (model) return geminiChat(gemini(model), settings.modelThinking);
    return namedChat(
      name,
      { baseUrl: settings.openaiBaseUrl, apiKey: settings.openaiApiKey },
      settings.modelThinking,
    );
  };
  const firstName = settings.chatModel ?? settings.geminiModel;
  const first = custom.chat ? customChat(custom.chat) : await chatNamed(firstName);
  const fallbacks = settings.fallbackModel ? [await chatNamed(settings.fallbackModel)] : [];

  const { embeddingModel, embeddingDimensions, embeddingBaseUrl, embeddingApiKey, rerankUrl } = settings;
  const geminiEmbedder = geminiEmbeddings(gemini(embeddingModel), embeddingDimensions ?? GEMINI_DIMENSIONS);
  const prefixes = { query: settings.embeddingQueryPrefix, document: settings.embeddingDocumentPrefix };
  let embeddings = settings.geminiApiKey ? geminiEmbedder : undefined;
  if (custom.embeddings) embeddings = customEmbeddings(custom.embeddings, prefixes);
  else if (embeddingBaseUrl) {
    embeddings = openAiEmbeddings(
      { url: embeddingBaseUrl, apiKey: embeddingApiKey },
      embeddingModel,
      embeddingDimensions,
      prefixes,
    );
  }

  const rerank =
    rerankUrl && rerankEndpoint({ url: rerankUrl, apiKey: settings.rerankApiKey }, settings.rerankModel);
  const keyless = !custom.chat && geminiName(firstName) && !settings.geminiApiKey && fallbacks.length === 0;
  const chat: Models['chat'] = [
    new ChatModel(first, context),
    ...fallbacks.map((adapter) => new ChatModel(adapter, context)),
  ];
  return {
    chat,
    readers: readersOf(chat, settings, context),
    embedder: embeddings && new Embedder(embeddings, context),
    reranker: rerank ? new Reranker(rerank, context) : undefined,
    keyless: keyless ? { embedderId: (embeddings ?? geminiEmbedder).id } : undefined,
  };
}

/** Recordings go to the OpenAI-compatible server only where it is a chat model's, or TRANSCRIPTION_MODEL asks for it. */
function readersOf(chat: readonly ChatModel[], settings: Settings, context: ServiceContext): Reader[] {
  const { transcriptionModel: model, openaiBaseUrl: url, openaiApiKey: apiKey } = settings;
  if (model && !url && !apiKey) {
    throw new UsageError(
      'TRANSCRIPTION_MODEL needs OPENAI_API_KEY, or OPENAI_BASE_URL for a server of your own.',
    );
  }
  const place = model ? 0 : chat.findIndex(({ id }) => id.startsWith('openai:'));
  if (place < 0) return [...chat];
  const endpoint = { url: url ?? OPENAI_URL, apiKey };
  const adapter = model ? openAiTranscription(endpoint, model) : defaultTranscription(endpoint);
  return [...chat.slice(0, place), new Transcriber(adapter, context), ...chat.slice(place)];
}
