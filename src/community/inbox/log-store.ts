import { z } from 'zod';
import { ANSWER_KINDS } from '../../pipeline/answer/answer.js';
import { ownTurn } from '../../platform/concurrency/own-turn.js';
import { parseJson } from '../../platform/json.js';
import { DAY, MINUTE } from '../../platform/time.js';
import type { NoteStores } from '../../storage/notes.js';

const common = { id: z.string(), at: z.number().int().min(0).max(8e15), hash: z.string() };

export const askingSchema = z.object({
  ...common,
  type: z.literal('question'),
  question: z.string(),
  answer: z.string(),
  sources: z.array(z.object({ title: z.string(), path: z.string(), url: z.string().optional() })),
  outcome: z.enum([...ANSWER_KINDS, 'unsupported', 'failed']),
  cache: z.string(),
  /** Askings within a moment of each other that got the same answer are one entry. */
  times: z.number(),
});

export const entrySchema = z.discriminatedUnion('type', [
  askingSchema,
  z.object({ ...common, type: z.enum(['up', 'down']) }),
]);

export type Asking = z.infer<typeof askingSchema>;
export type Entry = z.infer<typeof entrySchema>;

export const MAX_ENTRIES = 10_000;
const BATCH = 200;
/** Covers the wait before a replica sends an entry, and small differences between clocks. */
const OVERLAP_MS = MINUTE;

/** Text as the log's search compares it. NULs are removed because the SQLite driver cuts text at the first one. */
export const searchable = (text: string): string => text.normalize('NFKC').toLowerCase().replaceAll('\0', '');

/**
 * The question log's entries, in state.db and in a sorted set in Redis. An entry never changes, so copies are merged
 * by adding what each lacks. Entries are sent as they are written, and read only when someone looks at the log.
 */
export class LogStore {
  readonly #stores: NoteStores;
  readonly #keptMs: number;
  #mayHaveUnshared = true;
  #grown = false;
  #readAt: number | undefined;
  /** How many more entries Redis had after the last full exchange, as when replicas keep them for different times. */
  #settledSurplus = 0;
  #exchanging: Promise<void> | undefined;

  constructor(stores: NoteStores, retentionDays: number) {
    this.#stores = stores;
    this.#keptMs = retentionDays * DAY;
  }

  /** The time of the oldest entry that may be shown. */
  get oldest(): number {
    return Date.now() - this.#keptMs;
  }

  async add(entries: readonly Entry[], shared = false): Promise<void> {
    const { state } = this.#stores;
    const kept = entries.filter(({ at }) => at >= this.oldest);
    if (kept.length === 0) return;
    await state.write(() => {
      for (const entry of kept) {
        const [times, words] =
          entry.type === 'question' ? [entry.times, searchable(entry.question)] : [1, ''];
        const { id, at, hash, type } = entry;
        // Parsing puts the fields in one order, so that Redis knows an entry that it is sent again.
        const body = JSON.stringify(entrySchema.parse(entry));
        const row = [id, at, hash, type, times, Number(shared), words, body];
        state.run('INSERT OR IGNORE INTO question_log VALUES (?, ?, ?, ?, ?, ?, ?, ?)', ...row);
      }
      this.#dropSurplus();
    });
    this.#mayHaveUnshared ||= !shared;
  }

  /** Oldest first. */
  all(): Entry[] {
    return this.#stores.state
      .all<{ body: string }>('SELECT body FROM question_log WHERE at >= ? ORDER BY at, id', this.oldest)
      .flatMap(({ body }) => parseJson(entrySchema, body) ?? []);
  }

  /**
   * Cuts the time from `from` to `to` into spans of about 200 entries, newest first, and gives each in a turn of the
   * event loop of its own. Both ends of a span belong to it.
   */
  async *spans(from: number, to = Number.MAX_SAFE_INTEGER): AsyncIterable<[from: number, to: number]> {
    const sql = 'SELECT at FROM question_log WHERE at BETWEEN ? AND ? ORDER BY at DESC LIMIT 1 OFFSET ?';
    for (let end = to; end >= from;) {
      await ownTurn();
      const start = this.#stores.state.get<{ at: number }>(sql, from, end, BATCH - 1)?.at ?? from;
      yield [start, end];
      end = start - 1;
    }
  }

