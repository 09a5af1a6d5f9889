import type { Settings } from '../platform/settings.js';

/** A bot's name is public, so a bot with neither an allow list nor a budget serves and pays for whoever finds it. */
export function exposureOf({
  telegramBotToken,
  allowedChatIds,
  dailyBudgetUsd,
}: Settings): { risk: string; remedy: string } | undefined {
  if (!telegramBotToken || allowedChatIds.length > 0 || dailyBudgetUsd !== undefined) return undefined;
  return {
    risk: 'Anyone on Telegram can ask this bot, and so read your documents and spend without a cap.',
    remedy: 'List your chats in ALLOWED_CHAT_IDS. If the documents are public, DAILY_BUDGET_USD is enough.',
  };
}
