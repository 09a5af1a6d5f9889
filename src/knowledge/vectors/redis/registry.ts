import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { parseJson } from '../../../platform/json.js';
import type { Redis } from '../../../storage/redis/connection.js';
import { vectorKey } from './vector-store.js';

/** How long a process that has gone silent keeps its vectors from being deleted. */
const LEASE_SECONDS = 15 * 60;

const RENEW = `
  local now, shared, others = tonumber(redis.call('TIME')[1]), 0, {}
  local fields = redis.call('HGETALL', KEYS[1])
  for i = 1, #fields, 2 do
    local kind, name = string.match(fields[i], '^(%a+):(.*)')
    if kind == 'space' and name ~= ARGV[3] then others[#others + 1] = name end
    if kind == 'user' and name ~= ARGV[1] then
      local ends, view = string.match(fields[i + 1], '^(%d+) (.*)')
      if (tonumber(ends) or 0) < now then redis.call('HDEL', KEYS[1], fields[i])
      elseif view ~= ARGV[2] then shared = 1 end
    end
  end
  redis.call('HSET', KEYS[1], 'user:' .. ARGV[1], (now + ${LEASE_SECONDS}) .. ' ' .. ARGV[2], 'space:' .. ARGV[3], '')
  return {shared, others}`;
const UNMARK_OTHERS = `
  for _, field in ipairs(redis.call('HKEYS', KEYS[1])) do
    if string.find(field, '^complete:') and field ~= ARGV[1] then redis.call('HDEL', KEYS[1], field) end
  end`;

const markSchema = z.object({ size: z.number(), own: z.number() });

/**
 * A note that the store was complete for one view of the corpus. It then held `size` vectors, `own` of them that
 * view's.
 */
export type Mark = z.output<typeof markSchema>;

/** Who uses the index, with which view of the corpus, and which views it is known to hold in full. */
export class IndexRegistry {
  readonly #user = randomUUID();
  readonly #redis: Redis;
  readonly #key: string;

  constructor(redis: Redis) {
    this.#redis = redis;
    this.#key = vectorKey(redis.prefix, 'register');
  }

  /** Renews this process's lease. `alone` means that no live process has another view. */
  async renew(view: string, vectorsId: string): Promise<{ alone: boolean; otherVectors: string[] }> {
    const reply = await this.#redis.call(['EVAL', RENEW, '1', this.#key, this.#user, view, vectorsId]);
    const [shared, otherVectors] = z.tuple([z.number(), z.array(z.string())]).parse(reply);
    return { alone: shared === 0, otherVectors };
  }

  async leave(): Promise<void> {
    await this.#redis.call(['HDEL', this.#key, `user:${this.#user}`]);
  }

  async markOf(view: string): Promise<Mark | undefined> {
    return parseJson(markSchema, await this.#redis.call(['HGET', this.#key, `complete:${view}`]));
  }

  async mark(view: string, mark: Mark): Promise<void> {
    await this.#redis.call(['HSET', this.#key, `complete:${view}`, JSON.stringify(mark)]);
  }

  async unmarkOthers(view: string): Promise<void> {
    await this.#redis.call(['EVAL', UNMARK_OTHERS, '1', this.#key, `complete:${view}`]);
  }

  async forgetVectors(vectorsId: string): Promise<void> {
    await this.#redis.call(['HDEL', this.#key, `space:${vectorsId}`]);
  }
}
