import type { Corpus } from '../../knowledge/corpus.js';
import { messageOf } from '../../platform/errors.js';
import type { Log } from '../../platform/log.js';
import type { Settings } from '../../platform/settings.js';
import { DAY, DeadlineError, MINUTE, repeat, SECOND, within, type Repeating } from '../../platform/time.js';
import { describeIngest, ingestWarnings } from '../describe.js';
import type { Ingestor, IngestReport } from '../ingestor.js';
import type { SiteSchedule } from './site-schedule.js';
import { isRemote, nameOf } from '../sources/name.js';
import { includedFiles } from '../sources/neighbours.js';
import { FolderWatcher, WATCH_TIMES } from './watcher.js';

/**
 * How long the start waits for a first crawl and for embedding. After that they continue in the background, and
 * searches use keywords until the vectors are there.
 */
const SERVICE_WAITS = { crawlMs: 2 * MINUTE, embeddingMs: 3 * SECOND };
const PATIENT_WAITS = { crawlMs: DAY, embeddingMs: 30 * SECOND };

/** How often each watcher is asked. It decides for itself whether to look at its folder. */
const WATCH_TICK_MS = 250;

interface SchedulerServices {
  ingestor: Ingestor;
  knowledge: { corpus: Corpus };
  siteSchedule: SiteSchedule;
  /** Checks the curated answers again after the documents change, whichever process changed them. */
  review: { check(): Promise<void> };
  settings: Settings;
  log: Log;
}

/** Keeps a serving bot's knowledge base current. Documents are read in child processes. */
export class SyncScheduler {
  readonly #services: SchedulerServices;
  readonly #ingestor: Ingestor;
  readonly #log: Log;
  readonly #timers: Repeating[] = [];
  readonly #watchers = new Map<string, FolderWatcher>();
  /** The sites that are being read, or waiting to be. */
  readonly #crawling = new Set<string>();
  #stopped = false;

  constructor(services: SchedulerServices) {
    this.#services = services;
    this.#ingestor = services.ingestor;
    this.#log = services.log;
  }

