import { ChildProcess } from 'node:child_process';
import { expect, it, vi } from 'vitest';
import { readingLimits } from '../../src/ingest/limits.js';
import { SyncRunner } from '../../src/ingest/runner.js';
import { openAssistant } from '../rigs/assistant.js';
import { ADMIN, openBot } from '../rigs/bot.js';
import { zipOf } from './readers/packing.js';

const MB = 2 ** 20;

/** As in a container with this limit, of which this process holds `held`. */
function limitMemory(megabytes: number, held = 100) {
  vi.spyOn(process, 'constrainedMemory').mockReturnValue(megabytes * MB);
  vi.spyOn(process.memoryUsage, 'rss').mockReturnValue(held * MB);
}

const textOf = (megabytes: number) =>
  Buffer.alloc(megabytes * MB, `${'Otters float on their backs. '.repeat(30)}\n\n`);

it('gives a reader only the memory that the container has left', () => {
  limitMemory(512, 250);
  expect(readingLimits(20 * MB).memoryBytes).toBeLessThan((512 - 250) * MB);
  limitMemory(2048, 250);
  expect(readingLimits(0).memoryBytes).toBe(512 * MB);
});

it('refuses an upload with more text than 512 MB can index, and says why', { tags: 'slow' }, async () => {
  const assistant = await openAssistant();
  limitMemory(512);
  const reason = "too large for this server's memory: over 3 MB of text";
  expect(await assistant.upload('a.txt', textOf(4))).toBe(reason);
  expect(await assistant.upload('b.zip', zipOf({ '1.txt': textOf(2), '2.txt': textOf(2) }))).toBe(reason);
  expect(assistant.uploads()).toEqual([]);
});

it(
  'unpacks no file that would fill the memory, and reads the rest of the archive',
  { tags: 'slow' },
  async () => {
    const assistant = await openAssistant();
    limitMemory(512);
    const archive = zipOf({ 'a.pdf': Buffer.alloc(33 * MB), 'b.txt': 'Otters float.' });
    expect(await assistant.upload('c.zip', archive)).toMatchObject({
      added: 1,
      skipped: [{ path: 'c.zip/a.pdf', reason: "too large for this server's memory: over 32 MB" }],
    });
  },
);

it("downloads one admin's upload only after another's is done", { tags: 'slow' }, async () => {
  const { members, telegram, gemini, replyTo, say } = await openBot({ adminUserIds: [ADMIN, 8] });
  gemini.take();
  const release = gemini.hold('embed');
  const uploads = [members.upload(ADMIN, 'a.md', 'Otters float.'), members.upload(8, 'b.md', 'Seals dive.')];
  await expect.poll(() => gemini.calls.at(-1)?.task).toBe('embed');
  await say(1, '/help');
  expect(telegram.called('getFile')).toHaveLength(1);
  release();
  for (const upload of uploads) expect((await replyTo(upload)).text).toContain('Added');
});

it("ends an upload's reader before the upload is indexed", { tags: 'slow' }, async () => {
  const assistant = await openAssistant();
  const kill = vi.spyOn(ChildProcess.prototype, 'kill');
  const ended: string[] = [];
  vi.spyOn(SyncRunner.prototype, 'run').mockImplementation(() => {
    ended.push(...kill.mock.contexts.map((child) => (child as ChildProcess).spawnargs.at(-1)!));
    return Promise.reject(new Error('Not indexed.'));
  });
  await expect(assistant.upload('a.txt', Buffer.from('Otters float.'))).rejects.toThrow('Not indexed.');
  expect(ended).toContainEqual(expect.stringMatching(/bounded.child/));
});
