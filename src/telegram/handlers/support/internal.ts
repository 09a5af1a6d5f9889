import { z } from 'zod';
import { DAY, MINUTE, SECOND, sleep } from '../../../platform/time.js';
import { defineKind, NOTE } from '../../../state/kind.js';
import { entitiesOf, textOf, type Message } from '../../update.js';
import { conversationOf } from '../intent.js';
import type { BotServices } from '../services.js';
import { relayIdOf } from './tickets.js';

const STAYS = { ...NOTE, schema: z.literal(true), scope: 'bot' } as const;
const ALBUMS = defineKind({
  ...STAYS,
  name: 'That an album stays among the admins.',
  key: 'internal-album',
  retention: DAY,
});
/** By message, for as long as a reply to a ticket is recognised, since it may be edited. */
const RESTS = defineKind({
  ...STAYS,
  name: "That a message is the rest of an admin's note, and stays among the admins.",
  key: 'internal-rest',
  retention: 30 * DAY,
});

/** By conversation. `missing` is the least that its rest can hold, since a shorter whole would not have been cut. */
const LONG_NOTES = defineKind({
  ...NOTE,
  name: "That an admin's note may go on in their next message, with a hash of the chat and user.",
  key: 'long-note',
  schema: z.object({ id: z.number(), date: z.number(), missing: z.number() }).nullable(),
  scope: 'bot',
  retention: 10 * MINUTE,
});

/** Telegram's limits of 4,096 and 1,024 characters, less what a client may trim at a cut. */
const FITS = { text: 3500, caption: 900 };
const REST_WITHIN_SECONDS = 10;
/** The messages of an album arrive within this time, and any of them may hold the caption. */
const ALBUM_MS = SECOND;

const beginsAsNote = (message: Message): boolean =>
  /^\s*(\/\/|@\w)/.test(textOf(message)) ||
  entitiesOf(message).some(({ type, offset }) => offset === 0 && type === 'text_mention');

/** On arrival: extends a note among the admins to the rest of its album, and to the rest of its text if that was cut. */
export async function observeInternal(bot: BotServices, message: Message): Promise<void> {
  if (!(message.chat.type === 'private' ? bot.chats.fromAdmin(message) : bot.chats.isSupport(message))) {
    return;
  }
  const longNotes = bot.assistant.notes(LONG_NOTES);
  const { message_id: id, date = 0, media_group_id: album } = message;
  if (album && beginsAsNote(message)) await bot.assistant.notes(ALBUMS).set(album, true);
  if (message.edit_date) return;

  const [{ length }, before] = [textOf(message), await longNotes.get(conversationOf(message))];
  const isRest =
    before && before.id < id && date - before.date <= REST_WITHIN_SECONDS && length >= before.missing;
  if (isRest) await bot.assistant.notes(RESTS).set(bot.keyOf(message), true);
  const fits = message.text === undefined ? FITS.caption : FITS.text;
  // A client may cut at a paragraph long before the limit.
  const mayGoOn = (isRest || beginsAsNote(message)) && length >= fits / 2;
  if (mayGoOn || before) {
    await longNotes.set(
      conversationOf(message),
      mayGoOn ? { id, date, missing: Math.max(1, fits - length) } : null,
    );
  }
}

/** Whether a reply to a ticket is not meant for the asker. */
export async function isInternal(bot: BotServices, message: Message): Promise<boolean> {
  const [rests, album] = [bot.assistant.notes(RESTS), message.media_group_id];
  if (beginsAsNote(message) || (await rests.get(bot.keyOf(message)))) return true;
  if (!album) return false;
  if (!(await bot.support.relayed.get(relayIdOf(bot, message)))) {
    await bot.waits.during(sleep(ALBUM_MS, bot.stopped));
  }
  bot.stopped.throwIfAborted();
  if (!(await bot.assistant.notes(ALBUMS).get(album))) return false;
  await rests.set(bot.keyOf(message), true);
  return true;
}
