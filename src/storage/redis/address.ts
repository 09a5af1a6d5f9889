import { unescape } from 'node:querystring';

export interface Node {
  host: string;
  port: number;
}

export interface Address {
  topology: 'single' | 'sentinel' | 'cluster';
  tls: boolean;
  /** The server, the sentinels, or some nodes of the cluster. */
  nodes: Node[];
  username?: string;
  password?: string;
  database: number;
  masterName: string;
  sentinelPassword?: string;
}

// Not `new URL`, which refuses a list of hosts.
const PARTS =
  /^(rediss?)(?:\+(sentinel|cluster))?:\/\/(?:([^:]*?)(?::(.*))?@)?([^/?]+)\/?([^?]*)(?:\?(.*))?$/;

/** Takes apart a REDIS_URL that the settings have accepted. */
export function parseAddress(url: string): Address {
  const [, scheme, kind, user, password, hosts = '', path = '', query] = PARTS.exec(url) ?? [];
  const topology = kind === 'sentinel' || kind === 'cluster' ? kind : 'single';
  const [masterName = '', database] = topology === 'sentinel' ? path.split('/') : ['', path];
  return {
    topology,
    tls: scheme === 'rediss',
    nodes: hosts.split(',').map((node) => {
      const [, host = '', port] = /^\[?(.*?)\]?(?::(\d+))?$/.exec(node) ?? [];
      return { host, port: Number(port ?? (topology === 'sentinel' ? 26_379 : 6379)) };
    }),
    username: user ? unescape(user) : undefined,
    password: password ? unescape(password) : undefined,
    database: Number(database ?? 0),
    masterName: unescape(masterName),
    sentinelPassword: new URLSearchParams(query).get('sentinelPassword') ?? undefined,
  };
}
