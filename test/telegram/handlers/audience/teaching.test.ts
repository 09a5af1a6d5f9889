import { describe, expect, it } from 'vitest';
import type { Message } from '../../../fakes/telegram.js';
import { REFUND, UNKNOWN } from '../../../rigs/assistant.js';
import { ADMIN, openBot } from '../../../rigs/bot.js';
import { CARDS, MINIMUM, openSpaces, STAFF, WALLET } from '../../../rigs/spaces.js';

const [ON_CALL, PHONE] = ['What is the phone number of the engineer on call?', '+1 555 0142'];
const labelsOf = (message: Message) => message.reply_markup?.inline_keyboard.flat().map(({ text }) => text);

async function open() {
  const world = await openSpaces();
  const taught = () => world.assistant.curatedAnswers().map(({ answer, spaces }) => [answer, spaces]);
  return { ...world, taught };
}

describe('what is taught in a group', () => {
  it('belongs to its first space, so a phone number from the staff chat is not given in public', async () => {
    const { say, gemini, join } = await open();
    const confirmation = await say(ADMIN, `/teach ${ON_CALL} | ${PHONE}`, { chat: STAFF });
    expect(confirmation.text).toContain('Only the chats and members of staff will see it.');
    expect((await say(1, `/ask ${ON_CALL}`, { chat: STAFF })).text).toBe(PHONE);
    gemini.take();
    join(3, WALLET);
    const elsewhere = [
      await say(2, `/ask ${ON_CALL}`, { chat: WALLET }),
      await say(2, '/ask Which phone does the engineer on call have?', { chat: CARDS }),
      await say(3, ON_CALL),
    ];
    expect(JSON.stringify(gemini.calls)).toContain('engineer on call');
    expect(JSON.stringify([elsewhere.map(({ text }) => text), gemini.calls])).not.toContain('0142');
  });

  it('does so in reply to a question, to an answer, or to an answer by hand, and with Keep', async () => {
    const { members, say, press, nextIn, taught } = await open();
    await say(ADMIN, '/help');
    await say(ADMIN, '/teach A.', { chat: CARDS, replyTo: await say(1, `/ask ${REFUND}`, { chat: CARDS }) });
    await say(ADMIN, '/teach B.', { chat: WALLET, replyTo: members.say(1, REFUND, { chat: WALLET }) });
    const byHand = (question: string, answer: string) =>
      members.say(ADMIN, answer, { chat: STAFF, replyTo: members.say(1, question, { chat: STAFF }) });
    await say(ADMIN, '/teach', { chat: STAFF, replyTo: byHand(UNKNOWN, 'They never do.') });
    byHand(ON_CALL, `It is ${PHONE}.`);
    await press(ADMIN, await nextIn(ADMIN, PHONE), 'Keep');
    expect(taught()).toEqual([
      ['A.', ['cards']],
      ['B.', ['wallet']],
      ['They never do.', ['staff']],
      [`It is ${PHONE}.`, ['staff']],
    ]);
  });

  it('is moved by an admin with a button, which names no other space in the group', async () => {
    const { say, press, nextIn, sentTo, taught } = await open();
    await say(ADMIN, '/help');
    const panel = await say(ADMIN, `/teach ${ON_CALL} | ${PHONE}`, { chat: WALLET });
    expect(await press(1, panel, 'Change who')).toContain("Only the bot's admins");
    await press(ADMIN, panel, 'Change who');
    expect(labelsOf(panel)).toEqual(['wallet', 'Another space…', 'Everyone', 'Leave it as it is']);
    await press(ADMIN, panel, 'Everyone');
    expect([panel.text, taught()]).toEqual([expect.stringContaining('Everyone will see'), [[PHONE, []]]]);

    await press(ADMIN, panel, 'Change who');
    await press(ADMIN, panel, 'Another space');
    await press(ADMIN, await nextIn(ADMIN, 'Who should see'), 'staff');
    expect(taught()).toEqual([[PHONE, ['staff']]]);
    expect(panel.text).toContain('another space');
    expect(JSON.stringify(sentTo(WALLET))).not.toContain('staff');
  });

  it("is not moved over another space's answer to that question", async () => {
    const { say, press, replyTo, taught } = await open();
    await say(ADMIN, `/teach ${MINIMUM} | Ten.`, { chat: WALLET });
    const panel = await say(ADMIN, `/teach ${MINIMUM} | None.`, { chat: STAFF });
    await press(ADMIN, panel, 'Change who');
    await press(ADMIN, panel, 'wallet');
    expect((await replyTo(panel)).text).toContain('Another curated answer');
    expect(taught()).toEqual([
      ['Ten.', ['wallet']],
      ['None.', ['staff']],
    ]);
  });
});

