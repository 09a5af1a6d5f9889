import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { readSettings, type Settings } from '../../../src/platform/settings.js';
import { Redis } from '../../../src/storage/redis/connection.js';
import { relay, selfSigned } from '../../fakes/proxy.js';
import { openAssistant, openWorld, REFUND } from '../../rigs/assistant.js';
import { openTelegram, startBot } from '../../rigs/bot.js';
import { ROOT } from '../../rigs/environment.js';
import { serveHttp } from '../../rigs/http.js';
import { freePort, listenOnLoopback } from '../../rigs/ports.js';
import { commandCounts } from '../../rigs/redis-counts.js';
import { RedisServer } from '../../rigs/redis-server.js';
import { tls } from '../../rigs/redis-topologies.js';
import { closing } from '../../rigs/scope.js';

const connect = async (options: Partial<Settings>) => closing(await Redis.open(readSettings({}, options)));
const deny = (server: RedisServer, ...rules: string[]) => server.call('ACL', 'SETUSER', 'default', ...rules);

/** Longer than two PINGs apart, so that a poll on that timer shows too. */
const IDLE_MS = 12_000;

describe('idle replicas', () => {
  it.each([
    ['tracks keys', []],
    ['only passes messages', ['-client|tracking']],
  ])(
    'send nothing but PING to a server that %s, and still hear of changes',
    { tags: 'slow' },
    async (_, rules) => {
      const chat = await openTelegram();
      const { redis, assistant, another } = await openWorld({
        ...chat.settings,
        webhookUrl: 'http://127.0.0.1:1',
        knowledgeStore: 'redis',
        dailyBudgetUsd: 5,
      });
      await deny(redis, ...rules);
      await redis.call('CLIENT', 'KILL', 'TYPE', 'pubsub');
      const other = await another();
      startBot(assistant);
      await expect.poll(() => chat.telegram.webhook).toBeDefined();
      // Each replica subscribes for its cache and for its knowledge, and the bot for its queue.
      await expect.poll(() => redis.call('PUBSUB', 'NUMSUB', 'askonce:changes')).toContain(5);
      const sentIn = async (ms: number) => {
        await redis.call('CONFIG', 'RESETSTAT');
        await sleep(ms);
        return commandCounts(redis);
      };
      // The first quiet moment only shows that the start is over. The window after it gets no second try.
      await expect.poll(() => sentIn(1200)).toEqual({});
      expect(await sentIn(IDLE_MS)).toEqual({});

      await other.ask(REFUND);
      await other.teach('Who feeds the otters?', 'Mara does.', 'admin');
      await other.clearCache('response');
      const {
        store: { signals },
        counters,
      } = assistant.services;
      await expect.poll(() => assistant.curatedAnswers()).toHaveLength(1);
      await expect.poll(() => signals.time('clear:response')).toBeGreaterThan(0);
      await expect.poll(() => counters.spentToday() - other.services.counters.spentToday()).toBeCloseTo(0, 9);
    },
  );

  it('put the knowledge back after a flush', async () => {
    const { redis } = await openWorld({ knowledgeStore: 'redis' });
    await sleep(1100);
    await redis.call('FLUSHALL');
    await expect.poll(() => redis.keys('*knowledge:corpus')).toHaveLength(1);
  });

  it('poll, and say so, where they may not subscribe', async () => {
    const server = closing(await RedisServer.start());
    await deny(server, 'resetchannels');
    const [one, other] = [
      await openAssistant({ redisUrl: server.url }),
      await openAssistant({ redisUrl: server.url }),
    ];
    await sleep(600);
    await other.clearCache('response');
    await expect.poll(() => one.services.store.signals.time('clear:response')).toBeGreaterThan(0);
    expect(one.logged).toEqual([expect.stringContaining('Cannot subscribe')]);
    expect(other.health.report().warnings).toEqual({});
  });

  it('look by the slow poll when nothing is announced', async () => {
    const server = closing(await RedisServer.start());
    const watch = (await connect({ redisUrl: server.url })).watch('topic', 1500);
    await expect.poll(() => server.call('PUBSUB', 'CHANNELS', '*changes')).toHaveLength(1);
    await sleep(50);
    expect([watch.due(), watch.due()]).toEqual([true, false]);
    await expect.poll(() => watch.due()).toBe(true);
  });
});