  /** Sends Redis the entries that it has not been sent. With none, it sends nothing. */
  async send(): Promise<void> {
    const { state, redis } = this.#stores;
    while (this.#mayHaveUnshared && redis.state === 'up') {
      const rows = state.all<{ id: string; at: number; body: string }>(
        'SELECT id, at, body FROM question_log WHERE shared = 0 LIMIT ?',
        BATCH,
      );
      if (rows.length === 0) return void (this.#mayHaveUnshared = false);
      const [size] = await Promise.all([
        redis.attempt(['ZADD', this.#key, ...rows.flatMap(({ at, body }) => [String(at), body])]),
        redis.attempt(['ZREMRANGEBYRANK', this.#key, '0', String(-MAX_ENTRIES - 1)]),
        redis.attempt(['PEXPIRE', this.#key, String(this.#keptMs)]),
      ]);
      if (size === undefined) return;
      this.#grown = true;
      await state.write(() =>
        rows.forEach(({ id }) => state.run('UPDATE question_log SET shared = 1 WHERE id = ?', id)),
      );
    }
  }

  /** Takes in the other replicas' entries. While Redis is down, the file serves as it is. */
  exchange(): Promise<void> {
    return (this.#exchanging ??= this.#exchange().finally(() => (this.#exchanging = undefined)));
  }

  async forgetExpired(): Promise<void> {
    const { state, redis } = this.#stores;
    const changes = await this.#change('DELETE FROM question_log', 0, this.oldest - 1);
    if (changes > 0) state.eraseSoon();
    if (changes === 0 && !this.#grown) return;
    this.#grown =
      (await redis.attempt(['ZREMRANGEBYSCORE', this.#key, '-inf', `(${this.oldest}`])) === undefined;
  }

  get #key(): string {
    return `${this.#stores.redis.botPrefix}question-log`;
  }

  /** Runs the statement on the entries of that time, in steps. Gives the number that it changed. */
  async #change(statement: string, from: number, to?: number): Promise<number> {
    const { state } = this.#stores;
    let changes = 0;
    for await (const span of this.spans(from, to)) {
      changes += await state.write(() => state.run(`${statement} WHERE at BETWEEN ? AND ?`, ...span).changes);
    }
    return changes;
  }

  #dropSurplus(): void {
    this.#stores.state.run(
      'DELETE FROM question_log WHERE rowid IN (SELECT rowid FROM question_log ORDER BY at DESC LIMIT -1 OFFSET ?)',
      MAX_ENTRIES,
    );
  }

  async #exchange(): Promise<void> {
    await this.send();
    const started = Date.now();
    if (!(await this.#read((this.#readAt ?? started) - OVERLAP_MS))) return;
    this.#readAt = started;
    // Older entries differ after an outage, an import or a restart, or when Redis was emptied.
    const surplus = await this.#surplus(started - OVERLAP_MS);
    if (surplus === undefined || surplus === 0 || surplus === this.#settledSurplus) return;
    if (!(await this.#read(this.oldest))) return;
    if (((await this.#surplus(started - OVERLAP_MS)) ?? 0) < 0) {
      await this.#change('UPDATE question_log SET shared = 0', 0);
      this.#mayHaveUnshared = true;
      await this.send();
    }
    if (!this.#mayHaveUnshared) this.#settledSurplus = (await this.#surplus(started - OVERLAP_MS)) ?? 0;
  }

  /** How many more entries up to that time Redis has than the file. */
  async #surplus(until: number): Promise<number | undefined> {
    const { state, redis } = this.#stores;
    const range = [this.oldest, until];
    const shared = await redis.attempt<number>(['ZCOUNT', this.#key, ...range.map(String)]);
    const sql = 'SELECT count(*) AS own FROM question_log WHERE at BETWEEN ? AND ?';
    return shared === undefined ? undefined : shared - state.get<{ own: number }>(sql, ...range)!.own;
  }

  /** Tells whether Redis gave them all. */
  async #read(from: number): Promise<boolean> {
    for (let offset = 0; ; offset += BATCH) {
      const range = [String(from), '+inf', 'LIMIT', String(offset), String(BATCH)];
      const bodies = await this.#stores.redis.attempt<string[]>(['ZRANGEBYSCORE', this.#key, ...range]);
      if (!bodies) return false;
      await this.add(
        bodies.flatMap((body) => parseJson(entrySchema, body) ?? []),
        true,
      );
      if (bodies.length < BATCH) return true;
    }
  }
}
