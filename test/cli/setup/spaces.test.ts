import { expect, it } from 'vitest';
import { FakeGemini } from '../../fakes/gemini.js';
import { TOKEN } from '../../fakes/telegram.js';
import { DOCS, REFUND } from '../../rigs/assistant.js';
import { openTelegram } from '../../rigs/bot.js';
import { runCli, spawnCli } from '../../rigs/cli.js';
import { closing, tempFolder } from '../../rigs/scope.js';
import { CARDS, MINIMUM, SAFE, SPACE_DOCS, STAFF, WALLET } from '../../rigs/spaces.js';

const [OWNER, HOLDER, BOTH, CLERK, STRANGER] = [1, 2, 3, 4, 5];
const PHONE = 'What is the phone number of the night manager?';

it('runs two products and a staff room from init onward, with no editor', { tags: 'slow' }, async () => {
  const gemini = closing(await new FakeGemini().listen());
  const { telegram, members, say, press, walk, replyTo, sentTo } = await openTelegram();
  telegram.usualStatus = 'left';
  for (const member of [
    [WALLET, HOLDER],
    [WALLET, BOTH],
    [CARDS, BOTH],
    [STAFF, CLERK],
  ]) {
    telegram.statuses.set(member.join(':'), 'member');
  }
  const services = { geminiBaseUrl: gemini.url, telegramApiRoot: telegram.url };
  const [cwd, playbook] = [tempFolder(), tempFolder(SPACE_DOCS.staff)];
  const input = [TOKEN, 'AQ.key', `${tempFolder(DOCS)},${playbook}`, ''].join('\n');
  const { stdout } = await runCli(['init'], services, { cwd, input });
  spawnCli(['start'], { ...services, port: 0 }, { cwd });
  await say(OWNER, `/start ${/\?start=(\S+)/.exec(stdout)![1]}`);

  await replyTo(members.say(OWNER, '/sync'), 2);
  await walk(OWNER, await say(OWNER, '/space staff'), 'Sources', playbook.slice(-6));
  await say(OWNER, '/space wallet', { chat: WALLET });
  await say(OWNER, '/space cards', { chat: CARDS });
  await say(OWNER, '/space staff wallet', { chat: STAFF });
  for (const [space, text] of [
    ['wallet', SPACE_DOCS.wallet['wallet.md']],
    ['cards', SPACE_DOCS.cards['cards.md']],
  ] as const) {
    await walk(OWNER, await replyTo(members.upload(OWNER, 'limits.md', text)), space);
  }
  await say(OWNER, `/teach ${PHONE} | Ring the badger line.`, { chat: STAFF });

  const facts = /10 coins|50 euros|5 business days|otter|badger/g;
  const learnt = async (user: number, chat: number) => {
    const found = [];
    for (const question of [SAFE, PHONE, MINIMUM, REFUND]) {
      found.push(...((await say(user, `/ask ${question}`, { chat })).text.match(facts) ?? []));
    }
    return found;
  };
  // The staff ask first, so that their answers are in the cache when the others do.
  const all = ['otter', 'badger', '10 coins', '5 business days'];
  expect(await Promise.all([learnt(CLERK, STAFF), learnt(CLERK, CLERK)])).toEqual([all, all]);
  const requests: unknown[] = [];
  gemini.script = (request) => void requests.push(request);
  members.say(STRANGER, REFUND);
  expect(await Promise.all([learnt(HOLDER, WALLET), learnt(BOTH, CARDS), learnt(HOLDER, HOLDER)])).toEqual([
    ['10 coins', '5 business days'],
    ['50 euros', '5 business days'],
    ['10 coins', '5 business days'],
  ]);

  const question = members.say(BOTH, MINIMUM);
  await press(BOTH, await replyTo(question), 'cards');
  expect((await replyTo(question, 2)).text.match(facts)).toEqual(['50 euros']);
  expect(requests).not.toEqual([]);
  const seen = [WALLET, CARDS, HOLDER, BOTH].flatMap(sentTo);
  expect(JSON.stringify([seen, requests])).not.toMatch(/otter|badger|playbook|staff/i);
  expect(sentTo(STRANGER)).toEqual([]);
});
