import { z } from 'zod';
import { backOff } from '../../platform/back-off.js';
import { sha256 } from '../../platform/hash.js';
import type { Health } from '../../platform/health.js';
import type { Log } from '../../platform/log.js';
import type { Settings } from '../../platform/settings.js';
import { SECOND, sleep } from '../../platform/time.js';
import type { TelegramApi } from '../api.js';

const webhookInfoSchema = z.object({ url: z.string() });

export interface Webhook {
  url: string;
  path: string;
  secret: string;
}

/** Undefined when the bot polls. Every replica works out the same secret, so none needs to be set. */
export function webhookOf({ webhookUrl, webhookSecret, telegramBotToken }: Settings): Webhook | undefined {
  if (!webhookUrl || !telegramBotToken) return undefined;
  const url = new URL(webhookUrl);
  if (url.pathname === '/') url.pathname = '/telegram/webhook';
  return {
    url: url.href,
    path: url.pathname,
    secret: webhookSecret ?? sha256('webhook secret', telegramBotToken),
  };
}

/** Telegram reports a failed DNS look-up with a 400 too, and a new domain takes a while to be known. */
export const isTemporaryRefusal = (description: string): boolean =>
  /failed to resolve|temporar|timed? ?out|try again/i.test(description);

/**
 * Warns while the webhook is not this deployment's, until the signal aborts. It never sets it again: two deployments
 * with one token would take it from each other for ever, and the other may be this one's successor.
 */
export async function watchWebhook(
  api: TelegramApi,
  ownUrl: string,
  { log, health }: { log: Log; health: Health },
  signal: AbortSignal,
): Promise<void> {
  let taken = false;
  health.warnWhile('webhook', () => (taken ? 'Another deployment has taken the webhook.' : undefined));
  for (let checks = 0; !signal.aborted; checks++) {
    await sleep(backOff(checks, { firstMs: SECOND, longestMs: 30 * SECOND }), signal);
    const result = await api.call('getWebhookInfo', {}, { signal });
    const url = result.kind === 'ok' ? webhookInfoSchema.safeParse(result.value).data?.url : undefined;
    if (url === undefined || taken === (url !== ownUrl)) continue;
    taken = !taken;
    // Only the host is logged, because other programs put a secret in the path.
    const how = URL.canParse(url)
      ? `it now leads to ${new URL(url).host}`
      : 'it was removed, as polling does';
    if (!taken) log.info('The webhook leads here again.');
    else {
      log.warn(
        `Another deployment with this token has taken the webhook (${how}), so no messages arrive here. ` +
          'Give that one a token of its own, and then restart this one.',
      );
    }
  }
}
