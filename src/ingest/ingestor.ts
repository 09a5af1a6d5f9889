import { join, resolve } from 'node:path';
import type { Cache } from '../cache/cache.js';
import { Trace } from '../cache/trace.js';
import type { Source, SourceSummary } from '../knowledge/corpus.js';
import type { Knowledge } from '../knowledge/open.js';
import type { Content, Tags } from '../knowledge/passage.js';
import { publish } from '../knowledge/publish.js';
import type { EmbeddingInput } from '../models/adapter.js';
import type { Embedder } from '../models/embedder.js';
import { ModelError } from '../models/failure.js';
import { embedCached } from '../pipeline/stages/embedding.js';
import { runInChild, siblingModule } from '../platform/child.js';
import { messageOf, UsageError } from '../platform/errors.js';
import { PACKAGE_ROOT } from '../platform/package.js';
import type { Settings } from '../platform/settings.js';
import { isWebUrl } from '../platform/url.js';
import type { SourceRequest } from './plan.js';
import type { Reading } from './readers/index.js';
import { sync, type SyncHooks, type SyncReport, type SyncRequest } from './sync.js';

export const UPLOADS = 'uploads';

export interface IngestOptions {
  /** Replace the sources' tags. Left out, they keep those they have. */
  tags?: Tags;
  /** Reports what would change and what it would cost, and does neither. */
  dryRun?: boolean;
  onProgress?: SyncHooks['onProgress'];
}

export interface IngestReport extends SyncReport {
  /** For `estimatedTokens`. Null when the embedding model has no known price. */
  estimatedUsd: number | null;
  /** Why the change has not reached Redis yet. It is delivered when Redis is back. */
  sharingFault?: string;
}

interface RunOptions extends IngestOptions {
  /** In a child process, so that a serving bot is not stalled. */
  background?: boolean;
  /** Publishes the text and leaves the vectors for a later run. */
  textOnly?: boolean;
  tolerant?: boolean;
}

interface IngestorServices {
  settings: Settings;
  knowledge: Knowledge;
  cache: Cache;
  embedder: Embedder | undefined;
  signal: AbortSignal;
}

