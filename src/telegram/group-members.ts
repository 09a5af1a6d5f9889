import { LRUCache } from 'lru-cache';
import type { Assistant } from '../assistant.js';
import { MINUTE, SECOND, sleep } from '../platform/time.js';
import { retryDelay, type TelegramApi } from './api.js';
import { isInChat } from './update.js';

const ATTEMPTS = 3;
/** Someone who has left is served this much longer. */
const MEMBER_MS = MINUTE;
/**
 * How long a non-member is remembered: enough to save calls during a flood, and too short to hold up someone who has
 * just joined.
 */
const STRANGER_MS = SECOND;

/** Asks Telegram who belongs to an allowed group, for ALLOW_GROUP_MEMBERS. */
export class GroupMembers {
  readonly #assistant: Assistant;
  readonly #api: TelegramApi;
  readonly #signal: AbortSignal;
  readonly #known = new LRUCache<string, boolean>({ max: 10_000 });
  readonly #warnedOf = new Set<number>();

  constructor(assistant: Assistant, api: TelegramApi, signal: AbortSignal) {
    this.#assistant = assistant;
    this.#api = api;
    this.#signal = signal;
  }

  /** Someone whom Telegram does not confirm is no member. */
  async includes(user: number): Promise<boolean> {
    for (const { id } of this.#assistant.access.groups()) {
      if (this.#known.get(`${id}:${user}`) ?? (await this.#lookUp(id, user))) return true;
    }
    return false;
  }

  async #lookUp(group: number, user: number, attempt = 1): Promise<boolean> {
    const options = { signal: this.#signal, timeoutMs: 5 * SECOND };
    const result = await this.#api.call('getChatMember', { chat_id: group, user_id: user }, options);
    // On a shutdown or a revoked token this throws, so the update stays stored instead of being dropped as a
    // non-member's.
    this.#signal.throwIfAborted();
    this.#api.revoked.throwIfAborted();
    if (result.kind === 'later' && attempt < ATTEMPTS) {
      await sleep(retryDelay(result, attempt), this.#signal);
      return this.#lookUp(group, user, attempt + 1);
    }
    if (result.kind === 'refused' && result.migratedTo && attempt < ATTEMPTS) {
      await this.#assistant.migrateChat(group, result.migratedTo);
      return this.#lookUp(result.migratedTo, user, attempt + 1);
    }
    if (result.kind !== 'ok') this.#warn(group, result.kind === 'later' ? result.reason : result.description);
    const belongs = result.kind === 'ok' && isInChat(result.value);
    this.#known.set(`${group}:${user}`, belongs, { ttl: belongs ? MEMBER_MS : STRANGER_MS });
    return belongs;
  }

  #warn(group: number, reason: string): void {
    if (this.#warnedOf.has(group) || /(user|member) not found|PARTICIPANT_ID_INVALID/i.test(reason)) return;
    this.#warnedOf.add(group);
    this.#assistant.log.warn(
      `Telegram does not tell who is in the group ${group} (${reason}), so its members may be ignored in private. ` +
        'It is sure to tell a bot that is an admin of the group.',
    );
  }
}