  /** Resolves once there is something to answer from. A terminal is `patient`, since no health check waits for it. */
  async start({ patient = false } = {}): Promise<void> {
    const { crawlMs, embeddingMs } = patient ? PATIENT_WAITS : SERVICE_WAITS;
    const { settings, review } = this.#services;
    const { syncInterval } = settings;
    await Promise.all([
      this.#ingestor.dropUploadedAttachments().catch(this.#logFailure),
      this.#firstSync(crawlMs),
    ]);
    if (syncInterval !== 0) {
      await this.#syncFolders().catch(this.#logFailure);
      this.#every(WATCH_TICK_MS, () => this.#watch());
    }
    await within(embeddingMs, this.#fillVectors()).catch(() =>
      this.#log.info('Embedding goes on in the background.'),
    );
    if (this.#stopped) return;
    this.#every(10 * MINUTE, this.#fillVectors);
    if (syncInterval === undefined) {
      await this.#syncSites().catch(this.#logFailure);
      this.#every(MINUTE, () => this.#syncSites());
    } else if (syncInterval > 0) {
      this.#every(syncInterval * SECOND, () => this.#syncAll());
    }
    await review.check().catch(this.#logFailure);
    this.#every(SECOND, () => review.check());
  }

  /** Starts no further syncs. One that is running ends when the assistant closes. */
  stop(): void {
    this.#stopped = true;
    for (const timer of this.#timers) void timer.stop();
    for (const watcher of this.#watchers.values()) watcher.close();
  }

  async #firstSync(crawlMs: number): Promise<void> {
    const { knowledgeStore } = this.#services.settings;
    const options = { background: true, textOnly: true };
    const onlyManual = this.#ingestor.sources().every(({ kind }) => kind === 'manual');
    const locations = this.#ingestor.docsLocations();
    if (locations.length > 0) {
      const results = await Promise.allSettled(
        locations.map((location) =>
          isRemote(location) ? this.#crawlAtStart(location, crawlMs) : this.#readAtStart(location),
        ),
      );
      const faults = results.flatMap((result) =>
        result.status === 'rejected' ? messageOf(result.reason) : [],
      );
      // What was ingested earlier, or from another location, still serves when a source is out of reach today.
      if (onlyManual && faults.length === locations.length) {
        throw new Error(`Cannot sync DOCS_PATH: ${faults.join('; ')}`);
      }
      for (const fault of faults) this.#logFailure(fault);
    } else if (onlyManual && knowledgeStore === 'local') {
      this.#log.warn(
        "There is no DOCS_PATH and nothing was ingested, so the answers come from askonce's own manual.",
      );
      await this.#ingestor.ingestManual(options);
    }
  }

  async #readAtStart(folder: string): Promise<void> {
    // Looked at before it is read, so that an edit made during the reading counts as a change.
    if (this.#services.settings.syncInterval !== 0) await this.#watcherOf(nameOf(folder)).changed();
    this.#report(await this.#ingestor.ingest([folder], { background: true, textOnly: true }));
  }

  /** Only a site that was never read is waited for, and only a failure within that wait can end the start. */
  async #crawlAtStart(site: string, waitMs: number): Promise<void> {
    const isFirst = !this.#ingestor.sources().some(({ name }) => name === nameOf(site));
    this.#crawling.add(nameOf(site));
    const crawl = this.#ingestor
      .ingest([site], { background: true, textOnly: true })
      .then(this.#report)
      .finally(() => this.#crawling.delete(nameOf(site)));
    const goOn = () => void crawl.then(this.#fillVectors, this.#logFailure);
    if (!isFirst) return goOn();
    await within(waitMs, crawl).catch((error: unknown) => {
      if (!(error instanceof DeadlineError)) throw error;
      this.#log.info('The first crawl goes on in the background.');
      goOn();
    });
  }

  async #watch(): Promise<void> {
    if (await this.#syncFolders()) void this.#fillVectors();
  }

  /** Tells whether any had changed. The list is read anew, since another process may add or remove a source. */
  async #syncFolders(): Promise<boolean> {
    const folders = this.#ingestor.followed().filter((name) => !isRemote(name));
    for (const [name, watcher] of this.#watchers) {
      if (folders.includes(name)) continue;
      watcher.close();
      this.#watchers.delete(name);
    }
    const changed: string[] = [];
    for (const name of folders) {
      if (!this.#stopped && (await this.#watcherOf(name).changed())) changed.push(name);
    }
    if (changed.length === 0 || this.#stopped) return false;
    await this.#ingestor.refresh(changed).then(this.#report, (error) => {
      for (const name of changed) this.#watchers.get(name)?.retryLater();
      this.#logFailure(error);
    });
    return true;
  }

  async #syncSites(): Promise<void> {
    this.#crawl(await this.#services.siteSchedule.claimDue());
  }

  async #syncAll(): Promise<void> {
    const names = this.#ingestor.followed();
    this.#crawl(names.filter(isRemote));
    this.#report(await this.#ingestor.refresh(names.filter((name) => !isRemote(name))));
    await this.#fillVectors();
  }

  /** Starts reading those of the sites that are not being read, and does not wait for the end. */
  #crawl(sites: readonly string[]): void {
    for (const site of sites) {
      if (this.#stopped || this.#crawling.has(site)) continue;
      this.#crawling.add(site);
      void this.#ingestor
        .refresh([site])
        .then(this.#report, this.#logFailure)
        .finally(() => this.#crawling.delete(site))
        .then(this.#fillVectors);
    }
  }

  #watcherOf(name: string): FolderWatcher {
    const { settings, knowledge } = this.#services;
    const included = () => includedFiles(knowledge.corpus.documents(name));
    const watcher =
      this.#watchers.get(name) ?? new FolderWatcher(name, settings.dataDir, WATCH_TIMES, included);
    this.#watchers.set(name, watcher);
    return watcher;
  }

  #every(ms: number, work: () => Promise<unknown>): void {
    if (!this.#stopped) this.#timers.push(repeat(ms, work, this.#logFailure));
  }

  readonly #fillVectors = async (): Promise<void> => {
    if (!this.#stopped) await this.#ingestor.fillVectors().then(this.#report, this.#logFailure);
  };

  readonly #report = (report: IngestReport | undefined): void => {
    if (!report) return;
    const [summary, ...details] = describeIngest(report, { skippedShown: 20 }).split('\n');
    const changed = report.added + report.changed + report.removed > 0;
    this.#log[changed ? 'info' : 'debug'](`Synced: ${summary}`);
    for (const line of details) this.#log[line.startsWith('Skipped') ? 'warn' : 'info'](line);
    for (const warning of ingestWarnings(report)) this.#log.warn(warning);
  };

  readonly #logFailure = (error: unknown): void => {
    if (!this.#stopped) this.#log.error(`Cannot sync: ${messageOf(error)}`);
  };
}
