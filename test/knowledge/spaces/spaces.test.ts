import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { FakeGemini } from '../../fakes/gemini.js';
import { htmlPage, startSite } from '../../fakes/site.js';
import {
  DOCS,
  GROUPS,
  openAssistant,
  openWorld,
  REFUND,
  RESET,
  RESET_AGAIN,
  type TestAssistant,
} from '../../rigs/assistant.js';
import { runCommand } from '../../rigs/command.js';
import { API_TOKEN } from '../../rigs/environment.js';
import { serveHttp } from '../../rigs/http.js';
import { closing, tempFolder, writeFiles } from '../../rigs/scope.js';

const SAFE = '# Safe\n\nThe safe opens with the otter code.';
const finds = async (assistant: TestAssistant, space?: string | string[]) =>
  (await assistant.search('otter code', { space })).length > 0;
/** For those in no space, in `a` and in `b`. */
const whoFinds = async (assistant: TestAssistant) => {
  await assistant.spaces.create(['a', 'b']);
  return Promise.all([undefined, 'a', 'b'].map((space) => finds(assistant, space)));
};

describe('ingest', () => {
  it('puts a source in spaces, keeps it there, and takes it out', async () => {
    const [assistant, docs] = [await openAssistant(), tempFolder({ 'safe.md': SAFE })];
    const ingest = async (...flags: string[]) =>
      (await runCommand(['ingest', docs, ...flags], { dataDir: assistant.settings.dataDir })).stdout;
    expect(await ingest('--space', 'A')).toContain(`Only the space a can see ${docs}.`);
    expect(await whoFinds(assistant)).toEqual([false, true, false]);
    await ingest();
    await ingest('--shared', '--dry-run');
    await assistant.remove(docs);
    await ingest();
    expect(await whoFinds(assistant)).toEqual([false, true, false]);
    await ingest('--space', 'b', '--space', 'a');
    expect(await whoFinds(assistant)).toEqual([false, true, true]);
    expect(await ingest('--shared', '--tag', 'for=staff')).toContain('Tags hide nothing from Telegram');
    expect(await whoFinds(assistant)).toEqual([true, true, true]);
  });

  it.each([
    [{ space: 'two words' }, 'cannot name a space'],
    [{ space: '' }, 'cannot name a space'],
    [{ space: 'off' }, 'cannot be named'],
    [{ space: 'a', shared: true }, 'either shared or in a space'],
    [{ baseUrl: 'example.com' }, 'http:// or https://'],
  ])('refuses %j, and reads nothing', async (options, cause) => {
    const assistant = await openAssistant();
    await expect(assistant.ingest([tempFolder(DOCS)], options)).rejects.toThrow(cause);
    expect(assistant.sources()).toEqual([]);
  });

  it('gives each source its own address for links, and remembers it', async () => {
    const assistant = await openAssistant({ docsBaseUrl: 'https://all.example.com/' });
    const [own, other] = [tempFolder({ 'safe.md': SAFE }), tempFolder(DOCS)];
    const links = async () =>
      Promise.all(['otter', REFUND].map(async (words) => (await assistant.search(words))[0]!.url));
    await assistant.ingest([own, other]);
    await assistant.ingest([own], { baseUrl: 'https://own.example.com/help' });
    writeFiles(own, { 'safe.md': `${SAFE} It is new.` });
    await assistant.sync();
    expect(await links()).toEqual([
      expect.stringContaining('https://own.example.com/help/safe'),
      expect.stringContaining('https://all.example.com/billing'),
    ]);
    await assistant.ingest([own], { baseUrl: '' });
    expect((await links())[0]).toContain('https://all.example.com/safe');
  });

  it.each(['before', 'after'])(
    'keeps a private folder out of a shared one that is read %s it',
    async (when) => {
      const [assistant, docs] = [
        await openAssistant(),
        tempFolder({ ...DOCS, 'staff/safe.md': SAFE, 'staffing.md': 'We hire.' }),
      ];
      if (when === 'before') await assistant.ingest([docs]);
      await assistant.ingest([join(docs, 'staff')], { space: 'a' });
      if (when === 'after') await assistant.ingest([docs]);
      expect(await whoFinds(assistant)).toEqual([false, true, false]);
      expect(await assistant.search('hire')).toHaveLength(1);
    },
  );

  it("keeps a site's private section out of the site", async () => {
    const pages = {
      '/': htmlPage('Home', '/staff/'),
      '/staff/': htmlPage('The otter code'),
    };
    const [assistant, site] = [await openAssistant(), closing(await startSite(pages))];
    await assistant.ingest([site.origin]);
    expect(await finds(assistant)).toBe(true);
    await assistant.ingest([`${site.origin}/staff/`], { space: 'a' });
    await assistant.ingest([site.origin]);
    expect(await whoFinds(assistant)).toEqual([false, true, false]);
  });

  it('keeps a source private when DOCS_PATH moves', async () => {
    const [old, moved] = [tempFolder({ 'safe.md': SAFE }), tempFolder({ 'safe.md': SAFE })];
    const before = await openAssistant({ docsPath: old });
    await before.ingest([old], { space: 'a' });
    const after = await openAssistant({ docsPath: moved, dataDir: before.settings.dataDir });
    await after.ingest([moved]);
    expect([after.sources().map(({ name }) => name), await whoFinds(after)]).toEqual([
      [moved],
      [false, true, false],
    ]);
  });
});

