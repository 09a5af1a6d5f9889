import { LRUCache } from 'lru-cache';
import { DAY } from '../../../platform/time.js';
import { repliedTo, senderOf, type Message } from '../../update.js';

const keyOf = ({ chat, message_id }: Message) => `${chat.id}:${message_id}`;

/** Who began each chain of replies, since Telegram shows only one level of it. It stays in this process's memory. */
export class Threads {
  readonly #starters = new LRUCache<string, number>({ max: 20_000, ttl: DAY });

  /** Call on arrival. */
  observe(message: Message): void {
    const replied = repliedTo(message);
    if (replied) this.#starters.set(keyOf(message), this.#starters.get(keyOf(replied)) ?? senderOf(replied));
  }

  isBegunBySender(message: Message): boolean {
    return this.#starters.get(keyOf(message)) === senderOf(message);
  }
}
