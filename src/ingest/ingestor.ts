import { join } from 'node:path';
import { readCorrections } from '../knowledge/copies/facts.js';
import type { Source, SourceSummary } from '../knowledge/corpus.js';
import type { Content, Tags } from '../knowledge/passage.js';
import { publish } from '../knowledge/publish.js';
import { UPLOADS, uploadsOf } from '../knowledge/spaces/names.js';
import { commandLine } from '../platform/command-line.js';
import { UsageError } from '../platform/errors.js';
import { PACKAGE_ROOT } from '../platform/package.js';
import { isWebUrl } from '../platform/url.js';
import { mergeReports } from './merge-reports.js';
import { goneFolders } from './moved-folders.js';
import type { SourceRequest } from './plan.js';
import { releaseReader } from './readers/bounded/index.js';
import { SyncRunner, type IngestReport, type IngestServices, type RunOptions } from './runner.js';
import { docsLocations, followedSources } from './sources/followed.js';
import { hasQuerySecret, isRemote, nameOf, shownLocation } from './sources/name.js';
import { sourceOptions } from './sources/options.js';
import { place, spacesWanted } from './spaces/placing.js';
import { documentsAt, findUploads } from './spaces/uploads.js';
import { gitLocation } from './sources/remote/git-location.js';
import { selections } from './sources/selection.js';
import { readUpload } from './sources/upload.js';

export type { IngestOptions, IngestReport } from './runner.js';

/** The ways to change the knowledge base. It works out which sources each one concerns, and the runner syncs them. */
export class Ingestor {
  readonly #services: IngestServices;
  readonly #runner: SyncRunner;
  #followed: { revision: number; names: string[] } | undefined;

  constructor(services: IngestServices) {
    this.#services = services;
    this.#runner = new SyncRunner(services);
  }

  sources(): SourceSummary[] {
    return this.#services.knowledge.corpus.sources();
  }

