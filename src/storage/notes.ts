import { z } from 'zod';
import { sha256 } from '../platform/hash.js';
import { parseJson } from '../platform/json.js';
import type { Redis } from './redis/connection.js';
import type { State } from './state.js';

/** Where notes are kept. */
export interface NoteStores {
  state: State;
  redis: Redis;
}

/**
 * The ids of these kinds include the bot's id already, so their keys get no bot prefix. Notes from the first release
 * are then still found.
 */
const NAMED_BY_BOT = new Set(['answer', 'message', 'ticket', 'reply', 'delivery']);

/**
 * Short-lived values that any replica of this bot may need next: a conversation, what a button means. They are written to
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
    const shared = parseJson(this.#schema, await redis.attempt(['GET', this.#inRedis(key)]));
    const own = parseJson(this.#schema, this.#local(key));
    return (own && (!shared || own.at >= shared.at) ? own : shared)?.value;
  }

  async set(id: string, value: Value): Promise<void> {
    const { redis, state } = this.#stores;
    const key = this.#key(id);
    // After the clock has stepped back, it must still count as newer than the note that it replaces.
    const at = Math.max(Date.now(), (parseJson(this.#schema, this.#local(key))?.at ?? 0) + 1);
    const note = JSON.stringify({ at, value });
    redis.later(redis.attempt(['SET', this.#inRedis(key), note, 'PX', String(this.#ttlMs)]));
    await state.write(() => this.#store(key, note));
  }

  /** Sets the note unless someone has, and tells whether this call did. */
  async claim(id: string, value: Value): Promise<boolean> {
    const { redis, state } = this.#stores;
    const [key, note] = [this.#key(id), JSON.stringify({ at: Date.now(), value })];
    if (!(await state.write(() => this.#local(key) === undefined && this.#store(key, note)))) return false;
    return (await redis.attempt(['SET', this.#inRedis(key), note, 'NX', 'PX', String(this.#ttlMs)])) !== null;
  }

  #key(id: string): string {
    return `${this.#kind}:${sha256(id)}`;
  }

  #inRedis(key: string): string {
    const { redis } = this.#stores;
    return (NAMED_BY_BOT.has(this.#kind) ? redis.prefix : redis.botPrefix) + key;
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
