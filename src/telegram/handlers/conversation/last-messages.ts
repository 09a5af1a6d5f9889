import { LRUCache } from 'lru-cache';
import type { Assistant } from '../../../assistant.js';
import { MINUTE } from '../../../platform/time.js';
import { filesIn } from '../../reading/files.js';
import { questionIn } from '../../reading/text.js';
import { isPrivate, repliedTo, type Me, type Message } from '../../update.js';
import { conversationOf, type Intent } from '../intent.js';
import type { QuestionParts } from './fragments.js';

const KEPT = { ms: 10 * MINUTE, messages: 5, characters: 4096, members: 2000 };

type Kept = QuestionParts & { id: number; at: number };

/**
 * What members have lately said to their group, for a call such as "any idea? see above". It stays in this process's
 * memory, and is stored only as a part of such a call.
 */
export class LastMessages {
  readonly #assistant: Assistant;
  readonly #me: Me;
  readonly #byMember = new LRUCache<string, Kept[]>({ max: KEPT.members, ttl: KEPT.ms, ttlAutopurge: true });

  constructor(assistant: Assistant, me: Me) {
    this.#assistant = assistant;
    this.#me = me;
  }

  /** Call on arrival. A call to the bot that points back gets its sender's last messages as `above`, and their ids are returned. */
  observe(message: Message, intent: Intent | undefined): number[] {
    // Anonymous admins cannot be told apart.
    if (isPrivate(message) || message.sender_chat || message.from?.is_bot) return [];
    if (!intent || intent.kind === 'unasked' || intent.kind === 'alarm') this.#keep(message);
    if (intent?.kind !== 'question' || message.edit_date) return [];
    const kept = this.#recent(message);
    this.forget(message);
    if (kept.length === 0 || repliedTo(message) || !this.#assistant.forms.pointsBack(intent.text)) return [];
    const text = kept.flatMap((one) => one.text || []).join('\n');
    const files = kept.flatMap((one) => one.files);
    message.above = { text: this.#assistant.mask(text).slice(-KEPT.characters).toWellFormed(), files };
    return kept.map(({ id }) => id);
  }

  forget(message: Message): void {
    this.#byMember.delete(conversationOf(message));
  }

  #keep(message: Message): void {
    const own = { text: questionIn(message, this.#me).text, files: filesIn(message) };
    const kept = this.#recent(message);
    const edited = kept.find(({ id }) => id === message.message_id);
    if (edited) Object.assign(edited, own);
    const isEmpty = own.files.length === 0 && (!own.text || this.#assistant.forms.smallTalkIn(own.text));
    if (message.edit_date || isEmpty || own.text.startsWith('/')) return;
    const latest = { ...own, id: message.message_id, at: Date.now() };
    this.#byMember.set(conversationOf(message), [...kept, latest].slice(-KEPT.messages));
  }

  #recent(message: Message): Kept[] {
    return (this.#byMember.get(conversationOf(message)) ?? []).filter(({ at }) => Date.now() - at < KEPT.ms);
  }
}
