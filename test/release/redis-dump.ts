import { isUtf8 } from 'node:buffer';
import { createClient, RESP_TYPES } from 'redis';
import type { RedisServer } from '../rigs/redis-server.js';

export type Stored = string | { base64: string };

/** Keys with their values. A sorted set is its members with their scores, and a stream is the names of its groups. */
export type Dump = Record<
  string,
  { ttlMs?: number } & (
    | { type: 'string'; value: Stored }
    | { type: 'hash' | 'zset'; value: Record<string, Stored> }
    | { type: 'list' | 'stream'; value: Stored[] }
  )
>;

/** The cache's entries, locks and remembered questions, which a release may drop. */
const CACHE =
  /^askonce:(?:response|transform|media|match|embedding|retrieval|relevancy|rerank|generation|lock):|\{questions\}/;

const stored = (bytes: Buffer): Stored =>
  isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : { base64: bytes.toString('base64') };
const bytesOf = (value: Stored) => (typeof value === 'string' ? value : Buffer.from(value.base64, 'base64'));

/** Everything but the cache. */
export async function dumpRedis(server: RedisServer): Promise<Dump> {
  const client = await createClient({ url: server.url, RESP: 2 }).connect();
  const typeMapping = { [RESP_TYPES.BLOB_STRING]: Buffer };
  const read = async (...command: string[]) =>
    [await client.sendCommand<Buffer | Buffer[]>(command, { typeMapping })].flat().map(stored);
  const pairs = (flat: Stored[]) =>
    Object.fromEntries(flat.flatMap((name, at) => (at % 2 ? [] : [[name, flat[at + 1]]])));
  const readers: Record<string, (key: string) => Promise<unknown>> = {
    string: async (key) => (await read('GET', key))[0],
    hash: async (key) => pairs(await read('HGETALL', key)),
    zset: async (key) => pairs(await read('ZRANGE', key, '0', '-1', 'WITHSCORES')),
    list: (key) => read('LRANGE', key, '0', '-1'),
    stream: async (key) => (await client.xInfoGroups(key)).map(({ name }) => name),
  };
  const dump: Record<string, unknown> = {};
  try {
    for (const key of (await client.keys('*')).filter((name) => !CACHE.test(name)).sort()) {
      const [type, ttlMs] = [await client.type(key), await client.pTTL(key)];
      if (type !== 'none') {
        dump[key] = { type, ...(ttlMs > 0 && { ttlMs }), value: await readers[type]!(key) };
      }
    }
  } finally {
    client.destroy();
  }
  return dump as Dump;
}

/** Each key gets the time that it had left when it was dumped. */
export async function loadRedis(server: RedisServer, dump: Dump): Promise<void> {
  const client = await createClient({ url: server.url, RESP: 2 }).connect();
  const commands = Object.entries(dump).flatMap(([key, entry]) => [
    ...commandsFor(key, entry),
    ...(entry.ttlMs ? [['PEXPIRE', key, String(entry.ttlMs)]] : []),
  ]);
  await Promise.all(commands.map((command) => client.sendCommand(command.map(bytesOf)))).finally(() =>
    client.destroy(),
  );
}

function commandsFor(key: string, { type, value }: Dump[string]): Stored[][] {
  switch (type) {
    case 'string':
      return [['SET', key, value]];
    case 'hash':
      return [['HSET', key, ...Object.entries(value).flat()]];
    case 'zset':
      return Object.entries(value).map(([member, score]) => ['ZADD', key, score, member]);
    case 'list':
      return [['RPUSH', key, ...value]];
    case 'stream':
      return value.map((group) => ['XGROUP', 'CREATE', key, group, '0', 'MKSTREAM']);
  }
}
