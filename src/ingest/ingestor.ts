import { join, resolve } from 'node:path';
import type { Cache } from '../cache/cache.js';
import type { Source, SourceSummary } from '../knowledge/corpus.js';
import type { Knowledge } from '../knowledge/open.js';
import type { Content, Tags } from '../knowledge/passage.js';
import { publish } from '../knowledge/publish.js';
import type { EmbeddingInput, Media } from '../models/adapter.js';
import type { Embedder } from '../models/embedder.js';
import type { MediaReader } from '../models/media/media.js';
import { runInChild, siblingModule } from '../platform/child.js';
import { commandLine } from '../platform/command-line.js';
import { messageOf, UsageError } from '../platform/errors.js';
import { PACKAGE_ROOT } from '../platform/package.js';
import type { Settings } from '../platform/settings.js';
import { DAY } from '../platform/time.js';
import { withoutCredentials } from '../platform/url.js';
import type { Notices } from '../storage/notices.js';
import { embedBatch } from './embed-batch.js';
import { heldBackNotice } from './hold-back.js';
import { goneFolders, withSuccessor } from './moved-folders.js';
import { priceOfPages, transcribe } from './ocr/by-model.js';
import type { SourceRequest } from './plan.js';
import type { SiteSchedule } from './schedule/site-schedule.js';
import { docsLocations, followedSources } from './sources/followed.js';
import { isRemote, nameOf } from './sources/name.js';
import { sourceOptions } from './sources/options.js';
import { gitLocation } from './sources/remote/git-location.js';
import { readUpload } from './sources/upload.js';
import type { SyncHistory } from './sync-history.js';
import { sync, type SyncHooks, type SyncReport, type SyncRequest, type SyncResult } from './sync.js';

export const UPLOADS = 'uploads';

export interface IngestOptions {
  /** Replace the sources' tags. Left out, they keep those they have. */
  tags?: Tags;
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
  /** Other folder sources that no longer exist, and whose documents are still served. */
  goneFolders?: string[];
}

interface RunOptions extends IngestOptions {
  /** In a child process, so that a serving bot is not stalled. */
  background?: boolean;
  /** Holds back a removal that looks like an accident. A background run does, unless this is false. */
  automatic?: boolean;
  /** Publishes the text and leaves the vectors for a later run. */
  textOnly?: boolean;
  tolerant?: boolean;
  publicOnly?: boolean;
  queue?: QueueName;
}

/** Crawling and embedding can take minutes, so they have queues of their own and hold up no saved edit. */
type QueueName = 'changes' | 'sites' | 'vectors';

interface IngestorServices {
  settings: Settings;
  knowledge: Knowledge;
  cache: Cache;
  embedder: Embedder | undefined;
  mediaReaders: readonly MediaReader[];
  siteSchedule: SiteSchedule;
  syncHistory: SyncHistory;
  notices: Notices;
  adminIds(): number[];
  signal: AbortSignal;
}

/** Changes the knowledge base, one change at a time in each queue. */
export class Ingestor {
  readonly #services: IngestorServices;
  readonly #queues = new Map<QueueName, Promise<unknown>>();
  #followed: { revision: number; names: string[] } | undefined;

  constructor(services: IngestorServices) {
    this.#services = services;
  }

  sources(): SourceSummary[] {
    return this.#services.knowledge.corpus.sources();
  }

