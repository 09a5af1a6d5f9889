import { messageOf } from '../platform/errors.js';
import type { Log } from '../platform/log.js';
import type { Settings } from '../platform/settings.js';
import { MINUTE, repeat, SECOND, within, type Repeating } from '../platform/time.js';
import { describeIngest, ingestWarnings } from './describe.js';
import type { Ingestor, IngestReport } from './ingestor.js';

/** Past this, the start goes on, and keywords serve until the vectors are there. */
const EMBEDDING_WAIT_MS = 30 * SECOND;

/** Keeps a serving bot's knowledge base current. All of the work runs in child processes. */
export class SyncScheduler {
  readonly #ingestor: Ingestor;
  readonly #settings: Settings;
  readonly #log: Log;
  readonly #timers: Repeating[] = [];
  #stopped = false;

  constructor(ingestor: Ingestor, settings: Settings, log: Log) {
    this.#ingestor = ingestor;
    this.#settings = settings;
    this.#log = log;
  }

  /** Resolves once there is something to answer from. */
  async start(): Promise<void> {
    const { docsPath, syncInterval, knowledgeStore } = this.#settings;
    const options = { background: true, textOnly: true };
    const onlyManual = this.#ingestor.sources().every(({ kind }) => kind === 'manual');
    if (docsPath) {
      // What was ingested earlier still serves when the source is out of reach today.
      await this.#ingestor.ingest([docsPath], options).then(this.#report, (error) => {
        if (onlyManual) throw new Error(`Cannot sync DOCS_PATH: ${messageOf(error)}`);
        this.#complain(error);
      });
    } else if (onlyManual && knowledgeStore === 'local') {
      this.#log.warn(
        "There is no DOCS_PATH and nothing was ingested, so the answers come from askonce's own manual.",
      );
      await this.#ingestor.ingestManual(options);
    }
    const fill = () => this.#ingestor.fillVectors().then(this.#report, this.#complain);
    await within(EMBEDDING_WAIT_MS, fill()).catch(() =>
      this.#log.info('Embedding goes on in the background.'),
    );
    this.#timers.push(repeat(10 * MINUTE, fill, this.#complain));
    if (syncInterval > 0) {
      this.#timers.push(
        repeat(syncInterval * SECOND, () => this.#ingestor.resync().then(this.#report), this.#complain),
      );
    }
  }

  /** Starts nothing more. Closing the assistant ends the sync in hand. */
  stop(): void {
    this.#stopped = true;
    for (const timer of this.#timers) void timer.stop();
  }

  readonly #report = (report: IngestReport | undefined): void => {
    if (!report) return;
    const [summary, ...details] = describeIngest(report, { skippedShown: 20 }).split('\n');
    const changed = report.added + report.changed + report.removed > 0;
    this.#log[changed ? 'info' : 'debug'](`Synced: ${summary}`);
    for (const line of details) this.#log[line.startsWith('Skipped') ? 'warn' : 'info'](line);
    for (const warning of ingestWarnings(report)) this.#log.warn(warning);
  };

  readonly #complain = (error: unknown): void => {
    if (!this.#stopped) this.#log.error(`Cannot sync: ${messageOf(error)}`);
  };
}