/** Changes the knowledge base, one change at a time. */
export class Ingestor {
  readonly #services: IngestorServices;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(services: IngestorServices) {
    this.#services = services;
  }

  sources(): SourceSummary[] {
    return this.#services.knowledge.corpus.sources();
  }

  /** Makes the knowledge base match these folders, files and sites. Other sources stay. */
  ingest(locations: readonly string[], options: RunOptions = {}): Promise<IngestReport> {
    return this.#run(() => {
      if (locations.length === 0 || locations.includes('')) {
        throw new UsageError('Name a folder, a file or a URL to ingest.');
      }
      const names = new Set(locations.map(nameOf));
      return [...names].map((name) => this.#source(name, isWebUrl(name) ? 'site' : 'folder', options.tags));
    }, options);
  }

  /** Syncs every known folder and site, and DOCS_PATH. One that cannot be read is reported, and stays. */
  resync(): Promise<IngestReport> {
    const { docsPath } = this.#services.settings;
    return this.#run(
      () => {
        // A mirrored folder has no stamps. A folder at that path here may be an older copy.
        const readHere = (name: string) =>
          this.#services.knowledge.corpus.documents(name).some(({ stamp }) => stamp);
        const known = this.sources().filter(
          ({ kind, name, documents }) =>
            kind === 'site' || (kind === 'folder' && (documents === 0 || readHere(name))),
        );
        const names = new Set([...known.map(({ name }) => name), ...(docsPath ? [nameOf(docsPath)] : [])]);
        return [...names].map((name) => this.#source(name, isWebUrl(name) ? 'site' : 'folder'));
      },
      { background: true, tolerant: true },
    );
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
    return this.#run(() => [], { background: true });
  }

  /** Adds a file that an admin sent, or replaces the one of that name. Gives the reason where it cannot be read. */
  async upload(name: string, bytes: Uint8Array): Promise<IngestReport | string> {
    const reader = siblingModule(import.meta.url, 'read-child');
    const reading = await runInChild<unknown, Reading>(
      reader,
      { name, bytes },
      { signal: this.#services.signal },
    );
    return reading.kind === 'skipped'
      ? reading.reason
      : this.addUploads([{ path: name, content: reading.content }]);
  }

  addUploads(documents: { path: string; content: Content }[]): Promise<IngestReport> {
    return this.#run(() => [{ ...this.#source(UPLOADS, 'uploads'), documents }], { background: true });
  }

  /** Removes a source, or one upload by its file name. Gives the number of documents removed. */
  remove(location: string): Promise<number> {
    const { knowledge } = this.#services;
    const { corpus } = knowledge;
    return this.#inTurn(async () => {
      await this.#share();
      const source = this.sources().find(({ name }) => name === location || name === nameOf(location));
      if (source) await publish(corpus, [{ kind: 'remove', name: source.name }]);
      else if (corpus.documents(UPLOADS).some(({ path }) => path === location)) {
        await publish(corpus, [
          { kind: 'update', source: this.#source(UPLOADS, 'uploads'), put: [], drop: [location] },
        ]);
      } else {
        throw new UsageError(
          `There is no source or upload named ${location}. \`askonce sources\` lists them.`,
        );
      }
      await this.#share();
      return source?.documents ?? 1;
    });
  }

  /** Resolves when the changes in hand have ended. */
  async idle(): Promise<void> {
    await this.#queue;
  }

  #source(name: string, kind: Source['kind'], tags?: Tags): Source {
    return { name, kind, tags: tags ?? this.sources().find((source) => source.name === name)?.tags ?? {} };
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => {});
    return result;
  }

  #run(wanted: () => SourceRequest[], options: RunOptions): Promise<IngestReport> {
    const { settings, knowledge, embedder, signal } = this.#services;
    return this.#inTurn(async () => {
      await this.#share();
      const sources = wanted();
      const replaced = this.sources().filter(
        ({ kind, name }) => kind === 'manual' && sources.some((source) => source.name !== name),
      );
      const request: SyncRequest = {
        sources,
        remove: replaced.map(({ name }) => name),
        settings: {
          dataDir: resolve(settings.dataDir),
          docsBaseUrl: settings.docsBaseUrl,
          crawlMaxPages: settings.crawlMaxPages,
        },
        space: options.textOnly ? undefined : embedder?.id,
        dryRun: options.dryRun,
        tolerant: options.tolerant,
      };
      const embed = (inputs: unknown) => this.#embed(inputs as EmbeddingInput[]);
      const report = options.background
        ? await runInChild<SyncRequest, SyncReport>(siblingModule(import.meta.url, 'sync-child'), request, {
            signal,
            serve: embed,
          })
        : await sync(knowledge.corpus, request, { embed, onProgress: options.onProgress });
      const sharingFault = options.dryRun ? undefined : await this.#share();
      const estimatedUsd = embedder ? (embedder.priceOf(report.estimatedTokens) ?? null) : 0;
      return { ...report, estimatedUsd, ...(sharingFault && { sharingFault }) };
    });
  }

  async #embed(inputs: EmbeddingInput[]): ReturnType<SyncHooks['embed']> {
    try {
      return await embedCached(this.#services.cache, this.#services.embedder!, inputs, new Trace());
    } catch (error) {
      if (error instanceof ModelError) return { kind: error.kind, message: error.message };
      throw error;
    }
  }

  #share(): Promise<string | undefined> {
    return this.#services.knowledge.share().then(() => undefined, messageOf);
  }
}

/** One spelling for each source. A link is kept as it is, since it may be pointed at a newer folder. */
function nameOf(location: string): string {
  if (!isWebUrl(location)) return resolve(location);
  if (!URL.canParse(location)) throw new UsageError(`${location} is not a valid URL.`);
  const url = new URL(location);
  if (url.password) {
    throw new UsageError('A source URL cannot hold a password: it would show in every citation.');
  }
  return url.href.replace(/#.*/, '');
}
