import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { Settings } from '../../src/platform/settings.js';
import { DAY, SECOND } from '../../src/platform/time.js';
import { writePages } from './cost.js';
import { percent, printTable } from './report.js';
import { linesOf, Rig, type Row } from './rig.js';

const QUESTIONS = 1200;
const DAYS = 60;

/** Redis expires keys by its own clock, so this takes ARGV[1] milliseconds off the life of every key. */
const AGE_KEYS = `
for _, key in ipairs(redis.call('KEYS', '*')) do
  local left = redis.call('PTTL', key)
  if left >= 0 then redis.call('PEXPIRE', key, string.format('%d', left - ARGV[1])) end
end`;

/** Asks the questions in equal shares over `days`. Each night, this process's clock and Redis's keys age by a day. */
function replay(all: Row[], days: number, options: Partial<Settings> = {}) {
  return Rig.run(async (rig) => {
    const rows = all.slice(0, QUESTIONS);
    const { gemini, redis, settings } = await rig.world({
      groups: rows.flatMap(({ question, group }) => (group ? [[question, group] as const] : [])),
    });
    const realNow = Date.now;
    let skipped = 0;
    Date.now = () => realNow() + skipped;
    rig.own({ close: () => (Date.now = realNow) });
    const redisBytes = async () => Number(/used_memory:(\d+)/.exec(await redis.call('INFO', 'memory'))![1]);

    const open = (docs?: string) => rig.assistant({ ...settings, ...options }, docs);
    let assistant = await open(writePages(rig.folder(), all));
    // The documents' vectors are no part of what questions leave behind.
    await assistant.clearCache();
    const before = await redisBytes();
    gemini.take();
    let reused = 0;
    for (const [at, { question }] of rows.entries()) {
      if (at > 0 && at % (QUESTIONS / days) === 0) {
        await assistant.close();
        await redis.call('EVAL', AGE_KEYS, '0', String(DAY));
        skipped += DAY;
        assistant = await open();
      }
      if ((await assistant.answer(question, { asker: false })).answer.cache !== 'none') reused++;
    }
    await assistant.close();
    const perThousand = (bytes: number) => ((bytes / 2 ** 20) * (1000 / QUESTIONS)).toFixed(1);
    const file = statSync(join(settings.dataDir!, 'cache.db'), { throwIfNoEntry: false });
    return {
      reused,
      cells: [
        percent(reused, rows.length),
        gemini.take().filter((task) => task !== 'embed').length,
        options.redisEnabled === false ? '' : perThousand((await redisBytes()) - before),
        file ? perThousand(file.size) : '',
      ],
    };
  });
}

export async function daysBench(dataFolder: string): Promise<void> {
  const all = linesOf(dataFolder, 'banking77');
  const oneDay = await replay(all, 1);
  const spread = {
    'Redis alone': await replay(all, DAYS, { diskCacheMb: 0 }),
    'the disk alone': await replay(all, DAYS, { redisEnabled: false }),
  };
  // With answers kept for a day, reuse has to collapse, or the simulated days expire nothing.
  const control = await replay(all, DAYS, { redisTtlResponse: DAY / SECOND });
  printTable([
    [
      `${QUESTIONS} banking77 questions`,
      'Reused',
      'Chat calls',
      'Redis, MB a thousand',
      'Disk, MB a thousand',
    ],
    ['In one day', ...oneDay.cells],
    ...Object.entries(spread).map(([tier, { cells }]) => [`Over ${DAYS} days, ${tier}`, ...cells]),
    [`Over ${DAYS} days, answers kept for one`, ...control.cells],
  ]);
  if (Object.values(spread).some(({ reused }) => reused < 0.9 * oneDay.reused)) {
    throw new Error(`Reuse over ${DAYS} days is more than a tenth below that of one day.`);
  }
}
