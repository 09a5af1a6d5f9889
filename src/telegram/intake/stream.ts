import { parseJson } from '../../platform/json.js';
import { DAY, SECOND } from '../../platform/time.js';
import type { Redis } from '../../storage/redis/connection.js';
import { updateSchema, type Update } from '../update.js';

export interface Delivery {
  entry: string;
  queueKey: string;
  update: Update;
}

export type UpdateStatus = 'queued' | 'done';

const GROUP = 'replicas';
/** Ownership rests on the idle time alone, so replicas need no names, and leave none behind. */
const CONSUMER = 'any';
const QUEUED_PER_CONVERSATION = 100;
export const ABANDONED_AFTER_MS = 6 * SECOND;

/** KEYS: stream, the update's status, its conversation's list. ARGV: body, queueKey, TTL, limit. */
const ADD = `
local status = redis.call('GET', KEYS[2])
if status == 'done' or (status and redis.call('XRANGE', KEYS[1], status, status)[1]) then return status end
if ARGV[4] ~= 'Infinity' and (redis.call('XLEN', KEYS[1]) >= tonumber(ARGV[4]) or redis.call('LLEN', KEYS[3]) >= ${QUEUED_PER_CONVERSATION}) then return 'full' end
local entry = redis.call('XADD', KEYS[1], '*', 'lane', ARGV[2], 'update', ARGV[1])
redis.call('SET', KEYS[2], entry, 'PX', ARGV[3])
redis.call('RPUSH', KEYS[3], entry)
redis.call('PEXPIRE', KEYS[3], ARGV[3])
return entry`;

/** KEYS: stream, the update's status, its conversation's list. ARGV: entry. Drops from that list whatever has left the stream. */
const TURN = `
if redis.call('GET', KEYS[2]) == 'done' then return 'done' end
while true do
  local head = redis.call('LINDEX', KEYS[3], 0)
  if not head or head == ARGV[1] then return 'now' end
  if redis.call('XRANGE', KEYS[1], head, head)[1] then return redis.call('LPOS', KEYS[3], ARGV[1]) and 'wait' or 'now' end
  redis.call('LPOP', KEYS[3])
end`;

/** KEYS: stream, the update's status, its conversation's list. ARGV: entry or '', TTL. */
const FINISH = `
for _, entry in ipairs({ARGV[1], redis.call('GET', KEYS[2]) or ''}) do
  if entry ~= '' and entry ~= 'done' then
    redis.call('XACK', KEYS[1], '${GROUP}', entry)
    redis.call('XDEL', KEYS[1], entry)
    redis.call('LREM', KEYS[3], 0, entry)
  end
end
return redis.call('SET', KEYS[2], 'done', 'PX', ARGV[2])`;

type Entries = [entry: string, fields: string[] | null][];

/** The replicas' shared queue: a Redis stream with one consumer group. Undefined means that Redis did not say. */
export class UpdateStream {
  readonly #redis: Redis;
  readonly #key: string;

  constructor(redis: Redis, bot: number) {
    this.#redis = redis;
    this.#key = `${redis.prefix}{updates:${bot}}`;
  }

  /** Adds the update unless it is there or done. */
  async add(update: Update, queueKey: string, limit: number): Promise<UpdateStatus | 'full' | undefined> {
    const reply = await this.#script<string>(
      ADD,
      update,
      queueKey,
      JSON.stringify(update),
      queueKey,
      DAY,
      limit,
    );
    return reply === undefined || reply === 'done' || reply === 'full' ? reply : 'queued';
  }

  async takeNew(count: number): Promise<Delivery[]> {
    if (this.#redis.state !== 'up') return [];
    const read = ['XREADGROUP', 'GROUP', GROUP, CONSUMER, 'COUNT', String(count), 'STREAMS', this.#key, '>'];
    const reply = await this.#redis.attempt<[string, Entries][] | null>(read, { key: this.#key });
    // The group goes when Redis loses its data.
    if (reply === undefined) {
      await this.#redis.attempt(['XGROUP', 'CREATE', this.#key, GROUP, '0', 'MKSTREAM'], { key: this.#key });
    }
    return deliveries(reply?.[0]?.[1]);
  }

  /** Those that a replica took and has stopped renewing. */
  async takeAbandoned(count: number): Promise<Delivery[]> {
    const claim = [
      'XAUTOCLAIM',
      this.#key,
      GROUP,
      CONSUMER,
      String(ABANDONED_AFTER_MS),
      '0',
      'COUNT',
      String(count),
    ];
    return deliveries((await this.#redis.attempt<[string, Entries]>(claim))?.[1]);
  }

  async renew(entries: readonly string[]): Promise<void> {
    if (entries.length > 0) {
      await this.#redis.attempt(['XCLAIM', this.#key, GROUP, CONSUMER, '0', ...entries, 'JUSTID']);
    }
  }

  /** `wait` while an earlier update of the same conversation is unfinished, on whichever replica. */
  turn({ entry, queueKey, update }: Delivery): Promise<'now' | 'wait' | 'done' | undefined> {
    return this.#script(TURN, update, queueKey, entry);
  }

  /** Tells whether Redis has taken note. */
  async finish({ entry, queueKey, update }: Delivery): Promise<boolean> {
    return (await this.#script(FINISH, update, queueKey, entry, DAY)) !== undefined;
  }

  #script<Reply>(
    source: string,
    update: Update,
    queueKey: string,
    ...values: (string | number)[]
  ): Promise<Reply | undefined> {
    const keys = [this.#key, `${this.#key}:update:${update.update_id}`, `${this.#key}:lane:${queueKey}`];
    return this.#redis.attempt(['EVAL', source, '3', ...keys, ...values.map(String)]);
  }
}

function deliveries(entries: Entries = []): Delivery[] {
  return entries.flatMap(([entry, fields]) => {
    const update = parseJson(updateSchema, fields?.[3]);
    return update ? { entry, queueKey: fields?.[1] ?? '', update } : [];
  });
}
