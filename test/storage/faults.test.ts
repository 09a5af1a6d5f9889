import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Sqlite } from '../../src/storage/sqlite.js';
import { State } from '../../src/storage/state.js';
import { openAssistant, openWorld, REFUND, RESET, type TestAssistant } from '../rigs/assistant.js';
import { ADMIN, openTelegram, startBot } from '../rigs/bot.js';
import { startService } from '../rigs/cli.js';
import { damage, pageOf } from '../rigs/files.js';
import { closing, tempFolder } from '../rigs/scope.js';

/** Closes the assistant, and gives a copy of its DATA_DIR in which one table, or the file's header, is damaged. */
async function damagedCopy(assistant: TestAssistant, file: 'state.db' | 'knowledge.db', table?: string) {
  const { state, knowledge } = assistant.services;
  const page = table ? pageOf(file === 'state.db' ? state : knowledge.corpus.db, table) : 1;
  await assistant.close();
  const dataDir = tempFolder();
  cpSync(assistant.settings.dataDir, dataDir, { recursive: true });
  damage(join(dataDir, file), page);
  return dataDir;
}

describe('a full disk', () => {
  // A limit on the size of a process's files refuses its writes as a full disk does, and needs no root.
  it.skipIf(spawnSync('prlimit', ['--version']).error)(
    'leaves Telegram answering and the budget in force, and what was counted is saved once there is room',
    { tags: 'slow' },
    async () => {
      const { say, telegram, settings: chat } = await openTelegram();
      const { base, assistant, gemini } = await openWorld({ ...chat, redisEnabled: false });
      const { dataDir } = assistant.settings;
      await assistant.close();
      const service = await startService({
        ...base,
        dataDir,
        dailyBudgetUsd: 0.000_001 + (await spent(dataDir)),
      });
      const limitFiles = (size: string) =>
        execFileSync('prlimit', [`--pid=${service.pid}`, `--fsize=${size}:`]);
      await say(ADMIN, '/start');

      limitFiles('0');
      expect((await say(1, REFUND)).text).toContain('5 business days');
      await expect.poll(() => telegram.sent.map(({ text }) => text).join()).toContain('DATA_DIR is full');
      gemini.take();
      expect([(await say(2, RESET)).text, gemini.take()]).toEqual([expect.stringContaining('budget'), []]);
      expect(await service.json('/stats')).toMatchObject({ questions: 2 });
      expect(await service.json('/health')).toMatchObject({
        status: 'ok',
        warnings: { disk: expect.any(String) },
      });

      limitFiles('unlimited');
      await expect.poll(async () => (await service.json('/health')).warnings?.disk).toBeUndefined();
      await service.stop('SIGKILL');
      const after = await openAssistant({ dataDir });
      expect((await after.stats()).questions).toBe(2);
      expect(after.services.state.all('SELECT 1 FROM inbox WHERE body IS NULL')).toHaveLength(3);
    },
  );

  async function spent(dataDir: string) {
    const assistant = await openAssistant({ dataDir });
    const today = assistant.services.counters.spentToday();
    await assistant.close();
    return today;
  }

  it.each([
    ['a few changes, beside those of another process', 20_000, ['mine', 'theirs']],
    ['more changes than it keeps a list of', 5_000_000, ['mine']],
  ])('saves %s', async (_, length, saved) => {
    const dataDir = tempFolder();
    const [mine, theirs] = [closing(new State(dataDir)), closing(new State(dataDir))];
    const note = (state: State, key: string) =>
      state.write(() => state.run('INSERT INTO notes VALUES (?, ?, 0)', key, 'x'.repeat(length)));
    mine.all('PRAGMA max_page_count = 1');
    await note(mine, 'mine');
    expect([mine.inMemory, mine.all('SELECT key FROM notes')]).toEqual([true, [{ key: 'mine' }]]);
    // Another process's note leaves free pages behind, which are the room that was lacking.
    await note(theirs, 'room');
    await note(theirs, 'more room');
    await theirs.write(() => theirs.run('DELETE FROM notes'));
    await theirs.write(() => theirs.run(`INSERT INTO notes VALUES ('theirs', '', 0)`));
    mine.close();
    expect(theirs.all<{ key: string }>('SELECT key FROM notes ORDER BY key').map(({ key }) => key)).toEqual(
      saved,
    );
  });
});

describe('a damaged state.db', () => {
  it.each([undefined, 'counters', 'notes', 'inbox'])(
    'is set aside, and the counts stay: %s',
    async (table) => {
      const { say, telegram, settings } = await openTelegram();
      const { assistant, base } = await openWorld(settings);
      await assistant.ask(RESET, { chat: 'a' });
      const dataDir = await damagedCopy(assistant, 'state.db', table);
      const reopened = await openAssistant({ ...base, dataDir });
      telegram.chats.set(ADMIN, { id: ADMIN, type: 'private' });
      startBot(reopened);
      expect((await say(1, REFUND)).text).toContain('5 business days');
      expect([(await reopened.stats()).questions, reopened.health.report().problems['state.db']]).toEqual([
        2,
        undefined,
      ]);
      await expect.poll(() => telegram.sent.some(({ text }) => text.includes('state.db.damaged'))).toBe(true);
      const fresh = closing(new Sqlite(join(dataDir, 'state.db'), undefined));
      expect([existsSync(join(dataDir, 'state.db.damaged')), fresh.all('PRAGMA quick_check')]).toEqual([
        true,
        [{ quick_check: 'ok' }],
      ]);
    },
  );

  it('is replaced for every process that has it open', async () => {
    const assistant = await openAssistant();
    const dataDir = await damagedCopy(assistant, 'state.db', 'signals');
    const [finder, other] = [closing(new State(dataDir)), closing(new State(dataDir))];
    await finder.write(() => finder.run(`INSERT INTO signals VALUES ('a', 1)`));
    await finder.maintain();
    await other.maintain();
    expect([other.all('SELECT name FROM signals'), other.setAside]).toEqual([[{ name: 'a' }], undefined]);
  });
});

describe('a damaged knowledge.db', () => {
  async function damagedIn(table: string) {
    const { assistant, base } = await openWorld();
    const reopened = await openAssistant({
      ...base,
      dataDir: await damagedCopy(assistant, 'knowledge.db', table),
    });
    await reopened.warmUp();
    return reopened;
  }

  it.each(['vectors', 'passage_terms_data', 'term_layouts'])(
    'still answers without its %s, and says so',
    async (table) => {
      const assistant = await damagedIn(table);
      expect((await assistant.ask(REFUND)).text).toContain('5 business days');
      expect(assistant.health.report()).toMatchObject({ warnings: { 'knowledge.db': expect.any(String) } });
      expect(assistant.health.report().problems).toEqual({});
    },
  );

  it('fails /health when questions fail, and logs the remedy', async () => {
    const assistant = await damagedIn('passages');
    await expect(assistant.ask(REFUND)).rejects.toThrow(/knowledge\.db is damaged/);
    expect(assistant.health.report().problems).toHaveProperty(['knowledge.db']);
    await expect.poll(() => assistant.logged.join()).toContain('askonce export');
  });
});
