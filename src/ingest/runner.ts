import { resolve } from 'node:path';
import type { Cache } from '../cache/cache.js';
import type { GivenCorrections } from '../knowledge/copies/facts.js';
import type { SourceSummary } from '../knowledge/corpus.js';
import type { Knowledge } from '../knowledge/open.js';
import type { Tags } from '../knowledge/passage.js';
import type { EmbeddingInput, Media } from '../models/adapter.js';
import type { Embedder } from '../models/embedder.js';
import type { MediaReader } from '../models/media/media.js';
import { runInChild, siblingModule } from '../platform/concurrency/child.js';
import { KeyedQueue } from '../platform/concurrency/keyed-queue.js';
import { messageOf } from '../platform/errors.js';
import type { Settings } from '../platform/settings.js';
import { DAY } from '../platform/time.js';
import type { Notices } from '../state/notices.js';
import { embedBatch } from './embed-batch.js';
import { heldBackNotice } from './hold-back.js';
import { withSuccessor } from './moved-folders.js';
import { priceOfPages, transcribe } from './ocr/by-model.js';
import type { SourceRequest } from './plan.js';
import type { SiteSchedule } from './schedule/site-schedule.js';
import { dropUploadedAttachments } from './sources/telegram/earlier-uploads.js';
import { inheritSpaces } from './spaces/placing.js';
import type { SyncHistory } from './sync-history.js';
import { sync, type SyncHooks, type SyncReport, type SyncRequest, type SyncResult } from './sync.js';

export interface IngestOptions extends GivenCorrections {
  /** Replace the sources' tags. Left out, they keep those they have. */
  tags?: Tags;
  /** Puts the sources in exactly these spaces, which are made if need be. Left out, they stay where they are. */
  space?: string | readonly string[];
  /** Takes the sources out of every space, so that all see them. */
  shared?: boolean;
  /** Where these folders' pages are published, for their links. It is remembered, and an empty one is forgotten. */
  baseUrl?: string;
  /** Reports what would change and what it would cost, and does neither. */
  dryRun?: boolean;
  /** Applies a crawl that found only one page, such as a maintenance notice, in place of a site's pages. */
  force?: boolean;
  /** Patterns of paths to leave out, as in .gitignore. Left out, the sources keep those they have. */
  exclude?: string[];
  /** Whether these sources' mail and ZIP archives are read. It is remembered. */
  archives?: boolean;
  /** Whether their scanned PDFs and pictures are read, by tesseract or else by the model. It is remembered. */
  ocr?: boolean;
  /** The chats to read from a whole account's Telegram export, by name or id. Later syncs keep to them. */
  chats?: string[];
  onProgress?: SyncHooks['onProgress'];
}

export interface IngestReport extends SyncReport {
  /** For `estimatedTokens`. Null when the embedding model has no known price. */
  estimatedUsd: number | null;
  /** Why the change has not reached Redis yet. It is delivered when Redis is back. */
  sharingFault?: string;
  /** The spaces of the sources that were named, where they are in any. */
  spaces?: Record<string, readonly string[]>;
  /** Other folder sources that no longer exist, and whose documents are still served. */
  goneFolders?: string[];
}

export interface RunOptions extends IngestOptions {
  /** In a child process, so that a serving bot is not stalled. */
  background?: boolean;
  /** Holds back a removal that looks like an accident. A background run does, unless this is false. */
  automatic?: boolean;
  /** Publishes the text and leaves the vectors for a later run. */
  textOnly?: boolean;
  /** A source that cannot be read is reported as skipped and keeps its documents, instead of failing the run. */
  tolerant?: boolean;
  /** Refuses addresses on a private network, for a site that an admin added from Telegram. */
  publicOnly?: boolean;
  queue?: QueueName;
}

/** Crawling and embedding can take minutes, so embedding and each site have a queue, and hold up no saved edit. */
type QueueName = 'changes' | 'vectors' | `site:${string}`;

export interface IngestServices {
  settings: Settings;
  knowledge: Knowledge;
  cache: Cache;
  embedder: Embedder | undefined;
  mediaReaders: readonly MediaReader[];
  siteSchedule: SiteSchedule;
  syncHistory: SyncHistory;
  notices: Notices;
  adminIds(): number[];
  /** The locations that spaces.yaml names. They are read and kept current as those in DOCS_PATH are. */
  listed: readonly string[];
  signal: AbortSignal;
}

/** The most passages that are removed without a child process. */
const REMOVED_AT_ONCE = 100;
/** More than one, so that a slow site holds up no other. No more, since each takes the memory of two processes. */
const CRAWLS_AT_ONCE = 2;

/** Runs syncs, one at a time in each queue, in this process or in a child. */
export class SyncRunner {
  readonly #services: IngestServices;
  readonly #queues = new KeyedQueue<QueueName>();
  readonly #crawls = new Set<Promise<unknown>>();

  constructor(services: IngestServices) {
    this.#services = services;
  }

  /** Whether documents are being read, or waiting to be. */
  get reading(): boolean {
    return this.#queues.has('changes') || this.#crawls.size > 0;
  }

  idle(): Promise<void> {
    return this.#queues.idle();
  }

