import { setMaxListeners } from 'node:events';
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';
import type { RedisClientType } from 'redis';
import { z } from 'zod';
import { messageOf, UsageError } from '../../platform/errors.js';
import type { Settings } from '../../platform/settings.js';
import { orAbort } from '../../platform/time.js';
import { parseAddress, type Address, type Node } from './address.js';

export type Command = readonly (string | Buffer)[];
export type Client = Pick<RedisClientType, 'sendCommand' | 'subscribe' | 'destroy' | 'isOpen'> & {
  connect(): Promise<unknown>;
};

/** One attempt at a connection, the same for every topology. After a fault it is destroyed, never reused. */
export interface Link {
  connect(): Promise<void>;
  send(command: Command, key: string | undefined, binary: boolean): Promise<unknown>;
  /** The node-redis client of each master: several on a cluster, else one. */
  masters(): Promise<Client[]>;
  destroy(): void;
}

export type LinkFactory = (onError: (error: unknown) => void) => Link;

type Driver = typeof import('redis');

interface Attempt {
  driver: Driver;
  address: Address;
  trust: { ca: Buffer | undefined; rejectUnauthorized?: false };
  onError: (error: unknown) => void;
  /** Ends every socket. A client's `destroy` does not reach those that are still connecting. */
  signal: AbortSignal;
}

// RESP2 gives raw replies one shape on every server. The connection keeps its own deadlines.
const PROTOCOL = { RESP: 2, commandOptions: { timeout: undefined } } as const;
const masterReply = z.tuple([z.string(), z.string()]);

const createTemplate = (driver: Driver) => driver.createClient(PROTOCOL);
let template: ReturnType<typeof createTemplate> | undefined;

/** `createClient` builds a class with every command for each new address, which stalls the process. A copy does not. */
const templateOf = (driver: Driver) => (template ??= createTemplate(driver));

export type LinkSettings = Pick<Settings, 'redisUrl' | 'redisCaFile' | 'redisTlsVerify'>;

export async function linkFactory({
  redisUrl,
  redisCaFile,
  redisTlsVerify,
}: LinkSettings): Promise<LinkFactory> {
  const ca = redisCaFile ? readCertificate(redisCaFile) : undefined;
  const trust = redisTlsVerify ? { ca } : ({ ca, rejectUnauthorized: false } as const);
  const address = parseAddress(redisUrl);
  const driver = await import('redis');
  return (onError) => {
    const ended = new AbortController();
    const { signal } = ended;
    setMaxListeners(0, signal);
    const open = address.topology === 'cluster' ? clusterLink : serverLink;
    const link = open({ driver, address, trust, onError, signal });
    return {
      ...link,
      connect: () => orAbort(link.connect(), signal),
      destroy() {
        try {
          link.destroy();
        } finally {
          ended.abort();
        }
      },
    };
  };
}

function serverLink(attempt: Attempt): Link {
  const { driver, address, onError, signal } = attempt;
  let client: Client | undefined;
  return {
    async connect() {
      const node = address.topology === 'sentinel' ? await askSentinels(attempt) : address.nodes[0];
      signal.throwIfAborted();
      client = templateOf(driver)
        .duplicate({ ...clientOptions(attempt, node), database: address.database })
        .on('error', onError);
      await client.connect();
      await refuseIf(client, ['INFO', 'replication'], /role:slave/, 'the server is a read-only replica');
    },
    send: (command, _key, binary) => client!.sendCommand(command, replyOptions(attempt, binary)),
    masters: () => Promise.resolve([client!]),
    destroy: () => client?.isOpen && client.destroy(),
  };
}

