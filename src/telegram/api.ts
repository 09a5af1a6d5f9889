import type { ApiMethods, Opts } from '@grammyjs/types';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { Telegram, TelegramError } from 'telegraf';
import { z } from 'zod';
import { backOff } from '../platform/back-off.js';
import type { Connection } from '../platform/health.js';
import { proxyFor } from '../platform/network.js';
import { orAbort, SECOND, sleep } from '../platform/time.js';

/** The current Bot API. The bot uploads no files, so their type is `never`. */
export type Method = keyof ApiMethods<never>;
export type Payload<M extends Method> = Opts<never>[M];

/** `value` is as Telegram documents it. Parse it where a wrong shape would do harm. */
export type Result<M extends Method = Method> =
  | { kind: 'ok'; value: ReturnType<ApiMethods<never>[M]> }
  | { kind: 'refused'; code: number; description: string; migratedTo?: number | undefined }
  /** Worth another try. */
  | { kind: 'later'; reason: string; waitMs?: number };

interface CallOptions {
  timeoutMs?: number;
  signal?: AbortSignal;
}

type RawCall<M extends Method> = (
  method: M,
  payload: Payload<M>,
  options: { signal: AbortSignal },
) => Promise<ReturnType<ApiMethods<never>[M]>>;

const refusalSchema = z.object({
  error_code: z.number(),
  description: z.string().default(''),
  parameters: z
    .object({ retry_after: z.number().optional(), migrate_to_chat_id: z.number().optional() })
    .optional(),
});

const TOKEN_REFUSED =
  'Telegram refuses TELEGRAM_BOT_TOKEN: it is wrong or was revoked. Get the current token from @BotFather.';

export function telegrafClient(token: string, apiRoot: string): Telegram {
  // Without the closing slash, telegraf drops a path prefix.
  const client = new Telegram(token, { apiRoot: apiRoot.replace(/(?<!\/)\/*$/, '/'), webhookReply: false });
  // Telegraf does not use the global fetch, and its constructor drops an agent that is given for an http:// root.
  const proxy = proxyFor(new URL(apiRoot), process.env);
  if (proxy) client.options.agent = new HttpsProxyAgent(proxy, { keepAlive: true });
  return client;
}

/** One attempt at a call, with a deadline. Telegraf's errors can hold the token and the message, so none gets out. */
export class TelegramApi {
  /** Aborts when Telegram refuses the token. */
  readonly revoked: AbortSignal;
  readonly client: Telegram;
  /** As the last call found it. */
  connection: Connection = { state: 'starting' };
  readonly #revoke = new AbortController();

  constructor(client: Telegram) {
    this.client = client;
    this.revoked = this.#revoke.signal;
  }

  async call<M extends Method>(
    method: M,
    payload: Payload<M>,
    options: CallOptions = {},
  ): Promise<Result<M>> {
    const result = await this.#attempt(method, payload, options);
    if (!options.signal?.aborted) this.connection = connectionAfter(method, result);
    return result;
  }

  /**
   * Tries again for `forMs` while Telegram is out of reach. `later` then still means "unknown", and never "no". Rejects
   * on a shutdown or a revoked token, so that the update stays stored.
   */
  async insist<M extends Method>(
    method: M,
    payload: Payload<M>,
    {
      signal,
      timeoutMs = 5 * SECOND,
      forMs = 10 * SECOND,
    }: CallOptions & { signal: AbortSignal; forMs?: number },
  ): Promise<Result<M>> {
    const giveUp = performance.now() + forMs;
    for (let failures = 1; ; failures++) {
      const result = await this.call(method, payload, { signal, timeoutMs });
      signal.throwIfAborted();
      this.revoked.throwIfAborted();
      const waitMs = retryDelay(result, failures);
      if (result.kind !== 'later' || performance.now() + waitMs > giveUp) return result;
      await sleep(waitMs, signal);
    }
  }

  async #attempt<M extends Method>(
    method: M,
    payload: Payload<M>,
    { timeoutMs = 30 * SECOND, signal }: CallOptions,
  ): Promise<Result<M>> {
    const call = new AbortController();
    const abort = () => call.abort();
    const timer = setTimeout(abort, timeoutMs);
    signal?.addEventListener('abort', abort);
    try {
      signal?.throwIfAborted();
      // Telegraf's types end at Bot API 7.1, but it sends any method.
      const send = this.client.callApi.bind(this.client) as unknown as RawCall<M>;
      return {
        kind: 'ok',
        value: await orAbort(send(method, payload, { signal: call.signal }), call.signal),
      };
    } catch (error) {
      return this.#resultOf(error, method);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    }
  }

  /** The file's bytes, or undefined when they cannot be had. Rejects when the signal aborts. */
  async download(fileId: string, signal: AbortSignal): Promise<Uint8Array | undefined> {
    const file = await this.insist('getFile', { file_id: fileId }, { signal, timeoutMs: 30 * SECOND });
    const path =
      file.kind === 'ok' && z.object({ file_path: z.string() }).safeParse(file.value).data?.file_path;
    if (!path) return undefined;
    const fetchFile = async () => {
      const url = new URL(`./file/bot${this.client.token}/${path}`, this.client.options.apiRoot);
      const response = await fetch(url, { signal: AbortSignal.timeout(120 * SECOND) });
      return response.ok ? new Uint8Array(await response.arrayBuffer()) : undefined;
    };
    return orAbort(
      fetchFile().catch(() => undefined),
      signal,
    );
  }

  #resultOf(error: unknown, method: Method): Exclude<Result, { kind: 'ok' }> {
    const refusal = error instanceof TelegramError && refusalSchema.safeParse(error.response).data;
    if (!refusal) {
      return {
        kind: 'later',
        reason: z.object({ code: z.string() }).safeParse(error).data?.code ?? 'no usable reply',
      };
    }
    const { error_code: code, description, parameters } = refusal;
    if (code === 429) {
      return { kind: 'later', reason: 'flood limit', waitMs: (parameters?.retry_after ?? 1) * SECOND };
    }
    if (code >= 500) return { kind: 'later', reason: `HTTP ${code}` };
    if (code === 401 || (code === 404 && method === 'getMe')) this.#revoke.abort(new Error(TOKEN_REFUSED));
    return { kind: 'refused', code, description, migratedTo: parameters?.migrate_to_chat_id };
  }
}

/**
 * A flood limit or a refused message shows that Telegram is reachable. A refused token, poll or webhook counts as down,
 * since no updates arrive.
 */
function connectionAfter(method: Method, result: Result): Connection {
  if (result.kind === 'later' && result.waitMs === undefined) return { state: 'down', fault: result.reason };
  if (result.kind === 'refused' && (result.code === 401 || ['getUpdates', 'setWebhook'].includes(method))) {
    return { state: 'down', fault: result.description };
  }
  return { state: 'up' };
}

/** How long to wait before trying again. */
export const retryDelay = (result: Result, failures: number): number =>
  (result.kind === 'later' && result.waitMs) || backOff(failures, { firstMs: 250, longestMs: 10 * SECOND });
