import { z } from 'zod';
import { parseJson } from '../../platform/json.js';
import type { Redis } from '../../storage/redis/connection.js';
import type { Sqlite } from '../../storage/sqlite.js';
import { batches } from '../../platform/concurrency/batches.js';
import {
  expiredTombstones,
  forgetTombstones,
  mergeRecords,
  recordRowSchema,
  type RecordRow,
} from '../../state/records.js';
import type { Copy } from '../sync-loop.js';
import { commitsAt, retryingConflicts, SharedHash, type Condition, type Field } from './shared-hash.js';
import { storedValue } from './stored-value.js';
import { RecordsLost } from './waiting.js';
import { FORMATS } from '../../storage/formats.js';

const ROWS_PER_TURN = 200;
/** A replica that is further behind than this reads every record instead. */
const LOGGED_COMMITS = 500;

const logEntry = z.object({ from: z.string(), to: z.string(), fields: z.array(z.string()) });
const positionSchema = z.object({ head: z.string(), revision: z.number() });
type Position = z.output<typeof positionSchema>;

/** The file has all that Redis had at `head`, and Redis then had all of the file up to `revision`. */
const position = storedValue('records', positionSchema, { head: '', revision: 0 });

const fieldOf = ({ kind, key }: RecordRow) => `record:${JSON.stringify([kind, key])}`;
const encode = ({ kind, key, value, changedAt }: RecordRow) =>
  JSON.stringify({ kind, key, value, changedAt });

/**
 * Each commit is logged with the head that it follows. A replica whose own head is not on that chain knows that
 * Redis lost something, and compares every record.
 */
export class SharedRecords implements Copy {
  readonly name = 'the shared records';
  readonly #db: Sqlite;
  readonly #hash: SharedHash;
  readonly #documents: SharedHash;
  #hasRead = false;

  constructor(db: Sqlite, redis: Redis) {
    this.#db = db;
    this.#hash = new SharedHash(redis, 'records', db);
    this.#documents = new SharedHash(redis, 'corpus', db);
  }

  /** Whether this file has ever held all the shared records, which say who may see what. */
  hasRead(): boolean {
    return (this.#hasRead ||= position.isSaved(this.#db));
  }

  undelivered(): boolean {
    return !!this.#db.get('SELECT 1 FROM records WHERE revision > ?', position.load(this.#db).revision);
  }

  sync(signal: AbortSignal): Promise<void> {
    return retryingConflicts(async () => {
      let at = position.load(this.#db);
      const isFirst = !this.hasRead();
      await (isFirst ? this.#openWhole() : this.#hash.open());
      if (isFirst || at.head !== this.#hash.head) {
        const caughtUp = await this.#followLog(at.head);
        if (!caughtUp) await this.#takeAll();
        at = await this.#save(caughtUp ? at.revision : 0);
      }
      for (let next; (next = await this.#deliverAfter(at.revision)); at = next) signal.throwIfAborted();
      if (this.#hash.isFormatTooLow) {
        await this.#commit([], []);
        await this.#save(at.revision);
      }
      await this.#forgetExpired(at.revision);
    });
  }

  /** A Redis that has evicted a closed bot's records must not pass for an open bot's. The documents' format tells. */
  async #openWhole(): Promise<void> {
    await this.#documents.open();
    await this.#hash.open();
    if (this.#documents.format > Math.max(this.#hash.format, FORMATS.nothing.redis)) throw new RecordsLost();
  }

  /** False where the log does not lead from `head` to the present. */
  async #followLog(head: string): Promise<boolean> {
    const behind = commitsAt(this.#hash.head) - commitsAt(head);
    if (head === '' || behind <= 0 || behind > LOGGED_COMMITS) return false;
    const changed = new Set<string>();
    for (let left = behind; left > 0; left -= 20) {
      const wanted = Array.from({ length: Math.min(left, 20) }, (_, i) => `log:${commitsAt(head) + i + 1}`);
      for (const text of await this.#hash.read(wanted)) {
        const entry = parseJson(logEntry, text);
        if (entry?.from !== head) return false;
        head = entry.to;
        for (const field of entry.fields) changed.add(field);
      }
    }
    for (const fields of batches(changed, ROWS_PER_TURN)) await this.#take(fields);
    return head === this.#hash.head;
  }

  /**
   * Redis is at the head that was opened, or at one that follows from it. An older copy may stand in for a moment, as
   * in a failover and back. What was read from that would pass for the opened head, and never be read again.
   */
  #nothingLost(): Condition {
    const opened = this.#hash.head;
    return {
      fields: ['head', `log:${commitsAt(opened)}`],
      holds: ([head, entry]) => opened === '' || head === opened || parseJson(logEntry, entry)?.to === opened,
    };
  }

  async #takeAll(): Promise<void> {
    for await (const fields of this.#hash.names('record:*', this.#nothingLost())) await this.#take(fields);
  }

  async #take(fields: string[]): Promise<void> {
    if (fields.length === 0) return;
    const texts = await this.#hash.readIf(this.#nothingLost(), fields);
    const rows = texts.flatMap((text) => parseJson(recordRowSchema, text) ?? []);
    if (rows.length > 0) await mergeRecords(this.#db, rows);
  }

  /** Delivers one batch, if there is one. All of Redis has been merged, so a row that differs is the later. */
  async #deliverAfter(revision: number): Promise<Position | undefined> {
    const rows = this.#db.all<RecordRow & { revision: number }>(
      'SELECT kind, key, value, changed_at AS changedAt, revision FROM records WHERE revision > ? ORDER BY revision LIMIT ?',
      revision,
      ROWS_PER_TURN,
    );
    if (rows.length === 0) return undefined;
    const theirs = await this.#hash.readAtHead(rows.map(fieldOf));
    const news = rows
      .map((row): Field => [fieldOf(row), encode(row)])
      .filter(([, text], i) => text !== theirs[i]);
    if (news.length > 0) await this.#commit(news, []);
    return this.#save(rows.at(-1)!.revision);
  }

  async #forgetExpired(revision: number): Promise<void> {
    const expired = expiredTombstones(this.#db);
    if (expired.length === 0) return;
    const fields = expired.map(fieldOf);
    if ((await this.#hash.readAtHead(fields)).some(Boolean)) await this.#commit([], fields);
    await forgetTombstones(this.#db, expired);
    await this.#save(revision);
  }

  #commit(news: Field[], drop: string[]): Promise<void> {
    const to = this.#hash.nextHead();
    const entry = JSON.stringify({ from: this.#hash.head, to, fields: news.map(([field]) => field) });
    const trimmed = commitsAt(to) > LOGGED_COMMITS ? [`log:${commitsAt(to) - LOGGED_COMMITS}`] : [];
    return this.#hash.commit([...news, [`log:${commitsAt(to)}`, entry]], [...drop, ...trimmed], to);
  }

  async #save(revision: number): Promise<Position> {
    const at = { head: this.#hash.head, revision };
    await this.#db.write(() => position.save(this.#db, at));
    return at;
  }
}
