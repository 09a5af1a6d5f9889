import type { TextName } from '../../texts.js';
import { replyPlace } from '../../update.js';
import type { Pressed } from '../intent.js';
import type { BotServices } from '../services.js';
import { keepIdOf } from './keeping.js';
import { remove } from './passing.js';

/** Takes an admin's reply out of the asker's chat, and out of the curated answers if it was kept. */
export async function undo(bot: BotServices, { press, message }: Pressed, id: string): Promise<TextName> {
  const { support, assistant } = bot;
  if (!bot.chats.isAdmin(press.from.id)) return 'adminsOnly';
  const relayed = await support.relayed.get(id);
  if (!relayed) return 'buttonExpired';
  const sent = Object.values(relayed.parts).flatMap((part) => part.sent);
  if (relayed.undone) return 'undone';
  const removal = await remove(bot, relayed.chat, sent);
  if (removal !== 'gone') return removal === 'refused' ? 'undoFailed' : 'failed';
  await support.relayed.set(id, { ...relayed, undone: true });
  for (const original of Object.keys(relayed.parts)) {
    const keepId = keepIdOf(bot, { ...message, message_id: Number(original) });
    const noted = await support.kept.get(keepId);
    const reply = noted ?? (await support.replies.get(keepId));
    // Another space may have the same answer to the same question.
    const kept = assistant
      .curatedAnswers()
      .filter(({ id, spaces }) => (noted?.id ? id === noted.id : !spaces?.length))
      .find((one) => one.question === reply?.question && one.answer === reply.answer);
    if (kept) await assistant.forget(kept.id);
    await support.replies.set(keepId, { question: '', answer: '' });
  }
  const { times } = relayed;
  await assistant.tickets.update(relayed.ticket, ({ answeredAt = 0 }) => ({
    waitsFor: 'admin',
    // A later answer still stands.
    ...(times && answeredAt <= times.sent && { answeredAt: times.answeredBefore }),
  }));
  await bot.sender.send(replyPlace(message), bot.texts.say('undone'), { replaces: [message.message_id] });
  return 'undone';
}
