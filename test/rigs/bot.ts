import { expect } from 'vitest';
import type { Settings } from '../../src/platform/settings.js';
import { Bot } from '../../src/telegram/bot.js';
import { Members, type Saying } from '../fakes/telegram-members.js';
import { FakeTelegram, TOKEN, type Message } from '../fakes/telegram.js';
import { openWorld, UNKNOWN, type TestAssistant } from './assistant.js';
import { closing } from './scope.js';

export const ADMIN = 7;
export const GROUP = -1001;
export const SUPPORT = -2002;

export async function openTelegram() {
  const telegram = closing(await new FakeTelegram().listen());
  const members = new Members(telegram);
  const repliesTo = (message: Message) =>
    telegram.sent.filter((sent) => sent.reply_to_message?.message_id === message.message_id);
  /** Waits for the bot's nth reply to a message. */
  const replyTo = async (message: Message, nth = 1) => {
    await expect.poll(() => repliesTo(message).length).toBeGreaterThanOrEqual(nth);
    return repliesTo(message)[nth - 1]!;
  };
  const sentTo = (chat: number) => telegram.sent.filter((sent) => sent.chat.id === chat);
  /** Waits for a message of the bot that holds `text`, and gives the latest. */
  const nextIn = async (chat: number, text = '') => {
    const find = () => sentTo(chat).findLast((sent) => sent.text.includes(text));
    await expect.poll(find).toBeDefined();
    return find()!;
  };
  const say = (user: number, text: string, saying?: Saying) => replyTo(members.say(user, text, saying));
  /** Presses a button and gives the toast. */
  const press = async (...args: Parameters<Members['press']>) => {
    const id = members.press(...args);
    const toast = () =>
      telegram.called('answerCallbackQuery').find((call) => call.callback_query_id === id)?.text;
    await expect.poll(toast).toBeDefined();
    return toast()!;
  };
  /** Presses one button after another on a message that the bot edits each time. Gives the last toast. */
  const walk = async (user: number, panel: Message, ...labels: string[]) => {
    let toast = '';
    for (const label of labels) {
      const shown = () => JSON.stringify([panel.text, panel.reply_markup]);
      const before = shown();
      toast = await press(user, panel, label);
      await expect.poll(shown).not.toBe(before);
    }
    return toast;
  };
  const settings = { telegramBotToken: TOKEN, telegramApiRoot: telegram.url, adminUserIds: [ADMIN] };
  return { telegram, members, repliesTo, replyTo, sentTo, nextIn, say, press, walk, settings };
}

export function startBot(assistant: TestAssistant): Bot {
  const bot = new Bot(assistant, assistant.settings.telegramBotToken!);
  closing({ close: () => bot.close(200) });
  return bot;
}

/** The real bot, polling the Telegram stand-in, over a real Redis and the Gemini stand-in. */
export async function openBot(
  options: Partial<Settings> = {},
  more?: Parameters<typeof openWorld>[1],
  prepare?: (telegram: FakeTelegram) => void,
) {
  const chat = await openTelegram();
  prepare?.(chat.telegram);
  const world = await openWorld({ ...chat.settings, ...options }, more);
  const bot = startBot(world.assistant);
  /** Lets the bot finish everything sent so far and stops it, so that a test can assert on silence. */
  const settle = async () => {
    await expect.poll(() => chat.telegram.pending).toEqual([]);
    await bot.close();
  };
  return { ...chat, ...world, bot, settle };
}

/** With a support chat, which has a topic 9. */
export const openSupport = (options: Partial<Settings> = {}) =>
  openBot({ supportChatId: SUPPORT, ...options }, {}, (telegram) => {
    telegram.chats.set(SUPPORT, { id: SUPPORT, type: 'supergroup' });
    telegram.topics.add(9);
  });

/** Member 1 has asked for a human in `chat`. `onTicket` replies to that ticket. */
export async function openTicket(chat = 1, options?: Partial<Settings>) {
  const world = await openSupport(options);
  await world.press(1, await world.say(1, `/ask ${UNKNOWN}`, { chat }), 'Ask a human');
  const ticket = await world.nextIn(SUPPORT);
  return { ...world, ticket, onTicket: { chat: SUPPORT, topic: ticket.message_thread_id, replyTo: ticket } };
}

export const labelsOf = ({ reply_markup }: Message) =>
  reply_markup?.inline_keyboard.flat().map(({ text }) => text) ?? [];