  /** Makes the knowledge base match these folders, files and sites. Other sources stay. */
  async ingest(locations: readonly string[], options: RunOptions = {}): Promise<IngestReport> {
    const { chats, publicOnly } = options;
    const report = await this.#run(() => {
      if (locations.length === 0 || locations.includes('')) {
        throw new UsageError('Name a folder, a file or a URL to ingest.');
      }
      const selection = { exclude: options.exclude, archives: options.archives, ocr: options.ocr };
      return [...new Set(locations.map(nameOf))].map((name) => ({
        ...this.#request(name, locations, options.tags),
        selection,
        options: { ...(chats && { chats }), ...(publicOnly && { publicOnly }) },
      }));
    }, options);
    const stored = sourceOptions(this.#services.knowledge.corpus);
    for (const name of chats && !options.dryRun ? locations.map(nameOf) : []) {
      await stored.set(name, { ...stored.get(name), chats });
    }
    const gone = this.goneFolders();
    return gone.length > 0 ? { ...report, goneFolders: gone } : report;
  }

  /** A replica with no DOCS_PATH is not expected to have the folders that other machines read. */
  goneFolders(): string[] {
    const { knowledge, settings } = this.#services;
    return goneFolders(knowledge.corpus, settings.knowledgeStore === 'local' || !!settings.docsPath);
  }

  /** The locations in DOCS_PATH. They may hold credentials. */
  docsLocations(): string[] {
    return docsLocations(this.#services.knowledge.corpus, this.#services.settings.docsPath);
  }

  /** Whether documents are being read, or waiting to be. */
  get reading(): boolean {
    return this.#queues.has('changes') || this.#queues.has('sites');
  }

  /** The folders and sites that are kept current: those known, and DOCS_PATH. */
  followed(): string[] {
    const { settings, knowledge } = this.#services;
    const { revision } = knowledge.corpus.snapshot();
    if (this.#followed?.revision !== revision) {
      this.#followed = { revision, names: followedSources(knowledge.corpus, settings.docsPath) };
    }
    return this.#followed.names;
  }

  /** Syncs every followed source. One that cannot be read is reported, and stays. */
  resync(options: Pick<RunOptions, 'automatic'> = {}): Promise<IngestReport> {
    return this.#resync(() => true, options);
  }

  /** The same for some of them. The text is published at once, and `fillVectors` embeds it. */
  refresh(names: readonly string[]): Promise<IngestReport> {
    const queue = names.some(isRemote) ? 'sites' : 'changes';
    return this.#resync((name) => names.includes(name), { textOnly: true, queue });
  }

  /** Indexes askonce's own docs. They leave again when another source comes. */
  ingestManual(options: RunOptions): Promise<IngestReport> {
    return this.#run(() => [{ name: join(PACKAGE_ROOT, 'docs'), kind: 'manual', tags: {} }], options);
  }

  /** Embeds the passages that have no vector of the present model. Undefined when there are none. */
  async fillVectors(): Promise<IngestReport | undefined> {
    const { embedder, knowledge } = this.#services;
    const { passages, vectorSpace, vectorsMissing } = knowledge.corpus.snapshot();
    if (!embedder || passages === 0 || (vectorSpace === embedder.id && vectorsMissing === 0)) {
      return undefined;
    }
    return this.#run(() => [], { background: true, queue: 'vectors' });
  }

  /** Adds a file that an admin sent, or replaces the one of that name. Gives the reason where it cannot be read. */
  async upload(name: string, bytes: Uint8Array, chats?: string[]): Promise<IngestReport | string> {
    const { signal, knowledge } = this.#services;
    const stored = (path: string) => knowledge.corpus.content(UPLOADS, path);
    const upload = await readUpload(name, bytes, signal, {
      stored,
      chats,
      admins: this.#services.adminIds(),
    });
    if (typeof upload === 'string') return upload;
    const { skipped, ...given } = upload;
    const report = await this.#run(() => [{ ...this.#source(UPLOADS, 'uploads'), ...given }], {
      background: true,
    });
    return { ...report, skipped };
  }

  /** A document that names no source goes into `into`, which is made even if it stays empty, or else among the uploads. */
  addUploads(
    documents: { source?: string; path: string; content: Content }[],
    into?: string,
  ): Promise<IngestReport> {
    const bySource = new Map<string, { path: string; content: Content }[]>(into ? [[into, []]] : []);
    for (const { source = into ?? UPLOADS, ...document } of documents) {
      if (!bySource.get(source)?.push(document)) bySource.set(source, [document]);
    }
    const wanted = () =>
      [...bySource].map(([name, own]) => ({ ...this.#source(name, 'uploads'), documents: own }));
    return this.#run(wanted, { background: true });
  }

  /** Removes a source, or else one upload by its file name; with `from`, only a document of that source. Gives the number of documents removed. */
  remove(location: string, { from }: { from?: string } = {}): Promise<number> {
    const { knowledge } = this.#services;
    const { corpus } = knowledge;
    return this.#inTurn(async () => {
      await this.#share();
      const sources = from ? [] : this.sources();
      const source = sources.find(({ name }) => name === location || name === nameOf(location));
      // An uploaded archive's files have paths under its name.
      const drop = corpus
        .documents(from ?? UPLOADS)
        .flatMap(({ path }) => (`${path}/`.startsWith(`${location}/`) ? path : []));
      if (source) {
        await publish(corpus, [{ kind: 'remove', name: source.name }]);
        await sourceOptions(corpus).delete(source.name);
      } else if (drop.length > 0) {
        await publish(corpus, [
          { kind: 'update', source: this.#source(from ?? UPLOADS, 'uploads'), put: [], drop },
        ]);
      } else {
        throw new UsageError(
          `There is no source or upload named ${withoutCredentials(location)}. \`${commandLine('sources')}\` lists them.`,
        );
      }
      await this.#share();
      return source?.documents ?? drop.length;
    });
  }

  /** Resolves when the changes in hand have ended. */
  async idle(): Promise<void> {
    await Promise.all(this.#queues.values());
  }

  #source(name: string, kind: Source['kind'], tags?: Tags): Source {
    return { name, kind, tags: tags ?? this.sources().find((source) => source.name === name)?.tags ?? {} };
  }

  /** A name has no credentials, so they come from the locations that are given, or else from DOCS_PATH. */
  #request(name: string, given: readonly string[] = [], tags?: Tags): SourceRequest {
    const source = this.#source(name, isRemote(name) ? 'site' : 'folder', tags);
    const location = [...given, ...this.docsLocations()].find(
      (location) => gitLocation(location)?.credentials && nameOf(location) === name,
    );
    return { ...source, location };
  }

  #resync(chosen: (name: string) => boolean, options: RunOptions): Promise<IngestReport> {
    const wanted = () => {
      this.#followed = undefined;
      return this.followed()
        .filter(chosen)
        .map((name) => this.#request(name));
    };
    return this.#run(wanted, { ...options, background: true, tolerant: true });
  }

  #inTurn<T>(work: () => Promise<T>, queue: QueueName = 'changes'): Promise<T> {
    const result = (this.#queues.get(queue) ?? Promise.resolve()).then(work);
    const leave = () => this.#queues.get(queue) === last && this.#queues.delete(queue);
    const last: Promise<unknown> = result.then(leave, leave);
    this.#queues.set(queue, last);
    return result;
  }

  #run(wanted: () => SourceRequest[], options: RunOptions): Promise<IngestReport> {
    const { settings, knowledge, embedder, siteSchedule, syncHistory, notices, signal } = this.#services;
    const automatic = options.automatic ?? options.background;
    return this.#inTurn(async () => {
      await this.#share();
      const sources = await withSuccessor(knowledge.corpus, wanted(), settings.docsPath, options);
      const replaced = this.sources().filter(
        ({ kind, name }) => kind === 'manual' && sources.some((source) => source.name !== name),
      );
      const request: SyncRequest = {
        sources,
        remove: replaced.map(({ name }) => name),
        settings: {
          dataDir: resolve(settings.dataDir),
          admins: this.#services.adminIds(),
          docsBaseUrl: settings.docsBaseUrl,
          docsLinkStyle: settings.docsLinkStyle,
          docsExclude: settings.docsExclude,
          docsArchives: settings.docsArchives,
          crawlMaxPages: settings.crawlMaxPages,
        },
        space: options.textOnly ? undefined : embedder?.id,
        dryRun: options.dryRun,
        tolerant: options.tolerant,
        automatic,
        force: options.force,
      };
      let textShared: Promise<unknown> | undefined;
      const embed = async (inputs: unknown) => {
        // The text is published by now, and other replicas should not wait for its vectors.
        await (textShared ??= this.#share());
        return embedBatch(this.#services.cache, embedder!, inputs as EmbeddingInput[]);
      };
      const { cache, mediaReaders } = this.#services;
      const read = (media: Media) => transcribe(cache, mediaReaders, media);
      const { skippedBySource, ...report } = options.background
        ? await runInChild<SyncRequest, SyncResult>(siblingModule(import.meta.url, 'sync-child'), request, {
            signal,
            serve: (asked) => (Array.isArray(asked) ? embed(asked) : read(asked as Media)),
          })
        : await sync(knowledge.corpus, request, { embed, transcribe: read, onProgress: options.onProgress });
      for (const { kind, name } of options.dryRun ? [] : sources) {
        const skipped = skippedBySource[name];
        if (skipped && kind !== 'uploads') await syncHistory.record(name, skipped);
        const failed = report.skipped.some(({ path }) => path === name);
        if (kind === 'site' && !failed) await siteSchedule.markRead(name);
      }
      for (const held of (automatic && report.heldBack) || []) await notices.raise(heldBackNotice(held), DAY);
      const { ocr } = report;
      if (ocr && options.dryRun) {
        ocr.estimatedUsd = ocr.by === 'model' ? priceOfPages(mediaReaders, ocr.pages) : 0;
      }
      const sharingFault = options.dryRun ? undefined : await this.#share();
      const estimatedUsd = embedder ? (embedder.priceOf(report.estimatedTokens) ?? null) : 0;
      return { ...report, estimatedUsd, ...(sharingFault && { sharingFault }) };
    }, options.queue);
  }

  #share(): Promise<string | undefined> {
    return this.#services.knowledge.share().then(() => undefined, messageOf);
  }
}
