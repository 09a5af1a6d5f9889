import { EventEmitter, once } from 'node:events';
import { backOff } from '../../platform/back-off.js';
import { messageOf } from '../../platform/errors.js';
import type { Log } from '../../platform/log.js';
import type { Settings } from '../../platform/settings.js';
import { DeadlineError, MINUTE, SECOND, sleep, within } from '../../platform/time.js';
import { ChangeFeed, channelOf, type Watch } from './changes.js';
import {
  faultOf,
  linkFactory,
  type Client,
  type Command,
  type Link,
  type LinkFactory,
  type LinkSettings,
} from './link.js';
import { isRefusal, nameOf, Refusals } from './refusals.js';
import { scanMasters } from './scan.js';

export type RedisState = 'up' | 'down' | 'off';

export interface CallOptions {
  /** Routes the command on a cluster. By default its first argument, or the first key of a script. */
  key?: string;
  /** Strings in the reply come as Buffers. */
  binary?: boolean;
  /** The server need not offer this command, so a refusal of it is no fault. */
  optional?: boolean;
}

export type ConnectionSettings = LinkSettings &
  Pick<Settings, 'redisEnabled' | 'redisPrefix' | 'redisTimeoutMs'>;

/** TCP, TLS, AUTH and INFO are six round trips or more, so connecting gets longer than a call. */
const FIRST_CONNECTION_MS = 2 * SECOND;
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
  /** The id of the bot that this process belongs to, if any. BotScope sets it. */
  bot: string | undefined;
  state: RedisState;
  /** Why it is down. */
  fault: string | undefined;
  readonly #timeoutMs: number;
  readonly #log: Log | undefined;
  readonly #pending = new Set<Promise<unknown>>();
  readonly #refusals: Refusals;
  readonly #changes: ChangeFeed;
  #link: Link | undefined;
  #wake = new AbortController();
  #closed = false;

  private constructor(
    settings: ConnectionSettings,
    log: Log | undefined,
    timeoutMs: number,
    createLink?: LinkFactory,
  ) {
    super();
    this.prefix = settings.redisPrefix;
    this.state = settings.redisEnabled ? 'down' : 'off';
    this.#timeoutMs = timeoutMs;
    this.#log = log;
    this.#refusals = new Refusals(log);
    this.#changes = new ChangeFeed(this.prefix, createLink, log);
  }

  /** Waits a little for the first connection. `callMs` is the calls' deadline. With no log, it reports nothing. */
  static async open(
    settings: ConnectionSettings,
    log?: Log,
    callMs = settings.redisTimeoutMs,
  ): Promise<Redis> {
    if (!settings.redisEnabled) return new Redis(settings, log, callMs);
    const createLink = await linkFactory(settings);
    const redis = new Redis(settings, log, callMs, createLink);
    const firstOutcome = new Promise<void>((settled) => void redis.#keepConnected(createLink, settled));
    const patience = Math.max(FIRST_CONNECTION_MS, settings.redisTimeoutMs);
    await within(patience, firstOutcome).catch((error) => redis.#markDown(error));
    return redis;
  }

  /** The server's reason, while it answers but refuses commands. */
  get refusal(): string | undefined {
    return this.#refusals.reason;
  }

  /** For a poller of something that other processes change. They `announce` the same topic. */
  watch(topic: string, slowPollMs = MINUTE): Watch {
    return this.#changes.watch(topic, slowPollMs);
  }

  /** Call after the write. A message that is lost is made up for by the slow poll. */
  async announce(topic: string): Promise<void> {
    await this.attempt(['PUBLISH', channelOf(this.prefix), topic], { optional: true });
  }

  /**
   * In place of `prefix`, for every key that holds members' words or counts, which another bot on this Redis must
   * not see. Read it at each use, since a process may join its bot later.
   */
  get botPrefix(): string {
    return this.bot === undefined ? this.prefix : `${this.prefix}bot:${this.bot}:`;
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
    const send = (link: Link) => link.send(command, key, options?.binary ?? false) as Promise<Reply>;
    return this.#guarded(send, options?.optional ? undefined : nameOf(command));
  }

  /** As `call`, for a library that wants a node-redis client of its own. Not for a cluster. */
  withClient<T>(work: (client: Client) => Promise<T>): Promise<T> {
    return this.#guarded(async (link) => work((await link.masters())[0]!));
  }

  /** As `call`, but any failure gives undefined, and a command that the server refuses is sent ever more rarely. */
  attempt<Reply>(command: Command, options?: CallOptions): Promise<Reply | undefined> {
    return this.state === 'up' && this.#refusals.allows(nameOf(command))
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
    yield* scanMasters(this.#liveLink(), start);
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
    this.#changes.close();
    this.#dropLink();
  }

  async #guarded<T>(work: (link: Link) => Promise<T>, command?: string): Promise<T> {
    const link = this.#liveLink();
    const sent = work(link);
    try {
      const reply = await within(this.#timeoutMs, sent);
      if (command) this.#refusals.accept(command);
      return reply;
    } catch (error) {
      if (link === this.#link) this.#onFailure(error, command);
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
    let handshakeMs = HANDSHAKE_MS;
    for (let failures = 0; !this.#closed; failures++) {
      try {
        const link: Link = (this.#link = createLink((error) => link === this.#link && this.#markDown(error)));
        await within(handshakeMs, link.connect()).catch((error: unknown) => {
          if (error instanceof DeadlineError) handshakeMs = 3 * HANDSHAKE_MS;
          throw error;
        });
        handshakeMs = HANDSHAKE_MS;
        this.#refusals.clear();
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
        const refused = isRefusal(messageOf(error));
        if (refused) this.#refusals.refuse('connect', messageOf(error));
        await this.#pause(backOff(failures, { firstMs: 50, longestMs: refused ? 30 * SECOND : SECOND }));
      }
    }
  }

  /** Throws when the link is dead. A slow server keeps its link, and is up again once it answers in time. */
  async #probe(link: Link): Promise<void> {
    // A ping is timed by how long this process sat idle waiting for it. By the clock, a busy process would take Redis
    // for slow, and lose its cache under load.
    const idleBefore = performance.nodeTiming.idleTime;
    const pings = link
      .masters()
      .then((masters) => Promise.all(masters.map((master) => master.sendCommand(['PING']))));
    await within(Math.max(2 * SECOND, this.#timeoutMs), pings).then(
      () => this.#refusals.accept('PING'),
      (error: unknown) => {
        // A server that refuses is alive, and a new connection would only cost more commands.
        if (!isRefusal(messageOf(error))) throw error;
        this.#refusals.refuse('PING', messageOf(error));
      },
    );
    if (this.state === 'up' || link !== this.#link) return;
    if (performance.nodeTiming.idleTime - idleBefore > this.#timeoutMs) {
      return this.#markDown('slower than REDIS_TIMEOUT_MS');
    }
    if (this.fault) this.#log?.info('Redis is back.');
    this.state = 'up';
    this.fault = undefined;
    this.#changes.resume();
    this.emit('up');
  }

  #pause(ms: number): Promise<void> {
    if (this.#closed) return Promise.resolve();
    this.#wake = new AbortController();
    return sleep(ms, this.#wake.signal);
  }

  #onFailure(error: unknown, command: string | undefined): void {
    const message = messageOf(error);
    if (command && isRefusal(message)) this.#refusals.refuse(command, message);
    if (COMMAND_REFUSED.test(message)) return;
    this.#markDown(error);
    // A demoted master still answers PING, so only a new link finds its successor.
    if (/^(READONLY|CLUSTERDOWN|MASTERDOWN)\b/.test(message)) this.#dropLink();
  }

  #markDown(error: unknown): void {
    if (this.#closed) return;
    const fault = faultOf(messageOf(error));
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