/** Asks all at once. The driver's own Sentinel client asks in turn, and waits for ever on a frozen one. */
async function askSentinels(attempt: Attempt): Promise<Node> {
  const { driver, address } = attempt;
  const answered = new AbortController();
  const signal = AbortSignal.any([attempt.signal, answered.signal]);
  setMaxListeners(0, signal);
  const ask = async (node: Node) => {
    const { socket } = clientOptions({ ...attempt, signal }, node);
    const sentinel = templateOf(driver).duplicate({ socket, password: address.sentinelPassword });
    await sentinel.on('error', () => {}).connect();
    const reply = await sentinel.sendCommand(['SENTINEL', 'GET-MASTER-ADDR-BY-NAME', address.masterName]);
    const master = masterReply.safeParse(reply).data;
    if (!master) throw new Error(`the sentinels know no master named ${address.masterName}`);
    return { host: master[0], port: Number(master[1]) };
  };
  try {
    return await Promise.any(address.nodes.map(ask));
  } catch (error) {
    throw (error as AggregateError).errors[0];
  } finally {
    answered.abort();
  }
}

function clusterLink(attempt: Attempt): Link {
  const cluster = attempt.driver.createCluster({
    ...PROTOCOL,
    rootNodes: attempt.address.nodes.map((node) => ({ socket: clientOptions(attempt, node).socket })),
    nodeAddressMap(announced) {
      const colon = announced.lastIndexOf(':');
      const node = { host: announced.slice(0, colon), port: Number(announced.slice(colon + 1)) };
      return { ...clientOptions(attempt, node).socket, ...node };
    },
    defaults: clientOptions(attempt),
  });
  // A dead root node is reported here although another one serves. It matters only when none does.
  let lastError: unknown;
  cluster.on('error', (error: unknown) => (lastError = error));
  const masters = () => Promise.all(cluster.masters.map((master) => cluster.nodeClient(master)));
  return {
    async connect() {
      await cluster.connect().catch((error: unknown) => {
        throw lastError ?? error;
      });
      cluster.on('node-error', attempt.onError);
      for (const master of await masters()) {
        await refuseIf(master, ['CLUSTER', 'INFO'], /cluster_state:fail/, 'the cluster is not serving');
      }
    },
    send: (command, key, binary) =>
      cluster.sendCommand(key, false, [...command], replyOptions(attempt, binary)),
    masters,
    destroy: () => cluster.destroy(),
  };
}

/** Throws for a state in which a server answers PING but cannot serve. A server that refuses the command passes. */
async function refuseIf(client: Client, command: Command, sign: RegExp, fault: string): Promise<void> {
  if (sign.test(await client.sendCommand<string>(command).catch(() => ''))) throw new Error(fault);
}

function clientOptions({ address, trust, signal }: Attempt, node?: Node) {
  const plain = { ...node, signal, connectTimeout: 3000, reconnectStrategy: false } as const;
  return {
    username: address.username,
    password: address.password,
    disableOfflineQueue: true,
    commandsQueueMaxLength: 100_000,
    socket: address.tls
      ? ({ ...plain, tls: true, ...trust, ...(node && identityOf(node, address)) } as const)
      : plain,
  };
}

/** Clusters and sentinels announce IP addresses, while the certificate is for the name in REDIS_URL. */
function identityOf({ host }: Node, { nodes }: Address) {
  const servername = isIP(host) ? nodes.find((seed) => !isIP(seed.host))?.host : host;
  return {
    servername,
    checkServerIdentity: (_name: string, certificate: PeerCertificate) =>
      checkServerIdentity(host, certificate) && checkServerIdentity(servername ?? host, certificate),
  };
}

function replyOptions({ driver }: Attempt, binary: boolean) {
  return binary ? { typeMapping: { [driver.RESP_TYPES.BLOB_STRING]: Buffer } } : undefined;
}

function readCertificate(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new UsageError(`REDIS_CA_FILE should be a readable PEM file: ${messageOf(error)}`);
  }
}

/** Why a link failed, with the remedy where that is a setting. */
export function faultOf(message: string): string {
  if (/WRONGPASS|NOAUTH/.test(message)) return 'it refuses the password in REDIS_URL';
  return /self.signed certificate/.test(message)
    ? `${message}; set REDIS_CA_FILE, or REDIS_TLS_VERIFY=false`
    : message;
}
