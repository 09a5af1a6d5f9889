import type { BotScope } from '../storage/bot-scope.js';
import type { NoteStores } from '../storage/notes.js';

/**
 * Hashes in Redis in which each install reports under a field of its own, `bot:install`. An install reads only the
 * reports of its bot. A field that names no bot is from the first release, and counts for the bot that inherits.
 */
export class InstallReports {
  readonly #stores: NoteStores;
  readonly #scope: BotScope;

  constructor(stores: NoteStores, scope: BotScope) {
    this.#stores = stores;
    this.#scope = scope;
  }

  get bot(): string {
    return this.#stores.redis.bot ?? 'none';
  }

  /** It changes when the process joins a bot, and when a damaged state.db takes the install's id with it. */
  get field(): string {
    return `${this.bot}:${this.#install}`;
  }

  get #install(): string {
    return this.#stores.state.get<{ id: string }>('SELECT id FROM install')!.id;
  }

  /** Tells whether Redis took it. */
  async write(key: string, report: string, ttlMs: number): Promise<boolean> {
    const { redis } = this.#stores;
    const replies = await Promise.all([
      redis.attempt(['HSET', key, this.field, report]),
      redis.attempt(['PEXPIRE', key, String(ttlMs)]),
    ]);
    return !replies.includes(undefined);
  }

  /**
   * Removes the reports that this install made before it knew its bot. The new report includes them, so they would
   * count twice.
   */
  async dropEarlier(key: string): Promise<boolean> {
    const earlier = [this.#install, `none:${this.#install}`].filter((field) => field !== this.field);
    return (await this.#stores.redis.attempt(['HDEL', key, ...earlier])) !== undefined;
  }

  /** `reports` is undefined when Redis is down, or has no other install's report at all, as after it was emptied. */
  async readOthers(key: string): Promise<{ reports: string[] | undefined; answered: boolean }> {
    const flat = await this.#stores.redis.attempt<string[]>(['HGETALL', key]);
    const install = this.#install;
    const others = (flat ?? [])
      .flatMap((field, at) => (at % 2 === 0 ? { field, report: flat![at + 1]! } : []))
      .filter(({ field }) => field.split(':').at(-1) !== install);
    const ours = others.filter(({ field }) =>
      field.includes(':') ? field.startsWith(`${this.bot}:`) : this.#scope.inherits,
    );
    return {
      reports: others.length > 0 ? ours.map(({ report }) => report) : undefined,
      answered: flat !== undefined,
    };
  }
}
