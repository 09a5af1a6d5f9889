import { pairingCode, startLink } from '../../community/access/pairing-code.js';
import { commandLine } from '../../platform/command-line.js';
import { UsageError } from '../../platform/errors.js';
import type { Settings } from '../../platform/settings.js';
import { telegrafClient, TelegramApi } from '../../telegram/api.js';
import { meSchema } from '../../telegram/update.js';
import { print, withAssistant } from '../session.js';

/** A new pairing link, and what to do with it. */
export async function pairingAdvice({ telegramApiRoot }: Settings, token: string): Promise<string> {
  const api = new TelegramApi(telegrafClient(token, telegramApiRoot));
  const identity = await api.call('getMe', {}, { timeoutMs: 8000 });
  api.revoked.throwIfAborted();
  const me = identity.kind === 'ok' ? meSchema.safeParse(identity.value).data : undefined;
  const code = pairingCode(token);
  return [
    me
      ? `While the bot runs, open this link and press Start to become its first admin:\n  ${startLink(me.username, code)}`
      : `Telegram did not give the bot's name for a link. To become its first admin, send the bot this in private:\n  /start ${code}`,
    `It works for whoever is first, so keep it to yourself. It expires in an hour. For a new one: ${commandLine('pair')}`,
  ].join('\n');
}

export const pair = (): Promise<void> =>
  withAssistant(async ({ settings, access }) => {
    if (!settings.telegramBotToken) {
      throw new UsageError('TELEGRAM_BOT_TOKEN should be set, for a bot to pair with.');
    }
    if (access.admins().length > 0) {
      throw new Error(
        'The bot has an admin, so a pairing link would be void. An admin adds others with /admins. ' +
          'If no admin can be reached, put your id in ADMIN_USER_IDS.',
      );
    }
    print(await pairingAdvice(settings, settings.telegramBotToken));
  });
