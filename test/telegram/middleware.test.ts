import { Telegraf } from 'telegraf';
import { expect, it } from 'vitest';
import { createMiddleware } from '../../src/telegram/middleware.js';
import { jpegOf, oggOf } from '../fakes/media.js';
import { TOKEN } from '../fakes/telegram.js';
import { openWorld, REFUND } from '../rigs/assistant.js';
import { GROUP, openTelegram } from '../rigs/bot.js';

it('answers questions, and passes unknown commands, bare media and chatter on to its host', async () => {
  const { telegram, members, settings } = await openTelegram();
  const { assistant, gemini } = await openWorld(settings);
  const passedOn: number[] = [];
  const host = new Telegraf(TOKEN, { telegram: { apiRoot: telegram.url } })
    .use(createMiddleware(assistant, new AbortController().signal))
    .use((context) => void passedOn.push(context.message!.message_id));

  const forHost = [
    members.say(1, '/start'),
    members.say(1, '/order 12 red roses please'),
    members.say(1, '/order why is it late?'),
    members.send(2, 'photo', jpegOf(REFUND)),
    members.send(3, 'voice', oggOf(REFUND)),
    members.upload(4, 'error.log', REFUND),
    members.say(5, '', { fields: { sticker: { file_id: 'sticker' } } }),
    members.say(6, REFUND, { chat: GROUP }),
  ];
  const question = members.say(7, REFUND);
  for (const update of telegram.pending) await host.handleUpdate(update as never);

  expect(passedOn).toEqual(forHost.map(({ message_id }) => message_id));
  expect(telegram.sent).toMatchObject([
    {
      text: expect.stringContaining('5 business days'),
      reply_to_message: { message_id: question.message_id },
    },
  ]);
  expect(gemini.take()).not.toContain('read');
});
