import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { pngOf } from '../../fakes/media.js';
import { htmlPage, startSite } from '../../fakes/site.js';
import type { Message } from '../../fakes/telegram.js';
import { DOCS, REFUND, RESET, RESET_AGAIN, UNKNOWN } from '../../rigs/assistant.js';
import { ADMIN, GROUP, openTelegram, SUPPORT } from '../../rigs/bot.js';
import { runCli, startService } from '../../rigs/cli.js';
import { freePort } from '../../rigs/ports.js';
import { RedisServer } from '../../rigs/redis-server.js';
import { closing, tempFolder, writeFiles } from '../../rigs/scope.js';
import { openGemini } from '../fixture.js';

export const REFUND_AGAIN = 'How much time does a refund need?';
export const SAME_QUESTIONS = [
  [RESET, 'reset'],
  [RESET_AGAIN, 'reset'],
  [REFUND, 'refund'],
  [REFUND_AGAIN, 'refund'],
] as const;
export const [SECOND_ADMIN, OLD_GROUP, SUPERGROUP, OFFERED_GROUP, QUIET_TOPIC] = [8, -500, -1003, -1004, 9];
export const CHANNEL = { id: -1001234567890, type: 'channel', title: 'Acme News' };
export const APP_FILES = {
  'account.md': DOCS['account.md'],
  'billing.md': DOCS['billing.md'],
  'internal/salaries.md': '# Salaries\n\nThe director earns a fortune.\n',
};
export const SETTINGS = {
  embeddingDimensions: 256,
  allowGroupMembers: true,
  autoAnswerDelay: 0,
  dailyBudgetUsd: 5,
};

const plans = (from: number, to: number) =>
  Array.from({ length: to - from }, (_, at) => `plan-${from + at}.md`);
const pagesOf = (names: string[]) => Object.fromEntries(names.map((name) => [name, `Notes on ${name}.`]));

/**
 * An operator sets a bot up and a community uses it, through the commands and the bot of `program` alone. Release
 * 0.2.0 wrote its fixture this way, so the steps must stay as they are. The documents are put into `docs`.
 */
