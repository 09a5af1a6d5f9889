import { z } from 'zod';
import { markdownOf } from '../../reading/text.js';
import { entitiesOf, type Message } from '../../update.js';
import type { BotServices } from '../services.js';

const channelSchema = z.object({
  id: z.number(),
  title: z.string().optional(),
  username: z.string().optional(),
});

export const proposalSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('site'), address: z.string() }),
  z.object({
    kind: z.literal('channel'),
    channel: channelSchema,
    /** The post that was forwarded to name the channel. */
    post: z.object({ id: z.number(), date: z.number(), markdown: z.string() }).optional(),
  }),
]);

/** A source that an admin has sent, and has yet to confirm. */
export type Proposal = z.infer<typeof proposalSchema>;

export const titleOf = ({ title, id }: z.infer<typeof channelSchema>): string => title ?? String(id);

const TELEGRAM_LINK = /^(?:https?:\/\/)?(?:t|telegram)\.me\/(?:c\/(\d+)|(?:s\/)?(\w{4,32})(?:[/?]|$))?\S*$/i;

/** A message proposes a source when it is a channel's forwarded post, or nothing but an address or a channel's name. */
export async function proposalIn(
  bot: BotServices,
  message: Message,
): Promise<Proposal | 'unknown-channel' | undefined> {
  const { chat: channel, message_id: id, date } = message.forward_origin ?? {};
  if (channel?.type === 'channel' && id && date) {
    return {
      kind: 'channel',
      channel,
      post: { id, date, markdown: markdownOf(message) },
    };
  }
  const text = message.text?.trim() ?? '';
  const [link, bareId, username = /^@(\w{4,32})$/.exec(text)?.[1]] = TELEGRAM_LINK.exec(text) ?? [];
  if (link ?? username) {
    const chat_id = bareId ? Number(`-100${bareId}`) : username && `@${username}`;
    const found = chat_id ? await bot.api.insist('getChat', { chat_id }, { signal: bot.stopped }) : undefined;
    if (found?.kind === 'later') throw new Error(`Cannot look a channel up in Telegram: ${found.reason}.`);
    if (found?.kind !== 'ok' || found.value.type !== 'channel') return link ? 'unknown-channel' : undefined;
    return { kind: 'channel', channel: channelSchema.parse(found.value) };
  }
  if (/^https?:\/\/\S+$/i.test(text)) return { kind: 'site', address: text };
  // Telegram marks an address that was typed without its scheme.
  const isAddress = entitiesOf(message).some(({ type, length }) => type === 'url' && length === text.length);
  return isAddress && !text.includes('://') ? { kind: 'site', address: `https://${text}` } : undefined;
}
