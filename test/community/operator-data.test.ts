import { expect, it, onTestFinished, vi } from 'vitest';
import {
  DOCS,
  openAssistant,
  openWorld,
  REFUND,
  RESET,
  RESET_AGAIN,
  UNKNOWN,
  UNKNOWN_AGAIN,
  type TestAssistant,
} from '../rigs/assistant.js';
import { runCommand } from '../rigs/command.js';
import { tempFolder } from '../rigs/scope.js';

const backupOf = async (assistant: TestAssistant) => (await assistant.exportData()).json;

async function withData() {
  const world = await openWorld();
  const { assistant } = world;
  await assistant.teach('Are you open?', 'Always.', '7');
  await assistant.upload('hours.md', Buffer.from('# Holidays\n\nThe shop is shut on holidays.'));
  await assistant.ask(UNKNOWN);
  await assistant.ask(RESET);
  const { question, matched } = await assistant.answer(RESET_AGAIN);
  await assistant.vote(
    { id: 'a', kind: 'generated', question: question!, matched },
    { id: '1', asked: true },
    false,
  );
  return world;
}

it(
  'survives an ingest, a cache clear and a restart, and is carried by export and import',
  { tags: 'slow' },
  async () => {
    const { assistant, docs } = await withData();
    const before = await backupOf(assistant);
    expect(JSON.parse(before).records.map(({ kind }: { kind: string }) => kind)).toEqual([
      'curated',
      'gap',
      'unlink',
      'vote',
    ]);
    await assistant.ingest([docs]);
    await assistant.clearCache();
    await assistant.close();

    const [cwd, dataDir] = [tempFolder(), tempFolder()];
    await runCommand(['export', 'backup.json'], { dataDir: assistant.settings.dataDir }, { cwd });
    expect((await runCommand(['import', 'backup.json'], { dataDir }, { cwd })).stdout).toBe(
      'Imported 4 records and 1 uploads.\n',
    );
    const restored = await openAssistant({ dataDir });
    expect(await backupOf(restored)).toBe(before);
    expect(await restored.ask('are you open')).toMatchObject({ kind: 'curated', text: 'Always.' });
  },
);

it('imports nothing from a file that is cut short, foreign, newer or damaged', { tags: 'slow' }, async () => {
  const good = await backupOf((await withData()).assistant);
  const target = await openAssistant();
  const empty = await backupOf(target);
  await expect(target.importData(good.slice(0, -20))).rejects.toThrow('cut short');
  await expect(target.importData('{"a":1}')).rejects.toThrow('not written by');
  await expect(target.importData(good.replace('"format": 1', '"format": 3'))).rejects.toThrow(
    'Upgrade askonce',
  );
  await expect(target.importData(good.replace('"up": false', '"up": 3'))).rejects.toThrow('Record 4');
  expect(await backupOf(target)).toBe(empty);
});

it('brings back from a backup what was forgotten, and leaves a newer answer alone', async () => {
  const assistant = await openAssistant();
  for (const question of [RESET, REFUND]) await assistant.teach(question, 'Old.', '7');
  const backup = await backupOf(assistant);
  await assistant.forget(RESET);
  await assistant.teach(REFUND, 'New.', '7');
  await assistant.importData(backup);
  expect([(await assistant.ask(RESET)).text, (await assistant.ask(REFUND)).text]).toEqual(['Old.', 'New.']);
});

it.each(['before', 'after'])(
  'keeps an excluded file out when a backup is imported %s the first sync',
  async (when) => {
    const docs = tempFolder({ ...DOCS, 'staff.md': '# Staff\n\nThe safe opens with the otter code.' });
    const [first, restored] = [await openAssistant(), await openAssistant()];
    const found = async () => (await restored.ingest([docs]), (await restored.search('otter code')).length);
    await first.ingest([docs], { exclude: ['staff.md'] });
    const backup = await backupOf(first);
    expect(JSON.parse(backup)).toMatchObject({
      format: 1,
      records: [],
      optionalRecords: [{ kind: 'source-selection' }],
    });
    if (when === 'after') expect(await found()).toBe(1);
    await restored.importData(backup);
    expect(await found()).toBe(0);
    await restored.remove(docs);
    expect(await found()).toBe(1);
  },
);

it('passes over optional records of a later release, and refuses others that it does not know', async () => {
  const assistant = await openAssistant();
  const later = [{ kind: 'later', key: 'a', changedAt: 1, value: 1 }];
  const backup = (more: object) =>
    JSON.stringify({ askonce: 'export', format: 1, records: [], uploads: [], ...more });
  expect(await assistant.importData(backup({ optionalRecords: later }))).toMatchObject({ records: 0 });
  await expect(assistant.importData(backup({ records: later }))).rejects.toThrow('not a valid "later"');
});

it("closes a paraphrase's gap with the taught one, and no other", async () => {
  const { assistant } = await openWorld();
  for (const question of [UNKNOWN, UNKNOWN_AGAIN, 'Do zebras juggle knives?']) await assistant.ask(question);
  await assistant.teach(UNKNOWN, 'No.', '7');
  expect((await assistant.gaps()).flatMap(({ questions }) => questions.map(({ text }) => text))).toEqual([
    'Do zebras juggle knives?',
  ]);
});

it(
  'forgets votes and gaps after the retention period, and keeps what admins made',
  { tags: 'slow' },
  async () => {
    const { assistant } = await withData();
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 91 * 86_400_000 });
    onTestFinished(() => void vi.useRealTimers());
    await assistant.services.forgetOldData();
    expect(JSON.parse(await backupOf(assistant)).records.map(({ kind }: { kind: string }) => kind)).toEqual([
      'curated',
      'unlink',
    ]);
  },
);

it('shares a rate limit between replicas', async () => {
  const { assistant, another } = await openWorld();
  const [one, two] = [assistant, await another()].map((replica) => replica.rateLimit('user', 2));
  expect([await one!.take('u'), await two!.take('u'), await one!.take('u'), await two!.take('u')]).toEqual([
    'allowed',
    'allowed',
    'warn',
    'refused',
  ]);
});
