import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { TOKEN } from '../fakes/telegram.js';
import { DOCS, openWorld, REFUND, RESET, RESET_AGAIN, UNKNOWN } from '../rigs/assistant.js';
import { openTelegram } from '../rigs/bot.js';
import { runCli, startService } from '../rigs/cli.js';
import { runCommand } from '../rigs/command.js';
import { ROOT } from '../rigs/environment.js';
import { tempFolder } from '../rigs/scope.js';

const lines = (...rows: object[]) => rows.map((row) => JSON.stringify(row)).join('\r\n');

async function openShell(files: Record<string, string> = {}, runner: typeof runCli = runCommand) {
  const world = await openWorld();
  const [cwd, settings] = [tempFolder(files), { ...world.base, dataDir: world.assistant.settings.dataDir }];
  const run = (...args: string[]) => runner(args, settings, { cwd });
  return {
    ...world,
    cwd,
    settings,
    run,
    json: async (...args: string[]) => JSON.parse((await run(...args, '--json')).stdout),
  };
}

describe('with no key, token or Redis', () => {
  it(
    'start indexes its own manual and answers a typed question with a source, until real documents come',
    { tags: 'slow' },
    async () => {
      const cwd = tempFolder();
      const { code, stdout } = await runCli(['start'], {}, { cwd, input: 'How do I clear the cache?\n' });
      expect([code, stdout]).toEqual([0, expect.stringMatching(/cache clear[^]*Sources:\n\[1\] .*\.md/)]);
      await runCommand(['ingest', tempFolder(DOCS)], {}, { cwd });
      expect(JSON.parse((await runCommand(['sources', '--json'], {}, { cwd })).stdout).sources).toMatchObject(
        [{ documents: 3 }],
      );
    },
  );

  it('scripts/ingest.ts takes a path from where npm was called', { tags: 'slow' }, async () => {
    const [cwd, typedIn] = [tempFolder(), tempFolder({ 'notes/a.md': '# A\n\nText.' })];
    const env = { INIT_CWD: typedIn, NODE_OPTIONS: `--import ${import.meta.resolve('tsx')}` };
    const { stdout } = await runCli(
      ['notes', '--tag', 'a=b', '--json'],
      {},
      { cwd, env, program: join(ROOT, 'scripts/ingest.ts') },
    );
    expect(JSON.parse(stdout)).toMatchObject({ added: 1, skipped: [] });
  });
});

describe('a wrong call or setting', () => {
  it.each([
    [['serch', 'x'], {}, 'Did you mean search?'],
    [['ask', ''], {}, 'empty'],
    [['search', 'x', '-k', 'many'], {}, 'from 1 to 100'],
    [['ingest', '.', '--tag', 'novalue'], {}, 'name=value'],
    [['warm', 'missing.txt'], {}, 'missing.txt'],
    [['stats'], { REDIS_TTL_RESPONSE: '1 day' }, 'REDIS_TTL_RESPONSE should be a whole number of seconds'],
    [['start'], { TELEGRAM_BOT_TOKEN: TOKEN, WEBHOOK_URL: 'http://127.0.0.1:1' }, 'PORT should be set'],
  ])('exits 2 and names the cause: %j %j', async (args, env, cause) => {
    expect(await runCommand(args, {}, { env })).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(cause),
    });
  });
});

it('has help with examples, and a version', async () => {
  expect((await runCommand(['--help'], {})).stdout).toContain('Examples:');
  expect((await runCli(['--version'], {})).stdout.trim()).toBe(
    JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version,
  );
});

it('asks, explains, searches, counts and clears across processes', { tags: 'slow' }, async () => {
  const { run, json } = await openShell({}, runCli);
  expect(await run('ask', RESET)).toEqual({
    code: 0,
    stderr: '',
    stdout: expect.stringMatching(/open Settings[^]*\[1\] Account \(account.md\)/),
  });
  expect((await run('ask', RESET_AGAIN, '--explain')).stdout).toMatch(
    /match +miss +[\d.]+ ms +\d+ tokens\n.*judged it the same[^]*response +hit/,
  );
  expect((await json('search', 'refund', '-k', '1')).results).toMatchObject([{ path: 'billing.md' }]);
  expect(await json('stats')).toMatchObject({ questions: 2, hits: { paraphrase: 1 }, redis: 'up' });
  expect((await run('cache', 'clear')).code).toBe(0);
  expect((await json('ask', RESET)).cache).toBe('none');
});

it('warms the cache from a list of questions', async () => {
  const { json, assistant } = await openShell({
    'list.txt': `\ufeff${RESET}\r\n\r\n${lines({ question: RESET_AGAIN })}\r\n${UNKNOWN}`,
  });
  expect(await json('warm', 'list.txt')).toMatchObject({
    questions: 3,
    warmed: 1,
    alreadyCached: 1,
    notFound: 1,
  });
  expect((await assistant.ask(RESET)).cache).toBe('exact');
});

