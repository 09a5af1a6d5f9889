import { RedisServer } from '../../rigs/redis-server.js';
import { closing } from '../../rigs/scope.js';
import { openReplica, type Replica } from '../replica.js';

export const CORPUS_KEY = 'askonce:knowledge:corpus';
export const RECORDS_KEY = 'askonce:knowledge:records';

/** A Redis, and a way to start replicas that share it. */
export async function sharedStore() {
  const server = closing(await RedisServer.start());
  return {
    server,
    join: (options: Parameters<typeof openReplica>[0] = {}) =>
      openReplica({ redisUrl: server.url, knowledgeStore: 'redis', ...options }),
    fields: async (key: string, kind: string) =>
      (await server.call<string[]>('HKEYS', key)).filter((field) => field.startsWith(`${kind}:`)),
  };
}

/** Two rounds, after which each has what the others had. */
export async function settle(...replicas: Replica[]) {
  for (const replica of [...replicas, ...replicas]) await replica.share();
}
