import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';
import { freePort } from './ports.js';
import { RedisServer } from './redis-server.js';
import { closing, tempFolder } from './scope.js';

/** Real servers on loopback, closed when the test ends. */
export interface Topology {
  settings: { redisUrl: string; redisCaFile?: string };
  /** Every server, sentinels included. */
  servers: RedisServer[];
  /** Kills the master that holds `key`, and resolves when a server has taken its place. */
  failOver(key: string): Promise<void>;
}

const PASSWORD = 'p@ss/word';
const SECURED = ['--requirepass', PASSWORD, '--masterauth', PASSWORD, '--repl-diskless-sync-delay', '0'];
const CREDENTIALS = `:${encodeURIComponent(PASSWORD)}@`;

const start = async (...args: Parameters<typeof RedisServer.start>) =>
  closing(await RedisServer.start(...args));
const times = <T>(count: number, make: () => Promise<T>) => Promise.all(Array.from({ length: count }, make));
const hostsOf = (servers: RedisServer[]) => servers.map(({ port }) => `127.0.0.1:${port}`).join(',');
const says = (server: RedisServer, text: string, ...command: string[]) =>
  expect.poll(async () => String(await server.call(...command))).toContain(text);

export async function single(): Promise<Topology> {
  const server = await start(SECURED);
  const settings = { redisUrl: `redis://${CREDENTIALS}${hostsOf([server])}/2` };
  return { settings, servers: [server], failOver: () => server.restart() };
}

export async function tls(): Promise<Topology> {
  const folder = tempFolder();
  const [key, certificate] = [join(folder, 'key.pem'), join(folder, 'certificate.pem')];
  const request =
    'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', certificate], { stdio: 'ignore' });
  const port = await freePort();
  const files = ['--tls-key-file', key, '--tls-cert-file', certificate];
  const server = await start([...SECURED, ...files, '--tls-port', String(port), '--tls-auth-clients', 'no']);
  const settings = { redisUrl: `rediss://${CREDENTIALS}127.0.0.1:${port}`, redisCaFile: certificate };
  return { settings, servers: [server], failOver: () => server.restart() };
}

/** A master, its replica and a sentinel. The URL names a second sentinel first, which is frozen. */
export async function sentinel(): Promise<Topology> {
  const master = await start(SECURED);
  const replica = await start([...SECURED, '--replicaof', '127.0.0.1', String(master.port)]);
  await says(replica, 'master_link_status:up', 'INFO', 'replication');
  const config = [
    `sentinel monitor main 127.0.0.1 ${master.port} 1`,
    `sentinel auth-pass main ${PASSWORD}`,
    'sentinel down-after-milliseconds main 1000',
    'sentinel failover-timeout main 3000',
  ];
  const watcher = await start(['--sentinel', '--requirepass', 'watch'], undefined, config.join('\n'));
  const frozen = await start(['--sentinel']);
  frozen.freeze();
  await says(watcher, 'master-link-status,ok', 'SENTINEL', 'REPLICAS', 'main');
  return {
    settings: {
      redisUrl: `redis+sentinel://${CREDENTIALS}${hostsOf([frozen, watcher])}/main/1?sentinelPassword=watch`,
    },
    servers: [master, replica, watcher, frozen],
    async failOver() {
      await master.kill();
      await says(watcher, String(replica.port), 'SENTINEL', 'GET-MASTER-ADDR-BY-NAME', 'main');
    },
  };
}

/** Three masters, each with a replica unless `replicated` is false. */
export async function cluster({
  replicated = true,
  command = undefined as string | undefined,
} = {}): Promise<Topology> {
  const options = [...SECURED, '--cluster-enabled', 'yes', '--cluster-node-timeout', '1000'];
  const buses = new Map<RedisServer, string>();
  const servers = await times(replicated ? 6 : 3, async () => {
    const bus = String(await freePort());
    // A replica that has never had a byte from its master is not elected.
    const server = await start(
      [...options, '--cluster-port', bus, '--repl-ping-replica-period', '1'],
      command,
    );
    buses.set(server, bus);
    return server;
  });
  const [masters, replicas] = [servers.slice(0, 3), servers.slice(3)];
  const slotsEach = 5462;
  for (const [i, master] of masters.entries()) {
    const slots = [i * slotsEach, Math.min((i + 1) * slotsEach, 16_384) - 1].map(String);
    await master.call('CLUSTER', 'ADDSLOTSRANGE', ...slots);
    await master.call('CLUSTER', 'SET-CONFIG-EPOCH', String(i + 1));
  }
  for (const [i, server] of servers.entries()) {
    for (const other of servers.slice(i + 1)) {
      await server.call('CLUSTER', 'MEET', '127.0.0.1', String(other.port), buses.get(other)!);
    }
  }
  for (const [i, replica] of replicas.entries()) {
    const id = await masters[i]!.call<string>('CLUSTER', 'MYID');
    await expect.poll(() => replica.call('CLUSTER', 'REPLICATE', id)).toBe('OK');
  }
  for (const replica of replicas) await says(replica, 'master_link_status:up', 'INFO', 'replication');
  for (const server of servers) await says(server, 'cluster_state:ok', 'CLUSTER', 'INFO');
  return {
    settings: { redisUrl: `redis+cluster://${CREDENTIALS}${hostsOf(masters)}` },
    servers,
    async failOver(key) {
      const shard = Math.floor((await masters[0]!.call<number>('CLUSTER', 'KEYSLOT', key)) / slotsEach);
      await masters[shard]!.kill();
      await says(replicas[shard]!, 'role:master', 'INFO', 'replication');
    },
  };
}

export const TOPOLOGIES = { single, tls, sentinel, cluster };
