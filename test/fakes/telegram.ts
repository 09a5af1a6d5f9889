import { EventEmitter, once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { LoopbackServer, sendJson } from './loopback-server.js';
import { parseTelegramHtml, type ParsedEntity } from './telegram-html.js';

export const TOKEN = '4242:AAE-test_token-for-the-stand-in-only-01';
export const BOT = { id: 4242, is_bot: true, first_name: 'askonce', username: 'askonce_bot' };

interface Chat {
  id: number;
  type: string;
  title?: string;
  is_direct_messages?: boolean;
}
interface Button {
  text: string;
  callback_data: string;
}
export interface Message {
  message_id: number;
  chat: Chat;
  from: { id: number; is_bot?: boolean };
  text: string;
  entities?: ParsedEntity[];
  message_thread_id?: number;
  reply_to_message?: Message;
  reply_markup?: { inline_keyboard: Button[][] };
  [field: string]: unknown;
}
interface Payload {
  chat_id: number;
  text: string;
  parse_mode?: string;
  message_thread_id?: number;
  reply_parameters?: { message_id: number; allow_sending_without_reply?: boolean };
  reply_markup?: Message['reply_markup'];
  offset?: number;
  timeout?: number;
  [field: string]: unknown;
}
type Update = { update_id: number } & Record<string, unknown>;

export class Refusal extends Error {
  readonly code: number;
  readonly parameters: object | undefined;
  constructor(code: number, description: string, parameters?: object) {
    super(description);
    this.code = code;
    this.parameters = parameters;
  }
}

const bad = (why: string, parameters?: object) => new Refusal(400, `Bad Request: ${why}`, parameters);
export const flooded = (seconds: number) =>
  new Refusal(429, `Too Many Requests: retry after ${seconds}`, { retry_after: seconds });

/** The Bot API as the bot sees it, with its limits and refusals. `Members` plays the people. */
export class FakeTelegram extends LoopbackServer {
  token = TOKEN;
  privacy = false;
  /** The bot's usernames besides its first. */
  otherUsernames: string[] = [];
  /** Replicas pace themselves one by one, so a test of several may lift the overall limit. */
  perSecond = 30;
  /** The clock of the flood limits. */
  now = () => Date.now();
  readonly sent: Message[] = [];
  readonly calls: { method: string; payload: Payload; at: number }[] = [];
  readonly refusals: string[] = [];
  /** Runs before each call. It may throw a Refusal, wait, or name a fault of the network. */
  fault: (method: string, payload: Payload) => 'drop' | 'not-json' | void | Promise<void> = () => {};
  webhook: { url: string; secret_token?: string } | undefined;
  pending: Update[] = [];
  readonly chats = new Map<number, Chat>();
  readonly messages = new Map<string, Message>();
  usualStatus = 'member';
  /** By `chat:user`, for those who have another status. */
  readonly statuses = new Map<string, string>();
  readonly topics = new Set<number>();
  /** Chats that refuse messages, and how. */
  readonly closed = new Map<number, Refusal>();
  readonly files = new Map<string, Uint8Array>();
  readonly openQueries = new Set<string>();
  readonly #events = new EventEmitter().setMaxListeners(0);
  readonly #recent = new Map<string, number[]>();
  #poll: AbortController | undefined;
  #nextUpdate = 1000;
  #nextMessage = 100;

  called(method: string): Payload[] {
    return this.calls.filter((call) => call.method === method).map(({ payload }) => payload);
  }

  /** Gives a message its id and keeps it, so that it can be replied to. */
  record(fields: Omit<Message, 'message_id'>): Message {
    const message = {
      message_id: this.#nextMessage++,
      date: Math.floor(Date.now() / 1000),
      ...fields,
    } as Message;
    this.chats.set(message.chat.id, message.chat);
    this.messages.set(`${message.chat.id}:${message.message_id}`, message);
    return message;
  }

  /** Queues an update, or posts it to the webhook until it is acknowledged. */
  push(fields: object): Update {
    const update = { update_id: this.#nextUpdate++, ...fields };
    this.pending.push(update);
    this.#events.emit('update');
    if (this.webhook) void this.#post(update);
    return update;
  }

  override async close() {
    this.webhook = undefined;
    this.#poll?.abort();
    await super.close();
  }

  async #post(update: Update) {
    for (; this.webhook; await sleep(100)) {
      const headers = {
        'content-type': 'application/json',
        'x-telegram-bot-api-secret-token': this.webhook.secret_token ?? '',
      };
      const response = await fetch(this.webhook.url, {
        method: 'POST',
        headers,
        body: JSON.stringify(update),
      }).catch(() => undefined);
      await response?.arrayBuffer();
      if (response?.ok) return void (this.pending = this.pending.filter((other) => other !== update));
    }
  }

  protected async handle(request: IncomingMessage, body: string, response: ServerResponse) {
    const [, isFile, token, method = ''] = /^(\/file)?\/bot([^/]+)\/(.+)$/.exec(request.url ?? '') ?? [];
    try {
      if (token !== this.token) throw new Refusal(401, 'Unauthorized');
      if (isFile) return response.end(this.files.get(method));
      const payload = JSON.parse(body || '{}');
      this.calls.push({ method, payload, at: Date.now() });
      const fault = await this.fault(method, payload);
      if (fault) return fault === 'drop' ? response.destroy() : response.end('<html>A proxy speaks.</html>');
      sendJson(response, 200, { ok: true, result: await this.#result(method, payload, response) });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.refusals.push(error.message);
      sendJson(response, error.code, {
        ok: false,
        error_code: error.code,
        description: error.message,
        parameters: error.parameters,
      });
    }
  }

  #result(method: string, payload: Payload, response: ServerResponse): unknown {
    switch (method) {
      case 'getMe':
        return {
          ...BOT,
          can_read_all_group_messages: !this.privacy,
          active_usernames: [BOT.username, ...this.otherUsernames],
        };
      case 'getUpdates':
        return this.#getUpdates(payload, response);
      case 'setWebhook':
        this.#limit('setWebhook', 1, 1000);
        if (!/^[\w-]{1,256}$/.test(String(payload.secret_token ?? 'none'))) {
          throw bad('secret token contains unallowed characters');
        }
        this.#poll?.abort('Conflict: terminated by setWebhook request');
        if (!this.webhook) setImmediate(() => this.pending.forEach((update) => void this.#post(update)));
        this.webhook = payload as unknown as typeof this.webhook;
        return true;
      case 'deleteWebhook':
        this.webhook = undefined;
        return true;
      case 'getWebhookInfo':
        return { url: this.webhook?.url ?? '', pending_update_count: this.pending.length };
      case 'setMyCommands':
      case 'deleteMyCommands':
        return true;
      case 'getChat':
        return this.#chat(payload);
      case 'sendMessage':
        return this.#sendMessage(payload);
      case 'copyMessage':
        return { message_id: this.#copy(payload).message_id };
      case 'sendPhoto':
        return this.#sendFile(payload, payload.photo, { photo: [{ file_id: payload.photo }] });
      case 'sendDocument':
        return this.#sendFile(payload, payload.document, { document: { file_id: payload.document } });
      case 'setMessageReaction':
        if (!this.messages.has(`${payload.chat_id}:${payload.message_id}`)) {
          throw bad('message to react not found');
        }
        return true;
      case 'editMessageText':
        return this.#edit(payload);
      case 'deleteMessage':
        return this.#delete(payload);
      case 'getChatAdministrators':
        return this.#administrators(payload);
      case 'getChatMember':
        this.#chat(payload);
        return {
          user: { id: payload.user_id },
          status: this.statuses.get(`${payload.chat_id}:${payload.user_id}`) ?? this.usualStatus,
        };
      case 'sendMessageDraft':
        if (this.#chat(payload).type !== 'private') throw bad('TEXTDRAFT_PEER_INVALID');
        if (!payload.draft_id) throw bad('RANDOM_ID_INVALID');
        this.#parse(payload);
        return this.#hint(payload);
      case 'sendChatAction':
        if (this.#chat(payload).is_direct_messages) throw bad('chat actions are not supported here');
        return this.#hint(payload);
      case 'answerCallbackQuery':
        if (payload.text?.length > 200) throw bad('MESSAGE_TOO_LONG');
        if (!this.openQueries.delete(String(payload.callback_query_id))) {
          throw bad('query is too old and response timeout expired or query ID is invalid');
        }
        return true;
      case 'getFile': {
        const size = this.files.get(String(payload.file_id))?.length;
        if (size === undefined || size > 20 * 2 ** 20) {
          throw bad(size ? 'file is too big' : 'invalid file_id');
        }
        return { file_id: payload.file_id, file_path: payload.file_id };
      }
      default:
        throw new Refusal(404, 'Not Found: method not found');
    }
  }

  async #getUpdates({ offset = 0, timeout = 0 }: Payload, response: ServerResponse) {
    if (this.webhook) {
      throw new Refusal(
        409,
        "Conflict: can't use getUpdates method while webhook is active; use deleteWebhook to delete the webhook first",
      );
    }
    this.pending = this.pending.filter((update) => update.update_id >= offset);
    if (this.pending.length === 0 && timeout > 0) {
      this.#poll?.abort(
        'Conflict: terminated by other getUpdates request; make sure that only one bot instance is running',
      );
      const poll = (this.#poll = new AbortController());
      const timer = setTimeout(() => poll.abort(), Math.min(timeout, 50) * 1000);
      response.on('close', () => poll.abort());
      await once(this.#events, 'update', { signal: poll.signal }).catch(() => {});
      clearTimeout(timer);
      if (typeof poll.signal.reason === 'string') throw new Refusal(409, poll.signal.reason);
    }
    return this.pending.slice(0, 100);
  }

  #sendMessage(payload: Payload): Message {
    this.#chat(payload);
    if (!payload.text) throw bad('message text is empty');
    const content = this.#parse(payload);
    if (!content.text.trim()) throw bad('text must be non-empty');
    return this.#publish(payload, content);
  }

  /** A copy has its caption in `text` too, so that tests can read every sent message alike. */
  #copy(payload: Payload): Message {
    const original = this.messages.get(`${payload.from_chat_id}:${payload.message_id}`);
    if (!original) throw bad('message to copy not found');
    const { photo, document, voice, video, sticker, rich_message } = original;
    const caption = this.#caption(payload, original.caption);
    return this.#publish(payload, { photo, document, voice, video, sticker, rich_message, ...caption });
  }

  #sendFile(payload: Payload, id: unknown, file: object): Message {
    if (!this.files.has(String(id))) throw bad('wrong file identifier/HTTP URL specified');
    return this.#publish(payload, { ...file, ...this.#caption(payload) });
  }

  #caption(payload: Payload, otherwise: unknown = '') {
    const { text, entities } = this.#parse({ ...payload, text: String(payload.caption ?? otherwise) });
    if (text.length > 1024) throw bad('message caption is too long');
    return { caption: text, text, entities };
  }

  #publish(payload: Payload, content: { text: string; [field: string]: unknown }): Message {
    const chat = this.#chat(payload);
    if (chat.is_direct_messages && !payload.direct_messages_topic_id) {
      throw bad('channel direct messages topic must be specified');
    }
    const { reply_parameters: reply, reply_markup, message_thread_id } = payload;
    const replied = reply && this.messages.get(`${chat.id}:${reply.message_id}`);
    if (reply && !replied && !reply.allow_sending_without_reply) throw bad('message to be replied not found');
    if (
      reply_markup?.inline_keyboard
        .flat()
        .some((button) => Buffer.byteLength(button.callback_data ?? '') > 64)
    ) {
      throw bad('BUTTON_DATA_INVALID');
    }
    this.#limit(`chat ${chat.id}`, 4, 3000);
    if (chat.id < 0) this.#limit(`group ${chat.id}`, 20, 60_000);
    this.#limit('all', this.perSecond, 1000);
    const topic = message_thread_id && { message_thread_id, is_topic_message: true };
    const message = this.record({
      chat,
      from: BOT,
      ...content,
      reply_markup,
      reply_to_message: replied,
      ...topic,
    });
    this.sent.push(message);
    return message;
  }

  /** In a group, only an admin may delete what others wrote. */
  #delete({ chat_id, message_id }: Payload): true {
    const message = this.messages.get(`${chat_id}:${message_id}`);
    if (!message) throw bad('message to delete not found');
    const isAdmin = this.statuses.get(`${chat_id}:${BOT.id}`) === 'administrator';
    if (chat_id < 0 && message.from.id !== BOT.id && !isAdmin) throw bad("message can't be deleted");
    this.messages.delete(`${chat_id}:${message_id}`);
    return true;
  }

  /** Each has the name under which they last wrote. Bots are left out. */
  #administrators(payload: Payload) {
    if (this.#chat(payload).type === 'private') throw bad('there are no administrators in the private chat');
    return [...this.statuses].flatMap(([key, status]) => {
      const [chat, id] = key.split(':').map(Number);
      if (chat !== payload.chat_id || id === BOT.id || !['creator', 'administrator'].includes(status)) {
        return [];
      }
      const wrote = [...this.messages.values()].findLast(({ from }) => from.id === id);
      return { status, user: wrote?.from ?? { id, is_bot: false, first_name: `Member ${id}` } };
    });
  }

  #edit(payload: Payload): Message {
    const message = this.messages.get(`${this.#chat(payload).id}:${payload.message_id}`);
    if (!message) throw bad('message to edit not found');
    if (message.caption !== undefined) throw bad('there is no text in the message to edit');
    const edited = { ...this.#parse(payload), reply_markup: payload.reply_markup };
    if (
      JSON.stringify([message.text, message.entities, message.reply_markup]) ===
      JSON.stringify([edited.text, edited.entities, edited.reply_markup])
    ) {
      throw bad(
        'message is not modified: specified new message content and reply markup are exactly the same',
      );
    }
    return Object.assign(message, edited);
  }

  #chat({ chat_id, message_thread_id }: Payload): Chat {
    const [refusal, chat] = [this.closed.get(chat_id), this.chats.get(chat_id)];
    if (refusal) throw refusal;
    if (!chat) {
      throw chat_id > 0
        ? new Refusal(403, "Forbidden: bot can't initiate conversation with a user")
        : bad('chat not found');
    }
    if (message_thread_id && !this.topics.has(message_thread_id)) throw bad('message thread not found');
    return chat;
  }

  #parse({ text, parse_mode }: Payload) {
    if (Buffer.byteLength(text) > 32_768) throw bad('text is too long');
    if (!text.isWellFormed()) throw bad('text must be encoded in UTF-8');
    let parsed;
    try {
      parsed = parse_mode === 'HTML' ? parseTelegramHtml(text) : { text, entities: [] };
    } catch (error) {
      throw bad(`can't parse entities: ${(error as Error).message}`);
    }
    if (parsed.text.length > 4096) throw bad('message is too long');
    if (Buffer.byteLength(JSON.stringify(parsed.entities)) > 9500) throw bad('ENTITIES_TOO_LONG');
    return parsed;
  }

  #hint({ chat_id }: Payload): true {
    this.#limit(`hints ${chat_id}`, 20, 5000);
    this.#limit(`many hints ${chat_id}`, 40, 30_000);
    return true;
  }

  #limit(name: string, count: number, ms: number) {
    const times = (this.#recent.get(name) ?? []).filter((time) => time > this.now() - ms);
    if (times.length >= count) throw flooded(Math.ceil((times[0]! + ms - this.now()) / 1000));
    this.#recent.set(name, [...times, this.now()]);
  }
}
