import type { RedisServer } from './redis-server.js';

/** PING is free on hosted plans, and the others are what a test sends to do the counting. */
const NOT_COUNTED = /^(ping|info|config\|resetstat|client\|setinfo)$/;

/** The commands since CONFIG RESETSTAT by name, with those that were refused and those inside scripts. */
export async function commandCounts(server: RedisServer): Promise<Record<string, number>> {
  const stats = await server.call<string>('INFO', 'commandstats');
  const rows = [...stats.matchAll(/^cmdstat_(\S+):calls=(\d+).*rejected_calls=(\d+)/gm)];
  return Object.fromEntries(
    rows
      .filter(([, name]) => !NOT_COUNTED.test(name!))
      .map(([, name, calls, rejected]) => [name!, Number(calls) + Number(rejected)]),
  );
}
