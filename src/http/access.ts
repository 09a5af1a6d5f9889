import { createHmac } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Context } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import { HTTPException } from 'hono/http-exception';
import { LRUCache } from 'lru-cache';
import { HOUR, MINUTE, SECOND } from '../platform/time.js';
import { secretChecker, type Env } from './request.js';

const WRONG_TOKENS_PER_MINUTE = 100;
const SESSION_MS = 12 * HOUR;
const COOKIE = 'askonce';

export const tooManyRequests = (message: string): HTTPException => new HTTPException(429, { message });

/** Who may use the API and the dashboard: whoever holds API_TOKEN, or signed in with it. */
export class Access {
  readonly #token: string;
  readonly #isToken: (given: string | undefined) => boolean;
  readonly #addressHeaders: readonly string[];
  readonly #wrong = new LRUCache<string, number>({ max: 10_000, ttl: MINUTE, noUpdateTTL: true });

  /** `behindProxy`: the host is known to set X-Real-IP, which counts unless TRUST_PROXY says otherwise. */
  constructor(token: string, behindProxy: boolean, trustProxy?: boolean) {
    this.#token = token;
    this.#isToken = secretChecker(token);
    this.#addressHeaders = trustProxy
      ? ['x-forwarded-for', 'x-real-ip']
      : (trustProxy ?? behindProxy)
        ? ['x-real-ip']
        : [];
  }

  /** After too many wrong tokens, an address is refused for the rest of the minute, even with the right token. */
  check({ env: { incoming } }: Context<Env>, given: string | undefined): boolean {
    if (given === undefined) return false;
    const address = this.#addressOf(incoming);
    const wrong = this.#wrong.get(address) ?? 0;
    if (wrong >= WRONG_TOKENS_PER_MINUTE) {
      throw tooManyRequests('Too many wrong tokens. Try again in a minute.');
    }
    if (this.#isToken(given)) return true;
    this.#wrong.set(address, wrong + 1);
    return false;
  }

  hasBearer(context: Context<Env>): boolean {
    return this.check(
      context,
      /^Bearer +(\S+)$/i.exec(context.env.incoming.headers.authorization ?? '')?.[1],
    );
  }

  hasSession(context: Context<Env>): boolean {
    const [expires = '', signature] = getCookie(context, COOKIE)?.split('.') ?? [];
    return Number(expires) > Date.now() && secretChecker(this.#sign(expires))(signature);
  }

  /** The cookie is signed with the token, so every replica accepts it and a new token ends every session. */
  setSession(context: Context<Env>, open: boolean): void {
    const expires = String(Date.now() + SESSION_MS);
    setCookie(context, COOKIE, open ? `${expires}.${this.#sign(expires)}` : '', {
      path: '/dashboard',
      httpOnly: true,
      sameSite: 'Strict',
      secure: context.req.header('x-forwarded-proto') === 'https',
      maxAge: open ? SESSION_MS / SECOND : 0,
    });
  }

  /** Takes a header's last entry, which the proxy appended. The client can forge the entries before it. */
  #addressOf({ headers, socket }: IncomingMessage): string {
    const named = this.#addressHeaders.map((name) =>
      String(headers[name] ?? '')
        .split(',')
        .at(-1)!
        .trim(),
    );
    // Some proxies add the port, which is new with each connection.
    return (named.find(Boolean) ?? String(socket.remoteAddress)).replace(/^([\d.]+|\[.*\]):\d+$/, '$1');
  }

  #sign(expires: string): string {
    return createHmac('sha256', this.#token).update(`dashboard:${expires}`).digest('hex');
  }
}
