import { backOff } from '../../platform/back-off.js';
import { messageOf } from '../../platform/errors.js';
import { parseJson } from '../../platform/json.js';
import { DAY, SECOND } from '../../platform/time.js';
import type { Watch } from '../../storage/redis/changes.js';
import type { Redis } from '../../storage/redis/connection.js';
import { updateSchema, type Update } from '../update.js';

export interface Delivery {
  entry: string;
  queueKey: string;
  update: Update;
}

/** An entry's id is a time and a serial number. */
export const isEarlier = (one: Delivery, other: Delivery): boolean =>
  one.entry.localeCompare(other.entry, 'en', { numeric: true }) < 0;

export type UpdateStatus = 'queued' | 'done';

const GROUP = 'replicas';
/**
 * All replicas share one consumer name, so a stopped one leaves no consumer behind. An entry's idle time alone shows
 * whether it is abandoned.
 */
const CONSUMER = 'any';
const QUEUED_PER_CONVERSATION = 100;
export const ABANDONED_AFTER_MS = 6 * SECOND;
const SLOW_POLL_MS = 90 * SECOND;
const READ_PAUSES = { firstMs: 250, longestMs: 60 * SECOND };

/** KEYS: stream, the update's status, its conversation's list. ARGV: body, queueKey, TTL, limit. */
const ADD = `
local status = redis.call('GET', KEYS[2])
if status == 'done' or (status and redis.call('XRANGE', KEYS[1], status, status)[1]) then return status end
if ARGV[4] ~= 'Infinity' and (redis.call('XLEN', KEYS[1]) >= tonumber(ARGV[4]) or redis.call('LLEN', KEYS[3]) >= ${QUEUED_PER_CONVERSATION}) then return 'full' end
local entry = redis.call('XADD', KEYS[1], '*', 'lane', ARGV[2], 'update', ARGV[1])
redis.call('SET', KEYS[2], entry, 'PX', ARGV[3])
redis.call('RPUSH', KEYS[3], entry)
redis.call('PEXPIRE', KEYS[3], ARGV[3])
return 'added'`;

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

/**
 * The replicas' shared queue: a Redis stream with one consumer group. A result of undefined means that Redis did not
 * answer.
 */
export class UpdateStream {
  readonly #redis: Redis;
  readonly #key: string;
  readonly #topic: string;
  readonly #watch: Watch;
  /** False once the stream was seen empty, until there is word of a new entry. */
  #mayHoldEntries = true;
  #mayHoldNew = true;
  /** One search for abandoned entries looks at only so many, so the next goes on from here. */
  #searchedTo = '0';
  #failedReads = 0;
  #pausedUntil = 0;

  constructor(redis: Redis, bot: number) {
    this.#redis = redis;
    this.#key = `${redis.prefix}{updates:${bot}}`;
    this.#topic = `updates:${bot}`;
    this.#watch = redis.watch(this.#topic, SLOW_POLL_MS);
    redis.on('up', () => (this.#pausedUntil = this.#failedReads = 0));
  }

  /** False while Redis refuses to hand out entries, so that one added now would be read by nobody. */
  get readable(): boolean {
    return this.#failedReads === 0;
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
    if (reply === 'added') {
      this.#watch.wake();
      this.#redis.later(this.#redis.announce(this.#topic));
    }
    return reply === undefined || reply === 'done' || reply === 'full' ? reply : 'queued';
  }

  /** Asks Redis only after word of a new entry, or when the slow poll has come round. */
  async takeNew(count: number): Promise<Delivery[]> {
    this.#listen();
    if (!this.#mayHoldNew || this.#redis.state !== 'up' || performance.now() < this.#pausedUntil) return [];
    this.#mayHoldNew = false;
    const entries = await this.#read(count).catch(() => undefined);
    if (!entries || entries.length === count) this.#mayHoldNew = true;
    if (entries) this.#failedReads = 0;
    else if (this.#redis.state === 'up') {
      this.#pausedUntil = performance.now() + backOff(this.#failedReads++, READ_PAUSES);
    }
    return this.#deliveries(entries);
  }

  /** Those that a replica took and has stopped renewing. `held` is how many entries this replica has itself. */
  async takeAbandoned(count: number, held: number): Promise<Delivery[]> {
    this.#listen();
    if (!this.#mayHoldEntries || !this.readable) return [];
    this.#mayHoldEntries = false;
    const length = await this.#redis.attempt<number>(['XLEN', this.#key]);
    if (length === 0) return [];
    this.#mayHoldEntries = true;
    // An older release announces nothing, so its entries are noticed here.
    if (length !== undefined && length > held) this.#mayHoldNew = true;
    const claim = [
      'XAUTOCLAIM',
      this.#key,
      GROUP,
      CONSUMER,
      String(ABANDONED_AFTER_MS),
      this.#searchedTo,
      'COUNT',
      String(count),
    ];
    const [next = '0', entries] = (await this.#redis.attempt<[string, Entries]>(claim)) ?? [];
    this.#searchedTo = next;
    return this.#deliveries(entries);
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

  #listen(): void {
    if (this.#watch.due()) this.#mayHoldNew = this.#mayHoldEntries = true;
  }

  async #read(count: number): Promise<Entries> {
    const key = this.#key;
    const command = ['XREADGROUP', 'GROUP', GROUP, CONSUMER, 'COUNT', String(count), 'STREAMS', key, '>'];
    const read = () => this.#redis.call<[string, Entries][] | null>(command, { key });
    const reply = await read().catch(async (error: unknown) => {
      if (!messageOf(error).startsWith('NOGROUP')) throw error;
      // The group goes when Redis loses its data.
      await this.#redis.attempt(['XGROUP', 'CREATE', key, GROUP, '0', 'MKSTREAM'], { key });
      return read();
    });
    return reply?.[0]?.[1] ?? [];
  }

  /** An entry that is no update is deleted, or the stream would never be empty and the replicas never idle. */
  #deliveries(entries: Entries = []): Delivery[] {
    return entries.flatMap(([entry, fields]) => {
      const update = parseJson(updateSchema, fields?.[3]);
      if (!update) this.#redis.later(this.#redis.attempt(['XDEL', this.#key, entry]));
      return update ? { entry, queueKey: fields?.[1] ?? '', update } : [];
    });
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
