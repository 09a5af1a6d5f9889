import { z } from 'zod';
import { asksBack, type Turn } from '../../../pipeline/answer/turns.js';
import { MINUTE } from '../../../platform/time.js';
import { defineKind, NOTE } from '../../../state/kind.js';
import { questionIn } from '../../reading/text.js';
import { entitiesOf, isPrivate, repliedTo, senderOf, type Message } from '../../update.js';
import type { SentAnswer } from '../answer-notes.js';
import { conversationOf } from '../intent.js';
import type { BotServices } from '../services.js';

const ASKED_BACK = defineKind({
  ...NOTE,
  name: 'That the bot has asked a member of a group back, with a hash of the chat and user.',
  key: 'asked-back',
  schema: z.boolean(),
  scope: 'bot',
  retention: 5 * MINUTE,
});

/**
 * On arrival: marks a message in a group with which an asker goes on with the bot. That is a reply to their answer, or
 * whatever they write after the bot has asked them back.
 */
export async function observeFollowUp(bot: BotServices, message: Message): Promise<void> {
  if (isPrivate(message) || message.sender_chat) return;
  const replied = repliedTo(message);
  if (replied && replied.from?.id !== bot.me.id) return;
  // One that begins with a name is for that person. The bot's own name makes it a question anyway.
  if (entitiesOf(message).some(({ type, offset }) => offset === 0 && type.endsWith('mention'))) return;
  const sentAnswer = replied && (await bot.answerFor(replied));
  const wasAsked = replied
    ? asksBack(sentAnswer?.exchange?.at(-1))
    : await bot.assistant.notes(ASKED_BACK).get(conversationOf(message));
  if (replied ? !sentAnswer?.askers.includes(senderOf(message)) : !wasAsked) return;
  const smallTalk = bot.assistant.forms.smallTalkIn(questionIn(message, bot.me).text);
  if (!smallTalk || smallTalk === 'upset' || (wasAsked && smallTalk === 'noted')) {
    message.followsUp = wasAsked ? 'question' : 'answer';
  }
}

/** Notes whether the bot is now waiting to hear from the asker. */
export async function noteAskingBack(
  { assistant }: BotServices,
  { place, conversation, exchange = [] }: SentAnswer,
): Promise<void> {
  const [now, before] = [asksBack(exchange.at(-1)), asksBack(exchange.at(-2))];
  if (place.chat < 0 && conversation && (now || before)) {
    await assistant.notes(ASKED_BACK).set(conversation, now);
  }
}

/** The turns that a reply to this answer goes on from. `id` is the one in its buttons. */
export function historyOf(id: string, sentAnswer: SentAnswer, sender: number): Turn[] {
  const { question, matched, kind, answer, askers, bare, exchange } = sentAnswer;
  const given = bare ? undefined : { id, kind, hash: question.hash, matched };
  const turns = exchange ?? [{ question: question.text, answer, given }];
  if (askers.length === 0 || askers.includes(sender)) return turns;
  // What the asker has tried is nothing that another member has.
  const last = turns.findLast((turn) => turn.given) ?? turns.at(-1)!;
  return [
    { question: last.question, answer: last.answer, given: last.given && { ...last.given, toAnother: true } },
  ];
}
