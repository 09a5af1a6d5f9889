import { randomUUID } from 'node:crypto';
import { BOT, type FakeTelegram, type Message } from './telegram.js';

export interface Saying {
  /** A group's id. Left out, the person's private chat. */
  chat?: number;
  topic?: number;
  replyTo?: Message;
  /** Sends the text as a photo's caption. */
  caption?: boolean;
  fields?: object;
}

const personOf = (id: number) => ({ id, is_bot: false, first_name: `Member ${id}` });

function contentOf(text: string, caption = false) {
  const entities = [...text.matchAll(/^\/\w+(@\w+)?|(?<![\w/])@\w+/g)].map(({ 0: found, index }) => ({
    type: found.startsWith('/') ? 'bot_command' : 'mention',
    offset: index,
    length: found.length,
  }));
  if (!text) return {};
  return caption
    ? { caption: text, caption_entities: entities, photo: [{ file_id: 'p' }] }
    : { text, entities };
}

/** The people who use the bot, and what Telegram makes of what they do. */
export class Members {
  readonly #telegram: FakeTelegram;

  constructor(telegram: FakeTelegram) {
    this.#telegram = telegram;
  }

  say(user: number, text: string, { chat = user, topic, replyTo, caption, fields }: Saying = {}): Message {
    const telegram = this.#telegram;
    const place =
      chat > 0 ? { id: chat, type: 'private' } : { id: chat, type: 'supergroup', title: `Group ${-chat}` };
    if (topic) telegram.topics.add(topic);
    // In a topic, a message that replies to nothing points at the topic's first message.
    const opening = topic && {
      message_id: topic,
      chat: place,
      from: BOT,
      forum_topic_created: { name: 'Topic' },
    };
    const thread = topic
      ? { message_thread_id: topic, is_topic_message: true }
      : chat < 0 && replyTo && { message_thread_id: replyTo.message_id };
    const reply_to_message = replyTo ? { ...replyTo, reply_to_message: undefined } : opening;
    const message = telegram.record({
      chat: place,
      from: personOf(user),
      reply_to_message,
      ...contentOf(text, caption),
      ...thread,
      ...fields,
    });
    const forBot = new RegExp(`^/\\w+@${BOT.username}`).test(text) || replyTo?.from.id === BOT.id || !text;
    if (chat > 0 || !telegram.privacy || forBot) telegram.push({ message });
    return message;
  }

  /** A photo or a voice note, with its caption if there is one. */
  send(
    user: number,
    kind: 'photo' | 'voice',
    content: Uint8Array,
    caption = '',
    saying: Saying = {},
  ): Message {
    const file = { file_id: randomUUID(), file_size: content.length };
    this.#telegram.files.set(file.file_id, content);
    const media =
      kind === 'photo'
        ? {
            photo: [
              { file_id: 'thumbnail', width: 90 },
              { ...file, width: 1280 },
            ],
          }
        : { voice: { ...file, duration: 4, mime_type: 'audio/ogg' } };
    return this.say(user, caption, { ...saying, caption: true, fields: { ...media, ...saying.fields } });
  }

  /** The caption stands under the first picture. Gives the last message. */
  sendAlbum(user: number, pictures: Uint8Array[], caption = '', saying: Saying = {}): Message {
    const inAlbum = { ...saying, fields: { media_group_id: randomUUID() } };
    return pictures
      .map((picture, at) => this.send(user, 'photo', picture, at ? '' : caption, inAlbum))
      .at(-1)!;
  }

  edit(message: Message, text: string, fields: object = {}) {
    const edited = { ...message, ...contentOf(text), ...fields, edit_date: Math.floor(Date.now() / 1000) };
    this.#telegram.messages.set(`${message.chat.id}:${message.message_id}`, edited);
    this.#telegram.push({ edited_message: edited });
  }

  /** Gives the query's id. */
  press(user: number, message: Message, label: string, data?: string): string {
    const button = message.reply_markup?.inline_keyboard.flat().find(({ text }) => text.includes(label));
    if (!button && !data) throw new Error(`There is no "${label}" button under: ${message.text}`);
    const id = randomUUID();
    this.#telegram.openQueries.add(id);
    this.#telegram.push({
      callback_query: { id, from: personOf(user), message, data: data ?? button!.callback_data },
    });
    return id;
  }

  addBot(user: number, group: number) {
    const chat = { id: group, type: 'supergroup', title: `Group ${-group}` };
    this.#telegram.chats.set(group, chat);
    this.#telegram.push({
      my_chat_member: {
        chat,
        from: personOf(user),
        date: Math.floor(Date.now() / 1000),
        old_chat_member: { user: BOT, status: 'left' },
        new_chat_member: { user: BOT, status: 'member' },
      },
    });
  }

  upload(user: number, name: string, content: string | Uint8Array, size?: number): Message {
    const file_id = randomUUID();
    this.#telegram.files.set(file_id, Buffer.from(content));
    return this.say(user, '', {
      fields: { document: { file_id, file_name: name, file_size: size ?? content.length } },
    });
  }
}
