import { once } from 'node:events';
import { appendFileSync, cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { toUnit } from '../../src/knowledge/vectors/arithmetic.js';
import { sharedScope } from '../../test/knowledge/shared-scope.js';
import { environmentOf, MAIN } from '../../test/rigs/environment.js';
import { redis8Command } from '../../test/rigs/setup/redis-binary.js';
import { RedisServer } from '../../test/rigs/redis-server.js';
import { printTable, timed } from './report.js';
import { built, Rig } from './rig.js';

/** `askonce ingest` publishes aws-docs and then five edits. Times run from its exit until this replica has them. */
export async function mirrorBench(dataFolder: string): Promise<void> {
  const table = [['Index', 'Change', 'Mirrored after, ms', 'Searchable by vector after, ms', 'Redis memory']];
  const redis8 = redis8Command();
  // The replica mirrors in a child process, which from source would spend a second on compiling.
  const { openServices } = await built<typeof import('../../src/services.js')>('services.js');
  for (const vectorIndex of redis8 ? (['local', 'redis'] as const) : (['local'] as const)) {
    await Rig.run(async (rig) => {
      const server = rig.own(await RedisServer.start([], redis8));
      const settings = {
        ...(await rig.world()).settings,
        redisUrl: server.url,
        knowledgeStore: 'redis' as const,
      };
      const docs = rig.folder();
      cpSync(join(dataFolder, 'aws-docs/docs'), docs, { recursive: true });
      const page = readdirSync(docs, { recursive: true, encoding: 'utf8' }).find((path) =>
        path.endsWith('.md'),
      )!;
      const { corpus, vectors } = (
        await rig.assistant({ ...settings, vectorIndex, dataDir: rig.folder() }, undefined, openServices)
      ).services.knowledge;
      const query = toUnit(new Array<number>(768).fill(1));

      const change = async () => {
        const before = corpus.snapshot().version;
        appendFileSync(join(docs, page), `\nAn edit of ${before}.\n`);
        await once(rig.spawn([MAIN, 'ingest', docs], environmentOf(settings)), 'exit');
        // The text is published first, so the change is whole only once its vectors have come too.
        const isWhole = ({ version, embeddedWith, vectorsMissing } = corpus.snapshot()) =>
          version !== before && embeddedWith !== null && vectorsMissing === 0;
        const mirrored = await timed(() => until(isWhole));
        return [
          mirrored,
          mirrored +
            (await timed(() =>
              until(() => vectors!.search(query, { k: 20, scope: sharedScope(corpus) }).catch(() => false)),
            )),
        ];
      };
      const whole = await change();
      const edits: number[][] = [];
      for (let edit = 0; edit < 5; edit++) edits.push(await change());
      const memory = /used_memory_human:(\S+)/.exec(await server.call<string>('INFO', 'memory'))![1]!;
      const name = vectorIndex === 'local' ? 'local' : 'vector set';
      table.push([name, 'the whole corpus', ...whole.map((ms) => ms.toFixed(0)), memory]);
      table.push([
        name,
        'one page, slowest of 5',
        ...[0, 1].map((at) => Math.max(...edits.map((edit) => edit[at]!)).toFixed(0)),
        '',
      ]);
    });
  }
  printTable(table);
}

async function until(done: () => unknown): Promise<void> {
  for (let tries = 0; !(await done()); tries++) {
    if (tries === 10_000) throw new Error('The replica never caught up.');
    await sleep(20);
  }
}