  /** Makes the knowledge base match these folders, files and sites. Other sources stay. */
  async ingest(locations: readonly string[], options: RunOptions = {}): Promise<IngestReport> {
    const { chats, publicOnly, baseUrl, dryRun } = options;
    const { spaces } = this.#services.knowledge;
    if (locations.length === 0 || locations.includes('')) {
      throw new UsageError('Name a folder, a file or a URL to ingest.');
    }
    if (baseUrl && !(isWebUrl(baseUrl) && URL.canParse(baseUrl))) {
      throw new UsageError('The base URL should be an http:// or https:// URL.');
    }
    if (baseUrl && locations.some(isRemote)) {
      throw new UsageError(
        "A base URL is for a folder or a file. A site's or a repository's pages have their own addresses.",
      );
    }
    const [names, wanted] = [[...new Set(locations.map(nameOf))], spacesWanted(options)];
    // A source is made private before any of it is read.
    for (const name of wanted && !dryRun ? names : []) await this.place(name, wanted!);
    const chosen = { ...(chats && { chats }), ...(baseUrl !== undefined && { baseUrl }) };
    const site = names.find(isRemote);
    const report = await this.#runner.run(
      () => {
        const selection = { exclude: options.exclude, archives: options.archives, ocr: options.ocr };
        return names.map((name) => ({
          ...this.#request(name, locations, options.tags),
          selection,
          corrections: readCorrections(options),
          options: { needsSecret: false, ...chosen, ...(publicOnly && { publicOnly }) },
        }));
      },
      { ...options, queue: site ? `site:${site}` : 'changes' },
    );
    const stored = sourceOptions(this.#services.knowledge.corpus);
    for (const name of Object.keys(chosen).length > 0 && !dryRun ? names : []) {
      await stored.set(name, { ...stored.get(name), ...chosen });
    }
    for (const name of dryRun ? [] : names) {
      const needsSecret = hasQuerySecret(this.#request(name, locations).location ?? '');
      if (needsSecret === !stored.get(name)?.needsSecret) {
        await stored.set(name, { ...stored.get(name), needsSecret });
      }
    }
    const gone = this.goneFolders();
    const placed = names
      .map((name) => [name, wanted ?? spaces.ofSource(name)] as const)
      .filter(([, own]) => own.length > 0);
    return {
      ...report,
      ...(gone.length > 0 && { goneFolders: gone }),
      ...(placed.length > 0 && { spaces: Object.fromEntries(placed) }),
    };
  }

  /** Puts a source in exactly these spaces, or with none makes it shared. */
  async place(name: string, spaces: readonly string[]): Promise<void> {
    // Another replica may have placed it otherwise, and an unchanged choice is not written again.
    await this.#runner.share();
    await place(this.#services.knowledge, name, spaces);
  }

  /** A replica with no DOCS_PATH is not expected to have the folders that other machines read. */
  goneFolders(): string[] {
    const { knowledge, settings } = this.#services;
    return goneFolders(knowledge.corpus, settings.knowledgeStore === 'local' || !!settings.docsPath);
  }

  /** The locations in DOCS_PATH and spaces.yaml. They may hold credentials. */
  docsLocations(): string[] {
    const { knowledge, settings, listed } = this.#services;
    return [...new Set([...docsLocations(knowledge.corpus, settings.docsPath), ...listed])];
  }

  /** Whether documents are being read, or waiting to be. */
  get reading(): boolean {
    return this.#runner.reading;
  }

  /** The folders and sites that are kept current: those known, and those that DOCS_PATH and spaces.yaml name. */
  followed(): string[] {
    const { knowledge } = this.#services;
    const { revision } = knowledge.corpus.snapshot();
    if (this.#followed?.revision !== revision) {
      this.#followed = { revision, names: followedSources(knowledge.corpus, this.docsLocations()) };
    }
    return this.#followed.names;
  }

  /** Syncs every followed source, and then embeds. One that cannot be read is reported, and stays. */
  async resync(options: Pick<RunOptions, 'automatic'> = {}): Promise<IngestReport> {
    // Another replica may have added a site.
    await this.#runner.share();
    this.#followed = undefined;
    const texts = await Promise.all([
      this.#reread((name) => !isRemote(name), options),
      ...this.#rereadSites(this.followed(), options),
    ]);
    const vectors = await this.fillVectors();
    return mergeReports(vectors ? [...texts, vectors] : texts);
  }

  /** Syncs only the named sources. Their text is published at once, and `fillVectors` embeds it later. */
  async refresh(names: readonly string[]): Promise<IngestReport> {
    const folders = names.filter((name) => !isRemote(name));
    const ofFolders = folders.length > 0 ? [this.#reread((name) => folders.includes(name), {})] : [];
    return mergeReports(await Promise.all([...ofFolders, ...this.#rereadSites(names, {})]));
  }

  /** For a start that syncs nothing. See sources/telegram/earlier-uploads.ts. */
  dropUploadedAttachments(): Promise<number> {
    return this.#runner.inTurn(() => this.#runner.dropUploadedAttachments());
  }

  /** Indexes askonce's own docs. They are removed as soon as any other source is ingested. */
  ingestManual(options: RunOptions): Promise<IngestReport> {
    return this.#runner.run(() => [{ name: join(PACKAGE_ROOT, 'docs'), kind: 'manual', tags: {} }], options);
  }

  /** Embeds the passages that have no vector of the present model. Undefined when there are none. */
  async fillVectors(): Promise<IngestReport | undefined> {
    const { embedder, knowledge } = this.#services;
    const { passages, embeddedWith, vectorsMissing } = knowledge.corpus.snapshot();
    if (!embedder || passages === 0 || (embeddedWith === embedder.id && vectorsMissing === 0)) {
      return undefined;
    }
    return this.#runner.run(() => [], { background: true, queue: 'vectors' });
  }

  /**
   * Adds a file that an admin sent, or replaces the one of that name in the same space. If it cannot be read, gives the
   * reason.
   */
  async upload(
    name: string,
    bytes: Uint8Array,
    chats?: string[],
    space?: string,
  ): Promise<(IngestReport & { path: string }) | string> {
    const { signal, knowledge } = this.#services;
    const into = uploadsOf(knowledge.spaces.known(space)[0]);
    const stored = (path: string) => knowledge.corpus.content(into, path);
    const upload = await readUpload(name, bytes, signal, {
      stored,
      chats,
      admins: this.#services.adminIds(),
    }).finally(releaseReader);
    if ('reason' in upload) {
      for (const path of upload.barred ?? []) {
        if (documentsAt(knowledge.corpus, into, path).length > 0) await this.remove(path, { from: into });
      }
      return upload.reason;
    }
    const { skipped, ...given } = upload;
    const report = await this.#runner.run(() => [{ ...this.#source(into, 'uploads'), ...given }], {
      background: true,
    });
    return { ...report, skipped, path: given.archive?.path ?? given.documents[0]!.path };
  }

  /** Undefined stands for what is shared. It never replaces another upload. */
  async moveUpload(path: string, from: string | undefined, to: string | undefined): Promise<void> {
    const { corpus, spaces } = this.#services.knowledge;
    const [source, into] = [uploadsOf(from), uploadsOf(spaces.known(to)[0])];
    if (source === into) return;
    await this.#runner.share();
    if (documentsAt(corpus, into, path).length > 0) {
      throw new UsageError(`Another upload is named ${into}/${path}. Remove that one first.`);
    }
    const documents = documentsAt(corpus, source, path).map((one) => ({
      path: one,
      content: corpus.content(source, one)!,
    }));
    await this.addUploads(documents, into);
    await this.remove(path, { from: source });
    if (to) await spaces.markNarrowed(into);
  }

  /**
   * Stores documents that are already read. One that names no source goes into the source `into`, or else among the
   * uploads. `into` is created even if it stays empty.
   */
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
    return this.#runner.run(wanted, { background: true });
  }

  /**
   * Removes a source, or else one upload by its file name. With `from`, it removes only a document of that source.
   * Gives the number of documents removed.
   */
  remove(location: string, { from }: { from?: string } = {}): Promise<number> {
    const { knowledge } = this.#services;
    const { corpus } = knowledge;
    return this.#runner.inTurn(async () => {
      await this.#runner.share();
      const sources = from ? [] : this.sources();
      const source = sources.find(({ name }) => name === location || name === nameOf(location));
      const uploads = source || from ? [] : findUploads(corpus, location);
      if (uploads.length > 1) {
        const names = uploads.map(({ fullName }) => fullName).join(', ');
        throw new UsageError(`Several spaces have an upload of that name. Name one of these: ${names}`);
      }
      const { source: holder, path } = uploads[0] ?? { source: from ?? UPLOADS, path: location };
      const drop = documentsAt(corpus, holder, path);
      if (source) {
        await this.#runner.remove(source);
        for (const records of [sourceOptions, selections]) await records(corpus).delete(source.name);
      } else if (drop.length > 0) {
        await publish(corpus, [{ kind: 'update', source: this.#source(holder, 'uploads'), put: [], drop }]);
      } else {
        throw new UsageError(
          `There is no source or upload named ${shownLocation(location)}. \`${commandLine('sources')}\` lists them.`,
        );
      }
      await this.#runner.share();
      return source?.documents ?? drop.length;
    });
  }

  /** Resolves when the running and queued changes have ended. */
  idle(): Promise<void> {
    return this.#runner.idle();
  }

  #source(name: string, kind: Source['kind'], tags?: Tags): Source {
    const known = this.#services.knowledge.corpus.sourceList().find((source) => source.name === name);
    return { name, kind, tags: tags ?? known?.tags ?? {} };
  }

  /** A source's stored name has no credentials, so a repository's come from `given`, or else from DOCS_PATH. */
  #request(name: string, given: readonly string[] = [], tags?: Tags): SourceRequest {
    const source = this.#source(name, isRemote(name) ? 'site' : 'folder', tags);
    const location = [...given, ...this.docsLocations()].find(
      (location) =>
        (gitLocation(location)?.credentials ?? hasQuerySecret(location)) && nameOf(location) === name,
    );
    // Version 0.1 kept a site's token in its name.
    const former = location
      ? this.sources().filter((old) => hasQuerySecret(old.name) && nameOf(old.name) === name)
      : [];
    return { ...source, location, replaces: former.map((old) => old.name) };
  }

  /** Each site is published as soon as it has been read. */
  #rereadSites(names: readonly string[], options: RunOptions): Promise<IngestReport>[] {
    return names
      .filter(isRemote)
      .map((site) => this.#reread((name) => name === site, { ...options, queue: `site:${site}` }));
  }

  #reread(chosen: (name: string) => boolean, options: RunOptions): Promise<IngestReport> {
    const wanted = () => {
      this.#followed = undefined;
      const known = this.#services.knowledge.corpus.sourceNames();
      return this.followed()
        .filter(chosen)
        .map((name) => ({ ...this.#request(name), unlessRemoved: known.includes(name) }));
    };
    return this.#runner.run(wanted, { ...options, textOnly: true, background: true, tolerant: true });
  }
}
