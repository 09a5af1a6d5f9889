import { z } from 'zod';
import { maskSecrets } from '../../../text/secrets.js';

const part = z.union([
  z.string(),
  z.object({
    type: z.string(),
    text: z.string(),
    href: z.string().optional(),
    language: z.string().optional(),
  }),
]);

export const messageSchema = z.object({
  id: z.number(),
  type: z.literal('message'),
  date: z.string().regex(/^\d{4}-\d\d-\d\d/),
  from: z.string().nullish(),
  from_id: z.coerce.string().optional(),
  forwarded_from: z.unknown().optional(),
  reply_to_message_id: z.number().optional(),
  /** Set where the message that is replied to stands in another chat. */
  reply_to_peer_id: z.unknown().optional(),
  text: z.union([z.string().transform((text) => [text]), z.array(part)]),
});

export type ExportedMessage = z.infer<typeof messageSchema>;
type Part = z.infer<typeof part>;

/** Stands for a person who is named in the middle of a sentence. */
const SOMEONE = 'someone';
const GREETING = String.raw`(?:hi|hello|hey|dear|thanks|thank you|hola|olá|oi|hallo|bonjour|salut|привет|здравствуйте)`;
const HANDLES = String.raw`@(?!\w*bot\b)\w{3,32}(?:[\s,]+@\w{3,32})*`;

/** A channel's post, as Markdown. */
export const postText = ({ text }: ExportedMessage): string => cleaned(markdownOf(text));

/**
 * An admin's reply, without the handle by which it addresses the asker. Other handles stay, since they may name whom to
 * contact.
 */
export const replyText = ({ text }: ExportedMessage): string =>
  cleaned(withoutAddressee(markdownOf(text), HANDLES));

/** A member's question on one line, with nobody's name or handle. */
export function questionText({ text, from }: ExportedMessage): string {
  const written = markdownOf(text).replace(/(?<![\w./])@\w{3,32}\b(?!\.\w)/g, '');
  return cleaned(withoutName(written, from)).replace(/\s+/g, ' ');
}

/**
 * Removes a person's name. A full name is replaced everywhere. A first name may also be an ordinary word, so it is
 * removed only where it addresses the person.
 */
export function withoutName(text: string, name: string | null | undefined): string {
  const words = name?.match(/[\p{L}\p{M}'-]{2,}/gu);
  if (!words) return text;
  const rest = withoutAddressee(text, `(?:${words.join(' ')}|${words[0]})(?=\\s*(?:[,!:]|\\.?$))`);
  const isWhole = words.length > 1 && words.every((word) => /^\p{Lu}/u.test(word));
  return isWhole ? rest.replace(new RegExp(`(?<!\\p{L})${words.join(' ')}(?!\\p{L})`, 'gu'), SOMEONE) : rest;
}

function withoutAddressee(text: string, addressee: string): string {
  return text
    .replace(new RegExp(String.raw`^\s*(?:${GREETING}[\s,]+)?${addressee}[\s,!:.]*`, 'iu'), '')
    .replace(new RegExp(String.raw`(?<=[.!?]\s+${GREETING}),? ${addressee}`, 'giu'), '');
}

const cleaned = (text: string): string => maskSecrets(text).trim();

function markdownOf(parts: readonly Part[]): string {
  const markdown = parts.map((one) => {
    if (typeof one === 'string') return one;
    const { type, text, href, language = '' } = one;
    if (type === 'mention_name' || href?.startsWith('tg://user')) return SOMEONE;
    if (type === 'code') return text.includes('`') ? text : `\`${text}\``;
    if (type === 'pre') return `\n\`\`\`${language}\n${text}\n\`\`\`\n`;
    if (type === 'strikethrough') return `~~${text}~~`;
    return href && /^https?:/i.test(href) ? `[${text}](${href.replaceAll(')', '%29')})` : text;
  });
  const text = markdown.join('');
  const namesSomeone = parts.some((one, at) => typeof one !== 'string' && markdown[at] === SOMEONE);
  return namesSomeone ? withoutAddressee(text, `${SOMEONE}(?=\\s*[,!:])`) : text;
}
