import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import type { Assistant } from '../assistant.js';
import { covers } from '../knowledge/spaces/names.js';
import { KeyedQueue } from '../platform/concurrency/keyed-queue.js';
import { DAY, MINUTE, SECOND } from '../platform/time.js';
import { defineKind, NOTE } from '../state/kind.js';
import type { TelegramApi } from './api.js';
import { isInChat, type Message } from './update.js';

const searchSchema = z.object({
  found: z.array(z.number()),
  /** The one that was checked longest ago comes first. */
  absent: z.array(z.number()),
  begunAt: z.number(),
  recheckedAt: z.number(),
});
type Search = z.infer<typeof searchSchema>;

/** It decides where to look, and opens nothing by itself. */
const SEARCHES = defineKind({
  ...NOTE,
  name: 'Which groups someone who writes in private was found in, and which not, with a hash of their id.',
  key: 'member-groups',
  schema: searchSchema,
  scope: 'bot',
  retention: 30 * DAY,
});

export interface Membership {
  /** Those that Telegram has just confirmed. A group that would give them nothing more may be missing. */
  groups: number[];
  /** Set when Telegram could not be asked about a group: `own` if they were found in it before. */
  unchecked?: 'own' | 'other';
}

type Verdict = 'in' | 'out' | 'unknown';

const AT_ONCE = 8;
/** How long a confirmation holds, and how long a message then relies on it. Together they stay under a minute. */
const TRUSTED_MS = { member: 45 * SECOND, message: 10 * SECOND };
/** So many of the groups that someone was not in are checked again with a message, but not during a flood. */
const RECHECKED = { groups: 5, everyMs: SECOND };
/** Someone who is in no group is looked for in all of them again after this long. */
const STRANGER_MS = 10 * MINUTE;

/** The clock may have stepped back. */
const isRecent = (time: number, ms: number) => Math.abs(Date.now() - time) < ms;

/** Asks Telegram which groups someone is in, as far as that admits them to a private chat or gives them a space. */
export class GroupMembers {
  readonly #assistant: Assistant;
  readonly #api: TelegramApi;
  readonly #signal: AbortSignal;
  readonly #confirmedAt = new LRUCache<string, number>({ max: 10_000 });
  /** The groups in which each user was lately seen to join or write. */
  readonly #seenIn = new LRUCache<number, Set<number>>({ max: 50_000 });
  readonly #ofMessage = new WeakMap<Message, { at: number; membership: Membership }>();
  readonly #users = new KeyedQueue<number>();
  readonly #warnedOf = new Set<number>();

  constructor(assistant: Assistant, api: TelegramApi, signal: AbortSignal) {
    this.#assistant = assistant;
    this.#api = api;
    this.#signal = signal;
  }

  /** Call on arrival, so that someone who has just joined a group need not wait for its turn to be checked. */
  observe({ chat, from, new_chat_members: joined = [] }: Message): void {
    if (chat.type === 'private') return;
    for (const { id } of from ? [from, ...joined] : joined) {
      this.#seenIn.set(id, (this.#seenIn.get(id) ?? new Set<number>()).add(chat.id));
    }
  }

