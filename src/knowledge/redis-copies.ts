import { UsageError } from '../platform/errors.js';
import type { Health } from '../platform/health.js';
import type { Log } from '../platform/log.js';
import type { Settings } from '../platform/settings.js';
import { MINUTE, SECOND, within } from '../platform/time.js';
import { noticeRestrictions } from '../state/records.js';
import type { Redis } from '../storage/redis/connection.js';
import type { Corpus } from './corpus.js';
import { openBulkRedis, outage, requireRedis } from './replication/bulk-redis.js';
import { SharedCorpus } from './replication/shared-corpus.js';
import { SharedRecords } from './replication/shared-records.js';
import { RecordsLost, WAITING, type Waiting } from './replication/waiting.js';
import { SyncLoop, type Copy } from './sync-loop.js';
import { chooseStore } from './vectors/redis/choose-store.js';
import { IndexCopy } from './vectors/redis/index-copy.js';
import { RedisVectorIndex } from './vectors/redis/redis-vector-index.js';

/** A longer build of the vector index goes on in the background, while retrieval is by keywords. */
const INDEX_WAIT_MS = 2 * SECOND;
/** A look at the index costs several commands. It renews the registry's lease, which lasts three times as long. */
const INDEX_SLOW_POLL_MS = 5 * MINUTE;
const INDEX_TOPIC = 'vectors';
const SHARED_TOPICS = ['knowledge:corpus', 'knowledge:records'] as const;

/** All that the knowledge base keeps in Redis: the shared documents and records, the vector index, or both. */
export class RedisCopies {
  readonly vectors: RedisVectorIndex | undefined;
  readonly #redis: Redis;
  readonly #log: Log;
  readonly #timeoutMs: number;
  /** This file had never read the shared records when it was opened. */
  readonly #isNew: boolean = false;
  readonly waiting: () => Waiting | undefined = () => undefined;
  readonly #shared: SyncLoop[] = [];
  readonly #index: IndexCopy | undefined;

  private constructor(
    corpus: Corpus,
    redis: Redis,
    settings: Settings,
    embedderId: string | undefined,
    log: Log,
  ) {
    this.#redis = redis;
    this.#log = log;
    this.#timeoutMs = settings.redisTimeoutMs;
    if (settings.knowledgeStore === 'redis') {
      const loopOf = (copy: Copy, topic: string) =>
        new SyncLoop(copy, redis, log, { watch: redis.watch(topic), changedHere: () => copy.undelivered() });
      const records = new SharedRecords(corpus.db, redis);
      const recordsLoop = loopOf(records, SHARED_TOPICS[1]);
      const documents = new SharedCorpus(corpus, redis, settings, embedderId, async () => {
        if (records.hasRead()) return;
        // A Redis that refuses this file's own records has still been read.
        await recordsLoop.now().catch((error: unknown) => {
          if (!records.hasRead()) throw error;
        });
      });
      this.#shared = [loopOf(documents, SHARED_TOPICS[0]), recordsLoop];
      this.#isNew = !records.hasRead();
      this.waiting = () => {
        if (!this.#isNew || documents.wasTried) return undefined;
        if (records.hasRead()) return WAITING.documents;
        if (redis.state !== 'up') return WAITING.down;
        return recordsLoop.fault instanceof RecordsLost ? WAITING.lost : WAITING.unread;
      };
    }
    if (settings.vectorIndex === 'redis' && embedderId !== undefined) {
      this.#index = new IndexCopy(corpus, embedderId, redis, settings.redisUrl, () => this.#syncShared());
      let seenRevision = corpus.snapshot().revision;
      const changedHere = () => seenRevision !== (seenRevision = corpus.snapshot().revision);
      const watch = redis.watch(INDEX_TOPIC, INDEX_SLOW_POLL_MS);
      this.vectors = new RedisVectorIndex(
        corpus,
        this.#index,
        new SyncLoop(this.#index, redis, log, { watch, changedHere }),
        this.#timeoutMs,
      );
    }
  }

  /** Catches up if Redis is there. Only a server that can never serve is an error. */
  static async open(
    corpus: Corpus,
    settings: Settings,
    embedderId: string | undefined,
    log: Log,
  ): Promise<RedisCopies> {
    const redis = await openBulkRedis(settings);
    const copies = new RedisCopies(corpus, redis, settings, embedderId, log);
    // A new replica wakes the running ones. If Redis has lost the knowledge, they notice and put it back.
    if (copies.#isNew) for (const topic of SHARED_TOPICS) redis.later(redis.announce(topic));
    try {
      if (settings.vectorIndex === 'redis') await chooseStore(redis, settings.redisUrl);
      if (settings.knowledgeStore === 'redis') await noticeRestrictions(corpus.db);
      await copies.#syncShared();
      if (copies.vectors) await within(INDEX_WAIT_MS, copies.vectors.refresh());
    } catch (error) {
      if (error instanceof UsageError) {
        await copies.#stop();
        throw error;
      }
    }
    const waiting = copies.waiting();
    if (waiting) log.warn(`${waiting.reason} ${waiting.remedy}`);
    return copies;
  }

  reportTo(health: Health): void {
    health.failWhile('sharedKnowledge', () =>
      this.#isNew && this.#shared.some((loop) => !loop.hasSynced)
        ? (this.waiting() ?? WAITING.documents).reason
        : undefined,
    );
    health.warnWhile(
      'knowledgeInRedis',
      () => this.#redis.refusal && `Redis refuses commands: ${this.#redis.refusal}`,
    );
  }

  async share(): Promise<void> {
    await requireRedis(this.#redis);
    try {
      await this.#syncShared();
      await this.vectors?.refresh();
    } catch (error) {
      throw this.#redis.state === 'up' ? error : outage(this.#redis);
    }
  }

  async close(): Promise<void> {
    const owing = this.#shared.filter((loop) => loop.copy.undelivered());
    if (owing.length > 0) {
      // The sync runs even when Redis is down, because it records when the changes were made, which decides later
      // merges.
      if (!(await this.#responds())) await this.#stop();
      const runs = await Promise.allSettled(owing.map((loop) => loop.now()));
      if (runs.some((run) => run.status === 'rejected')) {
        this.#log.warn(
          'Changes to the knowledge may not have reached Redis. The next run with this DATA_DIR delivers them.',
        );
      }
    }
    await this.#stop();
  }

  async #syncShared(): Promise<void> {
    const runs = this.#shared.map((loop) => loop.now());
    await Promise.allSettled(runs);
    await Promise.all(runs);
  }

  async #responds(): Promise<boolean> {
    const patience = Math.max(this.#timeoutMs, SECOND / 2);
    if (!(await this.#redis.comesUp(patience))) return false;
    const ping = this.#redis.call(['EXISTS', `${this.#redis.prefix}knowledge:corpus`]);
    return within(patience, ping).then(
      () => true,
      () => false,
    );
  }

  /** Closing the connection is what ends a run that waits on a frozen server. */
  async #stop(): Promise<void> {
    const stopping = Promise.all([...this.#shared.map((loop) => loop.stop()), this.vectors?.close()]);
    const left = this.#index?.registry.leave().then(() => this.#redis.announce(INDEX_TOPIC));
    if (left) await within(this.#timeoutMs, left).catch(() => {});
    await this.#redis.close();
    await stopping;
  }
}
