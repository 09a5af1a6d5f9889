import { readFileSync } from 'node:fs';
import { unescape } from 'node:querystring';
import { messageOf, UsageError } from '../errors.js';

export type Command = readonly (string | Buffer)[];
type Send = (command: Command, key: string | undefined, binary: boolean) => Promise<unknown>;

/** One attempt at a connection, the same for every topology. After a fault it is destroyed, never reused. */
export interface Link {
  connect(): Promise<unknown>;
  send: Send;
  /** A sender for each master: several on a cluster, else one. */
  masters(): Promise<((command: Command) => Promise<unknown>)[]>;
  destroy(): unknown;
}

export type LinkFactory = (onError: (error: unknown) => void) => Link;

const ADDRESS = /^(rediss?)(?:\+(sentinel|cluster))?:\/\/(?:([^:]*?)(?::(.*))?@)?([^/?]+)\/?([^?]*)/;

export async function linkFactory(url: string, caFile?: string): Promise<LinkFactory> {
  const redis = await import('redis');
  const [, scheme, topology, user, secret, hosts = '', path = ''] = ADDRESS.exec(url) ?? [];
  const credentials = { username: user ? unescape(user) : undefined, password: secret && unescape(secret) };
  const nodes = hosts.split(',').map((node) => {
    const [, host = '', port] = /^\[?(.*?)\]?(?::(\d+))?$/.exec(node) ?? [];
    return { host, port: Number(port ?? (topology === 'sentinel' ? 26_379 : 6379)) };
  });
  const ca = caFile ? readCertificate(caFile) : undefined;
  const asBuffers = { typeMapping: { [redis.RESP_TYPES.BLOB_STRING]: Buffer } };
  // RESP2 gives raw replies one shape on every server. The connection keeps its own deadlines.
  const protocol = { RESP: 2, commandOptions: { timeout: undefined } } as const;

  return (onError) => {
    const base = { connectTimeout: 3000, reconnectStrategy: false } as const;
    const socket = (host?: string) =>
      scheme === 'rediss'
        ? ({ ...base, tls: true, ca, servername: host && /[g-z]/i.test(host) ? host : undefined } as const)
        : base;
    const node = {
      ...credentials,
      disableOfflineQueue: true,
      commandsQueueMaxLength: 100_000,
      socket: socket(),
    };
    const alone = (client: Pick<Link, 'connect' | 'destroy'>, send: Send): Link => ({
      connect: () => client.connect(),
      send,
      masters: () => Promise.resolve([(command) => send(command, undefined, false)]),
      destroy: () => client.destroy(),
    });

    if (topology === 'cluster') {
      const rootNodes = nodes.map((address) => ({ socket: address }));
      const cluster = redis.createCluster({ ...protocol, rootNodes, defaults: node });
      cluster.on('error', () => {}); // A dead root node is reported here, although another one serves.
      return {
        ...alone(cluster, (command, key, binary) =>
          cluster.sendCommand(key, false, [...command], binary ? asBuffers : undefined),
        ),
        masters: () =>
          Promise.all(
            cluster.masters.map(async (master) => {
              const client = await cluster.nodeClient(master);
              return (command: Command) => client.sendCommand(command);
            }),
          ),
      };
    }

    if (topology === 'sentinel') {
      const [name = '', database] = path.split('/');
      const sentinelPassword = new URLSearchParams(url.split('?')[1]).get('sentinelPassword') ?? undefined;
      const sentinel = redis.createSentinel({
        ...protocol,
        name,
        sentinelRootNodes: nodes,
        reserveClient: true,
        maxCommandRediscovers: 0,
        nodeClientOptions: { ...node, database: Number(database ?? 0) },
        sentinelClientOptions: { socket: socket(), password: sentinelPassword },
      });
      sentinel.on('error', () => {}); // As above, for a dead sentinel.
      return alone(sentinel, (command, _key, binary) =>
        sentinel.sendCommand(false, [...command], binary ? asBuffers : undefined),
      );
    }

    // destroy() does not reach a socket that is still connecting; the signal does.
    const abandon = new AbortController();
    const client = redis.createClient({
      ...protocol,
      ...node,
      database: Number(path),
      socket: { ...socket(nodes[0]?.host), ...nodes[0], signal: abandon.signal },
    });
    client.on('error', onError);
    return {
      ...alone(client, (command, _key, binary) =>
        client.sendCommand(command, binary ? asBuffers : undefined),
      ),
      destroy() {
        if (client.isOpen) client.destroy();
        abandon.abort();
      },
    };
  };
}

function readCertificate(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new UsageError(`REDIS_CA_FILE should be a readable PEM file: ${messageOf(error)}`);
  }
}
