import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openAssistant, openWorld } from '../../rigs/assistant.js';
import { runCommand } from '../../rigs/command.js';
import { damage, pageOf } from '../../rigs/files.js';
import { tempFolder } from '../../rigs/scope.js';

it('merges the settings with what admins chose, and lets no choice undo a setting', async () => {
  const { access } = await openAssistant({ adminUserIds: [7], allowedChatIds: [-1], supportChatId: -2 });
  await access.addAdmin({ id: 8 });
  await access.allowGroup({ id: -3 });
  expect(await access.removeAdmin(7)).toBe('fixed');
  expect(await access.disallowGroup(-1)).toBe('fixed');
  expect([await access.setClosed(false), await access.setSupportChat({ chat: -4 })]).toEqual([false, false]);
  expect(await access.setSupportChat({ chat: -2, topic: 5 })).toBe(true);
  expect([access.adminIds(), access.supportChat()]).toEqual([[7, 8], { chat: -2, topic: 5 }]);
  expect([-1, -2, -3, -4, 7, 8, 9].filter((chat) => access.allows(chat))).toEqual([-1, -2, -3, 8]);
});

it('keeps an open bot open when a group is allowed, until an admin closes it', async () => {
  const { access } = await openAssistant({ adminUserIds: [7] });
  await access.allowGroup({ id: -1 });
  const served = () => [-1, -2, 7, 9].filter((chat) => access.allows(chat));
  expect(served()).toEqual([-1, -2, 7, 9]);
  await access.setClosed(true);
  expect(served()).toEqual([-1, 7]);
});

it('follows groups that become supergroups, and carries everything through an export', async () => {
  const from = await openAssistant();
  await from.access.addAdmin({ id: 8, name: 'Ada' });
  await from.access.allowGroup({ id: -1, name: 'Users' });
  await from.access.setSupportChat({ chat: -2 });
  await from.access.setClosed(true);
  await Promise.all([from.migrateChat(-1, -1001), from.migrateChat(-2, -1002)]);
  const to = await openAssistant();
  await to.importData((await from.exportData()).json);
  expect([to.access.admins(), to.access.groups(), to.access.supportChat(), to.access.isClosed()]).toEqual([
    [{ id: 8, name: 'Ada', fixed: false }],
    [{ id: -1001, name: 'Users', fixed: false }],
    { chat: -1002 },
    true,
  ]);
  await to.access.disallowGroup(-1001);
  expect([to.access.allows(-1001), await to.access.removeAdmin(8)]).toEqual([false, 'last']);
});

it('shows one replica what an admin chose on another', async () => {
  const { assistant, another } = await openWorld({ knowledgeStore: 'redis', startClosed: true });
  const { access } = await another();
  await assistant.access.addAdmin({ id: 8 });
  await assistant.access.allowGroup({ id: -1 });
  await expect
    .poll(() => [access.isAdmin(8), access.allows(-1), access.allows(-2)])
    .toEqual([true, true, false]);
});

it('does not open a closed bot to everyone when its file is damaged', async () => {
  const before = await openAssistant();
  await before.access.setClosed(true);
  const page = pageOf(before.services.knowledge.corpus.db, 'records');
  await before.close();
  const dataDir = tempFolder();
  cpSync(before.settings.dataDir, dataDir, { recursive: true });
  damage(join(dataDir, 'knowledge.db'), page);
  const { access } = await openAssistant({ dataDir, adminUserIds: [7] });
  expect([access.allows(7), access.allows(9)]).toEqual([true, false]);
});

it.each([[[8, 9]], [[8, 9, 10]]])('leaves one of two admins who remove each other, among %j', async (ids) => {
  const assistant = await openAssistant();
  const { access } = assistant;
  for (const id of ids) await access.addAdmin({ id });
  // Writes wait during a checkpoint, so both presses are checked before either is written.
  const checkpoint = assistant.services.knowledge.corpus.db.rewrite();
  const outcomes = await Promise.all([access.removeAdmin(9, 8), access.removeAdmin(8, 9), checkpoint]);
  expect([outcomes[0], access.adminIds().toSorted((a, b) => a - b)]).toEqual([
    'removed',
    ids.filter((id) => id !== 9),
  ]);
  expect(outcomes[1]).not.toBe('removed');
});

it.each(['up', 'down'])(
  'leaves one of two admins who remove each other on two replicas, while Redis is %s',
  { tags: 'slow' },
  async (state) => {
    const { assistant, another, redis } = await openWorld({ knowledgeStore: 'redis' });
    for (const id of [8, 9]) await assistant.access.addAdmin({ id, name: `Admin ${id}` });
    await assistant.services.knowledge.share();
    const other = await another();
    if (state === 'down') await redis.kill();
    await Promise.all([assistant.access.removeAdmin(9, 8), other.access.removeAdmin(8, 9)]);
    if (state === 'down') await redis.restart();
    for (const one of [assistant, other, assistant]) {
      await expect.poll(() => one.sharingWarning()).toBeUndefined();
    }
    expect(assistant.access.adminIds()).not.toEqual([]);
    expect(other.access.adminIds().toSorted()).toEqual(assistant.access.adminIds().toSorted());
  },
);

it('says which admins an import restores, and names none who is an admin already', async () => {
  const assistant = await openAssistant();
  for (const admin of [{ id: 7, name: 'Kim' }, { id: 8, name: 'Ada' }, { id: 9 }]) {
    await assistant.access.addAdmin(admin);
  }
  const cwd = tempFolder({ 'backup.json': (await assistant.exportData()).json });
  for (const id of [8, 9]) await assistant.access.removeAdmin(id, 7);
  const restore = () =>
    runCommand(['import', 'backup.json'], { dataDir: assistant.settings.dataDir }, { cwd });
  expect((await restore()).stdout).toContain('Restored 2 admins: Ada (8), 9. ');
  expect((await restore()).stdout).not.toContain('admin');
});
