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
  name: 'That the bot has asked a member back, with a hash of the chat and user.',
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
  const wasAsked = replied ? asksBack(sentAnswer?.exchange?.at(-1)) : await isAwaited(bot, message);
  if (replied ? !sentAnswer?.askers.includes(senderOf(message)) : !wasAsked) return;
  const smallTalk = bot.assistant.forms.smallTalkIn(questionIn(message, bot.me).text);
  if (!smallTalk || smallTalk === 'upset' || (wasAsked && smallTalk === 'noted')) {
    message.followsUp = wasAsked ? 'question' : 'answer';
  }
}

/** Whether the bot has just asked this message's sender back. */
export const isAwaited = async ({ assistant }: BotServices, message: Message): Promise<boolean> =>
  (await assistant.notes(ASKED_BACK).get(conversationOf(message))) === true;

/** Call with each reply to a member. It notes whether the bot is now waiting to hear from them. */
export async function noteAskingBack(
  { assistant }: BotServices,
  { conversation, exchange = [] }: Pick<SentAnswer, 'conversation' | 'exchange'>,
): Promise<void> {
  if (!conversation) return;
  const [notes, waits] = [assistant.notes(ASKED_BACK), asksBack(exchange.at(-1))];
  if (waits || (await notes.get(conversation))) await notes.set(conversation, waits);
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