it('scores labelled questions and pairs, and names a bad line', async () => {
  const history = [
    { role: 'user', text: REFUND },
    { role: 'assistant', text: 'Five days.' },
  ];
  const { json, run } = await openShell({
    'q.jsonl': lines(
      { question: REFUND, gold: ['billing.md'], answers: ['5 Business days'] },
      { question: RESET, gold: ['other.md'], answers: ['never'] },
      { question: UNKNOWN, gold: [] },
    ),
    'turns.jsonl': lines({ question: 'and why so?', gold: ['billing.md'], history }),
    'pairs.jsonl': lines(
      { a: RESET, b: RESET_AGAIN, same: false },
      { a: REFUND, b: REFUND.toLowerCase(), same: true },
      { a: REFUND, b: RESET, same: false },
    ),
    'bad.jsonl': lines({ question: 'a', gold: [] }, { question: 'b' }),
  });
  expect(await json('eval', 'q.jsonl', '--answers')).toMatchObject({
    'hit@1': 0.5,
    'mrr@10': 0.5,
    declined: 1,
    lost: 0,
    holdsExpected: 0.5,
  });
  expect((await json('eval', 'turns.jsonl')).withHistory['hit@1']).toBe(1);
  expect(await json('eval', '--pairs', 'pairs.jsonl')).toMatchObject({
    reused: 1,
    wrongHits: 1,
    wrong: [{ a: RESET }],
  });
  expect((await run('eval', 'bad.jsonl')).stderr).toContain('line 2: gold');
});

it(
  'logs JSON when it serves, and on Railway warns that taught answers need a volume',
  { tags: 'slow' },
  async () => {
    const env = { RAILWAY_ENVIRONMENT_NAME: 'production', NODE_ENV: 'production' };
    const messages = async (more: object) => {
      const { stdout, code } = await (
        await startService({ docsPath: tempFolder(DOCS) }, { env: { ...env, ...more } })
      ).stop('SIGTERM');
      expect(code).toBe(0);
      return stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).message)
        .join('\n');
    };
    expect(await messages({})).toContain('taught answers will not survive a deploy');
    expect(await messages({ RAILWAY_VOLUME_MOUNT_PATH: tempFolder() })).not.toContain('survive');
  },
);

describe('doctor', () => {
  it('passes a sound install, with a call through each prompt', async () => {
    const { settings, gemini } = await openShell();
    const { code, stdout } = await runCommand(['doctor'], {
      ...settings,
      ...(await openTelegram()).settings,
    });
    expect([code, stdout.match(/^(fail|warn).*?:/gm)]).toEqual([0, ['warn Access:', 'warn Redis eviction:']]);
    expect(gemini.take()).toEqual([
      'validate',
      'rerank',
      'generate',
      'generate',
      'match',
      'follow-up',
      'rewrite',
      'route',
      'embed',
    ]);
  });

  it('gives a remedy for each thing that is wrong', { tags: 'slow' }, async () => {
    const { settings, gemini, redis } = await openShell();
    const { telegram, settings: chat } = await openTelegram();
    Object.assign(telegram, { privacy: true, webhook: { url: 'http://127.0.0.1:1/hook' } });
    gemini.fault = () => 'bad-key';
    await redis.kill();
    const { code, stdout } = await runCommand(['doctor', '--json'], {
      ...settings,
      ...chat,
      dataDir: tempFolder(),
    });
    const wrong: { check: string; remedy: string }[] = JSON.parse(stdout).findings.filter(
      ({ status }: { status: string }) => status !== 'ok',
    );
    expect([code, wrong.every(({ remedy }) => remedy.length > 10)]).toEqual([1, true]);
    expect(wrong.map(({ check }) => check)).toEqual([
      'Access',
      'Privacy mode',
      'Webhook',
      'gemini-3.5-flash-lite, validate prompt',
      'gemini-embedding-2',
      'Redis',
      'Knowledge base',
    ]);
  });
});

it(
  'init checks each value, asks again for a wrong one, writes a private .env, and never overwrites it',
  { tags: 'slow' },
  async () => {
    const { gemini } = await openWorld();
    const { telegram } = await openTelegram();
    const [cwd, services] = [
      tempFolder({ 'my #docs/a.md': '# A\n\nText.' }),
      { geminiBaseUrl: gemini.url, telegramApiRoot: telegram.url },
    ];
    gemini.fault = () => (gemini.calls.length === 1 ? 'bad-key' : undefined);
    const input = ['1:wrong', TOKEN, 'AQ.wrong', 'AQ.right', 'nowhere', 'my #docs', ''].join('\n');
    const { code, stdout } = await runCli(['init'], services, { cwd, input });
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/refuses it[^]*@askonce_bot[^]*refused[^]*accepts it[^]*nowhere[^]*a\.md/),
    ]);
    const written = readFileSync(join(cwd, '.env'), 'utf8');
    expect([written.split('\n'), statSync(join(cwd, '.env')).mode & 0o777]).toEqual([
      [
        `TELEGRAM_BOT_TOKEN=${TOKEN}`,
        'GEMINI_API_KEY=AQ.right',
        "DOCS_PATH='my #docs'",
        'DAILY_BUDGET_USD=1',
        'START_CLOSED=true',
        'ALLOW_GROUP_MEMBERS=true',
        'PORT=3000',
        expect.stringMatching(/^API_TOKEN=[0-9a-f]{48}$/),
        '',
      ],
      0o600,
    ]);
    expect((await runCli(['init'], services, { cwd, input: '\n\n\n' })).code).toBe(1);
    expect(readFileSync(join(cwd, '.env'), 'utf8')).toBe(written);
  },
);