describe('a server that refuses commands', () => {
  it('is logged once, asked ever more rarely and named by /health, while the bot answers', async () => {
    const { redis, assistant } = await openWorld();
    const { port } = closing(await serveHttp(assistant, { port: 0 }));
    const health = async () => {
      const response = await fetch(`http://127.0.0.1:${port}/health`);
      return [response.status, await response.json()];
    };
    await deny(redis, '-@read', '-@write', '-@scripting');
    expect((await assistant.ask(REFUND)).text).toContain('5 business days');
    expect(await health()).toEqual([
      200,
      { status: 'ok', redis: 'refusing', warnings: { redis: expect.stringContaining('NOPERM') } },
    ]);
    expect(assistant.logged.filter((line) => line.includes('Redis refuses'))).toHaveLength(1);

    await redis.call('CONFIG', 'RESETSTAT');
    for (let n = 0; n < 200; n++) await assistant.services.redis.attempt(['GET', 'key']);
    expect((await commandCounts(redis)).get ?? 0).toBeLessThan(10);
    await deny(redis, '+@all');
    await expect.poll(() => assistant.services.redis.attempt(['GET', 'key'])).toBeNull();
  });

  it('is named when it refuses with a plain ERR, without the arguments that it repeats', async () => {
    const server = closing(await RedisServer.start(['--rename-command', 'GET', '']));
    const redis = await connect({ redisUrl: server.url });
    await redis.attempt(['GET', 'private']);
    expect([redis.state, redis.refusal]).toEqual(['up', "ERR unknown command 'GET'"]);
  });

  it('keeps its connection when it refuses PING too, and is no longer named once it stops', async () => {
    const server = closing(await RedisServer.start());
    const redis = await connect({ redisUrl: server.url });
    await deny(server, '-ping');
    await expect.poll(() => redis.refusal).toContain('NOPERM');
    expect(redis.state).toBe('up');
    await deny(server, '+ping');
    await expect.poll(() => redis.refusal).toBeUndefined();
  });
});

describe('a hosted server', () => {
  it('gets time to connect from a distance', async () => {
    const server = closing(await RedisServer.start(['--requirepass', 'secret']));
    const port = await listenOnLoopback(createServer((socket) => relay(socket, server.port, 40)).unref());
    expect((await connect({ redisUrl: `redis://:secret@127.0.0.1:${port}` })).state).toBe('up');
  });

  it('may have a self-signed certificate only by REDIS_TLS_VERIFY=false', async () => {
    const { redisUrl } = (await tls()).settings;
    expect((await connect({ redisUrl })).fault).toContain('REDIS_TLS_VERIFY=false');
    expect(await (await connect({ redisUrl, redisTlsVerify: false })).comesUp()).toBe(true);
  });

  it('may be a TLS cluster that announces addresses and has a certificate for its name', async () => {
    const { key, certificate } = selfSigned('DNS:localhost');
    const [port, bus] = [await freePort(), await freePort()];
    const options =
      `--cluster-enabled yes --cluster-port ${bus} --cluster-announce-ip 127.0.0.1 --tls-cluster yes --tls-port ${port} ` +
      `--tls-auth-clients no --tls-key-file ${key} --tls-cert-file ${certificate} --tls-ca-cert-file ${certificate}`;
    const server = closing(await RedisServer.start(options.split(' ')));
    await server.call('CLUSTER', 'ADDSLOTSRANGE', '0', '16383');
    await expect.poll(() => server.call('CLUSTER', 'INFO')).toContain('cluster_state:ok');
    const at = (host: string) =>
      connect({ redisUrl: `rediss+cluster://${host}:${port}`, redisCaFile: certificate });
    const redis = await at('localhost');
    await expect.poll(() => redis.attempt(['SET', 'key', '1'])).toBe('OK');
    expect((await at('127.0.0.1')).fault).toContain('does not match');
  });
});

it('keeps its data through the steps that docs/deploy.md gives for append-only persistence', async () => {
  const guide = readFileSync(join(ROOT, 'docs/deploy.md'), 'utf8');
  const quoted = (step: number) =>
    [...new RegExp(`^${step}\\. .*`, 'm').exec(guide)![0].matchAll(/`(.+?)`/g)].map(([, code]) => code!);
  const args: string[] = [];
  const server = closing(await RedisServer.start(args));
  await server.call('SET', 'taught', 'answer');
  await server.call('SAVE');
  await server.call(...quoted(1).at(-1)!.split(' '));
  const [command, ...signs] = quoted(2);
  for (const sign of signs) await expect.poll(() => server.call(...command!.split(' '))).toContain(sign);
  args.push(...quoted(3)[0]!.split(' '));
  await server.restart();
  expect([await server.call('CONFIG', 'GET', 'appendonly'), await server.call('GET', 'taught')]).toEqual([
    ['appendonly', 'yes'],
    'answer',
  ]);
});
