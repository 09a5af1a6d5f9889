import { z } from 'zod';
import { sha256 } from '../platform/hash.js';
import { parseJson } from '../platform/json.js';
import type { Redis } from './redis/connection.js';
import type { Sqlite } from './sqlite.js';

/** Where notes are kept. */
export interface NoteStores {
  state: Sqlite;
  redis: Redis;
}

/**
 * Short-lived values that any replica may need next: a conversation, what a button means. They are written to
 * Redis and to the local file, and the newer copy is read, so an outage loses nothing that this install knew.
 */
export class Notes<Value> {
  readonly #stores: NoteStores;
  readonly #kind: string;
  readonly #schema: z.ZodType<{ at: number; value: Value }>;
  readonly #ttlMs: number;

  constructor(stores: NoteStores, kind: string, schema: z.ZodType<Value>, ttlMs: number) {
    this.#stores = stores;
    this.#kind = kind;
    this.#schema = z.object({ at: z.number(), value: schema });
    this.#ttlMs = ttlMs;
  }

  async get(id: string): Promise<Value | undefined> {
    const { redis } = this.#stores;
    const key = this.#key(id);
    const shared = parseJson(this.#schema, await redis.attempt(['GET', redis.prefix + key]));
    const own = parseJson(this.#schema, this.#local(key));
    return (own && (!shared || own.at >= shared.at) ? own : shared)?.value;
  }

  async set(id: string, value: Value): Promise<void> {
    const { redis, state } = this.#stores;
    const [key, note] = [this.#key(id), JSON.stringify({ at: Date.now(), value })];
    redis.later(redis.attempt(['SET', redis.prefix + key, note, 'PX', String(this.#ttlMs)]));
    await state.write(() => this.#store(key, note));
  }

  /** Sets the note unless someone has, and tells whether this call did. */
  async claim(id: string, value: Value): Promise<boolean> {
    const { redis, state } = this.#stores;
    const [key, note] = [this.#key(id), JSON.stringify({ at: Date.now(), value })];
    if (!(await state.write(() => this.#local(key) === undefined && this.#store(key, note)))) return false;
    return (await redis.attempt(['SET', redis.prefix + key, note, 'NX', 'PX', String(this.#ttlMs)])) !== null;
  }

  #key(id: string): string {
    return `${this.#kind}:${sha256(id)}`;
  }

  #local(key: string): string | undefined {
    return this.#stores.state.get<{ note: string }>(
      'SELECT note FROM notes WHERE key = ? AND expires > ?',
      key,
      Date.now(),
    )?.note;
  }

  #store(key: string, note: string): true {
    this.#stores.state.run(
      'INSERT OR REPLACE INTO notes VALUES (?, ?, ?)',
      key,
      note,
      Date.now() + this.#ttlMs,
    );
    return true;
  }
}

export async function dropExpiredNotes(state: Sqlite): Promise<void> {
  await state.write(() => state.run('DELETE FROM notes WHERE expires <= ?', Date.now()));
}
