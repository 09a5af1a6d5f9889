import { backOff } from '../../platform/back-off.js';
import { messageOf } from '../../platform/errors.js';
import type { Log } from '../../platform/log.js';
import { MINUTE, SECOND, sleep, within } from '../../platform/time.js';
import type { Link, LinkFactory } from './link.js';
import { isRefusal } from './refusals.js';

/** Without a subscription, a watch is due this often. It is a little under the pollers' half second. */
const UNSUBSCRIBED_POLL_MS = 400;
const PING_EVERY_MS = 5 * SECOND;
const REPLY_MS = 8 * SECOND;

/** Tells a poller when it is worth asking Redis, since hosted plans bill every command. */
export interface Watch {
  /** True once after each announced change, after each gap in the subscription, and at each slow poll. */
  due(): boolean;
  /** Makes it due, as after a read that failed. */
  wake(): void;
}

export const channelOf = (prefix: string): string => `${prefix}changes`;

/**
 * Hears of changes on a connection of its own. A topic is announced by the process that made the change. Where the
 * server can track keys, a topic also fires for the key of that name, which covers an eviction, a flush and the
 * writes of an older release.
 */
export class ChangeFeed {
  readonly #prefix: string;
  readonly #createLink: LinkFactory | undefined;
  readonly #log: Log | undefined;
  readonly #watches: { topic: string; wake(): void }[] = [];
  readonly #closed = new AbortController();
  #retry = new AbortController();
  #link: Link | undefined;
  #subscribed = false;

  /** With no factory, Redis is off and nothing is subscribed to. */
  constructor(prefix: string, createLink: LinkFactory | undefined, log: Log | undefined) {
    this.#prefix = prefix;
    this.#createLink = createLink;
    this.#log = log;
  }

  watch(topic: string, slowPollMs: number): Watch {
    let askedAt = -Infinity;
    const wake = () => void (askedAt = -Infinity);
    if (this.#watches.push({ topic, wake }) === 1 && this.#createLink) void this.#listen(this.#createLink);
    return {
      wake,
      due: () => {
        if (performance.now() - askedAt < (this.#subscribed ? slowPollMs : UNSUBSCRIBED_POLL_MS)) {
          return false;
        }
        askedAt = performance.now();
        return true;
      },
    };
  }

  /** After an outage anything may have changed, and another server may be answering. */
  resume(): void {
    this.#hear(undefined);
    if (!this.#subscribed) this.#retry.abort();
  }

  close(): void {
    this.#closed.abort();
    this.#retry.abort();
    this.#drop();
  }

  #hear(topic: string | undefined): void {
    for (const watch of this.#watches) if (topic === undefined || topic === watch.topic) watch.wake();
  }

  async #listen(createLink: LinkFactory): Promise<void> {
    let warned = false;
    for (let failures = 0; !this.#closed.signal.aborted; failures++) {
      let refused = false;
      try {
        await this.#subscribe(createLink, () => (failures = 0));
      } catch (error) {
        refused = isRefusal(messageOf(error));
        if (refused && !warned) {
          this.#log?.warn(`Cannot subscribe in Redis, so it is polled: ${messageOf(error)}`);
        }
        warned ||= refused;
      }
      const pauseMs = refused
        ? backOff(failures, { firstMs: SECOND, longestMs: 5 * MINUTE, factor: 4 })
        : backOff(failures, { firstMs: 100, longestMs: 10 * SECOND });
      this.#drop();
      this.#retry = new AbortController();
      if (!this.#closed.signal.aborted) await sleep(pauseMs, this.#retry.signal);
    }
  }

  /** Ends when the connection does. */
  async #subscribe(createLink: LinkFactory, subscribed: () => void): Promise<void> {
    const broken = new AbortController();
    const link = (this.#link = createLink(() => broken.abort()));
    await within(REPLY_MS, link.connect());
    // A cluster passes a message to every node, so any one will do.
    const client = (await link.masters())[0]!;
    const track = async () => {
      const id = String(await client.sendCommand<number>(['CLIENT', 'ID']));
      const prefixes = ['signals', 'knowledge:'].flatMap((start) => ['PREFIX', this.#prefix + start]);
      await client.sendCommand(['CLIENT', 'TRACKING', 'ON', 'REDIRECT', id, 'BCAST', ...prefixes]);
      await client.subscribe('__redis__:invalidate', (message) => {
        // The driver's type says text, but this channel gives the keys, or null for a flush.
        const keys = message as unknown as string[] | null;
        for (const key of keys ?? [undefined]) this.#hear(key?.slice(this.#prefix.length));
      });
    };
    await within(
      REPLY_MS,
      track().catch(() => {}),
    );
    await within(
      REPLY_MS,
      client.subscribe(channelOf(this.#prefix), (topic) => this.#hear(topic)),
    );
    this.#subscribed = true;
    subscribed();
    this.#hear(undefined);
    const ended = AbortSignal.any([this.#closed.signal, broken.signal]);
    while (!ended.aborted) {
      await within(REPLY_MS, client.sendCommand(['PING'])).catch((error: unknown) => {
        if (!isRefusal(messageOf(error))) throw error;
      });
      await sleep(PING_EVERY_MS, ended);
    }
  }

  #drop(): void {
    this.#subscribed = false;
    try {
      this.#link?.destroy();
    } catch {
      // It was closed already.
    }
    this.#link = undefined;
  }
}
