import { z } from 'zod';
import type { Assistant } from '../../assistant.js';
import { fail, ok, warn, type Finding } from '../../evaluation/doctor/finding.js';
import { commandLine } from '../../platform/command-line.js';
import { counted } from '../../text/plural.js';
import type { Settings } from '../../platform/settings.js';
import { telegrafClient, TelegramApi } from '../../telegram/api.js';
import { webhookOf } from '../../telegram/intake/webhook.js';
import { meSchema } from '../../telegram/update.js';

const infoSchema = z.object({
  url: z.string(),
  pending_update_count: z.number().default(0),
  last_error_message: z.string().optional(),
});
const QUICK = { timeoutMs: 8000 };

/** The first finding is about the token. Nothing here changes the bot's state. */
export async function* checkTelegram(
  settings: Settings,
  access?: Assistant['access'],
): AsyncIterable<Finding, void, void> {
  const { telegramBotToken: token, telegramApiRoot } = settings;
  if (!token) {
    return yield warn(
      'Telegram',
      'There is no token, so the bot is off.',
      'Get one from @BotFather and set TELEGRAM_BOT_TOKEN.',
    );
  }
  const api = new TelegramApi(telegrafClient(token, telegramApiRoot));
  const identity = await api.call('getMe', {}, QUICK);
  if (identity.kind === 'later') {
    return yield fail(
      'Telegram',
      `It cannot be reached (${identity.reason}).`,
      'Check the network and TELEGRAM_API_ROOT.',
    );
  }
  if (identity.kind === 'refused') {
    return yield fail(
      'Telegram token',
      'Telegram refuses it.',
      'Set TELEGRAM_BOT_TOKEN to the current token from @BotFather.',
    );
  }
  const me = meSchema.parse(identity.value);
  yield ok('Telegram token', `It belongs to @${me.username}.`);
  yield me.can_read_all_group_messages
    ? ok('Privacy mode', 'It is off, so mentions arrive.')
    : warn(
        'Privacy mode',
        'It is on, so plain mentions in groups will not arrive.',
        'Send /setprivacy to @BotFather, choose Disable, and add the bot to the group again.',
      );

  const reply = await api.call('getWebhookInfo', {}, QUICK);
  yield checkWebhook(
    webhookOf(settings)?.url,
    reply.kind === 'ok' ? infoSchema.safeParse(reply.value).data : undefined,
  );
  if (access) yield* checkAccess(api, access);
}

async function* checkAccess(
  api: TelegramApi,
  access: Assistant['access'],
): AsyncIterable<Finding, void, void> {
  const support = access.supportChat();
  if (access.admins().length === 0) {
    yield warn(
      'Admins',
      'There are none, so nobody can teach the bot.',
      `Run \`${commandLine('pair')}\` and open the link, or set ADMIN_USER_IDS.`,
    );
  }
  if (support) {
    const { kind } = await api.call('getChat', { chat_id: support.chat }, QUICK);
    if (kind === 'later') {
      return yield warn(
        'Support chat',
        'Telegram did not say whether the bot can see it.',
        'Run the doctor again.',
      );
    }
    yield kind === 'ok'
      ? ok('Support chat', 'The bot can see it.')
      : fail(
          'Support chat',
          'The bot cannot see it.',
          'Add the bot to that chat. To name another, send /setup there, or set SUPPORT_CHAT_ID.',
        );
  }
}

function checkWebhook(wanted: string | undefined, info: z.infer<typeof infoSchema> | undefined): Finding {
  if (!info) return warn('Webhook', 'Telegram did not say whether one is set.', 'Run the doctor again.');
  if (!wanted) {
    return info.url
      ? warn(
          'Webhook',
          `One is set to ${new URL(info.url).host}, and starting here would remove it.`,
          'Set WEBHOOK_URL, or use another token for this install.',
        )
      : ok('Webhook', 'None is set, and the bot polls.');
  }
  if (info.url !== wanted) {
    return warn('Webhook', 'Telegram does not have WEBHOOK_URL yet.', 'Start the bot, which sets it.');
  }
  return info.last_error_message && info.pending_update_count > 0
    ? fail(
        'Webhook',
        `${counted(info.pending_update_count, 'update waits', 'updates wait')}: ${info.last_error_message}`,
        'Check that WEBHOOK_URL reaches PORT over HTTPS.',
      )
    : ok('Webhook', 'It is set, and updates get through.');
}
