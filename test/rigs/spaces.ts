import type { Settings } from '../../src/platform/settings.js';
import { openBot } from './bot.js';
import { tempFolder } from './scope.js';

export const [WALLET, CARDS, STAFF] = [-3001, -3002, -3003];
export const MINIMUM = 'What is the minimum withdrawal?';
export const FREEZE = 'How do I freeze a stolen card?';
export const SAFE = 'Which code opens the office safe?';

/** Two products that answer one question differently, and a staff's playbook. */
export const SPACE_DOCS = {
  wallet: { 'wallet.md': '# Withdrawals\n\nThe minimum withdrawal is 10 coins.\n' },
  cards: {
    'cards.md': '# Withdrawals\n\nThe minimum withdrawal is 50 euros.\n',
    'theft.md': '# Theft\n\nTo freeze a stolen card, tap the snowflake.\n',
  },
  staff: { 'playbook.md': '# Playbook\n\nThe otter code opens the office safe.\n' },
};

/** A bot with those spaces and a group for each, which nobody is in. The staff's group sees the wallet too. */
export async function openSpaces(settings: Partial<Settings> = {}) {
  const world = await openBot(settings, {}, (telegram) => {
    telegram.usualStatus = 'left';
    for (const id of [WALLET, CARDS, STAFF]) telegram.chats.set(id, { id, type: 'supergroup' });
  });
  const { assistant, telegram } = world;
  for (const [space, files] of Object.entries(SPACE_DOCS)) {
    await assistant.ingest([tempFolder(files)], { space });
  }
  await assistant.chatSpaces.assign({ chat: WALLET }, ['wallet']);
  await assistant.chatSpaces.assign({ chat: CARDS }, ['cards']);
  await assistant.chatSpaces.assign({ chat: STAFF }, ['staff', 'wallet']);
  const join = (user: number, ...groups: number[]) =>
    groups.forEach((group) => telegram.statuses.set(`${group}:${user}`, 'member'));
  const leave = (user: number, group: number) => telegram.statuses.delete(`${group}:${user}`);
  return { ...world, join, leave };
}
