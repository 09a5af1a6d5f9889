import { expect, it, onTestFinished, vi } from 'vitest';
import { GROUP, openBot } from '../../../rigs/bot.js';
import { blocks, E12, PRINTER } from '../../../rigs/troubleshooting.js';

const inGroup = { chat: GROUP };

async function open(options = {}) {
  const world = await openBot(options, { files: PRINTER });
  const asked: string[] = [];
  world.assistant.on('answered', ({ question }) => asked.push(question!.text));
  return { ...world, asked };
}

it.each(['@askonce_bot any idea? see above', '/ask', '@askonce_bot ^', '@askonce_bot см. выше'])(
  "takes %j for the member's own last messages in that place",
  async (call) => {
    const { members, say, asked } = await open();
    members.say(1, 'hi all', inGroup);
    members.say(1, 'nothing comes out', inGroup);
    members.say(2, 'mine shows E12', inGroup);
    members.say(1, 'wrong topic', { ...inGroup, topic: 5 });
    members.say(1, 'it says error E40', inGroup);
    expect((await say(1, call, inGroup)).text).toContain('paper jam');
    expect(asked).toEqual(['nothing comes out\nit says error E40']);
  },
);

it('lets the follow-up call say what a longer message takes from them, with secrets masked', async () => {
  const { members, say, gemini, asked } = await open();
  gemini.script = ({ task }) =>
    task === 'follow-up' ? '{"question": "What does error E40 mean?", "intent": "problem"}' : undefined;
  members.say(1, 'error E40, and my password: hunter2-Xq9zz', inGroup);
  await say(1, '/ask could you translate the error above into plain words?', inGroup);
  expect(blocks(gemini.calls[0]!, 'member')).toEqual([expect.stringMatching(/^error E40.*\[secret\]$/)]);
  expect(asked).toEqual(['What does error E40 mean?']);
});

it('leaves them out of a question that stands alone', async () => {
  const { members, say, gemini } = await open();
  members.say(1, 'my cat is ill', inGroup);
  await say(1, '/ask What does error E40 mean?', inGroup);
  expect(JSON.stringify(gemini.calls)).not.toContain('cat is ill');
});

it('forgets them after ten minutes', async () => {
  const { members, say } = await open();
  members.say(1, 'it says error E40', inGroup);
  await say(2, '/help', inGroup);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 11 * 60_000, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  expect((await say(1, '/ask', inGroup)).text).toContain('empty');
});

it('takes the call for complete, so that words after it do not take its place', async () => {
  const { members, nextIn, asked } = await open();
  for (const text of ['it says error E40', '@askonce_bot see above', 'any idea?']) {
    members.say(1, text, inGroup);
  }
  await nextIn(GROUP);
  expect(asked).toEqual(['it says error E40']);
});

it('does not answer those messages again unasked', { tags: 'slow' }, async () => {
  const { members, say, asked, replyTo } = await open({ autoAnswerChats: [GROUP], autoAnswerDelay: 3 });
  members.say(1, 'nothing comes out', inGroup);
  members.say(1, 'What does error E40 mean?', inGroup);
  await say(1, '@askonce_bot any idea? see above', inGroup);
  // Its delay ends after that of the first.
  await replyTo(members.say(2, E12, inGroup));
  expect(asked).toEqual(['nothing comes out\nWhat does error E40 mean?', E12]);
});
