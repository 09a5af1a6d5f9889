import type { Settings } from '../platform/settings.js';
import type { Redis } from '../storage/redis/connection.js';
import type { State } from '../storage/state.js';
import type { Kind } from './kind.js';

/** Where notes, counters and logs are kept. */
export interface Backing {
  state: State;
  redis: Redis;
  settings: Settings;
}

/** Read it at each use, since a process may join its bot later. */
export const redisKeyOf = ({ redis }: Backing, { scope, key }: Pick<Kind, 'scope' | 'key'>): string =>
  (scope === 'ids' ? redis.prefix : redis.botPrefix) + key;

/** Names this DATA_DIR. It changes when a damaged state.db takes it along. */
export const installOf = ({ state }: Backing): string =>
  state.get<{ id: string }>('SELECT id FROM install')!.id;

/** The fields and values of a hash, or undefined when Redis does not answer. */
export async function readHash({ redis }: Backing, key: string): Promise<Map<string, string> | undefined> {
  const flat = await redis.attempt<string[]>(['HGETALL', key]);
  return (
    flat && new Map(flat.flatMap((field, at) => (at % 2 === 0 ? [[field, flat[at + 1]!] as const] : [])))
  );
}

/** Tells whether Redis took the fields. */
export async function writeHash(
  { redis }: Backing,
  key: string,
  fields: [field: string, value: string][],
  expiresMs: number,
): Promise<boolean> {
  const commands = [
    ['HSET', key, ...fields.flat()],
    ['PEXPIRE', key, String(expiresMs)],
  ];
  return !(await Promise.all(commands.map((command) => redis.attempt(command)))).includes(undefined);
}