  /** For a message in a private chat, whose id is that of its user. */
  of(message: Message): Promise<Membership> {
    return this.#users.run(message.chat.id, async () => {
      const known = this.#ofMessage.get(message);
      if (known && isRecent(known.at, TRUSTED_MS.message)) return known.membership;
      const membership = await this.#find(message.chat.id);
      this.#ofMessage.set(message, { at: Date.now(), membership });
      return membership;
    });
  }

  async #find(user: number): Promise<Membership> {
    const { candidates, addsTo } = this.#wanted(user);
    if (candidates.size === 0) return { groups: [] };
    const notes = this.#assistant.notes(SEARCHES);
    const stored = await notes.get(String(user));
    const search = this.#resumed(stored, candidates);
    const [found, absent] = [new Set(search.found), new Set(search.absent)];
    const seen = [...(this.#seenIn.get(user) ?? [])].filter((group) => candidates.has(group));
    this.#seenIn.delete(user);
    for (const group of seen) absent.delete(group);

    const membership: Membership = { groups: [] };
    const adds = (group: number) => addsTo(membership.groups, group);
    /** False when Telegram seems to be out of reach, so that the other groups are not tried too. */
    const check = async (groups: number[]) => {
      for (let left = groups; (left = left.filter(adds)).length > 0;) {
        const batch = left.splice(0, AT_ONCE);
        const verdicts = await Promise.all(batch.map((group) => this.#lookUp(group, user)));
        for (const [at, group] of batch.entries()) {
          absent.delete(group);
          if (verdicts[at] === 'in') membership.groups.push(group);
          if (verdicts[at] === 'in') found.add(group);
          if (verdicts[at] === 'out') found.delete(group);
          if (verdicts[at] === 'out') absent.add(group);
        }
        if (verdicts.every((verdict) => verdict === 'unknown')) return false;
      }
      return true;
    };
    const likely = new Set([...found, ...seen]);
    if (await check([...likely])) {
      const untried = [...candidates].filter((group) => !likely.has(group) && !absent.has(group));
      const due = isRecent(search.recheckedAt, RECHECKED.everyMs)
        ? []
        : [...absent].filter((group) => !likely.has(group) && adds(group)).slice(0, RECHECKED.groups);
      if (untried.some(adds) || due.length > 0) search.recheckedAt = Date.now();
      await check([...due, ...untried]);
    }

    const next = { ...search, found: [...found], absent: [...absent] };
    if (JSON.stringify(next) !== JSON.stringify(stored)) await notes.set(String(user), next);
    const unchecked = [...candidates].filter((group) => !absent.has(group) && adds(group));
    if (unchecked.length > 0) {
      membership.unchecked = unchecked.some((one) => found.has(one)) ? 'own' : 'other';
    }
    return membership;
  }

  /** The groups that matter for a user, and whether one of them gives anything beyond those that they were found in. */
  #wanted(user: number) {
    const { access, chatSpaces } = this.#assistant;
    const audiences = new Map<number, string[][]>();
    for (const { chat, spaces } of chatSpaces.list()) {
      audiences.set(chat, [...(audiences.get(chat) ?? []), spaces]);
    }
    const needsGroup = !access.allows(user);
    const isNew = (spaces: string[], groups: number[]) =>
      !groups.some((group) => audiences.get(group)?.some((held) => covers(held, spaces)));
    return {
      candidates: new Set([...audiences.keys(), ...(needsGroup ? access.groups().map(({ id }) => id) : [])]),
      addsTo: (groups: number[], group: number) =>
        groups.length === 0 || (audiences.get(group) ?? []).some((spaces) => isNew(spaces, groups)),
    };
  }

  #resumed(stored: Search | undefined, candidates: Set<number>): Search {
    if (!stored || (stored.found.length === 0 && !isRecent(stored.begunAt, STRANGER_MS))) {
      return { found: [], absent: [], begunAt: Date.now(), recheckedAt: 0 };
    }
    return {
      ...stored,
      found: stored.found
        .map((group) => this.#assistant.currentChatId(group))
        .filter((id) => candidates.has(id)),
      absent: stored.absent.filter((group) => candidates.has(group)),
    };
  }

  async #lookUp(group: number, user: number, hasMoved = false): Promise<Verdict> {
    if (isRecent(this.#confirmedAt.get(`${group}:${user}`) ?? 0, TRUSTED_MS.member)) return 'in';
    const [askedAt, options] = [Date.now(), { signal: this.#signal }];
    const result = await this.#api.insist('getChatMember', { chat_id: group, user_id: user }, options);
    if (result.kind === 'later') return this.#warn(group, result.reason, 'unknown');
    if (result.kind === 'refused') {
      if (!result.migratedTo || hasMoved) return this.#warn(group, result.description, 'out');
      await this.#assistant.migrateChat(group, result.migratedTo);
      return this.#lookUp(result.migratedTo, user, true);
    }
    if (!isInChat(result.value)) return 'out';
    this.#confirmedAt.set(`${group}:${user}`, askedAt);
    return 'in';
  }

  #warn(group: number, reason: string, verdict: Verdict): Verdict {
    if (this.#warnedOf.has(group) || /(user|member) not found|PARTICIPANT_ID_INVALID/i.test(reason)) {
      return verdict;
    }
    this.#warnedOf.add(group);
    this.#assistant.log.warn(
      `Telegram does not tell who is in the group ${group} (${reason}), so its members may not be served in private. ` +
        'It is sure to tell a bot that is an admin of the group.',
    );
    return verdict;
  }
}
