import { expect, it } from 'vitest';
import type { Settings } from '../../../src/platform/settings.js';
import type { Message } from '../../fakes/telegram.js';
import { openWorld, REFUND } from '../../rigs/assistant.js';
import { GROUP, openTelegram, startBot, SUPPORT } from '../../rigs/bot.js';

const inGroup = { chat: GROUP };

/** Each replica polls a Telegram of its own, so that the test decides which of them gets an update. */
async function openReplicas(options: Partial<Settings> = {}) {
  const sides = [await openTelegram(), await openTelegram()] as const;
  const { assistant, another } = await openWorld({ ...sides[0].settings, redisTimeoutMs: 2000, ...options });
  const assistants = [assistant, await another(sides[1].settings)];
  const bots = assistants.map(startBot);
  for (const { telegram } of sides) {
    for (const id of [GROUP, SUPPORT]) telegram.chats.set(id, { id, type: 'supergroup' });
  }
  return {
    sides,
    assistants,
    showToBoth: (message: Message) =>
      sides[1].telegram.messages.set(`${GROUP}:${message.message_id}`, message),
    /** What the group has got, once both replicas have finished. */
    async sent() {
      for (const { telegram } of sides) await expect.poll(() => telegram.pending).toEqual([]);
      await Promise.all(bots.map((bot) => bot.close()));
      return sides.flatMap(({ sentTo }) => sentTo(GROUP).map(({ text }) => text));
    },
  };
}

it('gives an unasked answer once, though the question is put to two replicas', async () => {
  const { sides, sent } = await openReplicas({ autoAnswerChats: [String(GROUP)], autoAnswerDelay: 0 });
  await sides[0].say(1, 'When does a refund reach my card?', inGroup);
  sides[1].members.say(2, 'Good morning', inGroup);
  sides[1].members.say(3, 'When does a refund reach my card?', inGroup);
  expect(await sent()).toEqual([expect.stringContaining('5 business days')]);
});

it("counts a member's 👎 once, whichever replicas their presses reach", async () => {
  const { sides, showToBoth, assistants } = await openReplicas();
  const answer = await sides[0].say(1, `/ask ${REFUND}`, inGroup);
  showToBoth(answer);
  expect(new Set(await Promise.all(sides.map(({ press }) => press(2, answer, '👎')))).size).toBe(2);
  await assistants[1]!.inbox.figures(1);
  expect((await assistants[0]!.inbox.figures(1)).votes.down).toBe(1);
});

it('offers a human once when two replicas take a 👎 together, and to each who voted', async () => {
  const { sides, showToBoth, sent } = await openReplicas({ supportChatId: SUPPORT });
  const answer = await sides[0].say(1, `/ask ${REFUND}`, inGroup);
  showToBoth(answer);
  await Promise.all(sides.map(({ press }, at) => press(2 + at, answer, '👎')));
  const offers = () => sides.flatMap(({ repliesTo }) => repliesTo(answer));
  await expect.poll(offers).not.toEqual([]);
  const toasts = [];
  for (const user of [4, 2, 3]) toasts.push(await sides[0].press(user, offers()[0]!, 'human'));
  expect(toasts.map((toast) => /only/i.test(toast))).toEqual([true, false, false]);
  expect(await sent()).toHaveLength(2);
});

it('answers afresh once when two replicas take a 👎 on a taught answer together', async () => {
  const { sides, showToBoth, assistants, sent } = await openReplicas();
  await assistants[0]!.teach(REFUND, 'Soon.', '7');
  const answer = await sides[0].say(1, `/ask ${REFUND}`, inGroup);
  showToBoth(answer);
  await Promise.all(sides.map(({ press }, at) => press(2 + at, answer, '👎')));
  expect((await sent()).filter((text) => text.includes('5 business days'))).toHaveLength(1);
});
