import { Composer } from 'telegraf';
import { sha256 } from '../../platform/hash.js';
import { MINUTE, SECOND, sleep } from '../../platform/time.js';
import { repliedTo, replyPlace, senderOf, type Message } from '../update.js';
import { RECENT_ANSWERS, REPLIED } from './answer-notes.js';
import { deliver } from './answers.js';
import { onIntent, type BotContext } from './context.js';
import { conversationOf } from './intent.js';
import type { BotServices } from './services.js';

/** After downtime, the group has moved on from a question that is older than this. */
const TOO_LATE_MS = 15 * MINUTE;

/** Whether the bot would answer this message unasked. Admins do not put their questions to it. */
export function isListeningTo({ assistant, chats }: BotServices, message: Message): boolean {
  const { chat, topic } = replyPlace(message);
  return assistant.autoAnswers(chat, topic) && !chats.fromAdmin(message) && message.sender_chat?.id !== chat;
}

/** On arrival: notes that a person has replied to someone else's message, which the bot then leaves alone. */
export async function observeReply(bot: BotServices, message: Message): Promise<void> {
  const replied = repliedTo(message);
  const { chat, topic } = replyPlace(message);
  const byPerson = !message.from?.is_bot || message.sender_chat;
  if (
    replied &&
    byPerson &&
    senderOf(replied) !== senderOf(message) &&
    bot.assistant.autoAnswers(chat, topic)
  ) {
    await bot.assistant.notes(REPLIED).set(bot.keyOf(replied), true);
  }
}

/** On arrival of a call that points at its sender's earlier messages, which then get no unasked answer as well. */
export async function markAsAsked(
  bot: BotServices,
  { chat }: Message,
  ids: readonly number[],
): Promise<void> {
  for (const message_id of ids) await bot.assistant.notes(REPLIED).set(bot.keyOf({ chat, message_id }), true);
}

/** Says nothing unless it has an answer that it is sure of: no typing, no warning and no "not found". */
export const unasked = new Composer<BotContext>(
  onIntent('unasked', async ({ bot, intent: { message, text } }) => {
    const { assistant } = bot;
    const delay = assistant.settings.autoAnswerDelay * SECOND;
    const age = Math.max(0, Date.now() - (message.date ?? 0) * SECOND);
    if (age > delay + TOO_LATE_MS) return;
    if (assistant.triage(text, { space: await bot.spacesOf(message) }) === 'chatter') return;
    // A message's date is rounded down to a second, so one second of its age is ignored. Otherwise the delay could end
    // early.
    await bot.waits.during(sleep(Math.max(0, delay - Math.max(0, age - SECOND)), bot.stopped));
    bot.stopped.throwIfAborted();

    const isTaken = () => bot.assistant.notes(REPLIED).get(bot.keyOf(message));
    if (
      (await isTaken()) ||
      (await bot.waits.during(bot.groupStaff.wrote(message, bot.stopped))) !== false ||
      !(await bot.withinUnaskedLimit(message))
    ) {
      return;
    }
    const asker = senderOf(message);
    const spaces = await bot.spacesOf(message);
    const explained = await assistant.answerUnasked(text, {
      space: spaces,
      asker: String(asker),
      languageCode: message.from?.language_code,
      signal: bot.stopped,
    });
    if (!explained || (await isTaken())) return;
    const place = replyPlace(message);
    const id = bot.idOf(bot.keyOf(message), sha256(text));
    const key = bot.recentKeyOf(place, explained.answer.text);
    // The same id means that this very update is being handled again, after a crash.
    if ((await bot.assistant.notes(RECENT_ANSWERS).claim(key, id)).value !== id) return;
    const askers = message.sender_chat ? [] : [asker];
    await deliver(
      bot,
      {
        id,
        text,
        spaces,
        place,
        askers,
        conversation: conversationOf(message),
        languageCode: message.from?.language_code,
        asked: { key: bot.keyOf(message), typed: sha256(text) },
      },
      explained,
    );
  }),
);

/** `/auto on` and `/auto off`. Gives the reply. */
export async function switchAutoAnswers(
  bot: BotServices,
  message: Message,
  argument: string,
): Promise<string> {
  const { assistant, api, texts, me, stopped: signal } = bot;
  const { chat, topic } = replyPlace(message);
  const choice = argument.toLowerCase();
  if (chat > 0) return texts.say('autoInGroups');
  if (choice !== 'on' && choice !== 'off') {
    return texts.say(assistant.autoAnswers(chat, topic) ? 'autoIsOn' : 'autoIsOff');
  }
  const on = choice === 'on';
  await assistant.setAutoAnswers(chat, topic, on);
  if (!on) return texts.say('autoOff');
  // Privacy mode may have been switched since the start, and it does not bind a bot that is an admin of the group.
  const [identity, member] = await Promise.all([
    api.insist('getMe', {}, { signal }),
    api.insist('getChatMember', { chat_id: chat, user_id: me.id }, { signal }),
  ]);
  const mayHear =
    (identity.kind === 'ok' ? identity.value : me).can_read_all_group_messages ||
    member.kind === 'later' ||
    (member.kind === 'ok' && member.value.status === 'administrator');
  return [
    texts.say('autoOn', { seconds: assistant.settings.autoAnswerDelay }),
    ...(mayHear ? [] : [texts.say('autoPrivacy')]),
  ].join('\n\n');
}
