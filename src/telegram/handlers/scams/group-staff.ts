import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import type { Assistant } from '../../../assistant.js';
import type { Person, Staff } from '../../../community/scams/names.js';
import { MINUTE, SECOND } from '../../../platform/time.js';
import type { TelegramApi } from '../../api.js';
import { userSchema, type Me, type Message } from '../../update.js';

const KEPT_MS = 10 * MINUTE;
/** The first reply in a group waits for the list, and the updates behind it wait too. */
const QUICKLY = { timeoutMs: 2 * SECOND };
const listSchema = z.array(z.object({ user: userSchema }));

const asPerson = ({ id, first_name, last_name, username }: z.infer<typeof userSchema>): Person => ({
  id,
  name: [first_name, last_name].filter(Boolean).join(' '),
  username,
});

const chatAsPerson = ({ id, title = '', username }: Message['chat']): Person => ({
  id,
  name: title,
  username,
});

/** Whom the group sees as the message's author. */
export const authorOf = ({ sender_chat, from, chat }: Message): Person =>
  !sender_chat && from ? asPerson(from) : chatAsPerson(sender_chat ?? chat);

/** Who speaks for a group, as far as Telegram tells. */
export class GroupStaff {
  readonly #assistant: Assistant;
  readonly #api: TelegramApi;
  readonly #me: Me;
  /** The bot's admins as they last wrote, since ADMIN_USER_IDS has no names. */
  readonly #seen = new Map<number, Person>();
  /** A list that is out of date serves while the next is fetched. */
  readonly #lists = new LRUCache<number, Person[]>({
    max: 5000,
    ttl: KEPT_MS,
    allowStale: true,
    ignoreFetchAbort: true,
    fetchMethod: async (chat, earlier, { options }) => {
      const result = await this.#api.call('getChatAdministrators', { chat_id: chat }, QUICKLY);
      const listed = result.kind === 'ok' ? listSchema.safeParse(result.value).data : undefined;
      if (!listed) options.ttl = MINUTE;
      return listed?.map(({ user }) => asPerson(user)) ?? earlier ?? [];
    },
  });

  constructor(assistant: Assistant, api: TelegramApi, me: Me) {
    this.#assistant = assistant;
    this.#api = api;
    this.#me = me;
  }

  observe(message: Message): void {
    const author = authorOf(message);
    if (this.#assistant.access.isAdmin(author.id)) this.#seen.set(author.id, author);
  }

  async of(chat: Message['chat']): Promise<Staff> {
    const ofBot = this.#assistant.access.admins().map(({ id, name: stored = '' }) => {
      const [name = '', username] = stored.split(/ ?@(?=\w+$)/);
      return this.#seen.get(id) ?? { id, name, username };
    });
    const ofGroup = ((await this.#lists.fetch(chat.id)) ?? []).filter(({ id }) => id !== this.#me.id);
    const bot = { ...asPerson(this.#me), usernames: this.#me.active_usernames };
    return { admins: [...ofGroup, ...ofBot], bot, group: chatAsPerson(chat) };
  }

  /**
   * Asks Telegram now whether a message is from an admin of its group, or from the channel that the group belongs to.
   * Undefined when Telegram stays out of reach.
   */
  async wrote({ chat, from, sender_chat }: Message, signal: AbortSignal): Promise<boolean | undefined> {
    const options = { signal, forMs: MINUTE };
    if (sender_chat) {
      const group = await this.#api.insist('getChat', { chat_id: chat.id }, options);
      if (group.kind === 'later') return undefined;
      return group.kind === 'ok' && group.value.linked_chat_id === sender_chat.id;
    }
    if (!from) return false;
    const member = await this.#api.insist('getChatMember', { chat_id: chat.id, user_id: from.id }, options);
    if (member.kind === 'later') return undefined;
    return member.kind === 'ok' && ['creator', 'administrator'].includes(member.value.status);
  }
}
