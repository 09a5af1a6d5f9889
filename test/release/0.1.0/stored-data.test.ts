import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { ADMIN, openTelegram } from '../../rigs/bot.js';
import { startService } from '../../rigs/cli.js';
import { runCommand } from '../../rigs/command.js';
import { moveClock } from '../../rigs/clock.js';
import { RedisServer } from '../../rigs/redis-server.js';
import { closing, tempFolder } from '../../rigs/scope.js';
import { clockAt, copyOfReleased, openGemini, releaseFolder } from '../fixture.js';

const RELEASE = releaseFolder('0.1.0');
const REFUND = 'How long does a refund take?';
const UNLINKED = ['How do I reset my password?', 'What is the way to reset a forgotten password?'] as const;
const NEVER_UNLINKED = [REFUND, 'How much time does a refund need?'] as const;
const groups = [UNLINKED, NEVER_UNLINKED].flatMap((pair) => pair.map((text) => [text, pair[0]] as const));

const UPLOADS = { name: 'uploads', kind: 'uploads', tags: {}, documents: 1, passages: 1 };
const FOLDERS = [
  { name: '/srv/docs/app', tags: { product: 'app', audience: 'members' }, documents: 2, passages: 3 },
  { name: '/srv/docs/sdk', tags: { product: 'sdk' }, documents: 1, passages: 2 },
];

const HANDLED_UPDATES = 9;

const EXPORT = join(RELEASE, 'export.json');
const exported: { records: { kind: string }[]; uploads: object[] } = JSON.parse(readFileSync(EXPORT, 'utf8'));

function runAt(time: string, ...command: Parameters<typeof runCommand>) {
  moveClock(Date.parse(time) - Date.now());
  return runCommand(...command).finally(() => vi.useRealTimers());
}

const NEXT_DAY = '2026-12-21T06:00:00Z';

async function loadSharedCopy(redis: RedisServer) {
  const hashes: Record<string, Record<string, string | { base64: string }>> = JSON.parse(
    readFileSync(join(RELEASE, 'redis.json'), 'utf8'),
  );
  for (const [key, fields] of Object.entries(hashes)) {
    const pairs = Object.entries(fields).flatMap(([field, value]) => [
      field,
      typeof value === 'string' ? value : Buffer.from(value.base64, 'base64'),
    ]);
    await redis.call('HSET', key, ...pairs);
  }
}

type Stored = { files?: boolean; shared?: boolean; imported?: boolean };

/** Today's build, given only the named parts of what the release left behind. */
async function upgrade({ files, shared, imported }: Stored, time = NEXT_DAY) {
  const redis = closing(await RedisServer.start());
  if (shared) await loadSharedCopy(redis);
  const { gemini, settings: model } = await openGemini({ groups });
  const settings = {
    ...model,
    dataDir: files ? copyOfReleased('0.1.0', 'data-dir') : tempFolder(),
    redisUrl: redis.url,
    knowledgeStore: shared ? ('redis' as const) : ('local' as const),
  };
  const run = async (...args: string[]) => {
    const { code, stdout, stderr } = await runAt(time, args, settings);
    expect(code, stderr).toBe(0);
    return stdout;
  };
  if (imported) expect(await run('import', EXPORT)).toContain('5 records and 1 uploads');
  return {
    gemini,
    settings,
    json: async (...args: string[]) => JSON.parse(await run(...args)),
    async start() {
      const chat = await openTelegram();
      // The stand-in numbers its updates from the start again, and state.db has those ids as handled.
      for (let count = 0; count < HANDLED_UPDATES; count++) chat.members.say(1, '/id');
      if (!files) chat.telegram.pending = [];
      const service = await startService({ ...settings, ...chat.settings }, clockAt(time));
      const found = async (query: string, tags?: object): Promise<string[]> =>
        (await service.json('/search', { query, tags, k: 20 })).results.map(
          ({ heading }: { heading: string }) => heading,
        );
      return { ...chat, ...service, found, ask: (query: string) => service.json('/query', { query }) };
    },
  };
}

const WHOLE: [string, Stored][] = [
  ['the data folder', { files: true }],
  ['the shared copy in Redis, with an empty data folder', { shared: true }],
  ['the data folder and the shared copy together', { files: true, shared: true }],
];

