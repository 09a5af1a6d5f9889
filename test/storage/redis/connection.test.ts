import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { UsageError } from '../../../src/platform/errors.js';
import { createLog } from '../../../src/platform/log.js';
import { parseAddress } from '../../../src/storage/redis/address.js';
import { Redis } from '../../../src/storage/redis/connection.js';
import { readSettings, type Settings } from '../../../src/platform/settings.js';
import { RedisServer } from '../../rigs/redis-server.js';
import { cluster, sentinel, single, tls, type Topology } from '../../rigs/redis-topologies.js';
import { capturedLog, closing } from '../../rigs/scope.js';

async function connect(options: Partial<Settings>) {
  const settings = readSettings({}, { redisTimeoutMs: 500, ...options });
  const log = capturedLog();
  return { redis: closing(await Redis.open(settings, createLog(settings, log))), lines: log.lines };
}

async function connected() {
  const server = closing(await RedisServer.start());
  const { redis, lines } = await connect({ redisUrl: server.url });
  await redis.comesUp();
  lines.length = 0;
  return { server, redis, lines };
}

describe('a connection', () => {
  it('gives raw replies, as bytes on request', async () => {
    const { redis } = await connected();
    await redis.call(['HSET', 'key', 'field', Buffer.from([0, 255])]);
    expect(await redis.call(['HGETALL', 'key'], { binary: true })).toEqual([
      Buffer.from('field'),
      Buffer.from([0, 255]),
    ]);
    expect(await redis.call(['HKEYS', 'key'])).toEqual(['field']);
  });

  it('spends one deadline on a frozen server, then fails without asking, logs once and recovers', async () => {
    const { server, redis, lines } = await connected();
    server.freeze();
    await expect(redis.call(['GET', 'key'])).rejects.toThrow('no reply within 500 ms');
    await expect(redis.call(['SET', 'key', 'lost'])).rejects.toThrow('Redis is down');
    expect(await redis.attempt(['GET', 'key'])).toBeUndefined();
    server.thaw();
    await expect.poll(() => redis.state).toBe('up');
    expect(await redis.call(['GET', 'key'])).toBeNull();
    expect(lines).toEqual([
      expect.stringContaining('Redis is down'),
      expect.stringContaining('Redis is back'),
    ]);
  });

  it('opens while the server is down, and connects when it starts', async () => {
    const server = closing(await RedisServer.start());
    await server.kill();
    const { redis, lines } = await connect({ redisUrl: server.url });
    expect(await redis.comesUp(300)).toBe(false);
    await server.restart();
    await expect.poll(() => redis.attempt(['PING'])).toBe('PONG');
    expect(lines).toEqual([
      expect.stringContaining('ECONNREFUSED'),
      expect.stringContaining('Redis is back'),
    ]);
  });

  it('stays up when a command is refused or the server is full', async () => {
    const { server, redis, lines } = await connected();
    await redis.call(['SET', 'key', 'text']);
    await expect(redis.call(['HGET', 'key', 'field'])).rejects.toThrow('WRONGTYPE');
    await server.call('CONFIG', 'SET', 'maxmemory', '1');
    await redis.attempt(['SET', 'a', '1']);
    await redis.attempt(['SET', 'b', '1']);
    expect(await redis.call(['GET', 'key'])).toBe('text');
    expect(lines).toEqual([expect.stringContaining('refuses writes')]);
  });

  it.each([':wrong@', ''])('says that the password is refused, given "%s"', async (credentials) => {
    const server = closing(await RedisServer.start(['--requirepass', 'right']));
    const { redis } = await connect({ redisUrl: `redis://${credentials}127.0.0.1:${server.port}` });
    await expect.poll(() => redis.fault).toBe('it refuses the password in REDIS_URL');
  });

  it('stays down while the server is a read-only replica', async () => {
    const { server, redis } = await connected();
    const master = closing(await RedisServer.start());
    await server.call('REPLICAOF', '127.0.0.1', String(master.port));
    await expect(redis.call(['SET', 'key', '1'])).rejects.toThrow('READONLY');
    await expect.poll(() => redis.fault).toBe('the server is a read-only replica');
    await server.call('REPLICAOF', 'NO', 'ONE');
    await expect.poll(() => redis.attempt(['SET', 'key', '1'])).toBe('OK');
  });

  it('finishes background writes before it closes', async () => {
    const { server, redis } = await connected();
    redis.later(redis.call(['INCR', 'key']).then(() => redis.call(['INCR', 'key'])));
    await redis.close();
    expect(await server.call('GET', 'key')).toBe('2');
  });

  it('refuses a certificate that it has no reason to trust, and a CA file that it cannot read', async () => {
    const { redisUrl, redisCaFile } = (await tls()).settings;
    const { redis } = await connect({ redisUrl });
    await expect.poll(() => redis.fault).toMatch(/self.signed certificate/);
    await expect(connect({ redisUrl, redisCaFile: `${redisCaFile}.absent` })).rejects.toThrow(UsageError);
  });
});

describe('after close', () => {
  function run({ settings }: Topology, state: 'up' | 'down') {
    const env = { REDIS_URL: settings.redisUrl, REDIS_CA_FILE: settings.redisCaFile };
    const script = join(import.meta.dirname, 'open-and-close.ts');
    const child = spawn(process.execPath, ['--import', 'tsx', script, state], { env });
    onTestFinished(() => void child.kill());
    return child;
  }

  it.for(Object.entries({ single, sentinel, cluster: () => cluster({ replicated: false }) }))(
    'nothing keeps the process alive, whether %s froze before or after it connected',
    { tags: 'slow' },
    async ([, start]) => {
      const topology = await start();
      const early = run(topology, 'up');
      expect(String(await once(early.stdout, 'data'))).toBe('up\n');
      for (const server of topology.servers) server.freeze();
      const late = run(topology, 'down');
      expect(String(await once(late.stdout, 'data'))).toBe('down\n');
      const exits = [early, late].map((child) => (child.stdin.write('\n'), once(child, 'exit')));
      expect((await Promise.all(exits)).map(([code]) => code)).toEqual([0, 0]);
    },
  );
});

describe('an address', () => {
  it('may have a user, an escaped password, an IPv6 host and a database', () => {
    expect(parseAddress('rediss://bot:p%40ss@[::1]:6380/3')).toMatchObject({
      topology: 'single',
      tls: true,
      nodes: [{ host: '::1', port: 6380 }],
      username: 'bot',
      password: 'p@ss',
      database: 3,
    });
  });

  it('gives sentinels their usual port', () => {
    expect(parseAddress('redis+sentinel://one,two:5000/main')).toMatchObject({
      nodes: [
        { host: 'one', port: 26_379 },
        { host: 'two', port: 5000 },
      ],
      masterName: 'main',
      database: 0,
    });
  });
});
