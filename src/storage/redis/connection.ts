import { EventEmitter, once } from 'node:events';
import { messageOf } from '../../platform/errors.js';
import type { Log } from '../../platform/log.js';
import type { Settings } from '../../platform/settings.js';
import { MINUTE, SECOND, sleep, within } from '../../platform/time.js';
import { linkFactory, type Client, type Command, type Link, type LinkFactory } from './link.js';

export type RedisState = 'up' | 'down' | 'off';

export interface CallOptions {
  /** Routes the command on a cluster. By default its first argument, or the first key of a script. */
  key?: string;
  /** Strings in the reply come as Buffers. */
  binary?: boolean;
}

export type ConnectionSettings = Pick<
  Settings,
  'redisUrl' | 'redisEnabled' | 'redisPrefix' | 'redisTimeoutMs' | 'redisCaFile'
>;

const HANDSHAKE_MS = 4 * SECOND;
/** Replies that concern one command. Any other failure means that the connection is in doubt. */
const COMMAND_REFUSED =
  /^(ERR|OOM|WRONGTYPE|MISCONF|NOGROUP|BUSYGROUP|NOPERM|EXECABORT|NOSCRIPT|CROSSSLOT|TRYAGAIN)\b|\bindex\b/i;

/**
 * Redis with a deadline on every call. The first call that fails or is late marks it down, so that later ones
 * fail at once, and it reconnects in the background. Replies are raw RESP2. Emits `up` each time it is back.
 */
export class Redis extends EventEmitter<{ up: [] }> {
  readonly prefix: string;
  state: RedisState;
  /** Why it is down. */
  fault: string | undefined;
  readonly #timeoutMs: number;
  readonly #log: Log | undefined;
  readonly #pending = new Set<Promise<unknown>>();
  #link: Link | undefined;
  #wake = new AbortController();
  #closed = false;
  #lastRefusal = 0;

  private constructor(settings: ConnectionSettings, log: Log | undefined, timeoutMs: number) {
    super();
    this.prefix = settings.redisPrefix;
    this.state = settings.redisEnabled ? 'down' : 'off';
    this.#timeoutMs = timeoutMs;
    this.#log = log;
  }