describe.each([...WHOLE, ['the export', { imported: true }] as [string, Stored]])('%s', (_, stored) => {
  it(
    'keeps the upload, curated answer, gap, votes and unlinked pair, and acts on them',
    { tags: 'slow' },
    async () => {
      const install = await upgrade(stored);
      const { records, uploads } = await install.json('export');
      expect({ records, uploads }).toMatchObject({ records: exported.records, uploads: exported.uploads });

      const { ask, say, json, found } = await install.start();
      expect((await json('/dashboard/data')).sources).toContainEqual(expect.objectContaining(UPLOADS));
      expect((await found('public holidays'))[0]).toBe('Holidays');
      expect((await say(ADMIN, '/gaps')).text).toContain('Do zebras juggle pineapples?');
      expect(await ask('is there a student discount')).toMatchObject({
        kind: 'curated',
        text: 'Yes, students pay half.',
      });
      expect((await say(ADMIN, '/forget cde7acfa')).text).toContain('Is there a student discount?');

      // An export has no folders, and only an answered question can be matched.
      if (stored.imported) {
        const docs = tempFolder({
          'account.md': '# Password reset\n\nTo reset your password, open Settings.',
          'billing.md': '# Refunds\n\nA refund takes 5 business days.',
        });
        await install.json('ingest', docs, '--json');
      }
      // The stand-in calls both pairs the same, so only the stored record can keep one apart.
      const secondAnswer = async ([first, second]: readonly [string, string]) => {
        await ask(first);
        return ask(second);
      };
      expect(await secondAnswer(NEVER_UNLINKED)).toMatchObject({ kind: 'generated', cache: 'paraphrase' });
      expect(await secondAnswer(UNLINKED)).toMatchObject({ kind: 'generated', cache: 'none' });
    },
  );
});

describe.each(WHOLE)('%s', (_, stored) => {
  it('keeps the counters, and the documents with their tags and vectors', { tags: 'slow' }, async () => {
    const install = await upgrade(stored);
    expect(await install.json('sources', '--json')).toMatchObject({ sources: [...FOLDERS, UPLOADS] });
    const { json, found, ask } = await install.start();
    expect(await json('/stats')).toMatchObject({
      questions: 6,
      hits: { exact: 1, paraphrase: 1, evidence: 0 },
      stages: { response: { hits: 2, misses: 4 }, relevancy: { hits: 0, misses: 24 } },
      tokens: { spent: 1698, saved: 813 },
      dollars: { spent: expect.closeTo(0.000989, 6), saved: expect.closeTo(0.000466, 6) },
      hours: [{ hour: '2026-12-20T05:00:00Z', questions: 6, hits: 2 }],
    });

    // No passage has this word, so whatever is found is found by its vector.
    const [app, sdk] = [
      ['Account > Closing', 'Account > Password reset', 'Refunds'],
      ['SDK > Python', 'SDK > Webhooks'],
    ];
    expect((await found('xylophone')).sort()).toEqual([...app, ...sdk, 'Holidays'].sort());
    expect((await found('xylophone', { product: 'app', audience: 'members' })).sort()).toEqual(app);
    expect((await found('xylophone', { product: 'sdk' })).sort()).toEqual(sdk);
    const embedded = install.gemini.calls.flatMap(({ texts }) => texts);
    expect(embedded.filter((text) => !text.includes('xylophone'))).toEqual([]);

    expect(await ask(REFUND)).toMatchObject({
      kind: 'generated',
      text: expect.stringContaining('5 business days'),
      sources: [{ path: 'billing.md', title: 'Refunds' }],
    });
  });

  it('finds passages by keywords alone when there is no model', async () => {
    const { settings } = await upgrade(stored);
    const { stdout } = await runAt(NEXT_DAY, ['search', 'verifying a signature', '--json'], {
      ...settings,
      geminiApiKey: undefined,
    });
    expect(JSON.parse(stdout).results).toMatchObject([
      { path: 'sdk.md', text: 'Verify webhook signatures with the shared key.' },
    ]);
  });
});

it(
  'knows which updates the release handled, what its buttons mean, and who has voted',
  { tags: 'slow' },
  async () => {
    const { say, press, telegram } = await (await upgrade({ files: true })).start();
    const message = await say(1, '/id');
    expect(telegram.sent).toEqual([message]);
    const thumbsUp = (user: number) => press(user, message, '👍', 'askonce:up:a339810a8a336e6cabbff5f7');
    expect([await thumbsUp(1), await thumbsUp(2)]).toEqual([
      expect.stringContaining('already voted'),
      expect.stringContaining('Thank you'),
    ]);
  },
);

it.each(WHOLE)('ten years on, finds what is kept for good in %s', async (_, stored) => {
  const { json } = await upgrade(stored, '2036-12-21T06:00:00Z');
  const forGood = ({ kind }: { kind: string }) => kind === 'curated' || kind === 'unlink';
  expect((await json('export')).records.filter(forGood)).toMatchObject(exported.records.filter(forGood));
  expect(await json('sources', '--json')).toMatchObject({ sources: [...FOLDERS, UPLOADS] });
});
