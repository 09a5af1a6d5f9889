import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { includedFiles } from '../../../src/ingest/sources/neighbours.js';
import { FolderWatcher, type WatchTimes } from '../../../src/ingest/schedule/watcher.js';
import { openAssistant } from '../../rigs/assistant.js';
import { closing, tempFolder, writeFiles } from '../../rigs/scope.js';

async function watching(location: string, times: Partial<WatchTimes> = {}) {
  const all = { pollMs: 0, settleMs: 0, longestBurstMs: 60_000, ...times };
  const watcher = closing(new FolderWatcher(location, join(location, 'data'), all));
  expect(await watcher.changed()).toBe(true);
  return watcher;
}

const noticed = (watcher: FolderWatcher) => expect.poll(() => watcher.changed(), { interval: 5 }).toBe(true);

it('notices an edit by its event, long before the next poll', async () => {
  const folder = tempFolder({ 'deep/a.md': 'One.' });
  const watcher = await watching(folder, { pollMs: 3_600_000 });
  writeFiles(folder, { 'deep/a.md': 'Three.' });
  await noticed(watcher);
});

it('notices an edit to a file of an unknown format that a page includes', async () => {
  const [assistant, folder] = [await openAssistant(), tempFolder({ 'a.md': '<<< ./b.sh', 'b.sh': 'one' })];
  await assistant.ingest([folder]);
  const included = () => includedFiles(assistant.services.knowledge.corpus.documents(folder));
  const times = { pollMs: 0, settleMs: 0, longestBurstMs: 60_000 };
  const watcher = closing(new FolderWatcher(folder, join(folder, 'data'), times, included));
  expect(await watcher.changed()).toBe(true);
  writeFiles(folder, { 'b.sh': 'three' });
  await noticed(watcher);
});

it('polls for what gives no event: a file saved by renaming, a swapped link, a folder that comes back', async () => {
  const root = tempFolder({ 'v1/a.md': 'One.', 'v2/a.md': 'Two.', 'b.md': 'One.', 'b.tmp': 'Two.' });
  const at = (name: string) => join(root, name);
  symlinkSync(at('v1'), at('current'));
  symlinkSync(at('v2'), at('next'));
  const [file, link] = [await watching(at('b.md')), await watching(at('current'))];
  renameSync(at('b.tmp'), at('b.md'));
  await noticed(file);
  renameSync(at('next'), at('current'));
  await noticed(link);
  rmSync(at('v2'), { recursive: true });
  await noticed(link);
  writeFiles(root, { 'v2/a.md': 'Three.' });
  await noticed(link);
});

it('waits for a burst to settle, and ignores DATA_DIR and what is not read', async () => {
  const folder = tempFolder({ 'a.md': '', 'data/x.json': '' });
  const watcher = await watching(folder);
  const afterWriting = async (files: Record<string, string>) => {
    writeFiles(folder, files);
    // The event has arrived by the time that another watcher has listed the folder.
    await watching(folder);
    return watcher.changed();
  };
  for (const text of ['1', '22', '333']) expect(await afterWriting({ 'a.md': text })).toBe(false);
  await noticed(watcher);
  for (let turn = 0; turn < 3; turn++) {
    expect(await afterWriting(turn ? { '.a.swp': 'x' } : { 'data/x.json': '{}', 'state.db': 'x' })).toBe(
      false,
    );
  }
});
