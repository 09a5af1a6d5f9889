import { sha256 } from '../../platform/hash.js';
import type { Settings } from '../../platform/settings.js';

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
