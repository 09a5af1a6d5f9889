import { hash } from 'node:crypto';
import type { Chunk, Content } from '../../../knowledge/passage.js';
import { messageOf } from '../../../platform/errors.js';
import { shorten } from '../../chunking/index.js';
import { MAX_UNPACKED_BYTES, megabytes } from '../../limits.js';
import type { Reading } from '../index.js';
import { bareId, messageLink } from './links.js';
import {
  messageSchema,
  postText,
  questionText,
  replyText,
  withoutName,
  type ExportedMessage,
} from './message.js';
import { DAMAGED, parse, walkExport, type ExportedChat } from './stream.js';

export interface ExportOptions {
  /** The user ids whose replies are answers. */
  admins: readonly number[];
  /** The names or ids of the chats to read from a whole account's export. */
  chats?: readonly string[] | undefined;
}

/** Gives the file's bytes from the start, each time that it is called. */
export type OpenExport = () => AsyncIterable<Buffer> | Iterable<Buffer>;

/** `damaged` counts the messages that were wanted and could not be parsed. */
export type ExportReading = Reading & { damaged?: number };

const LISTED = { answerers: 5, chats: 20 };
/**
 * The most users whose replies are counted for the hint about who answered most. A frequent answerer appears long
 * before this limit.
 */
const MOST_ANSWERERS = 100_000;
/** What a kept message takes in memory besides its text. */
const MESSAGE_OVERHEAD = 150;

const isChannel = ({ type }: ExportedChat) => type.endsWith('_channel');
const isShared = ({ type }: ExportedChat) => /(?:group|channel)$/.test(type);
const isNamed = ({ name, id }: ExportedChat, wanted: string) =>
  wanted.trim().toLowerCase() === name?.trim().toLowerCase() || bareId(wanted.trim()) === bareId(id);
/**
 * Tells a question from "Thanks" or "Good morning". Three words are enough, since a report of a fault has no question
 * mark.
 */
const asksSomething = (text: string) =>
  /\p{L}.*[?？؟]|\S+ \S+ \S|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]{5}/u.test(text);

/**
 * Reads Telegram Desktop's result.json into one passage for each post or admin's reply. It goes through the file twice,
 * first for the replies and then for their questions, so that no other message is ever held.
 */
export async function readExport(open: OpenExport, options: ExportOptions): Promise<ExportReading> {
  try {
    const reader = new ExportReader(options);
    await walkExport(open(), (chat) => reader.answersOf(chat));
    reader.checkChats();
    if (reader.needsQuestions) await walkExport(open(), (chat) => reader.questionsOf(chat));
    const { damaged } = reader;
    return { kind: 'read', content: reader.content(), ...(damaged > 0 && { damaged }) };
  } catch (error) {
    return { kind: 'skipped', reason: messageOf(error) };
  }
}

interface ChatReading {
  chat: ExportedChat;
  /** By message id. A reply has no heading until its question is found. */
  answers: Map<number, Chunk>;
  /** The replies to each message. */
  replies: Map<number, Chunk[]>;
}

class ExportReader {
  readonly #options: ExportOptions;
  readonly #admins: Set<string>;
  readonly #listed: ExportedChat[] = [];
  readonly #read = new Map<number, ChatReading>();
  readonly #answerers = new Map<string, { name: string; replies: number }>();
  /** Hashes, because both passes may meet the same message. */
  readonly #damaged = new Set<string>();
  #size = 0;

  constructor(options: ExportOptions) {
    this.#options = options;
    this.#admins = new Set(options.admins.flatMap((id) => [`user${id}`, String(id)]));
  }

  get damaged(): number {
    return this.#damaged.size;
  }

