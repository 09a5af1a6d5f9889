import { DAY, HOUR } from '../platform/time.js';
import type { Backing } from './backing.js';
import type { Watch } from '../storage/redis/changes.js';

const KEPT_MS = String(400 * DAY);

/**
 * Works out which bot this process belongs to, and sets `redis.bot`, so that bots on one Redis keep their members'
 * words and their money apart. A token names its bot. A process without one joins the bot that last ran on its
 * DATA_DIR or on its shared knowledge, and otherwise shares only with others that have no bot.
 */
export class BotScope {
  /**
   * Whether this bot takes over the counts that the first release left in Redis, which name no bot. The first bot to
   * start does.
   */
  inherits = false;
  readonly #backing: Backing;
  readonly #sharesKnowledge: boolean;
  /** Tells of a bot that starts on the shared knowledge. */
  readonly #botStarts: Watch | undefined;
  #own: string | undefined;
  #settledAt = -Infinity;

  constructor(backing: Backing) {
    const { settings } = backing;
    this.#backing = backing;
    this.#sharesKnowledge = settings.knowledgeStore === 'redis';
    backing.redis.bot = this.#own = settings.telegramBotToken?.split(':')[0];
    if (this.#sharesKnowledge && this.#own === undefined) this.#botStarts = backing.redis.watch('bots', HOUR);
    backing.redis.on('up', () => (this.#settledAt = -Infinity));
  }

  /** For a bot whose token the settings lack, as when it mounts the library's middleware. */
  async serve(bot: number): Promise<void> {
    if (this.#own !== undefined) return;
    this.#own = String(bot);
    await this.#settle();
  }

  /** Call at start, and from a timer: the bot may start after this process, or Redis may have been emptied. */
  async check(): Promise<void> {
    const unjoined = this.#backing.redis.bot === undefined;
    const mayJoin = unjoined && (this.#recorded() !== undefined || this.#botStarts?.due());
    if (mayJoin || performance.now() - this.#settledAt > HOUR) await this.#settle();
  }

  #recorded(): string | undefined {
    return this.#backing.state.get<{ id: string }>('SELECT id FROM bot')?.id;
  }

  async #settle(): Promise<void> {
    const { state, redis } = this.#backing;
    const [own, recorded] = [this.#own, this.#recorded()];
    this.#settledAt = performance.now();
    const [firstKey, sharingKey] = [`${redis.prefix}bots:first`, `${redis.prefix}bots:sharing-knowledge`];
    redis.bot = own ?? recorded ?? redis.bot;
    if (own !== undefined && own !== recorded) {
      await state.write(() => (state.run('DELETE FROM bot'), state.run('INSERT INTO bot VALUES (?)', own)));
    }
    if (this.#sharesKnowledge) {
      if (own === undefined) {
        redis.bot ??= (await redis.attempt<string | null>(['GET', sharingKey])) ?? redis.bot;
      } else if (await redis.attempt(['SET', sharingKey, own, 'PX', KEPT_MS])) await redis.announce('bots');
    }
    const first = await redis.attempt<string | null>(['GET', firstKey]);
    if (first === undefined) return;
    this.inherits = first === null || first === redis.bot;
    if (this.inherits && own !== undefined) await redis.attempt(['SET', firstKey, own, 'PX', KEPT_MS]);
  }
}
