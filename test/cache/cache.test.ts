import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { z } from 'zod';
import { jsonCodec } from '../../src/cache/entry.js';
import { Trace } from '../../src/cache/trace.js';
import { DOCS, openAssistant, openWorld, REFUND, RESET, RESET_AGAIN } from '../rigs/assistant.js';
import { startService } from '../rigs/cli.js';
import { RedisServer } from '../rigs/redis-server.js';
import { closing, tempFolder } from '../rigs/scope.js';

const stage = { name: 'generation', codec: jsonCodec(z.string()), ttl: () => 3600 };

describe('entries', () => {
  it("have hashed keys and their stage's TTL, which a hit does not extend", async () => {
    const ttls = {
      response: 100,
      generation: 100,
      transform: 200,
      match: 300,
      embedding: 400,
      retrieval: 500,
      relevancy: 600,
    };
    const { assistant, another, redis } = await openWorld({
      redisTtlResponse: 100,
      redisTtlTransform: 200,
      redisTtlMatch: 300,
      redisTtlEmbedding: 400,
      redisTtlRetrieval: 500,
      redisTtlValidation: 600,
    });
    await assistant.ask(REFUND, { history: [{ question: 'Do zebras juggle?', answer: 'No.' }] });
    await assistant.services.redis.flush();
    for (const [name, ttl] of Object.entries(ttls)) {
      const [key] = await redis.keys(`askonce:${name}:*`);
      expect(key).toMatch(/^askonce:\w+(:[0-9a-f]{64}){1,2}$/);
      expect(Math.ceil((await redis.call<number>('TTL', key!)) / 100) * 100).toBe(ttl);
    }
    const [response] = await redis.keys('askonce:response:*');
    const expiry = await redis.call('PEXPIRETIME', response!);
    const other = await another();
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 60_000 });
    onTestFinished(() => void vi.useRealTimers());
    expect((await other.ask(REFUND)).cache).toBe('exact');
    expect(await redis.call('PEXPIRETIME', response!)).toBe(expiry);
    vi.setSystemTime(Date.now() + 41_000);
    expect((await other.ask(REFUND)).cache).toBe('none');
  });

  it.each([
    ['garbage', (key: string) => ['SET', key, '\u0000{']],
    [
      'another shape',
      (key: string) => [
        'SET',
        key,
        '{"value":[7],"cost":{"calls":0,"inputTokens":0,"outputTokens":0,"usd":0},"expires":9e15}',
      ],
    ],
    [
      'another type',
      (key: string) => ['EVAL', "redis.call('DEL', KEYS[1]) redis.call('RPUSH', KEYS[1], 'x')", '1', key],
    ],
  ])('are misses when they hold %s', async (_, spoil) => {
    const { assistant, another, redis } = await openWorld();
    const { text } = await assistant.ask(REFUND);
    await assistant.services.redis.flush();
    for (const key of await redis.keys()) await redis.call(...spoil(key));
    const other = await another();
    expect(await other.ask(REFUND)).toMatchObject({ cache: 'none', text });
    expect((await other.stats()).redis).toBe('up');
  });

  it('are read in one round trip for a batch, and only the missing ones are computed', async () => {
    const { assistant, another, redis } = await openWorld();
    const keys = Array.from({ length: 50 }, (_, n) => `k${n}`);
    await assistant.services.cache.all(stage, keys.slice(2), new Trace(), async (missing) =>
      missing.map(() => 'old'),
    );
    const { cache } = (await another()).services;
    const reads = async () =>
      Number(/total_reads_processed:(\d+)/.exec(await redis.call('INFO', 'stats'))![1]);
    const before = await reads();
    const values = await cache.all(stage, keys, new Trace(), async (missing) =>
      missing.map((at) => `new ${at}`),
    );
    expect(values.slice(0, 3)).toEqual(['new 0', 'new 1', 'old']);
    // The rest is this test's own connections and the assistants' polling.
    expect((await reads()) - before).toBeLessThan(20);
  });

  it('stay within the bytes of the in-process tier', async () => {
    const { cache } = (await openAssistant({ memoryCacheMb: 1 })).services;
    for (let n = 0; n < 300; n++) {
      await cache.one(stage, `k${n}`, new Trace(), async () => 'x'.repeat(10_000));
    }
    expect(cache.tiers.memoryBytes).toBeLessThanOrEqual(2 ** 20);
    expect([await cache.peek(stage, 'k0'), (await cache.peek(stage, 'k299'))?.length]).toEqual([
      undefined,
      10_000,
    ]);
  });

  it('cannot be changed through an answer', async () => {
    const { assistant } = await openWorld();
    (await assistant.ask(REFUND)).sources[0]!.path = 'changed';
    expect((await assistant.ask(REFUND)).sources[0]!.path).toBe('billing.md');
  });
});

