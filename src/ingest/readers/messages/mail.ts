import PostalMime, { type Email } from 'postal-mime';
import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../../text/decode.js';
import { chunkBlocks, type Block } from '../../chunking/index.js';
import { htmlBlocks } from '../html/index.js';
import { textBlocks } from '../markdown/index.js';
import type { Parsed, Reader } from '../reader.js';

/** The line that opens each message of a mailbox, which ends with a time and a year. */
const SEPARATOR = /^From \S+ [^\n]{0,60}\d\d:\d\d[^\n]{0,40}\n/m;

/** The subject, the date and the text. Senders, recipients and attachments are not for quoting. */
export const readMail: Reader = (bytes) => read([asBytes(bytes)]);

export const readMailbox: Reader = async (bytes) => {
  const messages = asBytes(bytes)
    .toString('latin1')
    .split(SEPARATOR)
    .filter((message) => message.trim());
  const { chunks } = await read(
    messages.map((text) => Buffer.from(text.replace(/^>(>*From )/gm, '$1'), 'latin1')),
  );
  return { chunks };
};

/** A message declares its own encodings, unless an editor has saved the whole file in another. */
function asBytes(bytes: Uint8Array): Buffer {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const isResaved = /^(?:efbbbf|fffe|feff|..00|00)/.test(file.toString('hex', 0, 3));
  const isUndeclared = !isUtf8(file) && !/charset="?(?!utf-8|us-ascii)\w/i.test(file.toString('latin1'));
  const own = isResaved || isUndeclared ? Buffer.from(decodeText(file)) : file;
  return Buffer.from(
    own
      .toString('latin1')
      .replace(/\r\n?/g, '\n')
      .replace(/^[ \t\n]+/, ''),
    'latin1',
  );
}

async function read(messages: Buffer[]): Promise<Parsed> {
  const parsed: Parsed = { chunks: [] };
  for (const message of messages) {
    const mail = await PostalMime.parse(message);
    if (!mail.headers.some(({ key }) => /^(?:from|subject|content-type|date)$/.test(key))) {
      throw new Error('it is not an e-mail message: it has no headers');
    }
    const body = bodyOf(mail);
    if (body.length === 0) continue;
    const day = /^\d{4}-\d\d-\d\d/.exec(mail.date ?? '')?.[0];
    parsed.title ??= mail.subject;
    const heading: Block = { kind: 'heading', level: 0, text: mail.subject ?? '' };
    const sent: Block[] = day ? [{ kind: 'text', text: `Sent on ${day}.` }] : [];
    for (const chunk of await chunkBlocks([heading, ...sent, ...body])) parsed.chunks.push(chunk);
  }
  return parsed;
}

/** The HTML part is what its readers saw: the plain one loses struck-out text's marks, and may be a mere stub. */
function bodyOf({ html, text = '' }: Email): Block[] {
  const blocks = html ? htmlBlocks(html.normalize('NFC').replace(/<title\b[^<>]*>[^<]*<\/title>/i, '')) : [];
  return blocks.length > 0 ? blocks : textBlocks(text.normalize('NFC'));
}