  /**
   * Waits for the first connection no longer than REDIS_TIMEOUT_MS, whatever deadline `callMs` gives the calls.
   * With no log, it reports nothing.
   */
  static async open(
    settings: ConnectionSettings,
    log?: Log,
    callMs = settings.redisTimeoutMs,
  ): Promise<Redis> {
    const redis = new Redis(settings, log, callMs);
    if (!settings.redisEnabled) return redis;
    const createLink = await linkFactory(settings.redisUrl, settings.redisCaFile);
    const firstOutcome = new Promise<void>((settled) => void redis.#keepConnected(createLink, settled));
    await within(settings.redisTimeoutMs, firstOutcome).catch((error) => redis.#markDown(error));
    return redis;
  }

  /** For work that cannot do without Redis: whether it is up, or comes up within `ms`. */
  async comesUp(ms = HANDSHAKE_MS): Promise<boolean> {
    if (this.state !== 'down') return this.state === 'up';
    if (this.#closed) return false;
    this.#wake.abort();
    const waiting = new AbortController();
    await within(ms, once(this, 'up', { signal: waiting.signal })).catch(() => waiting.abort());
    return !waiting.signal.aborted;
  }

  /** Rejects when Redis is off, down or late, or refuses the command. */
  call<Reply>(command: Command, options?: CallOptions): Promise<Reply> {
    const key = (options?.key ?? command[command[0] === 'EVAL' ? 3 : 1])?.toString();
    return this.#guarded((link) => link.send(command, key, options?.binary ?? false) as Promise<Reply>);
  }

  /** As `call`, for a library that wants a node-redis client of its own. Not for a cluster. */
  withClient<T>(work: (client: Client) => Promise<T>): Promise<T> {
    return this.#guarded(async (link) => work((await link.masters())[0]!));
  }

  /** As `call`, but any failure gives undefined. */
  attempt<Reply>(command: Command, options?: CallOptions): Promise<Reply | undefined> {
    return this.state === 'up'
      ? this.call<Reply>(command, options).catch(() => undefined)
      : Promise.resolve(undefined);
  }

  /** Lets writes run off the caller's path. `close` waits for them. */
  later(writes: Promise<unknown>): void {
    const settled: Promise<unknown> = writes.catch(() => {}).finally(() => this.#pending.delete(settled));
    this.#pending.add(settled);
  }

  /** Batches of the keys that begin with `start`, from every master. */
  async *scan(start: string): AsyncIterable<string[]> {
    const pattern = `${start.replace(/[*?[\]\\]/g, '\\$&')}*`;
    for (const master of await this.#liveLink().masters()) {
      let cursor = '0';
      do {
        const page = master.sendCommand<[string, string[]]>([
          'SCAN',
          cursor,
          'MATCH',
          pattern,
          'COUNT',
          '1000',
        ]);
        const [next, keys] = await within(HANDSHAKE_MS, page);
        if (keys.length > 0) yield keys;
        cursor = next;
      } while (cursor !== '0');
    }
  }

  /** Resolves when the writes begun so far have ended. */
  async flush(): Promise<void> {
    while (this.#pending.size > 0) await Promise.all(this.#pending);
  }

  async close(): Promise<void> {
    await this.flush();
    this.#closed = true;
    if (this.state === 'up') this.state = 'down';
    this.#wake.abort();
    this.#dropLink();
  }

  async #guarded<T>(work: (link: Link) => Promise<T>): Promise<T> {
    const link = this.#liveLink();
    try {
      return await within(this.#timeoutMs, work(link));
    } catch (error) {
      if (link === this.#link) this.#onFailure(error);
      throw error;
    }
  }

  #liveLink(): Link {
    if (this.state === 'up' && this.#link) return this.#link;
    throw new Error(
      this.state === 'off' ? 'Redis is switched off' : `Redis is down (${this.fault ?? 'closed'})`,
    );
  }

  async #keepConnected(createLink: LinkFactory, settled: () => void): Promise<void> {
    for (let failures = 0; !this.#closed; failures++) {
      try {
        const link: Link = (this.#link = createLink((error) => link === this.#link && this.#markDown(error)));
        await within(HANDSHAKE_MS, link.connect());
        while (!this.#closed) {
          await this.#probe(link);
          failures = 0;
          settled();
          await this.#pause(this.state === 'up' ? SECOND : SECOND / 4);
        }
      } catch (error) {
        this.#markDown(error);
        settled();
        this.#dropLink();
        await this.#pause(Math.min(50 * 2 ** failures, SECOND));
      }
    }
  }

  /** Throws when the link is dead. A slow server keeps its link, and is up again once it answers in time. */
  async #probe(link: Link): Promise<void> {
    // Only the time that this process sat idle was the server's. Were a busy one to count its own, it would lose
    // its cache just when it needs it most.
    const idleBefore = performance.nodeTiming.idleTime;
    const pings = link
      .masters()
      .then((masters) => Promise.all(masters.map((master) => master.sendCommand(['PING']))));
    await within(Math.max(2 * SECOND, this.#timeoutMs), pings);
    if (this.state === 'up' || link !== this.#link) return;
    if (performance.nodeTiming.idleTime - idleBefore > this.#timeoutMs) {
      return this.#markDown('slower than REDIS_TIMEOUT_MS');
    }
    if (this.fault) this.#log?.info('Redis is back.');
    this.state = 'up';
    this.fault = undefined;
    this.emit('up');
  }

  #pause(ms: number): Promise<void> {
    if (this.#closed) return Promise.resolve();
    this.#wake = new AbortController();
    return sleep(ms, this.#wake.signal);
  }

  #onFailure(error: unknown): void {
    const message = messageOf(error);
    if (/^(OOM|MISCONF|NOPERM)\b/.test(message)) {
      if (Date.now() - this.#lastRefusal > 10 * MINUTE) {
        this.#log?.warn(`Redis refuses writes, so new entries are cached in this process only: ${message}`);
      }
      this.#lastRefusal = Date.now();
    }
    if (COMMAND_REFUSED.test(message)) return;
    this.#markDown(error);
    // A demoted master still answers PING, so only a new link finds its successor.
    if (/^(READONLY|CLUSTERDOWN|MASTERDOWN)\b/.test(message)) this.#dropLink();
  }

  #markDown(error: unknown): void {
    if (this.#closed) return;
    const message = messageOf(error);
    const fault = /WRONGPASS|NOAUTH/.test(message) ? 'it refuses the password in REDIS_URL' : message;
    if (!this.fault) this.#log?.warn(`Redis is down (${fault}). Caching in this process until it is back.`);
    if (this.state === 'up') this.#wake.abort();
    this.state = 'down';
    this.fault = fault;
  }

  #dropLink(): void {
    const link = this.#link;
    this.#link = undefined;
    try {
      link?.destroy();
    } catch {
      // It was closed already.
    }
  }
}