  get needsQuestions(): boolean {
    return [...this.#read.values()].some(({ replies }) => replies.size > 0);
  }

  answersOf(chat: ExportedChat): ((json: Buffer) => void) | undefined {
    if (chat.listed) this.#listed.push(chat);
    if (chat.listed && !this.#options.chats?.some((wanted) => isNamed(chat, wanted))) return undefined;
    const reading: ChatReading = { chat, answers: new Map(), replies: new Map() };
    this.#read.set(chat.index, reading);
    const questionBehind = new Map<number, number>();
    return (json) => {
      if (!isChannel(chat) && !json.includes('"reply_to_message_id"')) return;
      const message = this.#messageIn(json);
      if (!message) return;
      if (isChannel(chat)) return void this.#keep(reading, message, postText(message));
      const { id, reply_to_message_id: parent, reply_to_peer_id, forwarded_from, from_id = '' } = message;
      // A forwarded message is someone else's words.
      if (parent === undefined || reply_to_peer_id !== undefined || forwarded_from !== undefined) return;
      if (!this.#admins.has(from_id) && from_id !== `channel${bareId(chat.id)}`) return this.#count(message);
      const reply = this.#keep(reading, message, replyText(message));
      if (!reply) return;
      // An admin who replies to an admin's answer adds to it or corrects it.
      const question = questionBehind.get(parent) ?? parent;
      questionBehind.set(id, question);
      if (!reading.replies.get(question)?.push(reply)) reading.replies.set(question, [reply]);
    };
  }

  questionsOf({ index }: ExportedChat): ((json: Buffer) => void) | undefined {
    const replies = this.#read.get(index)?.replies;
    if (!replies?.size) return undefined;
    return (json) => {
      // The id is a message's first field, so messages that got no reply are passed over without being parsed.
      const id = /^\{\s*"id"\s*:\s*(-?\d+)/.exec(json.toString('latin1', 0, 64))?.[1];
      const message = id === undefined || replies.has(Number(id)) ? this.#messageIn(json) : undefined;
      const found = message && replies.get(message.id);
      const heading = found && questionText(message);
      if (!heading || !asksSomething(heading)) return;
      this.#countBytes(heading.length * found.length);
      for (const reply of found) {
        Object.assign(reply, { heading, text: withoutName(reply.text, message.from) });
      }
    };
  }

  /** A name that matches no chat is an error, since the chat would otherwise be missing with no word of it. */
  checkChats(): void {
    const { chats = [] } = this.#options;
    if (this.#listed.length === 0) return;
    const missing = chats.filter((wanted) => !this.#listed.some((chat) => isNamed(chat, wanted)));
    if (chats.length > 0 && missing.length === 0) return;
    const shared = this.#listed.filter(isShared).map(({ name, id }) => `"${name ?? ''}" (${id})`);
    const more = shared.length > LISTED.chats ? ` and ${shared.length - LISTED.chats} more` : '';
    throw new Error(
      `it is the export of a whole account${missing.length > 0 ? `, with no chat "${missing.join('", "')}"` : ''}; ` +
        'name each chat to read with `askonce ingest --chat NAME`, or on a line of the caption of an upload. ' +
        `Its groups and channels: ${shared.slice(0, LISTED.chats).join(', ') || 'none'}${more}`,
    );
  }

  content(): Content {
    const read = [...this.#read.values()];
    const chunks = read.flatMap(({ chat, answers }) =>
      [...answers.values()].filter(({ heading, text }) => text && (heading || isChannel(chat))),
    );
    if (chunks.length === 0) throw new Error(this.#whyEmpty());
    // A private chat is named after a person.
    const names = read.map(({ chat }) => (isShared(chat) && chat.name) || 'Telegram chat');
    return { title: shorten([...new Set(names)].join(', ')), chunks };
  }

  /** Undefined also for a service message, such as the first of a forum's topic. */
  #messageIn(json: Buffer): ExportedMessage | undefined {
    const parsed = parse(json.toString());
    if (parsed === undefined) {
      this.#countBytes(MESSAGE_OVERHEAD);
      this.#damaged.add(hash('sha256', json));
    }
    return messageSchema.safeParse(parsed).data;
  }

  #keep({ chat, answers }: ChatReading, { id, date }: ExportedMessage, text: string): Chunk | undefined {
    if (!/[\p{L}\p{N}]/u.test(text)) return undefined;
    this.#countBytes(text.length + MESSAGE_OVERHEAD);
    // Telegram has no links to the messages of a basic group or a private chat. A supergroup's messages from its
    // time as a basic group have negative ids.
    const url = id > 0 && /(?:supergroup|channel)$/.test(chat.type) && messageLink(chat.id, id);
    const chunk = { heading: '', text, postedAt: date.slice(0, 19), ...(url && { url }) };
    answers.set(id, chunk);
    return chunk;
  }

  #countBytes(size: number): void {
    this.#size += size;
    if (this.#size <= MAX_UNPACKED_BYTES) return;
    throw new Error(`too large: over ${megabytes(MAX_UNPACKED_BYTES)} of answers; export a shorter period`);
  }

  #count({ from, from_id = '' }: ExportedMessage): void {
    const known = this.#answerers.get(from_id);
    if (known) known.replies++;
    else if (/^(?:user)?\d+$/.test(from_id) && this.#answerers.size < MOST_ANSWERERS) {
      this.#answerers.set(from_id, { name: shorten(from ?? 'a deleted account'), replies: 1 });
    }
  }

  #whyEmpty(): string {
    if (this.damaged > 0 && this.#answerers.size === 0) return DAMAGED;
    if ([...this.#read.values()].every(({ chat }) => isChannel(chat))) {
      return 'the export holds no posts with text';
    }
    const most = [...this.#answerers]
      .sort(([, a], [, b]) => b.replies - a.replies)
      .slice(0, LISTED.answerers)
      .map(
        ([id, { name, replies }]) =>
          `${name} (id ${id.replace('user', '')}, ${replies} ${replies === 1 ? 'reply' : 'replies'})`,
      );
    const cause =
      this.#admins.size === 0
        ? 'there is no admin to go by; set ADMIN_USER_IDS to those whose replies are answers'
        : 'no admin in ADMIN_USER_IDS replied to a question in it';
    return most.length > 0 ? `${cause}. Who answered most: ${most.join(', ')}` : cause;
  }
}