describe('with Redis', () => {
  const faults: Record<string, [(redis: RedisServer) => unknown, (redis: RedisServer) => unknown]> = {
    killed: [(redis) => redis.kill(), (redis) => redis.restart()],
    frozen: [(redis) => redis.freeze(), (redis) => redis.thaw()],
    full: [
      (redis) => redis.call('CONFIG', 'SET', 'maxmemory', '1'),
      (redis) => redis.call('CONFIG', 'SET', 'maxmemory', '0'),
    ],
  };

  it.each(
    Object.keys(faults).flatMap((fault) => [
      [fault, 'at start'],
      [fault, 'later'],
    ]),
  )('%s %s, it answers, says so once, and comes back', async (fault, when) => {
    const [breakIt, mend] = faults[fault]!;
    const { another, redis, assistant: first } = await openWorld();
    if (when === 'at start') await breakIt(redis);
    const assistant = when === 'at start' ? await another() : first;
    if (when === 'later') await breakIt(redis);
    expect([(await assistant.ask(REFUND)).cache, (await assistant.ask(REFUND)).cache]).toEqual([
      'none',
      'exact',
    ]);
    expect(assistant.logged.filter((line) => /Redis (is down|refuses)/.test(line))).toHaveLength(1);
    await mend(redis);
    await expect.poll(async () => (await assistant.stats()).redis).toBe('up');
    await assistant.ask(RESET);
    await expect.poll(() => redis.keys('askonce:response:*')).not.toEqual([]);
  });

  it('refusing the password, it answers, and never logs the password', async () => {
    const redis = closing(await RedisServer.start(['--requirepass', 'right-password']));
    const assistant = await openAssistant({ redisUrl: redis.url.replace('//', '//:wrong-password@') });
    await assistant.ingest([tempFolder(DOCS)]);
    expect((await assistant.ask(REFUND)).kind).toBe('extracted');
    expect(assistant.logged.filter((line) => line.includes('refuses the password'))).toHaveLength(1);
    expect(assistant.logged.join('')).not.toContain('wrong-password');
  });
});

describe('a stampede', () => {
  it('of 100 askers across two processes pays once', { tags: 'slow' }, async () => {
    const { assistant, base, gemini } = await openWorld();
    const other = await startService({ ...base, dataDir: assistant.settings.dataDir });
    const answers = await Promise.all(
      Array.from({ length: 100 }, (_, n) =>
        n % 2 ? assistant.ask(REFUND) : other.json('/query', { query: REFUND }),
      ),
    );
    expect(new Set(answers.map(({ text }) => text)).size).toBe(1);
    expect(answers.filter(({ cache }) => cache === 'none')).toHaveLength(1);
    expect(gemini.take()).toEqual(['embed', 'validate', 'generate']);
  });

  it.each(['the holder', 'Redis'])('goes on when %s dies', { tags: 'slow' }, async (victim) => {
    const { assistant, base, gemini, redis } = await openWorld();
    const holder = await startService({ ...base, dataDir: assistant.settings.dataDir });
    gemini.hold('generate');
    holder.call('/query', { query: REFUND }).catch(() => {});
    await expect.poll(() => gemini.calls.at(-1)?.task).toBe('generate');
    gemini.fault = () => undefined;
    const waiting = assistant.ask(REFUND);
    await (victim === 'Redis' ? redis.kill() : holder.stop('SIGKILL'));
    expect((await waiting).kind).toBe('generated');
  });

  it('is not cancelled by the first asker giving up', async () => {
    const { assistant, gemini } = await openWorld();
    const release = gemini.hold('generate');
    const impatient = new AbortController();
    const [first, second] = [assistant.ask(REFUND, { signal: impatient.signal }), assistant.ask(REFUND)];
    await expect.poll(() => gemini.calls.at(-1)?.task).toBe('generate');
    impatient.abort(new Error('gave up'));
    await expect(first).rejects.toThrow('gave up');
    release();
    expect((await second).kind).toBe('generated');
    expect(gemini.take()).toEqual(['embed', 'validate', 'generate']);
  });
});

describe('clearing', () => {
  it("reaches every process and the remembered questions, and spares the knowledge and others' keys", async () => {
    const { assistant, another, redis } = await openWorld({ redisPrefix: 'a*:' });
    const [other, neighbour] = [await another(), await another({ redisPrefix: 'a*:response:' })];
    for (const each of [assistant, other, neighbour]) await each.ask(RESET);
    await redis.call('SET', `ab:response:${'0'.repeat(64)}`, 'theirs');
    const foreign = async () =>
      [...(await redis.keys('ab:*')), ...(await redis.keys('a\\*:response:[a-z][a-z][a-z][a-z]*:*:*'))]
        .filter((key) => /ab:|:(generation|relevancy):/.test(key))
        .sort();
    const before = await foreign();
    expect(await assistant.clearCache()).toBeGreaterThan(5);
    await expect.poll(() => other.services.cache.tiers.memoryBytes).toBe(0);
    expect(await other.ask(RESET_AGAIN)).toMatchObject({ kind: 'generated', cache: 'none' });
    expect([await foreign(), before.length > 2]).toEqual([before, true]);
  });

  it('takes one stage', async () => {
    const { assistant, gemini } = await openWorld();
    await assistant.ask(REFUND);
    gemini.take();
    for (const name of ['response', 'generation']) await assistant.clearCache(name);
    await assistant.ask(REFUND);
    expect(gemini.take()).toEqual(['generate']);
    await expect(assistant.clearCache('answers')).rejects.toThrow('one of response');
  });

  it('with Redis down, still reaches the processes of one DATA_DIR, and says what is left', async () => {
    const { assistant, another, redis } = await openWorld();
    const other = await another({ dataDir: assistant.settings.dataDir });
    await other.ask(REFUND);
    await redis.kill();
    await expect(assistant.clearCache()).rejects.toThrow('Only the in-process caches');
    await expect.poll(() => other.services.cache.tiers.memoryBytes).toBe(0);
  });
});