describe('spaces.yaml', () => {
  const withFile = (text: string, more = {}) =>
    openAssistant({ configDir: tempFolder({ 'spaces.yaml': text }), ...more });

  it('has its sources read, and what it says cannot be undone', async () => {
    const docs = tempFolder({ 'safe.md': SAFE });
    const assistant = await withFile(
      `A:\n  about: Staff.\n  version: 2\n  sources: ${docs}\n  chats: [-5, '-6:3']\n  support_chat: -7\nb:\n`,
    );
    await assistant.sync();
    expect(await whoFinds(assistant)).toEqual([false, true, false]);
    await expect(assistant.placeSource(docs, [])).rejects.toThrow('spaces.yaml');
    await assistant.chatSpaces.assign({ chat: -5 }, ['b']);
    const places = [{ chat: -5 }, { chat: -5, topic: 2 }, { chat: -6 }, { chat: -6, topic: 3 }];
    expect(places.map((place) => assistant.chatSpaces.of(place))).toEqual([
      ['a', 'b'],
      ['a', 'b'],
      [],
      ['a'],
    ]);
    expect([
      await assistant.spaces.describe('a', { about: 'All.' }),
      await assistant.chatSpaces.setSupportChat('a', { chat: -8 }),
    ]).toEqual([false, false]);
    expect(assistant.spaces.get('a')).toEqual({ about: 'Staff.', version: '2' });

    const withoutFile = await openAssistant({ dataDir: assistant.settings.dataDir });
    expect(await whoFinds(withoutFile)).toEqual([false, true, false]);
  });

  it('takes a part of a shared source out of it at once', async () => {
    const [before, docs] = [await openAssistant(), tempFolder({ ...DOCS, 'staff/safe.md': SAFE })];
    await before.ingest([docs]);
    const after = await withFile(`spaces:\n  a:\n    sources: [${join(docs, 'staff')}]`, {
      dataDir: before.settings.dataDir,
    });
    expect(await finds(after)).toBe(false);
  });

  it.each([
    ['a:\n  source: ./docs', 'source'],
    ['a:\n  chats: [12]', "group's id"],
    ['a b:\n  about: x', 'cannot name a space'],
    ['a:\nA:', 'twice'],
  ])('stops the start over %j', (text, cause) =>
    expect(withFile(text)).rejects.toThrow(new RegExp(`spaces.yaml is not valid[^]*${cause}`)),
  );
});

