import { dirname } from 'node:path';
import { runInChild, siblingModule } from '../../platform/concurrency/child.js';
import type { ConnectionSettings, Redis } from '../../storage/redis/connection.js';
import type { Corpus } from '../corpus.js';
import type { Copy } from '../sync-loop.js';
import { agreement, exchange, restrictionsOf } from './exchange.js';
import { noticeChanges } from './local-catalog.js';
import { takesVectors } from './mirror.js';
import { SharedHash } from './shared-hash.js';

export interface ExchangeJob {
  settings: ConnectionSettings & { dataDir: string };
  embedderId: string | undefined;
}

/** Up to here an exchange is quicker than starting a process for it, and too short to hold up a question. */
const FEW_PASSAGES = 30;

/** Watches the file and Redis for a change of documents or vectors, and runs an exchange when there is one. */
export class SharedCorpus implements Copy {
  readonly name = 'the shared documents';
  readonly #corpus: Corpus;
  readonly #redis: Redis;
  readonly #job: ExchangeJob;
  readonly #requireRecords: () => Promise<void>;
  #noticed = 0;
  /** Whether a sync has got past `requireRecords` and ended, well or not. */
  wasTried = false;

  /** No documents come or go before `requireRecords` has resolved. */
  constructor(
    corpus: Corpus,
    redis: Redis,
    settings: ConnectionSettings,
    embedderId: string | undefined,
    requireRecords: () => Promise<void>,
  ) {
    this.#requireRecords = requireRecords;
    this.#corpus = corpus;
    this.#redis = redis;
    this.#job = { settings: { ...settings, dataDir: dirname(corpus.db.path) }, embedderId };
  }

  undelivered(): boolean {
    const { revision, restrictions } = agreement.load(this.#corpus.db);
    return revision !== this.#corpus.snapshot().revision || restrictions !== restrictionsOf(this.#corpus);
  }

  async sync(signal: AbortSignal): Promise<void> {
    const corpus = this.#corpus;
    const { embedderId } = this.#job;
    // Changes are dated before Redis is asked, so that a removal made during an outage keeps the time when it was
    // made.
    if (this.undelivered() && this.#noticed !== corpus.snapshot().revision) {
      this.#noticed = (await corpus.db.write(() => noticeChanges(corpus, embedderId))).revision;
    }
    await this.#requireRecords();
    await this.#exchangeIfChanged(signal).finally(() => (this.wasTried = true));
  }

  async #exchangeIfChanged(signal: AbortSignal): Promise<void> {
    const [corpus, { embedderId }] = [this.#corpus, this.#job];
    const hash = new SharedHash(this.#redis, 'corpus', corpus.db);
    const [version, passages] = await hash.open('version', 'passages');
    const agreed = agreement.load(corpus.db);
    const local = corpus.snapshot();
    const lacksVectors =
      agreed.space && agreed.space !== local.embeddedWith && takesVectors(agreed.space, embedderId);
    const isInStep = agreed.version === (version ?? '') && !this.undelivered() && !hash.isFormatTooLow;
    if (isInStep && !lacksVectors) return;

    signal.throwIfAborted();
    if (Math.max(local.passages, Number(passages)) <= FEW_PASSAGES) {
      return exchange(corpus, this.#redis, embedderId);
    }
    await runInChild<ExchangeJob, void>(siblingModule(import.meta.url, 'exchange-child'), this.#job, {
      signal,
    });
  }
}
