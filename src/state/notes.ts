import { z } from 'zod';
import { sha256 } from '../platform/hash.js';
import { parseJson } from '../platform/json.js';
import { installOf, redisKeyOf, type Backing } from './backing.js';
import { msOf, type NoteKind } from './kind.js';
import { Leases } from './lease.js';

/** `first`: this call made the note. `value` is the one that stands, whoever made it. */
export interface Claim<Value> {
  first: boolean;
  value: Value | undefined;
}

/**
 * Short-lived values that any replica of this bot may need next: a conversation, what a button means. They are written to
 * Redis and to the local file, and the newer copy is read, so an outage loses nothing that this install knew.
 */
export class Notes<Value> {
  readonly #backing: Backing;
  readonly #kind: NoteKind<Value>;
  readonly #schema: z.ZodType<{ at: number; value: Value }>;
  readonly #ttlMs: number;

  constructor(backing: Backing, kind: NoteKind<Value>) {
    this.#backing = backing;
    this.#kind = kind;
    this.#schema = z.object({ at: z.number(), value: kind.schema });
    this.#ttlMs = msOf(kind.retention, backing.settings);
  }

  async get(id: string): Promise<Value | undefined> {
    const [key, inRedis] = this.#keysOf(id);
    const shared = parseJson(this.#schema, await this.#backing.redis.attempt(['GET', inRedis]));
    const own = parseJson(this.#schema, this.#local(key));
    return (own && (!shared || own.at >= shared.at) ? own : shared)?.value;
  }

  async set(id: string, value: Value): Promise<void> {
    const { redis, state } = this.#backing;
    const [key, inRedis] = this.#keysOf(id);
    // After the clock has stepped back, it must still count as newer than the note that it replaces.
    const at = Math.max(Date.now(), (parseJson(this.#schema, this.#local(key))?.at ?? 0) + 1);
    const note = JSON.stringify({ at, value });
    redis.later(redis.attempt(['SET', inRedis, note, 'PX', String(this.#ttlMs)]));
    await state.write(() => this.#store(key, note));
  }

  /** Sets the note unless someone has. Redis decides between replicas, and without it the file does. */
  async claim(id: string, value: Value): Promise<Claim<Value>> {
    const { redis, state } = this.#backing;
    const [key, inRedis] = this.#keysOf(id);
    const note = JSON.stringify({ at: Date.now(), value });
    const taken = (by: string) => ({ first: false, value: parseJson(this.#schema, by)?.value });
    const earlier = this.#local(key);
    if (earlier !== undefined) return taken(earlier);
    const lease = await new Leases(redis).acquire(inRedis, note, this.#ttlMs);
    return state.write(() => {
      const known = this.#local(key);
      if (known === undefined) this.#store(key, lease.kind === 'lost' ? lease.holder : note);
      if (lease.kind === 'lost') return taken(lease.holder);
      // A loser on this DATA_DIR may have stored the winner's note already.
      const isFirst = known === undefined || (lease.kind === 'won' && known === note);
      return isFirst ? { first: true, value } : taken(known);
    });
  }

  #keysOf(id: string): [inFile: string, inRedis: string] {
    const { scope, key } = this.#kind;
    const knowledge = () =>
      this.#backing.settings.knowledgeStore === 'redis' ? '' : installOf(this.#backing);
    const hash = sha256(scope === 'knowledge' ? `${knowledge()}:${id}` : id);
    return [`${key}:${hash}`, `${redisKeyOf(this.#backing, this.#kind)}:${hash}`];
  }

  #local(key: string): string | undefined {
    const sql = 'SELECT note FROM notes WHERE key = ? AND expires > ?';
    return this.#backing.state.get<{ note: string }>(sql, key, Date.now())?.note;
  }

  /** It expires with the copy in Redis, also where another replica wrote that a while ago. */
  #store(key: string, note: string): void {
    const written = Math.min(Date.now(), parseJson(this.#schema, note)?.at ?? Infinity);
    this.#backing.state.run(
      'INSERT OR REPLACE INTO notes VALUES (?, ?, ?)',
      key,
      note,
      written + this.#ttlMs,
    );
  }
}
