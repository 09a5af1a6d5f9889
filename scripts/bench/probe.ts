import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { API_TOKEN } from '../../test/rigs/environment.js';

/** Loaded into the service: on each message it reports its memory, its processor time, and its longest stall since the last. */
const PROBE = `import { monitorEventLoopDelay } from 'node:perf_hooks';
const delay = monitorEventLoopDelay({ resolution: 1 });
delay.enable();
process.on('message', () => {
  process.send({
    megabytes: process.memoryUsage.rss() / 1e6,
    peakMegabytes: process.resourceUsage().maxRSS * 1024 / 1e6,
    cpuMs: (process.cpuUsage().user + process.cpuUsage().system) / 1000,
    stallMs: delay.max / 1e6,
  });
  delay.reset();
});`;
export const PROBED = ['--import', `data:text/javascript,${encodeURIComponent(PROBE)}`];

export async function probe(
  child: ChildProcess,
): Promise<{ megabytes: number; peakMegabytes: number; cpuMs: number; stallMs: number }> {
  child.send('report');
  return (await once(child, 'message'))[0];
}

export async function ask(port: number, query: string, space?: string): Promise<string> {
  const request = {
    method: 'POST',
    headers: { authorization: `Bearer ${API_TOKEN}` },
    body: JSON.stringify({ query, space }),
  };
  return (await fetch(`http://127.0.0.1:${port}/query`, request)).text();
}

/** Distinct questions, each about two words that stand in the documents' file names. */
export function questionMaker(dataFolder: string): (n: number) => string {
  const names = readdirSync(join(dataFolder, 'aws-docs/docs'), { recursive: true, encoding: 'utf8' });
  const words = [
    ...new Set(
      names
        .sort()
        .join(' ')
        .match(/\b[a-z]{4,}\b/g),
    ),
  ];
  return (n) =>
    `What is the ${words[n % words.length]} of ${words[(Math.floor(n / words.length) + 7 * n) % words.length]}?`;
}