it('refuses an unknown space at every door', async () => {
  const assistant = await openAssistant({ apiToken: API_TOKEN, host: '127.0.0.1' });
  await assistant.ingest([tempFolder(DOCS)], { space: 'staff' });
  const { port } = closing(await serveHttp(assistant, { port: 0 }));
  for (const path of ['query', 'search']) {
    const request = {
      method: 'POST',
      headers: { authorization: `Bearer ${API_TOKEN}` },
      body: JSON.stringify({ query: 'Hello', space: 'staf' }),
    };
    const response = await fetch(`http://127.0.0.1:${port}/${path}`, request);
    expect([response.status, await response.json()]).toEqual([
      400,
      { error: 'There is no space named "staf".' },
    ]);
  }
  const cwd = tempFolder({ 'asked.jsonl': JSON.stringify({ question: REFUND, gold: ['billing.md'] }) });
  const run = (...args: string[]) => runCommand(args, { dataDir: assistant.settings.dataDir }, { cwd });
  for (const args of [
    ['ask', REFUND],
    ['search', REFUND],
    ['chat'],
    ['warm', 'asked.jsonl'],
    ['eval', 'asked.jsonl'],
  ]) {
    expect(await run(...args, '--space', 'staf')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('no space named'),
    });
  }
  const scores = [
    await run('eval', 'asked.jsonl', '--json'),
    await run('eval', 'asked.jsonl', '--json', '--space', 'staff'),
  ];
  expect(scores.map(({ stdout }) => JSON.parse(stdout)['hit@1'])).toEqual([0, 1]);
});

it('pays once for an answer whose evidence and prompt are the same in two spaces', async () => {
  const { assistant, gemini } = await openWorld();
  await assistant.ingest([tempFolder({ 'safe.md': SAFE })], { space: 'a' });
  await assistant.spaces.create(['b', 'c']);
  await assistant.spaces.describe('c', { about: 'Resellers.' });
  const writes = async (space: string) => (
    await assistant.ask(REFUND, { space }),
    gemini.take().includes('generate')
  );
  expect([await writes('a'), await writes('b'), await writes('c')]).toEqual([true, false, true]);
});

it("matches a paraphrase to a shared question and to its own space's, and to no other", async () => {
  const gemini = closing(await new FakeGemini({ groups: GROUPS }).listen());
  const matches = async (first: string[], second: string[]) => {
    const assistant = await openAssistant({ geminiApiKey: 'AQ.key', geminiBaseUrl: gemini.url });
    await assistant.ingest([tempFolder(DOCS)]);
    await assistant.spaces.create(['a', 'b']);
    await assistant.ask(RESET, { space: first });
    return (await assistant.answer(RESET_AGAIN, { space: second })).matched !== undefined;
  };
  expect([
    await matches([], ['a']),
    await matches(['a'], ['a']),
    await matches(['a'], ['b']),
    await matches(['a'], []),
  ]).toEqual([true, true, false, false]);
});

it("gives a space's taught answer in place of the shared one, and forgets each by itself", async () => {
  const assistant = await openAssistant();
  await assistant.spaces.create(['a', 'b']);
  for (const spaces of [['a'], [], ['b']]) {
    await assistant.teach(REFUND, `For ${spaces[0] ?? 'all'}.`, '7', spaces);
  }
  const answers = () =>
    Promise.all([[], ['a'], ['b', 'a']].map(async (space) => (await assistant.ask(REFUND, { space })).text));
  expect(await answers()).toEqual(['For all.', 'For a.', 'For b.']);
  await assistant.forget(REFUND, ['a']);
  expect(await answers()).toEqual(['For all.', 'For all.', 'For b.']);
});

it("does not tell by its masking that a secret stands in another space's documents", async () => {
  const key = `ghp_${'R2d2C3po'.repeat(4)}R2d2`;
  const assistant = await openAssistant();
  await assistant.ingest([tempFolder({ 'keys.md': `# Keys\n\nThe sample key is ${key}.` })], { space: 'a' });
  const asked = async (space: string[]) =>
    (await assistant.answer(`Is ${key} the sample key?`, { space })).question!.text;
  expect([(await asked(['a'])).includes(key), (await asked([])).includes(key)]).toEqual([true, false]);
});
