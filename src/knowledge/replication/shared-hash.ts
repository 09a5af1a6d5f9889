import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { UsageError } from '../../platform/errors.js';
import { sleep } from '../../platform/time.js';
import type { Redis } from '../../storage/redis/connection.js';
import { batches } from '../../platform/concurrency/batches.js';
import { FORMATS, newestFormat, restrictionOf } from '../../storage/formats.js';
import type { Sqlite } from '../../storage/sqlite.js';

export type Field = readonly [name: string, value: string | Buffer];

/** What must be true of some fields at the very moment of a read, which is otherwise a Conflict. */
export interface Condition {
  fields: string[];
  holds(values: (string | null)[]): boolean;
}

const ATTEMPTS = 20;
const CHECKS_PER_CALL = 2000;
const texts = z.array(z.string().nullable());
const buffers = z.array(z.instanceof(Buffer).nullable());
const scanPage = z.tuple([z.string(), z.array(z.string()), texts]);

// ARGV: the expected head, the numbers of needed and of dropped fields, those fields, and then names and values to
// set. Deletions come first, because a Redis that is out of memory lets a script go on once it has written something.
const WRITE = `
  if (redis.call('HGET', KEYS[1], 'head') or '') ~= ARGV[1] then return 0 end
  local drops = 4 + tonumber(ARGV[2])
  local sets = drops + tonumber(ARGV[3])
  for i = 4, drops - 1 do
    if redis.call('HEXISTS', KEYS[1], ARGV[i]) == 0 then return 0 end
  end
  for i = drops, sets - 1 do redis.call('HDEL', KEYS[1], ARGV[i]) end
  for i = sets, #ARGV, 2 do redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
  return 1`;
const ABSENT = `
  local absent = {}
  for _, field in ipairs(ARGV) do
    if redis.call('HEXISTS', KEYS[1], field) == 0 then absent[#absent + 1] = field end
  end
  return absent`;
// ARGV: the cursor, the pattern, and fields to read as well. HSCAN has no NOVALUES before Redis 7.4.
const NAMES = `
  local page, names = redis.call('HSCAN', KEYS[1], ARGV[1], 'MATCH', ARGV[2], 'COUNT', 200), {}
  for i = 1, #page[2], 2 do names[#names + 1] = page[2][i] end
  return {page[1], names, #ARGV > 2 and redis.call('HMGET', KEYS[1], unpack(ARGV, 3)) or {}}`;

/** Redis or the SQLite file changed under an exchange, which should start again. */
export class Conflict extends Error {
  override readonly message = 'it keeps changing, or Redis keeps evicting it';
}

export async function retryingConflicts(work: () => Promise<void>): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Conflict) || attempt === ATTEMPTS) throw error;
      await sleep(Math.random() * 10 * attempt);
    }
  }
}

/**
 * One Redis hash, as of one value of its `head` field. Being one key, it is evicted, rolled back and moved between
 * cluster nodes whole. Every write is conditional on the head, and no head is used twice.
 */
export class SharedHash {
  /** `<count of commits>:<random>`, or empty when there is no hash. */
  head = '';
  /** As of the head, or 0 when there is no hash. */
  format = 0;
  readonly #db: Sqlite;
  readonly #redis: Redis;
  readonly #key: string;

  /** `db` is the file whose data the commits carry. */
  constructor(redis: Redis, name: 'corpus' | 'records', db: Sqlite) {
    this.#db = db;
    this.#redis = redis;
    this.#key = `${redis.prefix}knowledge:${name}`;
  }

  /** Moves to the present head, and reads these fields as of it. */
  async open(...fields: string[]): Promise<(string | null)[]> {
    const [format, head, ...values] = await this.read(['format', 'head', ...fields]);
    if (Number(format) > newestFormat('redis')) {
      throw new UsageError(
        `${this.#key} in Redis has format ${Number(format)}, and this release reads up to ${newestFormat('redis')}. ` +
          'Upgrade askonce, or set another REDIS_PREFIX.',
      );
    }
    this.head = head ?? '';
    this.format = Number(format) || 0;
    return values;
  }

