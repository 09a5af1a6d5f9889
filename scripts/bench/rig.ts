import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { Assistant } from '../../src/assistant.js';
import { createLog } from '../../src/platform/log.js';
import { readSettings, type Settings } from '../../src/platform/settings.js';
import { openServices, type Services } from '../../src/services.js';
import { FakeGemini } from '../../test/fakes/gemini.js';
import type { Thinking } from '../../test/fakes/word-model.js';
import { API_TOKEN, environmentOf, LAUNCH_OPTIONS, MAIN, ROOT } from '../../test/rigs/environment.js';
import { freePort } from '../../test/rigs/ports.js';
import { RedisServer } from '../../test/rigs/redis-server.js';

/** Benchmarks also measure single services. */
export type BenchAssistant = Assistant & { services: Services };

export interface Row {
  question: string;
  group?: string | null;
  gold?: string[];
}

export function linesOf<Line = Row>(dataFolder: string, set: string, file = 'questions.jsonl'): Line[] {
  const lines = readFileSync(join(dataFolder, set, file), 'utf8').split('\n');
  return lines.filter((line) => line.trim()).map((line) => JSON.parse(line) as Line);
}

/** The same numbers from 0 to 1 on every run. */
export function seeded(seed: number): () => number {
  return () => (seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}

/** A module of the build. The source is slower under tsx, which names each closure as it is made. */
export const built = <Module>(path: string): Promise<Module> =>
  import(pathToFileURL(join(ROOT, 'dist', path)).href) as Promise<Module>;

/** Opens what a benchmark needs, all on loopback, and closes it afterwards. */
export class Rig {
  readonly #closers: (() => unknown)[] = [];

  static async run<T>(work: (rig: Rig) => Promise<T>): Promise<T> {
    const rig = new Rig();
    try {
      return await work(rig);
    } finally {
      for (const close of rig.#closers.reverse()) await close();
    }
  }

  own<T extends { close(): unknown }>(resource: T): T {
    this.#closers.push(() => resource.close());
    return resource;
  }

  folder(): string {
    const folder = mkdtempSync(join(tmpdir(), 'askonce-bench-'));
    this.#closers.push(() => rmSync(folder, { recursive: true, force: true }));
    return folder;
  }

  /** Redis, the Gemini stand-in, and the settings that name them. */
  async world(
    thinking?: Thinking,
    redisArgs?: string[],
  ): Promise<{ redis: RedisServer; gemini: FakeGemini; settings: Partial<Settings> }> {
    const [redis, gemini] = [
      this.own(await RedisServer.start(redisArgs)),
      this.own(await new FakeGemini(thinking).listen()),
    ];
    return {
      redis,
      gemini,
      settings: {
        redisUrl: redis.url,
        geminiApiKey: 'bench',
        geminiBaseUrl: gemini.url,
        dataDir: this.folder(),
      },
    };
  }

  /** `open` may come from the build instead of the source. */
  async assistant(given: Partial<Settings>, docs?: string, open = openServices): Promise<BenchAssistant> {
    const settings = readSettings({
      ...environmentOf({ dataDir: this.folder(), ...given }),
      LOG_LEVEL: 'error',
    });
    const services = await open(settings, {}, createLog(settings, { stream: process.stderr, json: false }));
    const assistant = this.own(Object.assign(new Assistant(services), { services }));
    if (docs) await assistant.ingest([docs]);
    return assistant;
  }

  /** A Node process whose output goes to a file, as a service's would. */
  spawn(args: string[], env: Record<string, string>): ChildProcess {
    const cwd = this.folder();
    const log = openSync(join(cwd, 'log'), 'w');
    const child = spawn(process.execPath, args, { cwd, env, stdio: ['ignore', log, 'inherit', 'ipc'] });
    closeSync(log);
    this.#closers.push(() => child.kill('SIGKILL') && once(child, 'exit'));
    return child;
  }

  /** The built `askonce start`, launched as docs/deploy.md has it, once it is healthy. */
  async service(
    settings: Partial<Settings>,
    nodeArgs: string[] = [],
  ): Promise<{ child: ChildProcess; port: number }> {
    const port = settings.port ?? (await freePort());
    const child = this.spawn(
      [...LAUNCH_OPTIONS, ...nodeArgs, MAIN, 'start'],
      environmentOf({ apiToken: API_TOKEN, ...settings, port }),
    );
    await listening(port);
    return { child, port };
  }
}

export async function listening(port: number): Promise<void> {
  for (
    let tries = 0;
    !(await fetch(`http://127.0.0.1:${port}/health`).then(
      ({ ok }) => ok,
      () => false,
    ));
    tries++
  ) {
    if (tries === 1200) throw new Error('The server did not start.');
    await sleep(100);
  }
}
