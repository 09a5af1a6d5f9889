import { questionIn } from '../../reading/text.js';
import { toMarkdown } from '../../sending/markdown.js';
import type { Button } from '../../sending/sender.js';
import { entitiesOf, repliedTo, textOf, type Message } from '../../update.js';
import { confirmChange } from '../confirmation.js';
import { brief } from '../wording.js';
import type { BotServices } from '../services.js';
import { isAtDesk } from './desk.js';
import { answerToKeep, teachUnlessSecret } from './keeping.js';
import { toAsker } from './relay.js';
import { ticketIdAt } from './tickets.js';

/** `/teach` in all its forms. In reply to a ticket, the asker gets the answer too. */
export async function teachCommand(
  bot: BotServices,
  { message, from, argument }: { message: Message; from: number; argument: string },
): Promise<string | { text: string; buttons: Button[][] }> {
  const replied = repliedTo(message);
  if (replied && !argument) {
    const kept = await answerToKeep(bot, replied);
    return typeof kept === 'string' ? bot.texts.say(kept) : teach(bot, message, kept.question, kept.answer);
  }
  const bar = replied ? -1 : argument.indexOf('|');
  const id = await ticketIdAt(bot, message);
  const open = id ? await bot.assistant.tickets.get(id) : undefined;
  const isOnTicket = id !== undefined && isAtDesk(bot, message, open);
  const ticket = isOnTicket ? open : undefined;
  if (isOnTicket && !ticket) return bot.texts.say('notSentClosed');
  const question = ticket
    ? !ticket.bare && ticket.question
    : replied
      ? await questionBehind(bot, replied)
      : argument.slice(0, Math.max(bar, 0)).trim();
  const answer = toMarkdown(textOf(message), entitiesOf(message), from + bar + 1);
  if (!question || !answer) return bot.texts.say('teachUsage');
  const text = await teach(bot, message, question, answer);
  const receipt = ticket && (await toAsker(bot, message, ticket, answer));
  return receipt ? { ...receipt, text: `${text}\n${receipt.text}` } : text;
}

async function teach(bot: BotServices, message: Message, question: string, answer: string): Promise<string> {
  const taught = await teachUnlessSecret(bot, question, answer, String(message.from?.id));
  return taught
    ? confirmChange(bot, 'taught', { question: brief(taught.question), id: taught.id })
    : bot.texts.say('teachSecret');
}

/** The stand-alone question that a message asked, or that the bot's message answered. */
async function questionBehind(bot: BotServices, message: Message): Promise<string | undefined> {
  const sentAnswer = await bot.answerFor(message);
  if (sentAnswer) return sentAnswer.bare ? undefined : sentAnswer.question.text;
  return message.from?.id === bot.me.id ? undefined : questionIn(message, bot.me).text;
}
