import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { RedisCache } from '@langchain/redis';
import { BentoCache, bentostore } from 'bentocache';
import { redisDriver } from 'bentocache/drivers/redis';
import { createClient } from 'redis';
import { z } from 'zod';
import { sha256 } from '../../src/platform/hash.js';
import { compare, mean, printTable, quantile } from './report.js';
import { built, Rig } from './rig.js';

const KEYS = 500;
const ROUNDS = 400;
/** The machine's speed drifts, so the libraries take turns often enough to meet the same speed. */
const READS_PER_TURN = 50;

/** Every read goes to Redis: askonce's in-process tier is emptied before each round, and the peers have none. */
export function cacheReadBench(): Promise<void> {
  return Rig.run(async (rig) => {
    const { redis, settings } = await rig.world();
    const { openServices } = await built<typeof import('../../src/services.js')>('services.js');
    const { jsonCodec } = await built<typeof import('../../src/cache/entry.js')>('cache/entry.js');
    const { Trace } = await built<typeof import('../../src/cache/trace.js')>('cache/trace.js');
    // As for any real bot, there are documents. Without any, each look-up asks SQLite whether some have come.
    const docs = rig.folder();
    writeFileSync(join(docs, 'a.md'), '# A\n\nA page.');
    const { cache } = (await rig.assistant(settings, docs, openServices)).services;
    const client = rig.own(await createClient({ url: redis.url }).connect());
    const store = bentostore().useL2Layer(
      redisDriver({ connection: { host: '127.0.0.1', port: redis.port } }),
    );
    const bento = new BentoCache({ default: 'redis', stores: { redis: store } });
    rig.own({ close: () => bento.disconnectAll() });
    const langchain = new RedisCache(client as never);

    const value = {
      text: 'An answer of about one kilobyte. '.repeat(30),
      sources: [{ path: 'a.md', title: 'A' }],
    };
    const stage = {
      name: 'response',
      ttl: () => 3600,
      codec: jsonCodec(
        z.object({ text: z.string(), sources: z.array(z.object({ path: z.string(), title: z.string() })) }),
      ),
    } as const;
    const keys = Array.from({ length: KEYS }, (_, n) => sha256(n));
    for (const key of keys) {
      cache.put(stage, key, value);
      await Promise.all([
        client.set(key, JSON.stringify(value)),
        bento.set({ key, value }),
        langchain.update(key, 'model', [{ text: value.text }]),
      ]);
    }
    const missed = () => Promise.reject(new Error('The benchmark missed the cache.'));
    const readers: Record<string, (key: string) => Promise<unknown>> = {
      'Bare GET and parse': async (key) => JSON.parse((await client.get(key))!),
      askonce: (key) => cache.one(stage, key, new Trace(), missed),
      BentoCache: (key) => bento.getOrSet({ key, factory: missed }),
      "LangChain's RedisCache": (key) => langchain.lookup(key, 'model'),
    };
    const times = Object.fromEntries(Object.keys(readers).map((name) => [name, [] as number[]]));
    const order = Object.entries(readers);
    for (let round = -10; round < ROUNDS; round++) {
      cache.tiers.clearLocal('response');
      for (let from = 0; from < KEYS; from += READS_PER_TURN) {
        for (const [name, read] of order.reverse()) {
          for (const key of keys.slice(from, from + READS_PER_TURN)) {
            const started = performance.now();
            if (!(await read(key))) await missed();
            if (round >= 0) times[name]!.push(1000 * (performance.now() - started));
          }
        }
      }
    }
    const [bare, peer] = [mean(times['Bare GET and parse']!), mean(times.BentoCache!)];
    compare('Read from Redis: time, against BentoCache', mean(times.askonce!), peer);
    printTable([
      ['A read of 1 KB from Redis', 'Mean, µs', 'p99, µs', 'Against bare', 'Against BentoCache'],
      ...Object.entries(times).map(([name, all]) => [
        name,
        mean(all).toFixed(0),
        quantile(all, 0.99).toFixed(0),
        (mean(all) / bare).toFixed(2),
        (mean(all) / peer).toFixed(2),
      ]),
    ]);
  });
}
