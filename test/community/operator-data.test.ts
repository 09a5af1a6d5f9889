import { expect, it, onTestFinished, vi } from 'vitest';
import { exportData } from '../../src/community/export.js';
import { importData } from '../../src/community/transfer.js';
import {
  openAssistant,
  openWorld,
  REFUND,
  RESET,
  RESET_AGAIN,
  UNKNOWN,
  UNKNOWN_AGAIN,
} from '../rigs/assistant.js';
import { runCommand } from '../rigs/command.js';
import { tempFolder } from '../rigs/scope.js';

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
    const before = exportData(assistant.services.operatorData).json;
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
    expect(exportData(restored.services.operatorData).json).toBe(before);
    expect(await restored.ask('are you open')).toMatchObject({ kind: 'curated', text: 'Always.' });
  },
);

it('imports nothing from a file that is cut short, foreign, newer or damaged', { tags: 'slow' }, async () => {
  const good = exportData((await withData()).assistant.services.operatorData).json;
  const target = (await openAssistant()).services.operatorData;
  const empty = exportData(target).json;
  await expect(importData(target, good.slice(0, -20))).rejects.toThrow('cut short');
  await expect(importData(target, '{"a":1}')).rejects.toThrow('not written by');
  await expect(importData(target, good.replace('"format": 1', '"format": 2'))).rejects.toThrow(
    'Upgrade askonce',
  );
  await expect(importData(target, good.replace('"up": false', '"up": 3'))).rejects.toThrow('Record 4');
  expect(exportData(target).json).toBe(empty);
});

it('brings back from a backup what was forgotten, and leaves a newer answer alone', async () => {
  const assistant = await openAssistant();
  for (const question of [RESET, REFUND]) await assistant.teach(question, 'Old.', '7');
  const backup = exportData(assistant.services.operatorData).json;
  await assistant.forget(RESET);
  await assistant.teach(REFUND, 'New.', '7');
  await importData(assistant.services.operatorData, backup);
  expect([(await assistant.ask(RESET)).text, (await assistant.ask(REFUND)).text]).toEqual(['Old.', 'New.']);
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
    expect(
      JSON.parse(exportData(assistant.services.operatorData).json).records.map(
        ({ kind }: { kind: string }) => kind,
      ),
    ).toEqual(['curated', 'unlink']);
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
