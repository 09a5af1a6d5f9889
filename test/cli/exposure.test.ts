import { expect, it } from 'vitest';
import { exposureOf } from '../../src/cli/exposure.js';
import { readSettings } from '../../src/platform/settings.js';
import { openTelegram } from '../rigs/bot.js';
import { spawnCli } from '../rigs/cli.js';
import { runCommand } from '../rigs/command.js';

it('warns at start and in the doctor that anyone can read and spend', { tags: 'slow' }, async () => {
  const { settings } = await openTelegram();
  const { output } = spawnCli(['start'], settings);
  expect((await runCommand(['doctor'], settings)).stdout).toMatch(
    /warn Access: Anyone on Telegram.*\n.*ALLOWED_CHAT_IDS/,
  );
  await expect.poll(() => output.stdout).toMatch(/Anyone on Telegram.*ALLOWED_CHAT_IDS.*DAILY_BUDGET_USD/);
});

it('does not warn with an allow list, with a budget or without Telegram', () => {
  const token = { TELEGRAM_BOT_TOKEN: '1:a' };
  const safe = [{ ...token, ALLOWED_CHAT_IDS: '-5' }, { ...token, DAILY_BUDGET_USD: '1' }, {}];
  expect(safe.flatMap((env) => exposureOf(readSettings(env)) ?? [])).toEqual([]);
});
