import { z } from 'zod';
import { parseJson } from '../platform/json.js';
import { DAY } from '../platform/time.js';
import type { State } from '../storage/state.js';
import type { Backing } from './backing.js';
import { defineKind } from './kind.js';

/** Telegram redelivers an update for a day at most. */
const IDS_KEPT_MS = 2 * DAY;

export const UPDATES = defineKind({
  name: "The id of a message to the bot. Its text, as typed and with the sender's id and name, stays only until it is answered.",
  shape: 'note',
  schema: z.object({ update_id: z.number() }),
  key: 'inbox',
  scope: 'ids',
  sharing: 'none',
  retention: IDS_KEPT_MS,
  backup: false,
});

/**
 * The updates that were confirmed to Telegram. A finished one keeps only its id for a while, so that a repeat is
 * recognised.
 */
export class Inbox<Update extends z.infer<typeof UPDATES.schema>> {
  readonly #db: State;
  readonly #bot: number;
  readonly #schema: z.ZodType<Update>;

  constructor(state: State, bot: number, schema: z.ZodType<Update>) {
    this.#schema = schema;
    this.#db = state;
    this.#bot = bot;
  }

  /**
   * Stores the updates, and gives those that are new. Ids are compared one by one, because Telegram restarts them at
   * random after a quiet week.
   */
  store(updates: readonly Update[]): Promise<Update[]> {
    const insert = 'INSERT OR IGNORE INTO inbox (bot, update_id, received_at, body) VALUES (?, ?, ?, ?)';
    return this.#db.write(() =>
      updates.filter(
        (update) =>
          this.#db.run(insert, this.#bot, update.update_id, Date.now(), JSON.stringify(update)).changes,
      ),
    );
  }

  /** What an earlier run left unfinished, in order. */
  unfinished(): Update[] {
    return this.#db
      .all<{ body: string }>(
        'SELECT body FROM inbox WHERE bot = ? AND body IS NOT NULL ORDER BY position',
        this.#bot,
      )
      .flatMap(({ body }) => parseJson(this.#schema, body) ?? []);
  }

  isFinished(id: number): boolean {
    return (
      this.#db.get('SELECT 1 FROM inbox WHERE bot = ? AND update_id = ? AND body IS NULL', this.#bot, id) !==
      undefined
    );
  }

  /** How often its handling has begun. */
  attempts(id: number): number {
    const read = 'SELECT attempts FROM inbox WHERE bot = ? AND update_id = ?';
    return this.#db.get<{ attempts: number }>(read, this.#bot, id)?.attempts ?? 0;
  }

  /** Counts an attempt, also at an update that another replica stored. */
  async begin(update: Update): Promise<void> {
    const begin = `INSERT INTO inbox (bot, update_id, received_at, body, attempts) VALUES (?, ?, ?, ?, 1)
      ON CONFLICT DO UPDATE SET attempts = attempts + 1`;
    await this.#db.write(() =>
      this.#db.run(begin, this.#bot, update.update_id, Date.now(), JSON.stringify(update)),
    );
  }

  /** Also for an update that another replica stored. */
  async finish(...ids: number[]): Promise<void> {
    const finish =
      'INSERT INTO inbox (bot, update_id, received_at) VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET body = NULL';
    await this.#db.write(() => ids.forEach((id) => this.#db.run(finish, this.#bot, id, Date.now())));
    this.#db.eraseSoon();
  }
}

/** Call inside a `write`. Unanswered updates are kept, except another bot's (after a change of token), which nothing will answer. */
export function pruneInbox({ state }: Backing): void {
  state.run(
    'DELETE FROM inbox WHERE received_at < ? AND (body IS NULL OR bot <> (SELECT CAST(id AS INTEGER) FROM bot))',
    Date.now() - IDS_KEPT_MS,
  );
}
