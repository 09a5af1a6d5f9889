import { z } from 'zod';
import { messageOf } from '../../platform/errors.js';
import type { Log } from '../../platform/log.js';
import { SECOND, sleep } from '../../platform/time.js';
import { retryDelay, type TelegramApi } from '../api.js';
import { UPDATE_KINDS, updateSchema, type Update } from '../update.js';

const LONG_POLL_SECONDS = 25;

/**
 * Polls until the signal aborts. Telegraf's own loop would confirm an update before it is stored, wait for the
 * slowest answer of each batch, and end on a 409.
 */
export async function poll(
  api: TelegramApi,
  store: (updates: Update[]) => Promise<void>,
  log: Log,
  signal: AbortSignal,
): Promise<void> {
  let offset: number | undefined;
  let failures = 0;
  let trouble: string | undefined;
  const report = (now: string | undefined) => {
    if (now !== trouble) log[now ? 'warn' : 'info'](now ?? 'Polling Telegram works again.');
    trouble = now;
  };

  while (!signal.aborted) {
    const request = { offset, timeout: LONG_POLL_SECONDS, allowed_updates: UPDATE_KINDS };
    const result = await api.call('getUpdates', request, {
      signal,
      timeoutMs: (LONG_POLL_SECONDS + 10) * SECOND,
    });
    if (signal.aborted) return;
    try {
      if (result.kind === 'later') throw new Error(result.reason);
      if (result.kind === 'refused') {
        throw new Error(
          result.code === 409
            ? 'another instance polls with this token, or has set a webhook'
            : result.description,
        );
      }
      const updates = z.array(updateSchema).parse(result.value);
      await store(updates);
      // Telegram restarts ids at random after a quiet week, so the offset is dropped after an empty poll. An old one
      // could skip new updates.
      const last = updates.at(-1);
      offset = last && last.update_id + 1;
      failures = 0;
      report(undefined);
      if (!last) await sleep(20, signal);
    } catch (error) {
      report(`Cannot poll Telegram, and will keep trying: ${messageOf(error)}.`);
      await sleep(retryDelay(result, Math.min(failures++, 4)), signal);
    }
  }
}
