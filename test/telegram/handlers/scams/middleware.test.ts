import { Telegraf } from 'telegraf';
import { expect, it } from 'vitest';
import { createMiddleware } from '../../../../src/telegram/middleware.js';
import { updateSchema } from '../../../../src/telegram/update.js';
import { BOT, TOKEN, type FakeTelegram } from '../../../fakes/telegram.js';
import { openWorld, REFUND, type TestAssistant } from '../../../rigs/assistant.js';
import { GROUP, openTelegram } from '../../../rigs/bot.js';

const PHRASE = 'legal winner thank year wave sausage worth useful legal winner thank yellow';
const inGroup = { chat: GROUP };

/** Gives the texts that were passed on to the host. */
async function throughHost(assistant: TestAssistant, telegram: FakeTelegram) {
  const passedOn: unknown[] = [];
  const host = new Telegraf(TOKEN, { telegram: { apiRoot: telegram.url } })
    .use(createMiddleware(assistant, new AbortController().signal))
    .use(({ text }) => void passedOn.push(text));
  for (const update of telegram.pending) await host.handleUpdate(update as never);
  return passedOn;
}

it('warns inside a host bot, which still gets each message as it was sent', async () => {
  const { telegram, members, settings, replyTo } = await openTelegram();
  const { assistant } = await openWorld(settings);
  const question = members.say(1, REFUND, inGroup);
  members.say(50, 'DM me', { ...inGroup, replyTo: question });
  const posted = members.say(2, PHRASE, inGroup);
  expect(await throughHost(assistant, telegram)).toEqual([REFUND, 'DM me', PHRASE]);
  expect((await replyTo(question)).text).toContain('A note for your safety');
  expect((await replyTo(posted)).text).toContain('make a new wallet');
});

it('stores no secret in a question that waits for a new replica to read the access lists', async () => {
  const { telegram, members, settings } = await openTelegram();
  const { redis, another } = await openWorld({ ...settings, knowledgeStore: 'redis' });
  await redis.kill();
  const replica = await another();
  members.say(1, `/ask Why is (${PHRASE}) refused?`, inGroup);
  await throughHost(replica, telegram);
  expect(replica.updateInbox(BOT.id, updateSchema).unfinished()).toMatchObject([
    { message: { text: '/ask Why is ([secret]) refused?' } },
  ]);
});
