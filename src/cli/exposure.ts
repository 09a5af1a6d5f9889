import type { Settings } from '../platform/settings.js';

/** A bot's name is public, so a bot with neither an allow list nor a budget serves and pays for whoever finds it. */
export function exposureOf(
  { telegramBotToken, allowedChatIds, dailyBudgetUsd }: Settings,
  isClosed = allowedChatIds.length > 0,
): { risk: string; remedy: string } | undefined {
  if (!telegramBotToken || isClosed || dailyBudgetUsd !== undefined) return undefined;
  return {
    risk: 'Anyone on Telegram can ask this bot, and so read your documents and spend without a cap.',
    remedy:
      'Close it with /setup, or list your chats in ALLOWED_CHAT_IDS. If the documents are public, DAILY_BUDGET_USD is enough.',
  };
}
