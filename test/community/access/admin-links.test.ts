import { expect, it } from 'vitest';
import { pairingCode } from '../../../src/community/access/pairing-code.js';
import { MINUTE } from '../../../src/platform/time.js';
import { TOKEN } from '../../fakes/telegram.js';
import { openAssistant, openWorld, type TestAssistant } from '../../rigs/assistant.js';

const open = async ({ adminLinks }: TestAssistant, code: string, id: number) =>
  (await adminLinks.redeem(code, { id }, TOKEN)).kind;

it("takes a pairing code only within the hour, from this bot's token, and while there is no admin", async () => {
  const assistant = await openAssistant();
  const old = pairingCode(TOKEN, Date.now() - 61 * MINUTE);
  const redated = old.replace(/-\w+-/, `-${Date.now().toString(36)}-`);
  expect(await open(assistant, old, 1)).toBe('expired');
  expect(await open(assistant, redated, 1)).toBe('unknown');
  expect(await open(assistant, pairingCode('1:another'), 1)).toBe('unknown');
  expect(await open(assistant, pairingCode(TOKEN, Date.now() - 59 * MINUTE), 1)).toBe('added');
  expect(await open(assistant, pairingCode(TOKEN, Date.now() + 1000), 2)).toBe('void');
  expect(assistant.access.adminIds()).toEqual([1]);
  expect(await open(await openAssistant({ adminUserIds: [7] }), pairingCode(TOKEN), 1)).toBe('void');
  expect(pairingCode(TOKEN)).toMatch(/^[\w-]{1,64}$/);
});

it('pairs one of two who open the link at once, and stays void after a deploy that loses DATA_DIR', async () => {
  const { assistant, another } = await openWorld();
  const [replica, code] = [await another(), pairingCode(TOKEN)];
  const outcomes = await Promise.all([open(assistant, code, 1), open(replica, code, 2)]);
  expect(outcomes.toSorted()).toEqual(['added', 'void']);
  const deployed = await another();
  expect(await open(deployed, code, 3)).toBe('void');
  expect(await open(deployed, pairingCode(TOKEN), 3)).toBe('added');
});

it('pairs nobody while the shared list of admins cannot be read', async () => {
  const { assistant, redis } = await openWorld({ knowledgeStore: 'redis' });
  await redis.close();
  expect([await open(assistant, pairingCode(TOKEN), 1), assistant.access.adminIds()]).toEqual(['unsure', []]);
});

it('lets an invitation serve once, and only while its author is an admin', async () => {
  const assistant = await openAssistant({ adminUserIds: [7] });
  const code = await assistant.adminLinks.invite(7);
  expect([await open(assistant, code, 7), await open(assistant, code, 8)]).toEqual(['already', 'added']);
  const left = await assistant.adminLinks.invite(8);
  await assistant.access.removeAdmin(8);
  for (const used of [code, left]) expect(await open(assistant, used, 8)).toBe('void');
  expect(assistant.access.adminIds()).toEqual([7]);
});