describe('an admin in private', () => {
  it('is asked who should see an answer, and nothing is served until then', async () => {
    const { say, press, taught } = await open();
    const [panel, other] = [
      await say(ADMIN, `/teach ${ON_CALL} | ${PHONE}`),
      await say(ADMIN, '/teach Why? | No.'),
    ];
    expect(labelsOf(panel)).toEqual(['cards', 'staff', 'wallet', 'Everyone', 'Cancel']);
    await press(ADMIN, other, 'Cancel');
    expect([other.text, labelsOf(other), taught()]).toEqual(['Nothing was added.', undefined, []]);
    await press(ADMIN, panel, 'staff');
    expect(panel.text).toMatch(/^From now on .*\nOnly .* staff /);
    expect(taught()).toEqual([[PHONE, ['staff']]]);
  });

  it('pages through many spaces, and cannot choose one that has been deleted', async () => {
    const { assistant, say, press, taught } = await open();
    await assistant.spaces.create(Array.from({ length: 120 }, (_, n) => `${'я'.repeat(29)}${100 + n}`));
    const panel = await say(ADMIN, '/teach Why? | No.');
    await assistant.spaces.delete('cards');
    expect(await press(ADMIN, panel, 'cards')).toContain('expired');
    await press(ADMIN, panel, 'More spaces');
    await press(ADMIN, panel, 'я120');
    expect(taught()).toEqual([['No.', [`${'я'.repeat(29)}120`]]]);
  });

  it('is refused a question with a secret before it is stored anywhere', async () => {
    const { say } = await open();
    const reply = await say(ADMIN, '/teach Why does sk-abcDEF1234567890abcDEF fail? | It has expired.');
    expect([reply.text, labelsOf(reply)]).toEqual([expect.stringContaining('holds a secret'), undefined]);
  });

  it('answers a gap and a notice in the space that they come from', async () => {
    const { say, press, nextIn, taught } = await open();
    await say(1, `/ask ${UNKNOWN}`, { chat: CARDS });
    await press(ADMIN, await say(ADMIN, '/gaps'), 'Answer');
    const confirmation = await say(ADMIN, 'Yes.', { replyTo: await nextIn(ADMIN, 'Reply to this message') });
    expect([confirmation.text, taught()]).toEqual([
      expect.stringContaining('of cards'),
      [['Yes.', ['cards']]],
    ]);

    await press(1, await say(1, `/ask ${UNKNOWN}`, { chat: CARDS }), '👎');
    await say(ADMIN, '/teach No.', { replyTo: await nextIn(ADMIN, 'Space: cards') });
    expect(taught()).toEqual([['No.', ['cards']]]);
  });
});

it('lists and forgets in a group only what that chat may see', async () => {
  const { assistant, say, nextIn, taught } = await open();
  const { id } = await assistant.teach(ON_CALL, PHONE, 'admin', ['staff']);
  await assistant.teach(MINIMUM, 'Ten.', 'admin', ['wallet']);
  await assistant.teach(MINIMUM, 'Fifty.', 'admin', ['cards']);
  expect((await say(ADMIN, '/taught')).text).toMatch(/\[staff\].*\[wallet\].*\[cards\]/s);
  await say(ADMIN, '/taught', { chat: WALLET });
  expect((await nextIn(ADMIN)).text).toMatch(/^\w+ What is the minimum withdrawal\? \[wallet\]\n→ Ten\.$/);

  for (const named of [id, ON_CALL]) {
    expect((await say(ADMIN, `/forget ${named}`, { chat: WALLET })).text).toContain('No curated answer');
  }
  expect((await say(ADMIN, `/forget ${MINIMUM}`)).text).toMatch(/^Several spaces.*Ten.*Fifty/s);
  await say(ADMIN, `/forget ${MINIMUM}`, { chat: CARDS });
  await say(ADMIN, `/forget ${ON_CALL}`);
  expect(taught()).toEqual([['Ten.', ['wallet']]]);
});

it('says nothing of audiences on a bot without spaces', async () => {
  const { say, members, replyTo } = await openBot();
  const [taught, added] = [
    await say(ADMIN, '/teach Why? | No.'),
    await replyTo(members.upload(ADMIN, 'a.md', 'Owls.')),
  ];
  expect(taught.text).toMatch(/^From now on that is my answer to: Why\? \(to undo: \/forget \w+\)$/);
  expect(added.text).toBe('Added a.md.');
  expect([...(labelsOf(taught) ?? []), ...(labelsOf(added) ?? [])]).not.toContain('Change who sees it');
});
