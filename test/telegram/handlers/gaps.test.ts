import { join } from 'node:path';
import Database from 'libsql';
import { expect, it } from 'vitest';
import { openAssistant, UNKNOWN } from '../../rigs/assistant.js';
import { ADMIN, openBot } from '../../rigs/bot.js';
import { closing, tempFolder } from '../../rigs/scope.js';

it('lets admins alone answer and dismiss gaps from /gaps', async () => {
  const { say, press, telegram, assistant } = await openBot();
  for (const question of [UNKNOWN, UNKNOWN, 'Where are walruses bred?']) await assistant.ask(question);
  const list = await say(ADMIN, '/gaps');
  for (const button of ['Answer', 'Dismiss']) {
    expect(await press(1, list, button)).toContain("Only the bot's admins");
  }

  await press(ADMIN, list, 'Answer: Where are walruses');
  const prompt = telegram.sent.at(-1)!;
  expect(await press(ADMIN, list, 'Dismiss')).toContain('Dismissed');
  expect(await press(ADMIN, list, 'Answer: Do zebras')).toContain('closed already');
  await say(ADMIN, 'In the north.', { replyTo: prompt });
  expect((await assistant.ask('Where are walruses bred?')).text).toBe('In the north.');
  expect(JSON.stringify(await assistant.gaps())).not.toMatch(/zebras|walruses/);
});

it('tells the dashboard whether Telegram answers', async () => {
  const { members, say, telegram, assistant } = await openBot();
  const state = () => assistant.health.connection('telegram').state;
  await say(ADMIN, '/gaps');
  expect(state()).toBe('up');
  telegram.fault = () => 'drop';
  members.say(ADMIN, '/gaps');
  await expect.poll(state).toBe('down');
  telegram.fault = () => {};
  await expect.poll(state).toBe('up');
});

it('counts each time that a question was asked while another process was writing', async () => {
  const dataDir = tempFolder();
  const assistant = await openAssistant({ dataDir });
  const sync = closing(new Database(join(dataDir, 'knowledge.db')));
  sync.exec('PRAGMA busy_timeout = 5000; BEGIN IMMEDIATE');
  for (let n = 0; n < 3; n++) await assistant.ask(UNKNOWN);
  sync.exec('COMMIT');
  expect(await assistant.gaps()).toMatchObject([{ asked: 3 }]);
});
