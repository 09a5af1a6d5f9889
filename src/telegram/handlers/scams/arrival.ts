import { SECOND } from '../../../platform/time.js';
import { MASK, type Range } from '../../../text/secrets.js';
import { questionIn } from '../../reading/text.js';
import { entitiesOf, isPrivate, repliedTo, senderOf, textOf, type Message } from '../../update.js';
import type { BotServices } from '../services.js';
import { authorOf } from './group-staff.js';

const isByPerson = ({ from, sender_chat, is_automatic_forward }: Message): boolean =>
  !is_automatic_forward && (!from?.is_bot || sender_chat !== undefined);

/** A support chat is the staff's own room. */
const isWatched = ({ chats }: BotServices, message: Message): boolean =>
  !isPrivate(message) && !chats.isSupport(message);

/**
 * On arrival, before anything reads or stores the message: masks a seed phrase or a private key that a member has posted
 * in a group. A reply carries a copy of the message that it replies to, so that is masked too.
 */
export async function hidePostedSecrets(bot: BotServices, message: Message): Promise<void> {
  if (!isWatched(bot, message)) return;
  const space = await bot.spacesOf(message);
  const hideIn = (one: Message | undefined): boolean => {
    // An admin may be teaching with an example.
    if (!one || !isByPerson(one) || bot.chats.fromAdmin(one)) return false;
    const secrets = bot.assistant.postedSecretsIn(textOf(one), { space });
    for (const secret of secrets.toReversed()) mask(one, secret);
    return secrets.length > 0;
  };
  if (hideIn(message)) message.heldSecret = true;
  // A quotation may hold too few of the words to be recognised.
  if (hideIn(message.reply_to_message)) delete message.quote;
}

function mask(message: Message, [start, end]: Range): void {
  const text = textOf(message);
  message[message.text === undefined ? 'caption' : 'text'] = text.slice(0, start) + MASK + text.slice(end);
  const moved = (at: number) => (at <= start ? at : Math.max(at, end) - end + start + MASK.length);
  for (const entity of entitiesOf(message)) {
    const [from, to] = [moved(entity.offset), moved(entity.offset + entity.length)];
    Object.assign(entity, { offset: from, length: to - from });
  }
}

/** On arrival: marks a reply that may be a false helper's. Gives false for one that does not count as help. */
export async function observeHelper(bot: BotServices, message: Message): Promise<boolean> {
  const { falseHelpers } = bot.assistant;
  bot.groupStaff.observe(message);
  bot.threads.observe(message);
  if (!isWatched(bot, message) || !isByPerson(message) || bot.chats.fromAdmin(message)) return true;
  const sender = authorOf(message);
  await falseHelpers.noteMessage(message.chat.id, sender, (message.date ?? 0) * SECOND);
  const asked = message.ticket ? undefined : await askedIn(bot, message);
  if (!asked) return true;

  const staff = await bot.groupStaff.of(message.chat);
  if ([...staff.admins, staff.group].some(({ id }) => id === asked.asker)) return true;
  const { text } = questionIn(message, bot.me);
  const verdict = await falseHelpers.judge({
    text,
    sender,
    asked,
    isAsker: bot.threads.isBegunBySender(message),
    staff,
    spaces: await bot.spacesOf(message),
  });
  if (verdict === 'help' || verdict === 'no-help') return verdict === 'help';
  const language = bot.assistant.forms.languageOf(asked.text, asked.languageCode);
  message.suspect = { sign: verdict, asker: asked.asker, question: asked.message, language };
  return false;
}

/** The other member's message that this one replies to, or that the bot's answer which it replies to was for. */
async function askedIn(bot: BotServices, message: Message) {
  const replied = repliedTo(message);
  if (!replied || senderOf(replied) === senderOf(message)) return undefined;
  if (isByPerson(replied)) {
    const { text, mentioned } = questionIn(replied, bot.me);
    return {
      text,
      calledBot: mentioned || /^\/ask\b/i.test(textOf(replied)),
      asker: senderOf(replied),
      message: replied.message_id,
      username: replied.from?.username,
      languageCode: replied.from?.language_code,
    };
  }
  const answer = replied.from?.id === bot.me.id ? await bot.answerFor(replied) : undefined;
  const asker = answer?.askers.at(-1);
  if (!answer || asker === undefined || answer.askers.includes(senderOf(message))) return undefined;
  return {
    text: answer.question.text,
    calledBot: true,
    asker,
    message: answer.place.replyTo ?? replied.message_id,
  };
}
