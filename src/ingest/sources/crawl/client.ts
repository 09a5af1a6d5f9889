import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../platform/errors.js';
import { megabytes } from '../../limits.js';
import type { PublicFetch } from './public-network.js';
import type { UrlSecrets } from './url-secrets.js';

export const USER_AGENT = 'askonce';

const TIMEOUT_MS = 60_000;
const MAX_REDIRECTS = 8;
const MAX_RETRY_AFTER_MS = 10_000;

export type Fetched =
  /** `moved` is false where every redirect on the way, if any, was temporary. */
  | { kind: 'body'; url: URL; moved: boolean; headers: Headers; bytes: Buffer }
  | { kind: 'not-modified'; url: URL; moved: boolean }
  /** It answered, but with something that is not wanted. */
  | { kind: 'refused'; reason: string }
  | { kind: 'failed'; reason: string; status?: number };

export interface Request {
  /** Asked about every redirect within the origin; none that leaves it is followed. */
  allows?: (url: URL) => boolean;
  headers?: (url: URL) => Record<string, string>;
  /** How many bytes may be read, or why none should be. */
  limit: (url: URL, headers: Headers) => number | string;
}

/** Requests to one site. A failure is a value; only the caller's abort is thrown. */
export class SiteClient {
  /** The pause between requests that robots.txt asks for. */
  delayMs = 0;
  /**
   * The secrets in the site's addresses. They are added to requests, and removed from every address that is returned.
   */
  readonly secrets: UrlSecrets;
  #nextTurn = 0;
  readonly #signal: AbortSignal;
  readonly #guarded: PublicFetch | undefined;

  constructor(secrets: UrlSecrets, signal: AbortSignal, guarded?: PublicFetch) {
    this.secrets = secrets;
    this.#guarded = guarded;
    this.#signal = signal;
  }

  async get(start: URL, request: Request): Promise<Fetched> {
    let url = start;
    let target = this.secrets.reveal(start);
    let moved = false;
    let retried = false;
    for (let redirects = 0; redirects <= MAX_REDIRECTS;) {
      await this.#takeTurn();
      const attempt = new AbortController();
      const abort = (): void => attempt.abort(this.#signal.reason);
      const timer = setTimeout(
        () => attempt.abort(new Error(`no answer in ${TIMEOUT_MS / 1000} s`)),
        TIMEOUT_MS,
      );
      this.#signal.addEventListener('abort', abort);
      try {
        const headers = { 'user-agent': USER_AGENT, ...request.headers?.(url) };
        const init = { headers, signal: attempt.signal };
        const response = await (this.#guarded?.fetch(target, init) ??
          fetch(target, { ...init, redirect: 'manual' }));
        const { status } = response;
        const location = status >= 300 && status < 400 && response.headers.get('location');
        if (status === 304) return { kind: 'not-modified', url, moved };
        if (location) {
          target = new URL(location, target);
          target.hash = '';
          url = this.secrets.conceal(target);
          if (url.origin !== start.origin || request.allows?.(url) === false) {
            return {
              kind: 'refused',
              reason: `it redirects to ${url.origin}${url.pathname}, outside what is crawled`,
            };
          }
          moved ||= status === 301 || status === 308;
          redirects++;
        } else if (response.ok) {
          const bytes = await readBody(response, request.limit(url, response.headers));
          if (typeof bytes === 'string') return { kind: 'refused', reason: bytes };
          return { kind: 'body', url, moved, headers: response.headers, bytes };
        } else if (!retried && (status === 429 || (status === 503 && response.headers.has('retry-after')))) {
          retried = true;
          const seconds = Number(response.headers.get('retry-after') ?? NaN);
          this.#nextTurn =
            Date.now() + Math.min(Number.isNaN(seconds) ? 1000 : seconds * 1000, MAX_RETRY_AFTER_MS);
        } else {
          return { kind: 'failed', reason: `HTTP ${status}`, status };
        }
      } catch (error) {
        this.#signal.throwIfAborted();
        return { kind: 'failed', reason: messageOf((error as Error).cause ?? error) };
      } finally {
        clearTimeout(timer);
        this.#signal.removeEventListener('abort', abort);
        // Frees the connection of a body that was not read.
        attempt.abort();
      }
    }
    return { kind: 'failed', reason: 'too many redirects' };
  }

  async #takeTurn(): Promise<void> {
    const wait = this.#nextTurn - Date.now();
    this.#nextTurn = Math.max(this.#nextTurn, Date.now()) + this.delayMs;
    if (wait > 0) await sleep(wait, undefined, { signal: this.#signal });
    this.#signal.throwIfAborted();
  }
}

/** Counts the bytes as they are decompressed, whatever Content-Length says. */
export async function readBody(response: Response, limit: number | string): Promise<Buffer | string> {
  if (typeof limit === 'string') return limit;
  const tooLarge = `too large: the limit is ${megabytes(limit)}`;
  if (Number(response.headers.get('content-length')) > limit) return tooLarge;
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const part of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    size += part.length;
    if (size > limit) return tooLarge;
    parts.push(part);
  }
  return Buffer.concat(parts);
}
