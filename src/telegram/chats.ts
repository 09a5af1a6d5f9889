import type { Assistant } from '../assistant.js';
import type { Message, Update } from './update.js';

/** Which chats are served and who is an admin. A group that becomes a supergroup keeps its standing. */
export class Chats {
  readonly #assistant: Assistant;

  constructor(assistant: Assistant) {
    this.#assistant = assistant;
  }

  /** The id that the chat has now. */
  current(chat: number): number {
    return this.#assistant.currentChatId(chat);
  }

  get support(): number | undefined {
    const { supportChatId } = this.#assistant.settings;
    return supportChatId === undefined ? undefined : this.current(supportChatId);
  }

  allows(chat: number): boolean {
    const { allowedChatIds } = this.#assistant.settings;
    return (
      allowedChatIds.length === 0 ||
      chat === this.support ||
      allowedChatIds.some((id) => id === chat || this.current(id) === chat)
    );
  }

  isAdmin(user: number | undefined): boolean {
    return user !== undefined && this.#assistant.settings.adminUserIds.includes(user);
  }

  /** Nobody who writes anonymously is an admin: any group's owner could. */
  fromAdmin(message: Message): boolean {
    return !message.sender_chat && this.isAdmin(message.from?.id);
  }

  async notice({ message }: Update): Promise<void> {
    if (message?.migrate_to_chat_id) await this.migrated(message.chat.id, message.migrate_to_chat_id);
    if (message?.migrate_from_chat_id) await this.migrated(message.migrate_from_chat_id, message.chat.id);
  }

  async migrated(from: number, to: number): Promise<void> {
    if (this.allows(from) && (await this.#assistant.migrateChat(from, to))) {
      this.#assistant.log.warn(
        `The group ${from} is now the supergroup ${to}. Use the new id wherever a setting names it.`,
      );
    }
  }
}
