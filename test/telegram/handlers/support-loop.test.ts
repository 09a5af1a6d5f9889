import { describe, expect, it } from 'vitest';
import { Refusal } from '../../fakes/telegram.js';
import { REFUND, RESET, RESET_AGAIN, UNKNOWN, UNKNOWN_AGAIN } from '../../rigs/assistant.js';
import { ADMIN, GROUP, openBot, openSupport, SUPPORT } from '../../rigs/bot.js';
import { writeFiles } from '../../rigs/scope.js';

describe('escalation', () => {
  it("closes the loop: not found, a human answers, it is kept, and another member's paraphrase gets it", async () => {
    const { members, say, press, replyTo, telegram } = await openSupport();
    const question = members.say(1, `/ask ${UNKNOWN}`, { chat: GROUP, topic: 3 });
    const notFound = await replyTo(question);
    expect((await say(ADMIN, '/gaps')).text).toBe(`1× ${UNKNOWN}`);

    expect(await press(1, notFound, 'Ask a human')).toContain('passed your question on');
    const ticket = telegram.sent.at(-1)!;
    expect(ticket).toMatchObject({ chat: { id: SUPPORT }, text: expect.stringContaining(UNKNOWN) });

    const taught = 'Only on *Tuesdays* <b>after</b> 5_pm & never_before.';
    const receipt = await say(ADMIN, taught, { chat: SUPPORT, replyTo: ticket });
    expect(await replyTo(question, 2)).toMatchObject({
      text: `An admin answers:\n${taught}`,
      message_thread_id: 3,
    });
    expect(await press(ADMIN, receipt, 'Keep')).toBe('Kept.');

    expect((await say(2, UNKNOWN_AGAIN)).text).toBe(taught);
    expect((await say(ADMIN, '/gaps')).text).toContain('no open gaps');
  });

  it(
    'is for the asker, once, with secrets masked; and only admins answer and keep',
    { tags: 'slow' },
    async () => {
      const { members, say, press, replyTo, telegram } = await openSupport();
      const notFound = await say(1, `/ask ${UNKNOWN} sk-abcDEF1234567890abcDEF`, { chat: GROUP });
      expect(await press(2, notFound, 'Ask a human')).toContain('Only the person who asked');
      await press(1, notFound, 'Ask a human');
      expect(await press(1, notFound, 'Ask a human')).toContain('already');
      const [ticket, ...more] = telegram.sent.filter(({ chat }) => chat.id === SUPPORT);
      expect([ticket!.text.includes('[secret]'), more]).toEqual([true, []]);
      expect((await say(3, 'Yes.', { chat: SUPPORT, replyTo: ticket })).text).toContain(
        "Only the bot's admins",
      );
      const reply = members.say(ADMIN, 'No.', { chat: SUPPORT, replyTo: ticket });
      members.edit(reply, 'No.');
      const receipt = await replyTo(reply);
      await say(ADMIN, '/tickets', { chat: SUPPORT });
      expect(telegram.sent.filter(({ text }) => text.startsWith('An admin answers'))).toHaveLength(1);
      expect(await press(3, receipt, 'Keep')).toContain("Only the bot's admins");
      expect((await say(ADMIN, '/taught')).text).toContain('no curated answers');
    },
  );

  it('tells the admin when the asker cannot be reached', async () => {
    const { say, press, telegram } = await openSupport();
    await press(1, await say(1, UNKNOWN), 'Ask a human');
    telegram.closed.set(1, new Refusal(403, 'Forbidden: bot was blocked by the user'));
    expect((await say(ADMIN, 'No.', { chat: SUPPORT, replyTo: telegram.sent.at(-1) })).text).toContain(
      'could not deliver',
    );
  });

  it('offers no human without a support chat', async () => {
    const { reply_markup } = await (await openBot()).say(1, UNKNOWN);
    expect(reply_markup!.inline_keyboard.flat().map(({ text }) => text)).toEqual(['👍', '👎']);
  });
});

describe('votes', () => {
  it("unlinks a paraphrase for good on the asker's 👎, and answers afresh", async () => {
    const { members, say, press, replyTo, assistant } = await openBot();
    await say(1, RESET);
    const question = members.say(2, RESET_AGAIN);
    expect(await press(2, await replyTo(question), '👎')).toContain('afresh');
    expect((await replyTo(question, 2)).text).toContain('open Settings');
    await assistant.clearCache();
    await assistant.ask(RESET);
    expect((await assistant.answer(RESET_AGAIN)).matched).toBeUndefined();
  });

  it("evicts another answer on the asker's 👎, and records it", async () => {
    const { say, press, gemini } = await openBot();
    await press(1, await say(1, REFUND), '👎');
    gemini.take();
    await say(2, REFUND);
    expect(gemini.take()).toEqual(['generate']);
    expect((await say(ADMIN, '/gaps')).text).toBe(`1× ${REFUND} (👎 1)`);
  });

  it('cannot run up the bill', async () => {
    const { say, press, gemini } = await openBot();
    const answer = await say(1, `/ask ${REFUND}`, { chat: GROUP });
    gemini.take();
    expect(await press(2, answer, '👎')).toContain('Thank you');
    expect(await press(1, answer, '👍')).toContain('Thank you');
    expect(await press(1, answer, '👎')).toContain('already voted');
    await say(3, REFUND);
    expect(gemini.take()).toEqual([]);
    for (const user of [4, 5, 6]) await press(user, await say(user, REFUND), '👎');
    expect(gemini.take()).toEqual(['generate']);
  });

  it("takes no forged button, nor another chat's", async () => {
    const { say, press } = await openBot();
    const [ours, theirs] = [await say(1, REFUND), await say(2, REFUND)];
    expect(await press(1, ours, '', 'askonce:down:0000')).toContain('expired');
    expect(await press(1, { ...theirs, chat: ours.chat }, '👎')).toContain('expired');
  });
});

