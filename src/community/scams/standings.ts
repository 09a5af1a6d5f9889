import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { sha256 } from '../../platform/hash.js';
import { DAY } from '../../platform/time.js';
import { defineKind, NOTE, RETENTION_DAYS } from '../../state/kind.js';
import type { Notes } from '../../state/notes.js';
import type { Store } from '../../state/store.js';
import type { Person } from './names.js';

/** `first` and `last` count days from 1970. */
const activitySchema = z.object({
  first: z.int(),
  last: z.int(),
  days: z.int(),
  trusted: z.boolean().optional(),
});

const ACTIVITY = defineKind({
  ...NOTE,
  name: 'On how many days a member wrote in a group, and whether an admin trusts them, under a hash of the group, the user and their name.',
  key: 'standing',
  schema: activitySchema,
  scope: 'bot',
  retention: RETENTION_DAYS,
});

/** An account that joined long ago and never spoke is no regular. */
const REGULAR = { sinceDays: 14, activeDays: 3 };

export type Standing = 'stranger' | 'regular' | 'trusted';

/** Short enough for a button. A member who changes their name starts afresh. */
export const standingIdOf = (chat: number, { id, name, username }: Person): string =>
  sha256(chat, id, name, username ?? '').slice(0, 32);

const dayOf = (time: number) => Math.floor(time / DAY);

/** How well a group knows each of its members. */
export class Standings {
  readonly #activity: Notes<z.infer<typeof activitySchema>>;
  /** So that a member costs one write a day. */
  readonly #lastNoted = new LRUCache<string, number>({ max: 20_000 });

  constructor(store: Store) {
    this.#activity = store.notes(ACTIVITY);
  }

  async of(id: string): Promise<Standing> {
    const { first = Infinity, days = 0, trusted } = (await this.#activity.get(id)) ?? {};
    if (trusted) return 'trusted';
    const isRegular = days >= REGULAR.activeDays && dayOf(Date.now()) - first >= REGULAR.sinceDays;
    return isRegular ? 'regular' : 'stranger';
  }

  async noteMessage(id: string, at: number): Promise<void> {
    const day = dayOf(at);
    if (this.#lastNoted.get(id) === day) return;
    this.#lastNoted.set(id, day);
    const known = await this.#activity.get(id);
    if (known && known.last >= day) return;
    await this.#activity.set(id, { first: day, ...known, last: day, days: (known?.days ?? 0) + 1 });
  }

  /** After an alarm, so that nobody becomes a regular by raising one each day. */
  startAfresh(id: string): Promise<void> {
    return this.#restart(id, false);
  }

  trust(id: string): Promise<void> {
    return this.#restart(id, true);
  }

  #restart(id: string, trusted: boolean): Promise<void> {
    const today = dayOf(Date.now());
    return this.#activity.set(id, { first: today, last: today, days: 0, trusted });
  }
}
