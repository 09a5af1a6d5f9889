import { expect, it } from 'vitest';
import { mistypedSettings } from '../../../src/cli/doctor/mistyped-settings.js';

it.each([
  ['TELEGRAM_TOKEN', 'TELEGRAM_BOT_TOKEN'],
  ['BOT_TOKEN', 'TELEGRAM_BOT_TOKEN'],
  ['GEMINI_KEY', 'GEMINI_API_KEY'],
  ['GOOGLE_API_KEY', 'GEMINI_API_KEY'],
  ['GEMNII_API_KEY', 'GEMINI_API_KEY'],
  ['gemini_apikey', 'GEMINI_API_KEY'],
  ['ADMIN_ID', 'ADMIN_USER_IDS'],
  ['ALLOWED_CHATS', 'ALLOWED_CHAT_IDS'],
  ['DOC_PATH', 'DOCS_PATH'],
  ['DAILY_BUDGET', 'DAILY_BUDGET_USD'],
])('takes %s for %s, unless that is set too', (typed, meant) => {
  expect(mistypedSettings({ [typed]: 'a secret' })).toEqual([
    `${typed} is not a setting of askonce. Did you mean ${meant}?`,
  ]);
  expect(mistypedSettings({ [typed]: 'a', [meant]: 'b' })).toEqual([]);
});

it("leaves other programs' variables alone", () => {
  const names = `PATH HOME HOSTNAME SORT PORTS NODE_ENV NODE_PATH NPM_TOKEN GITHUB_TOKEN API_KEY BASE_URL XDG_DATA_DIRS
    REDIS_PASSWORD REDIS_PUBLIC_URL REDISHOST RAILWAY_PUBLIC_DOMAIN HTTPS_PROXY ANTHROPIC_API_KEY npm_config_loglevel _`;
  expect(mistypedSettings(Object.fromEntries(names.split(/\s+/).map((name) => [name, 'x'])))).toEqual([]);
});
