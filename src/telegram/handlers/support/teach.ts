import { homeOf } from '../../../community/access/support-chats.js';
import { questionIn } from '../../reading/text.js';
import { toMarkdown } from '../../sending/markdown.js';
import { entitiesOf, repliedTo, replyPlace, senderOf, textOf, type Message } from '../../update.js';
import { sendPanel, type Audience } from '../audience/index.js';
import { teachLesson } from '../audience/lessons.js';
import type { Panel } from '../audience/placeable.js';
import type { BotServices } from '../services.js';
import { ticketFor } from './closing.js';
import { isAtDesk } from './desk.js';
import { answerToKeep, audienceAt, audienceOfTicket, keepIdOf } from './keeping.js';
import { toAsker } from './relay.js';
import { ticketIdAt } from './tickets.js';

interface Asked {
  question: string | undefined;
  audience: Audience;
}

/** `/teach` in all its forms. In reply to a ticket, the asker gets the answer too. */
export async function teachCommand(
  bot: BotServices,
  { message, from, argument }: { message: Message; from: number; argument: string },
): Promise<string | Panel> {
  const [replied, by] = [repliedTo(message), senderOf(message)];
  if (replied && !argument) {
    const kept = await answerToKeep(bot, replied);
    if (typeof kept === 'string') return bot.texts.say(kept);
    const noted = await bot.support.audiences.get(bot.keyOf(replied));
    const audience = noted ? noted.spaces : audienceAt(bot, message);
    return teachLesson(bot, { ...kept, reply: keepIdOf(bot, replied) }, { message, by, audience });
  }
  const bar = replied ? -1 : argument.indexOf('|');
  const id = await ticketIdAt(bot, message);
  const open = id ? await ticketFor(bot, message, id) : undefined;
  const isOnTicket = id !== undefined && isAtDesk(bot, message, open);
  const ticket = isOnTicket ? open : undefined;
  if (isOnTicket && !ticket) return bot.texts.say('notSentClosed');
  const { question, audience }: Asked = ticket
    ? { question: ticket.bare ? undefined : ticket.question, audience: audienceOfTicket(bot, ticket) }
    : replied
      ? await askedIn(bot, replied, audienceAt(bot, message))
      : { question: argument.slice(0, Math.max(bar, 0)).trim(), audience: audienceAt(bot, message) };
  const answer = toMarkdown(textOf(message), entitiesOf(message), from + bar + 1);
  if (!question || !answer) return bot.texts.say('teachUsage');
  const lesson = { question, answer, reply: ticket && keepIdOf(bot, message) };
  const confirmation = await teachLesson(bot, lesson, { message, by, audience });
  const receipt = ticket && (await toAsker(bot, message, ticket, answer));
  if (!receipt) return confirmation;
  if (bot.assistant.spaces.names().length === 0 && confirmation.outcome !== 'asked') {
    return {
      text: `${confirmation.text}\n${receipt.text}`,
      buttons: [...confirmation.buttons, ...receipt.buttons],
    };
  }
  // A change of audience rewrites the confirmation, and must not take Undo and Close with it.
  await sendPanel(bot, replyPlace(message), confirmation);
  return receipt;
}

/** The stand-alone question that a message asked, or that the bot's answer or notice was about. `here` is the chat's audience. */
async function askedIn(bot: BotServices, message: Message, here: Audience): Promise<Asked> {
  const sentAnswer = await bot.answerFor(message);
  if (sentAnswer) {
    // What an admin writes in a space stays there, whichever spaces the chat had when the question was asked.
    const audience = here?.length || !sentAnswer.spaces ? here : homeOf(sentAnswer);
    return { question: sentAnswer.bare ? undefined : sentAnswer.question.text, audience };
  }
  if (message.from?.id !== bot.me.id) return { question: questionIn(message, bot.me).text, audience: here };
  const id = await bot.support.flagged.get(bot.keyOf(message));
  const flagged = bot.assistant.curatedAnswers().find((one) => one.id === id);
  return { question: flagged?.question, audience: flagged?.spaces };
}
