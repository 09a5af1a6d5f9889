import { z } from 'zod';
import type { Assistant } from '../assistant.js';
import { contains } from '../community/access/support-chats.js';
import { DAY } from '../platform/time.js';
import { defineKind, NOTE } from '../state/kind.js';
import type { Notes } from '../state/notes.js';
import { replyPlace, type Message, type Update } from './update.js';

const OFFERS = defineKind({
  ...NOTE,
  name: 'The title of a group that an admin was offered to allow.',
  key: 'group-offer',
  schema: z.string(),
  scope: 'bot',
  retention: 30 * DAY,
});

/** Which chats are served and who is an admin, as of now. An allowed group that becomes a supergroup stays allowed. */
export class Chats {
  readonly #assistant: Assistant;
  readonly #offers: Notes<string>;

  constructor(assistant: Assistant) {
    this.#assistant = assistant;
    this.#offers = assistant.notes(OFFERS);
  }

  /** The id that the chat has now. */
  current(chat: number): number {
    return this.#assistant.currentChatId(chat);
  }

  get admins(): number[] {
    return this.#assistant.access.adminIds();
  }

  /** Whether there is any support chat. Without one, members are offered no human. */
  get hasSupport(): boolean {
    return this.#assistant.supportChats.all().length > 0;
  }

  /** The id of the general support chat. */
  get support(): number | undefined {
    return this.#assistant.access.supportChat()?.chat;
  }

  /** Whether a message is in the general support chat or in a space's. */
  isSupport(message: Message): boolean {
    return this.#assistant.supportChats.all().some((support) => contains(support, replyPlace(message)));
  }

  /** The spaces that an admin's command may show or change in a group. Undefined in private, where it is all of them. */
  viewerOf(message: Message): { spaces: string[] } | undefined {
    const { supportChats } = this.#assistant;
    return message.chat.type === 'private'
      ? undefined
      : { spaces: supportChats.shownAt(replyPlace(message)) };
  }

  allows(chat: number): boolean {
    const { access, supportChats } = this.#assistant;
    return access.allows(chat) || supportChats.all().some((support) => support.chat === chat);
  }

  /** As `allows`, and also a private chat that is served if Telegram says that its user is in an allowed group. */
  mayAllow({ id, type }: Message['chat']): boolean {
    const { settings, access } = this.#assistant;
    return (
      this.allows(id) || (type === 'private' && settings.allowGroupMembers && access.groups().length > 0)
    );
  }

  isAdmin(user: number | undefined): boolean {
    return user !== undefined && this.#assistant.access.isAdmin(user);
  }

  /** An anonymous message never counts as an admin's, because the owner of any group can send one. */
  fromAdmin(message: Message): boolean {
    return !message.sender_chat && this.isAdmin(message.from?.id);
  }

  rememberOffer({ id, title }: Message['chat']): Promise<void> {
    return this.#offers.set(String(id), title ?? String(id));
  }

  /** Known for a group that was allowed inside Telegram, or lately offered. */
  async titleOf(chat: number): Promise<string | undefined> {
    const allowed = this.#assistant.access.groups().find(({ id }) => id === this.current(chat));
    return (await this.#offers.get(String(chat))) ?? allowed?.name;
  }

  async observe({ message }: Update): Promise<void> {
    if (message?.migrate_to_chat_id) await this.migrated(message.chat.id, message.migrate_to_chat_id);
    if (message?.migrate_from_chat_id) await this.migrated(message.migrate_from_chat_id, message.chat.id);
  }

  /**
   * A group that waits for an admin's Allow is followed too, because making the bot its admin can turn it into a
   * supergroup first.
   */
  async migrated(from: number, to: number): Promise<void> {
    const isKnown = this.allows(from) || (await this.#offers.get(String(from))) !== undefined;
    if (isKnown && (await this.#assistant.migrateChat(from, to))) {
      this.#assistant.log.warn(
        `The group ${from} is now the supergroup ${to}. Use the new id wherever a setting names it.`,
      );
    }
  }
}
