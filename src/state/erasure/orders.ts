import { z } from 'zod';
import { sha256 } from '../../platform/hash.js';
import { parseJson } from '../../platform/json.js';
import { DAY } from '../../platform/time.js';
import { readHash, redisKeyOf, writeHash, type Backing } from '../backing.js';
import { defineKind, msOf, NOTE } from '../kind.js';

const orderSchema = z.object({ at: z.number(), marks: z.array(z.string()) });

const ERASURES = defineKind({
  ...NOTE,
  name: 'Hashes of what `erase` removed, for replicas that were away and for `import`.',
  key: 'erasure',
  schema: orderSchema,
  scope: 'bot',
  sharing: 'announced',
  retention: { setting: 'RETENTION_DAYS', ms: (set) => Math.max(366, set.retentionDays) * DAY },
});

const APART = defineKind({
  ...NOTE,
  name: 'That this `DATA_DIR` has worked without Redis, and may have missed an erasure.',
  key: 'erasure-missed',
  schema: z.literal(true),
  scope: 'bot',
  sharing: 'none',
  retention: ERASURES.retention,
});

const heldSchema = orderSchema.extend({
  /** Later than `at` where this DATA_DIR went on working before it heard of the order. */
  until: z.number(),
  /** Whether the files of this DATA_DIR are clean. */
  done: z.boolean(),
  /** Whether it is for this DATA_DIR to clean Redis. */
  owesRedis: z.boolean(),
});

/** An erasure that every replica is to carry out, with how far this one has got. It holds no text. */
export type Order = z.infer<typeof heldSchema> & { id: string };

const IS_ORDER = `key BETWEEN '${ERASURES.key}:' AND '${ERASURES.key};'`;

/** The erasures of a bot, in state.db and in a hash in Redis. Each copy takes what it lacks. */
export class Orders {
  readonly #backing: Backing;
  readonly #keptMs: number;

  constructor(backing: Backing) {
    this.#backing = backing;
    this.#keptMs = msOf(ERASURES.retention, backing.settings);
  }

  ids(): string[] {
    return this.#rows('key').map((key) => key.slice(ERASURES.key.length + 1));
  }

  all(): Order[] {
    return this.#rows('note').flatMap((note) => {
      const held = parseJson(heldSchema, note);
      return held ? { ...held, id: idOf(held) } : [];
    });
  }

  async add(marks: readonly string[]): Promise<Order> {
    const order = { at: Date.now(), marks: [...new Set(marks)] };
    return this.save({ ...order, id: idOf(order), until: order.at, done: false, owesRedis: true });
  }

  async save(order: Order): Promise<Order> {
    const { state } = this.#backing;
    const row = [
      `${ERASURES.key}:${order.id}`,
      JSON.stringify(heldSchema.parse(order)),
      order.at + this.#keptMs,
    ];
    await state.write(() => state.run('INSERT OR REPLACE INTO notes VALUES (?, ?, ?)', ...row));
    return order;
  }

  /** Call while Redis is down. It is stored, because the process may end before Redis is back. */
  async noteApart(): Promise<void> {
    const { state } = this.#backing;
    if (this.#isApart()) return;
    const row = [APART.key, 'true', Date.now() + this.#keptMs];
    await state.write(() => state.run('INSERT OR REPLACE INTO notes VALUES (?, ?, ?)', ...row));
  }

  /**
   * Tells whether Redis answered. An order that comes after a time apart also covers what was stored meanwhile.
   * `wasApart` is for an outage that was too short to be noted.
   */
  async exchange(wasApart: boolean): Promise<boolean> {
    const { state } = this.#backing;
    const [isNoted, now] = [this.#isApart(), Date.now()];
    const key = redisKeyOf(this.#backing, ERASURES);
    const shared = await readHash(this.#backing, key);
    if (!shared) return false;
    const known = new Set(this.ids());
    for (const [id, json] of shared) {
      const order = parseJson(orderSchema, json);
      if (!order || order.at + this.#keptMs <= Date.now()) {
        await this.#backing.redis.attempt(['HDEL', key, id]);
      } else if (!known.has(id)) {
        await this.save({
          ...order,
          id,
          until: Math.max(order.at, isNoted || wasApart ? now : 0),
          done: false,
          owesRedis: false,
        });
      }
    }
    if (isNoted) await state.write(() => state.run('DELETE FROM notes WHERE key = ?', APART.key));
    const lacking = this.all()
      .filter(({ id }) => !shared.has(id))
      .map((order): [string, string] => [order.id, JSON.stringify(orderSchema.parse(order))]);
    return lacking.length === 0 || writeHash(this.#backing, key, lacking, this.#keptMs);
  }

  #isApart(): boolean {
    return this.#backing.state.get('SELECT 1 FROM notes WHERE key = ?', APART.key) !== undefined;
  }

  #rows(column: 'key' | 'note'): string[] {
    const sql = `SELECT ${column} AS text FROM notes WHERE ${IS_ORDER} AND expires > ?`;
    return this.#backing.state.all<{ text: string }>(sql, Date.now()).map(({ text }) => text);
  }
}

const idOf = ({ at, marks }: z.infer<typeof orderSchema>) => sha256(at, marks);