  /** Whether it lets in a release that the file's data must be kept from. Any commit mends that. */
  get isFormatTooLow(): boolean {
    return this.head !== '' && this.format < this.#formatNeeded();
  }

  async read(fields: string[]): Promise<(string | null)[]> {
    return fields.length > 0 ? texts.parse(await this.#redis.call(['HMGET', this.#key, ...fields])) : [];
  }

  async readBytes(fields: string[]): Promise<(Buffer | null)[]> {
    return buffers.parse(await this.#redis.call(['HMGET', this.#key, ...fields], { binary: true }));
  }

  /** As `read`, but a Conflict if the head has moved. */
  readAtHead(fields: string[]): Promise<(string | null)[]> {
    return this.readIf({ fields: ['head'], holds: ([head]) => (head ?? '') === this.head }, fields);
  }

  async readIf(condition: Condition, fields: string[]): Promise<(string | null)[]> {
    const values = await this.read([...condition.fields, ...fields]);
    if (!condition.holds(values.splice(0, condition.fields.length))) throw new Conflict();
    return values;
  }

  async absent(fields: string[]): Promise<string[]> {
    return z.array(z.string()).parse(await this.#script(ABSENT, fields));
  }

  async size(): Promise<number> {
    return z.number().parse(await this.#redis.call(['HLEN', this.#key]));
  }

  /** Batches of the names of the fields that match a glob. */
  async *names(pattern: string, condition?: Condition): AsyncIterable<string[]> {
    let cursor = '0';
    do {
      const page = await this.#script(NAMES, [cursor, pattern, ...(condition?.fields ?? [])]);
      const [next, names, values] = scanPage.parse(page);
      if (condition && !condition.holds(values)) throw new Conflict();
      yield names;
      cursor = next;
    } while (cursor !== '0');
  }

  /** Adds fields that nothing refers to yet. The head stays, so that writers can stage side by side. */
  stage(fields: Field[]): Promise<void> {
    return this.#write(fields, []);
  }

  nextHead(): string {
    return `${commitsAt(this.head) + 1}:${randomUUID()}`;
  }

  commit(fields: Field[], drop: string[] = [], head = this.nextHead()): Promise<void> {
    return this.#commit(fields, drop, head, []);
  }

  /**
   * Commits only if the `needed` fields are there, since a rollback can undo staging and leave the head as it was.
   * List them in the order of their writing. The commit itself checks the last ones, and a rollback that comes after
   * the check of the others takes those last ones too.
   */
  async commitIfHeld(needed: string[], fields: Field[], drop: string[]): Promise<void> {
    for (const earlier of batches(needed.slice(0, -CHECKS_PER_CALL), CHECKS_PER_CALL)) {
      if ((await this.absent(earlier)).length > 0) throw new Conflict();
    }
    await this.#commit(fields, drop, this.nextHead(), needed.slice(-CHECKS_PER_CALL));
  }

  async #commit(fields: Field[], drop: string[], head: string, needed: string[]): Promise<void> {
    const format = Math.max(this.format, this.#formatNeeded());
    await this.#write([...fields, ['format', String(format)], ['head', head]], drop, needed);
    [this.head, this.format] = [head, format];
    await this.#redis.announce(this.#key.slice(this.#redis.prefix.length));
  }

  #formatNeeded(): number {
    return FORMATS[restrictionOf(this.#db)].redis;
  }

  async #write(fields: Field[], drop: string[], needed: string[] = []): Promise<void> {
    const counts = [String(needed.length), String(drop.length)];
    const written = await this.#script(WRITE, [this.head, ...counts, ...needed, ...drop, ...fields.flat()]);
    if (written !== 1) throw new Conflict();
  }

  #script(source: string, args: (string | Buffer)[]): Promise<unknown> {
    return this.#redis.call(['EVAL', source, '1', this.#key, ...args]);
  }
}

export const commitsAt = (head: string): number => parseInt(head) || 0;
