import { expect, it } from 'vitest';
import { openWorld, REFUND } from '../rigs/assistant.js';
import { runCommand } from '../rigs/command.js';
import { tempFolder } from '../rigs/scope.js';

it('warm needs no Redis, and remove says what becomes of the stored answers', async () => {
  const { assistant, base, docs, gemini } = await openWorld({ redisEnabled: false });
  const cwd = tempFolder({ 'questions.txt': REFUND });
  const run = (args: string[], more = {}) =>
    runCommand(args, { ...base, dataDir: assistant.settings.dataDir, ...more }, { cwd });
  expect((await run(['warm', 'questions.txt'], { diskCacheMb: 0 })).stderr).toContain('DISK_CACHE_MB');
  expect((await run(['warm', 'questions.txt'])).stdout).toContain('1 warmed');
  gemini.take();
  expect([(await assistant.ask(REFUND)).cache, gemini.take()]).toEqual(['exact', []]);
  expect((await run(['remove', docs])).stdout).toMatch(/no longer served.*erase --page/);
  expect((await assistant.ask(REFUND)).kind).toBe('not-found');
});