describe('admins', () => {
  it("teach in reply to the bot's wrong answer, ahead of the cache, until they /forget", async () => {
    const { say, assistant } = await openBot();
    const wrong = await say(1, `/ask ${RESET}`, { chat: GROUP });
    await say(2, RESET_AGAIN);
    await say(ADMIN, '/teach Call us.', { chat: GROUP, replyTo: wrong });
    await assistant.clearCache('response');
    expect([(await say(3, RESET)).text, (await say(4, RESET_AGAIN)).text]).toEqual(['Call us.', 'Call us.']);
    const [id] = (await say(ADMIN, '/taught')).text.split(' ');
    expect((await say(ADMIN, `/forget ${id}`)).text).toContain(RESET);
    expect((await say(5, RESET_AGAIN)).text).toContain('open Settings');
  });

  it(
    "teach in reply to a member's question, or with the question in the command",
    { tags: 'slow' },
    async () => {
      const { members, say } = await openBot();
      await say(ADMIN, '/teach They do.', { chat: GROUP, replyTo: members.say(1, UNKNOWN, { chat: GROUP }) });
      await say(ADMIN, '/teach Are you open? | Always | mostly.');
      expect((await say(ADMIN, '/teach no question')).text).toContain('Reply to a question');
      expect([(await say(2, UNKNOWN)).text, (await say(3, 'are you open')).text]).toEqual([
        'They do.',
        'Always | mostly.',
      ]);
    },
  );

  it(
    'see similar gaps grouped, the most asked first, until the documents answer them',
    { tags: 'slow' },
    async () => {
      const { say, docs } = await openBot();
      for (const [user, question] of [
        'Where are walruses bred?',
        UNKNOWN,
        UNKNOWN,
        UNKNOWN_AGAIN,
      ].entries()) {
        await say(user + 1, question);
      }
      expect((await say(ADMIN, '/gaps')).text).toBe(
        `3× ${UNKNOWN}\n    also: ${UNKNOWN_AGAIN}\n1× Where are walruses bred?`,
      );
      writeFiles(docs, { 'walrus.md': '# Walruses\n\nWalruses are bred in the north.' });
      await say(ADMIN, '/sync');
      await expect.poll(async () => (await say(ADMIN, '/sources')).text).toContain('documents: 4');
      await say(5, 'Where are walruses bred?');
      expect((await say(ADMIN, '/gaps')).text).not.toContain('walruses');
    },
  );

  it('add, replace and remove a document by sending it', { tags: 'slow' }, async () => {
    const { members, say, replyTo } = await openBot();
    const upload = async (...file: [string, string, number?]) =>
      (await replyTo(members.upload(ADMIN, ...file))).text;
    expect(await upload('../zoo.md', '# Zebras\n\nZebras juggle pineapples daily.')).toBe('Added zoo.md.');
    expect((await say(1, UNKNOWN)).text).toContain('daily');
    expect(await upload('zoo.md', '# Zebras\n\nZebras juggle pineapples weekly.')).toBe('Replaced zoo.md.');
    expect(await upload('zoo.pdf', 'not a PDF')).toMatch(/I skipped zoo.pdf: .+/);
    expect(await upload('zoo.md', 'x', 21 * 2 ** 20)).toContain('20 MB');
    expect((await say(2, UNKNOWN)).text).toContain('weekly');
    expect((await say(ADMIN, '/sources')).text).toContain('• zoo.md');
    await say(ADMIN, '/remove zoo.md');
    expect((await say(3, UNKNOWN)).text).toContain('could not find');
  });

  it('clear the cache', async () => {
    const { say, gemini } = await openBot();
    await say(1, REFUND);
    expect((await say(ADMIN, '/clearcache')).text).toContain('cleared');
    gemini.take();
    await say(2, REFUND);
    expect(gemini.take()).toContain('generate');
  });

  it.each([[[ADMIN]], [[]]])('are only those in ADMIN_USER_IDS=%j', async (adminUserIds) => {
    const { members, say, replyTo, assistant } = await openBot({ adminUserIds });
    for (const [n, command] of [
      'teach a | b',
      'taught',
      'forget x',
      'gaps',
      'sources',
      'sync',
      'remove x',
      'clearcache',
    ].entries()) {
      expect((await say(10 + n, `/${command}`)).text).toContain("Only the bot's admins");
    }
    await replyTo(members.upload(1, 'zoo.md', '# Zebras'));
    expect([assistant.sources().length, assistant.curatedAnswers().length]).toEqual([1, 0]);
  });
});
