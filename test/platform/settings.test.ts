import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readEnvironment } from '../../src/platform/environment.js';
import { createLog } from '../../src/platform/log.js';
import { readSettings, SETTING_NAMES } from '../../src/platform/settings.js';
import { runCli } from '../rigs/cli.js';
import { ROOT } from '../rigs/environment.js';
import { capturedLog, tempFolder } from '../rigs/scope.js';

it.each([
  ['.env.example', /^# ([A-Z_]+)=(.*)$/gm],
  ['docs/settings.md', /^\| `([A-Z_]+)` +\| `?([^`| ]*)/gm],
])('%s lists every setting with its default', (file, row) => {
  const listed = [...readFileSync(join(ROOT, file), 'utf8').matchAll(row)].map(
    ([, name, value]) => [name!, value!] as const,
  );
  expect(listed.map(([name]) => name)).toEqual(SETTING_NAMES);
  expect(readSettings(Object.fromEntries(listed))).toEqual(readSettings({}));
  const withDefault = Object.values(readSettings({})).filter(
    (value) => value !== undefined && !Array.isArray(value),
  );
  expect(listed.filter(([, value]) => value)).toHaveLength(withDefault.length);
});

describe('settings', () => {
  it('are read as people type them, and options win', () => {
    const env = {
      ADMIN_USER_IDS: '1, 2 3,',
      REDIS_ENABLED: 'False',
      SYNC_INTERVAL: '15m',
      PORT: ' 80 ',
      REDIS_PREFIX: 'bot',
      HOST: '',
      DATA_DIR: 'env',
    };
    expect(readSettings(env, { dataDir: 'option' })).toMatchObject({
      adminUserIds: [1, 2, 3],
      redisEnabled: false,
      syncInterval: 900,
      port: 80,
      redisPrefix: 'bot:',
      host: '0.0.0.0',
      dataDir: 'option',
    });
  });

  it.each([
    ['PORT', '70000', 'a whole number from 0 to 65535'],
    ['REDIS_ENABLED', 'maybe', 'true or false'],
    ['REDIS_URL', 'http://:secret@host', 'redis://'],
    ['ADMIN_USER_IDS', '@someone', 'numeric Telegram ids'],
    ['DAILY_BUDGET_USD', '1,50', 'dollars'],
    ['SYNC_INTERVAL', 'hourly', 'seconds, or a span'],
    ['KNOWLEDGE_STORE', 'postgres', 'one of local, redis'],
    ['TELEGRAM_BOT_TOKEN', 'not-it', 'the token from @BotFather'],
  ])('name a wrong %s, and never repeat its value', (name, value, expected) => {
    expect(() => readSettings({ [name]: value })).toThrow(`${name} should be ${expected}`);
    expect(() => readSettings({ [name]: value })).not.toThrow(value);
  });

  it("take the webhook from Railway's domain, unless it is set", () => {
    expect(readSettings({ RAILWAY_PUBLIC_DOMAIN: 'bot.example' }).webhookUrl).toBe('https://bot.example');
    expect(
      readSettings({ RAILWAY_PUBLIC_DOMAIN: 'bot.example', WEBHOOK_URL: 'https://own.example' }).webhookUrl,
    ).toBe('https://own.example');
  });

  it('warn when a value in .env is in a legacy code page', { tags: 'slow' }, async () => {
    const cwd = tempFolder({ '.env': Buffer.from('DOCS_PATH=café', 'latin1') });
    expect(await runCli(['stats'], {}, { cwd })).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('DOCS_PATH are a guess'),
    });
  });

  it('come from a .env as Windows saves it, under the environment', { tags: 'slow' }, async () => {
    const cwd = tempFolder({
      '.env': Buffer.from('\ufeffPORT=x\r\nexport LOG_LEVEL = "loud"\r\nSYNC_INTERVAL=y\r\n', 'utf16le'),
    });
    const { stderr } = await runCli(['stats'], { syncInterval: 0 }, { cwd });
    expect(stderr.match(/^\w+/gm)).toEqual(['PORT', 'LOG_LEVEL']);
  });
});

it.each([true, false])('the log holds no secret, and one line for each entry (JSON: %s)', async (json) => {
  const settings = readSettings({
    TELEGRAM_BOT_TOKEN: '12:tokenpart',
    GEMINI_API_KEY: 'AQ.a+b/c',
    REDIS_URL: 'redis://:p%40ss-word@host',
  });
  const { stream, lines } = capturedLog();
  const log = createLog(settings, { stream, json });
  log.warn('GET /bot12:tokenpart/getMe\nforged line', { detail: 'AQ.a+b/c p@ss-word p%40ss-word' });
  log.debug('hidden');
  await expect.poll(() => lines).toEqual([expect.stringMatching(/^.*\[redacted\]\/getMe.*\n$/)]);
  expect(lines[0]).not.toMatch(/tokenpart|AQ\.|ss-word/);
});

it("keeps the branch and folder of a repository's URL in .env, and drops a comment", () => {
  const list = './docs, https://git.example.com/a.git#main:docs, ./more';
  const start = process.cwd();
  process.chdir(tempFolder({ '.env': `DOCS_PATH=${list} # ours\r\nDOCS_EXCLUDE=old#why\n` }));
  try {
    expect(readEnvironment()).toMatchObject({ DOCS_PATH: list, DOCS_EXCLUDE: 'old' });
  } finally {
    process.chdir(start);
  }
});
