import { chmodSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { expect, it } from 'vitest';
import { updateSchema } from '../../src/telegram/update.js';
import { copyOfReleased } from '../release/fixture.js';
import { DOCS, openAssistant, REFUND } from '../rigs/assistant.js';
import { openBot } from '../rigs/bot.js';
import { filesHolding } from '../rigs/files.js';
import { tempFolder } from '../rigs/scope.js';

const modesIn = (folder: string) =>
  new Set(readdirSync(folder).map((name) => (statSync(join(folder, name)).mode & 0o777).toString(8)));

it('erases a pasted password once it is answered, from files that only their owner can read', async () => {
  const { members, replyTo, gemini, assistant } = await openBot();
  const { dataDir } = assistant.settings;
  const release = gemini.hold('generate');
  const question = members.say(1, `${REFUND} My password is Tr0ub4dor&3xyz`);
  await expect.poll(() => filesHolding(dataDir, 'Tr0ub4dor')).not.toEqual([]);
  release();
  await replyTo(question);
  await expect.poll(() => filesHolding(dataDir, 'Tr0ub4dor')).toEqual([]);
  expect(modesIn(dataDir)).toEqual(new Set(['600']));
});

it('leaves no copy of a message that was moved between pages while it waited', async () => {
  const assistant = await openAssistant();
  const { state, settings } = assistant.services;
  const inbox = assistant.updateInbox(1, updateSchema);
  const message = (id: number) => ({
    message_id: id,
    chat: { id: 1, type: 'private' },
    text: 'hunter2 '.repeat(1 + ((id * 37) % 90)),
  });
  for (let burst = 0; burst < 2000; burst += 200) {
    const ids = Array.from({ length: 200 }, (_, at) => burst + at);
    await inbox.store(ids.map((id) => ({ update_id: id, message: message(id) })));
    await inbox.finish(...ids.map((_, at) => ids[(at * 73) % 200]!));
  }
  await state.maintain();
  expect(filesHolding(settings.dataDir, 'hunter2')).toEqual([]);
});

it(
  'erases a deleted page, a removed upload and a forgotten answer, with their words in the index',
  { tags: 'slow' },
  async () => {
    const assistant = await openAssistant();
    const { dataDir } = assistant.settings;
    const docs = tempFolder({
      ...DOCS,
      'staff.md': `# Staff\n\n${'The vault code is zqxvault. '.repeat(900)}`,
    });
    await assistant.ingest([docs]);
    await assistant.upload('pay.md', Buffer.from('# Pay\n\nThe bonus is called yqxbonus.'));
    await assistant.teach('What is the door code?', 'It is xqxdoor.', 'admin');
    const holding = () =>
      ['qxvault', 'qxbonus', 'qxdoor'].map((word) => filesHolding(dataDir, word).length > 0);
    expect(holding()).toEqual([true, true, true]);

    rmSync(join(docs, 'staff.md'));
    await assistant.ingest([docs]);
    await assistant.forget('What is the door code?');
    await expect.poll(holding).toEqual([false, true, false]);
    await assistant.remove('pay.md');
    expect(await assistant.search('refund')).toMatchObject([{ path: 'billing.md' }]);
    await assistant.close();
    expect(holding()).toEqual([false, false, false]);
  },
);

it('erases what the first release deleted, and closes its files to other users', async () => {
  const dataDir = copyOfReleased('0.1.0', 'data-dir');
  const leftovers = {
    'state.db': `INSERT INTO notes VALUES ('k', printf('%.40000c', 'x') || 'zqxold', 0); DELETE FROM notes WHERE key = 'k'`,
    'knowledge.db': `INSERT INTO passage_terms (rowid, terms) VALUES (999, 'zqxold'); DELETE FROM passage_terms WHERE rowid = 999;
      INSERT INTO shared_state VALUES ('k', printf('%.40000c', 'x') || 'zqxold'); DELETE FROM shared_state WHERE name = 'k'`,
  };
  for (const [name, sql] of Object.entries(leftovers)) {
    chmodSync(join(dataDir, name), 0o644);
    const db = new Database(join(dataDir, name));
    db.exec(sql);
    db.close();
  }
  expect(filesHolding(dataDir, 'qxold')).toEqual(['knowledge.db', 'state.db']);
  const assistant = await openAssistant({ dataDir });
  expect([filesHolding(dataDir, 'qxold'), modesIn(dataDir)]).toEqual([[], new Set(['600'])]);
  expect(await assistant.search('refund')).toMatchObject([{ path: 'billing.md' }]);
});

it('has a background sync erase what it deleted, before it ends', async () => {
  const assistant = await openAssistant();
  const docs = tempFolder({ ...DOCS, 'staff.md': '# Staff\n\nThe vault code is zqxvault.' });
  await assistant.ingest([docs]);
  rmSync(join(docs, 'staff.md'));
  await assistant.ingest([docs], { background: true });
  const { db } = assistant.services.knowledge.corpus;
  expect(db.get(`SELECT value FROM shared_state WHERE name = 'erasure'`)).toMatchObject({ value: '"done"' });
  await expect.poll(() => filesHolding(assistant.settings.dataDir, 'qxvault')).toEqual([]);
});
