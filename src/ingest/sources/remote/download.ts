import { messageOf } from '../../../platform/errors.js';
import { MINUTE } from '../../../platform/time.js';
import { readBody, USER_AGENT } from '../crawl/client.js';

export interface Connection {
  signal?: AbortSignal | undefined;
  /** In place of the global `fetch`. It must follow no redirect. */
  fetch?: ((url: URL, init: Sent) => Promise<Response>) | undefined;
}

interface Sent {
  method?: string | undefined;
  headers: Record<string, string>;
  body?: Buffer | undefined;
  signal: AbortSignal;
}

interface DownloadOptions extends Partial<Omit<Sent, 'signal'>> {
  maxBytes: number;
  /** Which redirects out of the origin are followed. None, unless given. */
  alsoFrom?: (url: URL) => boolean;
}

export type Download =
  | { kind: 'body'; headers: Headers; bytes: Buffer }
  | { kind: 'status'; status: number }
  | { kind: 'elsewhere'; url: URL };

const TIMEOUT_MS = 5 * MINUTE;
const MAX_REDIRECTS = 8;

/**
 * Fetches one address that the operator named, without consulting robots.txt. Throws if no answer comes, or too large a
 * one.
 */
export async function download(
  start: URL,
  options: DownloadOptions,
  connection: Connection,
): Promise<Download> {
  const { method, body, maxBytes, alsoFrom } = options;
  const send = connection.fetch ?? ((url, init) => fetch(url, { ...init, redirect: 'manual' }));
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(new Error(`no answer in ${TIMEOUT_MS / 1000} s`)), TIMEOUT_MS);
  const signal = AbortSignal.any([stop.signal, ...(connection.signal ? [connection.signal] : [])]);
  try {
    for (let url = start, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const headers = { 'user-agent': USER_AGENT, ...options.headers };
      const response = await send(url, { method, headers, body, signal });
      const location = response.status >= 300 && response.status < 400 && response.headers.get('location');
      if (location) {
        url = new URL(location, url);
        if (url.origin !== start.origin && !alsoFrom?.(url)) return { kind: 'elsewhere', url };
        continue;
      }
      if (!response.ok) return { kind: 'status', status: response.status };
      const bytes = await readBody(response, maxBytes);
      if (typeof bytes === 'string') throw new Error(bytes);
      return { kind: 'body', headers: response.headers, bytes };
    }
    throw new Error('too many redirects');
  } catch (error) {
    throw new Error(messageOf((error as Error).cause ?? error), { cause: error });
  } finally {
    clearTimeout(timer);
    stop.abort();
  }
}