export async function runCommunity(docs: string, program?: string) {
  const redis = closing(await RedisServer.start());
  const chat = await openTelegram();
  const { telegram, members, say, press, nextIn, replyTo } = chat;
  const [app, sdk, faq] = ['app', 'sdk', 'faq'].map((name) => join(docs, name)) as [string, string, string];
  const settings = {
    ...(await openGemini({ groups: SAME_QUESTIONS })).settings,
    ...chat.settings,
    ...SETTINGS,
    adminUserIds: undefined,
    dataDir: tempFolder(),
    redisUrl: redis.url,
    knowledgeStore: 'redis' as const,
  };
  // With nothing on PATH, the model reads the picture whether or not Tesseract is installed.
  const launch = { program, env: { PATH: tempFolder() } };
  const run = async (...args: string[]) => {
    const { code, stdout, stderr } = await runCli(args, settings, launch);
    expect(code, stderr).toBe(0);
    return stdout;
  };

  writeFiles(app, APP_FILES);
  writeFiles(sdk, { 'sdk.md': DOCS['sdk.md'], 'sign.png': pngOf('The workshop opens at nine.') });
  writeFiles(faq, pagesOf(plans(0, 10)));
  const site = closing(await startSite({ '/': htmlPage('Roadmap') }));
  await run('ingest', app, '--tag', 'product=app', '--exclude', 'internal/');
  await run('ingest', sdk, '--tag', 'product=sdk', '--no-archives', '--ocr');
  await run('ingest', faq, site.origin);
  // A site that stayed would have later tests crawl a port that is no longer theirs.
  await run('remove', site.origin);
  for (const name of plans(0, 6)) rmSync(join(faq, name));
  writeFiles(faq, pagesOf(plans(10, 11)));

  const [pairing] = /pair-\S+/.exec(await run('pair'))!;
  const port = await freePort();
  const service = await startService({ ...settings, port, webhookUrl: `http://127.0.0.1:${port}` }, launch);
  await service.json('/metrics/reset', {});
  await service.json('/cache/clear', { stage: 'rerank' });

  await say(ADMIN, `/start ${pairing}`);
  const offerIn = (group: number) => (members.addBot(ADMIN, group), nextIn(group, 'Shall I answer'));
  await press(ADMIN, await offerIn(GROUP), 'Allow');
  await press(ADMIN, await offerIn(OLD_GROUP), 'Allow');
  await press(ADMIN, await offerIn(SUPPORT), 'support chat');
  telegram.chats.set(SUPERGROUP, { id: SUPERGROUP, type: 'supergroup' });
  members.say(ADMIN, '', { chat: OLD_GROUP, fields: { migrate_to_chat_id: SUPERGROUP } });
  const groupOffer = await offerIn(OFFERED_GROUP);
  const invitation = await say(ADMIN, '/addadmin');
  await say(SECOND_ADMIN, `/start ${/invite-\w+/.exec(invitation.text)![0]}`);
  const openInvitation = await say(SECOND_ADMIN, '/addadmin');
  await press(SECOND_ADMIN, await say(SECOND_ADMIN, '/setup'), 'Close to strangers');
  await say(ADMIN, '/auto on', { chat: GROUP });
  await say(ADMIN, '/auto off', { chat: GROUP, topic: QUIET_TOPIC });

  await replyTo(members.upload(ADMIN, 'holidays.md', '# Holidays\n\nWe are closed on public holidays.'));
  const forward = (id: number, text: string) =>
    say(SECOND_ADMIN, text, {
      fields: { forward_origin: { type: 'channel', chat: CHANNEL, message_id: id, date: 1_790_000_000 } },
    });
  await press(SECOND_ADMIN, await forward(1, 'The harbour office moves to Lisbon.'), 'Add');
  await nextIn(SECOND_ADMIN, 'is a source.');
  const postOffer = await forward(2, 'The canteen now serves waffles.');

  const upvoted = await say(1, REFUND);
  await press(1, upvoted, '👍');
  await say(2, REFUND_AGAIN);
  await say(3, RESET);
  await press(4, await say(4, RESET_AGAIN), '👎');
  await expect.poll(() => chat.sentTo(4)).toHaveLength(2);
  await press(5, await say(5, 'How do I close my account?'), '👎');
  const humanOffer = await nextIn(5, 'Shall I pass this on');
  members.say(6, 'How do I verify');
  await expect.poll(() => telegram.pending).toEqual([]);
  await say(6, 'webhook signatures?');
  await say(10, 'When does a refund reach my card?', { chat: GROUP });

  await say(ADMIN, '/teach Is there a student discount? | Yes, students pay half.');
  await press(11, await say(11, 'Is there a student discount?'), '👎');
  const notice = await nextIn(ADMIN, 'A member gave this curated answer');
  await nextIn(SECOND_ADMIN, 'A member gave this curated answer');
  await expect.poll(() => chat.sentTo(11)).toHaveLength(2);
  const terms = { question: 'What are the full terms?', answer: 'Be kind to others. '.repeat(250) };
  await service.json('/dashboard/curated/add', terms);
  await replyTo(members.say(12, terms.question));
  await expect.poll(() => chat.sentTo(12)).toHaveLength(2);

  const handOver = async (user: number, question: string) => {
    await press(user, await say(user, question), 'Ask a human');
    return nextIn(SUPPORT, question);
  };
  const ticket = await handOver(13, UNKNOWN);
  const receipt = await say(ADMIN, 'Only on Sundays.', { chat: SUPPORT, replyTo: ticket });
  const closedTicket = await handOver(14, 'Can llamas pilot submarines?');
  const album = { chat: SUPPORT, replyTo: closedTicket, fields: { media_group_id: 'album' } };
  members.send(SECOND_ADMIN, 'photo', pngOf('A llama.'), '// For us alone.', album);
  await press(SECOND_ADMIN, closedTicket, 'Close');
  await nextIn(14, 'closed');

  const answerByHand = (question: string, answer: string) => {
    const asked = members.say(15, question, { chat: GROUP });
    members.say(ADMIN, answer, { chat: GROUP, replyTo: asked });
    return nextIn(SUPPORT, answer);
  };
  await press(ADMIN, await answerByHand('Who feeds the otters?', 'Mara feeds them.'), 'Keep');
  await nextIn(SUPPORT, 'From now on');
  const keepOffer = await answerByHand('Where do penguins park?', 'Behind the aquarium.');

  await say(16, 'Which volcano sells umbrellas?');
  const gaps = await say(SECOND_ADMIN, '/gaps');
  await press(SECOND_ADMIN, gaps, 'Answer: Which volcano');
  const gapPrompt = await nextIn(SECOND_ADMIN, 'Reply to this message with the answer');
  const [tickets, admins] = [await say(ADMIN, '/tickets'), await say(ADMIN, '/admins')];
  const setup = await say(SECOND_ADMIN, '/setup');

  const stats: unknown = await service.json('/stats');
  expect((await service.stop('SIGTERM')).code).toBe(0);
  const named: Record<string, Message> = {
    ...{ groupOffer, openInvitation, postOffer, upvoted, humanOffer, notice, ticket, receipt, closedTicket },
    ...{ keepOffer, gaps, gapPrompt, tickets, admins, setup },
  };
  return { redis, telegram, named, stats, dataDir: settings.dataDir, exported: await run('export') };
}
