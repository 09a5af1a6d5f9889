import type { EmbeddingsInterface } from '@langchain/core/embeddings';
import type { BaseChatModel } from '@langchain/core/language_models/chat_models';
import type { BaseRetriever } from '@langchain/core/retrievers';
import type { Context, MiddlewareFn } from 'telegraf';
import type { Stats } from './accounting/stats.js';
import type { IngestOptions, IngestReport } from './ingest/ingestor.js';
import type { Tags } from './knowledge/passage.js';
import type { Answer } from './pipeline/answer/answer.js';
import type { AskOptions, SearchResult } from './pipeline/pipeline.js';
import type { Settings } from './platform/settings.js';

export type { Answer, AskOptions, IngestOptions, IngestReport, SearchResult, Stats };

/** Every setting by its camelCase name (`DATA_DIR` is `dataDir`). One given here overrides the environment. */
export interface AssistantOptions extends Partial<Omit<Settings, 'chatModel'>> {
  /** A name, as `CHAT_MODEL` takes it, or a LangChain chat model of your own. */
  chatModel?: string | BaseChatModel;
  /** LangChain embeddings of your own, in place of Gemini's. */
  embeddings?: EmbeddingsInterface;
}

export interface SearchOptions {
  /** How many passages, up to 100. The default is 5. */
  k?: number;
  /** Only sources that have all these tags. */
  tags?: Tags;
  /** The spaces to look in, beside what is shared. An unknown one is an error. */
  space?: string | readonly string[];
}

export interface Assistant {
  /**
   * Rejects for an empty or overlong question. With Redis or the model down it still answers, unless this is a new
   * replica that has never read the shared access lists and spaces.
   */
  ask(question: string, options?: AskOptions): Promise<Answer>;
  /** Passages, best first, with no chat model involved. */
  search(query: string, options?: SearchOptions): Promise<SearchResult[]>;
  /** Makes the knowledge base match these folders, files or sites. Other sources stay. */
  ingest(sources: string | readonly string[], options?: IngestOptions): Promise<IngestReport>;
  /** The whole bot's, or with `space` those of the questions that were asked in it. */
  stats(options?: Pick<SearchOptions, 'space'>): Promise<Stats>;
  /** For `bot.use` in a telegraf bot of your own. It passes on every update that is not for askonce. */
  middleware(): MiddlewareFn<Context>;
  /** `search` as a LangChain retriever. */
  asRetriever(options?: SearchOptions): Promise<BaseRetriever>;
  /** Finishes the answers in hand and releases everything, so that the process can exit. */
  close(): Promise<void>;
}

const INGEST_OPTIONS = [
  'tags',
  'space',
  'shared',
  'baseUrl',
  'dryRun',
  'force',
  'exclude',
  'archives',
  'ocr',
  'languages',
  'versions',
  'chats',
  'onProgress',
] satisfies (keyof IngestOptions)[];

/** Reads the settings from the options, the environment and `.env`, in that order. Logs go to stderr. */
export async function createAssistant({
  chatModel,
  embeddings,
  ...options
}: AssistantOptions = {}): Promise<Assistant> {
  // Loaded here, so that importing the package does nothing at all.
  const [{ launch }, { readEnvironment }, { refuseNearMiss }] = await Promise.all([
    import('./assistant/launch.js'),
    import('./platform/environment.js'),
    import('./platform/near-miss.js'),
  ]);
  const named = typeof chatModel === 'string';
  const assistant = await launch(readEnvironment(), {
    settings: named ? { ...options, chatModel } : options,
    models: { chat: named ? undefined : chatModel, embeddings },
  });
  const stopped = new AbortController();

  return {
    async ask(question, askOptions = {}) {
      refuseNearMiss(askOptions, ['chat', 'clarify', 'tags', 'space', 'signal']);
      const { chat, clarify, tags, space, signal } = askOptions;
      return (await assistant.answer(question, { chat, clarify, tags, space, signal })).answer;
    },
    async search(query, searchOptions) {
      refuseNearMiss(searchOptions, ['k', 'tags', 'space']);
      return assistant.search(query, searchOptions);
    },
    async ingest(sources, ingestOptions = {}) {
      refuseNearMiss(ingestOptions, INGEST_OPTIONS);
      const known = Object.fromEntries(INGEST_OPTIONS.map((name) => [name, ingestOptions[name]]));
      return assistant.ingest([sources].flat(), known);
    },
    async stats(statsOptions) {
      refuseNearMiss(statsOptions, ['space']);
      return assistant.stats({ space: statsOptions?.space });
    },
    middleware() {
      const loaded = import('./telegram/middleware.js').then(({ createMiddleware }) =>
        createMiddleware(assistant, stopped.signal),
      );
      return async (context, next) => (await loaded)(context, next);
    },
    async asRetriever(searchOptions) {
      refuseNearMiss(searchOptions, ['k', 'tags', 'space']);
      const { AskonceRetriever } = await import('./retriever.js');
      return new AskonceRetriever((query) => assistant.search(query, searchOptions));
    },
    async close() {
      // The middleware would otherwise keep trying a Telegram that is out of reach.
      const giveUp = setTimeout(() => stopped.abort(new Error('The assistant was closed.')), 25_000);
      await assistant.close().finally(() => clearTimeout(giveUp));
    },
  };
}
