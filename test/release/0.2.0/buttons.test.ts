// Sent messages keep their buttons, so each test presses the very data that the release put there.
import { describe, expect, it } from 'vitest';
import { UNKNOWN } from '../../rigs/assistant.js';
import { ADMIN, SUPPORT } from '../../rigs/bot.js';
import { SECOND_ADMIN } from './community.js';
import { upgrade, WHOLE } from './upgrade.js';

describe.each(WHOLE)('with %s', { tags: 'slow' }, (_, stored) => {
  const start = async () => (await upgrade(stored)).start();

  it('the buttons of answers, tickets and offers work', async () => {
    const { press, sent, nextIn, ask, telegram } = await start();
    expect(await press(1, sent('upvoted'), '👍')).toContain('already voted');
    expect(await press(2, sent('upvoted'), '👎')).toContain('Thank you');
    expect(await press(2, sent('humanOffer'), 'Ask a human')).toContain('Only the person who asked');
    expect(await press(5, sent('humanOffer'), 'Ask a human')).toContain('passed your question on');
    await nextIn(SUPPORT, 'How do I close my account?');

    expect(await press(ADMIN, sent('keepOffer'), 'Keep')).toBe('Kept.');
    expect(await ask('Where do penguins park?')).toMatchObject({ text: 'Behind the aquarium.' });
    expect(await press(ADMIN, sent('receipt'), 'Keep')).toBe('Kept.');
    expect(await ask(UNKNOWN)).toMatchObject({ kind: 'curated', text: 'Only on Sundays.' });
    expect(await press(ADMIN, sent('receipt'), 'Undo')).toContain('Taken back');
    expect(telegram.called('deleteMessage')).toMatchObject([{ chat_id: 13 }]);
    expect(await ask(UNKNOWN)).toMatchObject({ kind: 'not-found' });

    expect(await press(ADMIN, sent('tickets'), 'Show 1')).toContain('in the support chat');
    expect(await press(ADMIN, sent('closedTicket'), 'Close')).toBe('There is no open request.');
    expect(await press(ADMIN, sent('ticket'), 'Close')).toBe('This request is closed.');
    await nextIn(13, 'This request is closed.');
  });

  it("the buttons of the admins' lists, notices and set-up work", async () => {
    const { press, sent, nextIn, json, say } = await start();
    expect(await press(SECOND_ADMIN, sent('gaps'), 'Dismiss')).toContain('Dismissed');
    expect(await press(ADMIN, sent('notice'), 'Keep')).toBe('Kept.');
    expect((await json('/dashboard/data')).flagged).toEqual([]);
    expect(await press(ADMIN, sent('notice'), 'Forget')).toContain('Is there a student discount?');
    expect(await press(SECOND_ADMIN, sent('gaps'), 'Answer: Can llamas')).toContain('Reply to my message');

    expect(await press(SECOND_ADMIN, sent('postOffer'), 'Add')).toBe('Reading it…');
    await nextIn(SECOND_ADMIN, 'is a source.');
    expect((await json('/search', { query: 'canteen waffles' })).results[0].text).toContain('waffles');
    expect(await press(SECOND_ADMIN, sent('postOffer'), 'Cancel')).toBe('This button has expired.');

    // A press replaces its panel, so the others are pressed on copies.
    const [offer, setup] = [{ ...sent('groupOffer') }, { ...sent('setup') }];
    expect(await press(ADMIN, offer, 'Allow')).toContain('"Group 1004"');
    expect(await press(ADMIN, setup, 'Remove Group 1001')).toContain('no longer an allowed group');
    expect(await press(ADMIN, setup, 'Have no support chat')).toBe('There is no support chat now.');
    expect(await press(ADMIN, offer, 'support chat')).toContain('now come to "Group 1004"');
    expect(await press(ADMIN, setup, 'Open to everyone')).toBe('I am now open to everyone.');
    expect(await press(ADMIN, sent('admins'), 'Add an admin')).toBe('Here is the link.');
    expect(await press(ADMIN, sent('admins'), 'Remove Member 8')).toBe('Member 8 is no longer an admin.');
    expect((await say(SECOND_ADMIN, '/sources')).text).toContain("Only the bot's admins");
  });
});