  /** Runs `work` after everything that is already in the queue. */
  inTurn<T>(work: () => Promise<T>, queue: QueueName = 'changes'): Promise<T> {
    return this.#queues.run(queue, queue.startsWith('site:') ? () => this.#crawl(work) : work);
  }

  /** Also run by every sync. Gives the number of documents removed. */
  dropUploadedAttachments(): Promise<number> {
    const { knowledge, notices } = this.#services;
    return dropUploadedAttachments(knowledge.corpus, notices);
  }

  /** `wanted` is called when the sync's turn comes, so that it sees what earlier syncs and other replicas changed. */
  run(wanted: () => SourceRequest[], options: RunOptions): Promise<IngestReport> {
    const { settings, knowledge, embedder, mediaReaders } = this.#services;
    return this.inTurn(async () => {
      await this.share();
      const sources = await withSuccessor(knowledge.corpus, wanted(), settings.docsPath, options);
      if (!options.dryRun) {
        await knowledge.spaces.storeFixed();
        await inheritSpaces(knowledge, sources);
      }
      const request = this.#requestFor(sources, options);
      const { skippedBySource, ...report } = await this.#sync(request, options);
      await this.#recordOutcome(request, { ...report, skippedBySource });
      if (!options.dryRun) report.removed += await this.dropUploadedAttachments();
      const { ocr } = report;
      if (ocr && options.dryRun) {
        ocr.estimatedUsd = ocr.by === 'model' ? priceOfPages(mediaReaders, ocr.pages) : 0;
      }
      const sharingFault = options.dryRun ? undefined : await this.share();
      const estimatedUsd = embedder ? (embedder.priceOf(report.estimatedTokens) ?? null) : 0;
      return { ...report, estimatedUsd, ...(sharingFault && { sharingFault }) };
    }, options.queue);
  }

  /** Call inside `inTurn`. A large source is removed in a child process, because that would stall a serving bot. */
  async remove({ name, passages }: SourceSummary): Promise<void> {
    const request = { ...this.#requestFor([], { textOnly: true }), remove: [name] };
    await this.#sync(request, { background: passages > REMOVED_AT_ONCE });
  }

  /** Exchanges changes with the shared store in Redis, if there is one. Gives the reason when that fails. */
  share(): Promise<string | undefined> {
    return this.#services.knowledge.share().then(() => undefined, messageOf);
  }

  async #crawl<T>(work: () => Promise<T>): Promise<T> {
    while (this.#crawls.size >= CRAWLS_AT_ONCE) await Promise.race(this.#crawls);
    const crawl = work();
    const ended: Promise<unknown> = Promise.allSettled([crawl]).then(() => this.#crawls.delete(ended));
    this.#crawls.add(ended);
    await ended;
    return crawl;
  }

  #requestFor(sources: SourceRequest[], options: RunOptions): SyncRequest {
    const { settings, knowledge, embedder } = this.#services;
    const replacedManual = knowledge.corpus
      .sourceList()
      .filter(({ kind, name }) => kind === 'manual' && sources.some((source) => source.name !== name));
    return {
      sources,
      remove: replacedManual.map(({ name }) => name),
      settings: {
        dataDir: resolve(settings.dataDir),
        admins: this.#services.adminIds(),
        docsBaseUrl: settings.docsBaseUrl,
        docsLinkStyle: settings.docsLinkStyle,
        docsExclude: settings.docsExclude,
        docsArchives: settings.docsArchives,
        crawlMaxPages: settings.crawlMaxPages,
        placed: knowledge.spaces.placed(),
      },
      embedderId: options.textOnly ? undefined : embedder?.id,
      dryRun: options.dryRun,
      tolerant: options.tolerant,
      automatic: options.automatic ?? options.background,
      force: options.force,
    };
  }

  /** Models are always called from this process, since it holds the cache and the budget. */
  #sync(request: SyncRequest, { background, onProgress }: RunOptions): Promise<SyncResult> {
    const { knowledge, cache, embedder, mediaReaders, signal } = this.#services;
    let textShared: Promise<unknown> | undefined;
    const embed = async (inputs: EmbeddingInput[]) => {
      // The text is published by now, and other replicas should not wait for its vectors.
      await (textShared ??= this.share());
      return embedBatch(cache, embedder!, inputs);
    };
    const read = (media: Media) => transcribe(cache, mediaReaders, media);
    if (!background) return sync(knowledge.corpus, request, { embed, transcribe: read, onProgress });
    return runInChild<SyncRequest, SyncResult>(siblingModule(import.meta.url, 'sync-child'), request, {
      signal,
      serve: (asked) => (Array.isArray(asked) ? embed(asked as EmbeddingInput[]) : read(asked as Media)),
    });
  }

  /** Notes how each source's sync went, and tells the admins of removals that were held back. */
  async #recordOutcome({ sources, dryRun, automatic }: SyncRequest, result: SyncResult): Promise<void> {
    const { siteSchedule, syncHistory, notices } = this.#services;
    for (const { kind, name } of dryRun ? [] : sources) {
      const skipped = result.skippedBySource[name];
      if (skipped && kind !== 'uploads') await syncHistory.record(name, skipped);
      const failed = result.skipped.some(({ path }) => path === name);
      if (kind === 'site' && !failed) await siteSchedule.markRead(name);
    }
    for (const held of (automatic && result.heldBack) || []) await notices.raise(heldBackNotice(held), DAY);
  }
}
