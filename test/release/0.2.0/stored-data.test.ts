import { describe, expect, it } from 'vitest';
import { pngOf } from '../../fakes/media.js';
import { REFUND, RESET, RESET_AGAIN } from '../../rigs/assistant.js';
import { ADMIN, GROUP, SUPPORT } from '../../rigs/bot.js';
import { tempFolder } from '../../rigs/scope.js';
import {
  APP_FILES,
  CHANNEL,
  OFFERED_GROUP,
  QUIET_TOPIC,
  REFUND_AGAIN,
  SECOND_ADMIN,
  SUPERGROUP,
} from './community.js';
import { released, upgrade, WHOLE, type Stored } from './upgrade.js';

const exported = released('export.json');
const DISCOUNT = 'Is there a student discount?';
const APP = '/tmp/acme-docs/app';
const SOURCES = [
  { name: APP, tags: { product: 'app' }, documents: 2, passages: 3 },
  { name: '/tmp/acme-docs/faq', documents: 11 },
  { name: '/tmp/acme-docs/sdk', tags: { product: 'sdk' }, documents: 2, passages: 3 },
  { name: `Acme News (${CHANNEL.id})`, documents: 1 },
  { name: 'uploads', documents: 1 },
];
const slow = { tags: 'slow' };

describe.each([...WHOLE, ['the export', { imported: true }] as [string, Stored]])('%s', (_, stored) => {
  it('gives back every record, upload, logged question and daily count', async () => {
    const { records, uploads, activity } = await (await upgrade(stored)).json('export');
    expect({ records, uploads }).toEqual({ records: exported.records, uploads: exported.uploads });
    expect(activity.log).toEqual(exported.activity.log);
    expect(activity.days).toEqual(expect.arrayContaining(exported.activity.days));
  });

  it('keeps the admins, the allowed groups, the closed door and the /auto choices', slow, async () => {
    const { say, members, telegram, sentTo, stop } = await (await upgrade(stored)).start();
    members.say(20, `/ask ${REFUND}`, { chat: OFFERED_GROUP });
    expect((await say(ADMIN, '/admins')).text).toContain('• Member 7\n• Member 8');
    expect((await say(SECOND_ADMIN, '/setup')).text).toMatch(
      /I am closed[^]*• Group 1001\n• Group 500\n\nSupport chat: Group 2002/,
    );
    expect((await say(21, '/id', { chat: SUPERGROUP })).text).toContain(String(SUPERGROUP));
    expect((await say(22, DISCOUNT, { chat: GROUP })).text).toBe('Yes, students pay half.');
    expect((await say(ADMIN, '/auto', { chat: GROUP, topic: QUIET_TOPIC })).text).toContain(
      'only when I am called',
    );
    await expect.poll(() => telegram.pending).toEqual([]);
    await stop('SIGTERM');
    expect(sentTo(OFFERED_GROUP)).toEqual([]);
  });

  it('keeps the open ticket, the channel and all that the dashboard shows', slow, async () => {
    const { say, sent, nextIn, json, telegram } = await (await upgrade(stored)).start();
    expect(await json('/dashboard/data')).toMatchObject({
      period: { questions: 14, answered: 10, reused: 4, votes: { up: 1, down: 3 } },
      curated: { length: 3 },
      flagged: [{ question: DISCOUNT, reasons: ['downvoted'] }],
      openGaps: 5,
    });
    expect((await json('/dashboard/questions?search=refund+take')).questions).toContainEqual(
      expect.objectContaining({ question: REFUND, outcome: 'generated', votes: { up: 1, down: 0 } }),
    );

    expect((await say(ADMIN, '/tickets')).text).toMatch(/^Open tickets: 1\n1\. Do zebras .*answered\)$/);
    await say(ADMIN, 'And on Mondays.', { chat: SUPPORT, replyTo: sent('ticket') });
    await nextIn(13, 'And on Mondays.');

    const post = { chat: CHANNEL, message_id: 3, date: 1_790_000_100, text: 'The lighthouse is repainted.' };
    telegram.push({ channel_post: post });
    const best = async (query: string) => (await json('/search', { query })).results[0]?.text;
    await expect.poll(() => best('lighthouse repainted')).toBe(post.text);
    expect(await best('harbour office')).toBe('The harbour office moves to Lisbon.');
    expect(await best('public holidays')).toBe('We are closed on public holidays.');
  });

  it('keeps the unlinked pair apart', slow, async () => {
    const { run, json } = await upgrade(stored);
    if (stored.imported) await run(['ingest', tempFolder(APP_FILES)]);
    await run(['cache', 'clear']);
    const secondAnswer = async (first: string, second: string) => {
      await run(['ask', first]);
      return json('ask', second, '--json');
    };
    expect(await secondAnswer(REFUND, REFUND_AGAIN)).toMatchObject({ cache: 'paraphrase' });
    expect(await secondAnswer(RESET, RESET_AGAIN)).toMatchObject({ kind: 'generated', cache: 'none' });
  });
});

describe.each(WHOLE)('%s', (_, stored) => {
  it('keeps the counters, and the documents with their tags and vectors', async () => {
    const { json, gemini } = await upgrade(stored);
    const { questions, hits, stages, tokens, dollars, ingest, medianMs, hours } = released('stats.json');
    const counted = { questions, hits, stages, tokens, dollars, ingest, medianMs, hours };
    expect(await json('stats', '--json')).toMatchObject(counted);
    expect(await json('sources', '--json')).toMatchObject({ sources: SOURCES });
    // No passage has this word, so whatever is found is found by its vector.
    expect((await json('search', 'xylophone', '-k', '100', '--json')).results).toHaveLength(19);
    expect(gemini.calls.flatMap(({ texts }) => texts)).toEqual([expect.stringContaining('xylophone')]);
  });

  it("keeps a source's exclusions", async () => {
    const { run } = await upgrade(stored);
    // The folder is not here, and one that takes its place in DOCS_PATH inherits what was chosen for it.
    await run(['ingest', tempFolder({ 'other.md': 'Other words.' })], { docsPath: APP });
    const moved = tempFolder(APP_FILES);
    await run(['ingest', moved], { docsPath: moved });
    expect(JSON.parse(await run(['sources', '--json'])).sources).toContainEqual(
      expect.objectContaining({ name: moved, tags: { product: 'app' }, documents: 2 }),
    );
    expect(await run(['search', 'director salaries fortune', '-k', '100'])).not.toContain('fortune');
  });

  it('does not pay again to read a picture', async () => {
    const { run, json, gemini } = await upgrade(stored);
    const folder = tempFolder({ 'copy.png': pngOf('The workshop opens at nine.') });
    expect(JSON.parse(await run(['ingest', folder, '--ocr', '--json']))).toMatchObject({ added: 1 });
    expect((await json('search', 'workshop', '--json')).results).toContainEqual(
      expect.objectContaining({ path: 'copy.png' }),
    );
    expect(gemini.calls.filter(({ task }) => task !== 'embed')).toEqual([]);
  });

  it('goes on with a conversation, an invitation, a request for an answer and the syncs', slow, async () => {
    const { say, sent, json, gemini } = await (await upgrade(stored)).start();
    const { sources, matches } = await json('/dashboard/data');
    expect(sources[0]).toMatchObject({ name: APP, lastSync: { at: expect.any(Number) } });
    // Only Redis has these, and the other pair was unlinked.
    expect(matches).toMatchObject(stored.shared ? [{ question: REFUND_AGAIN, matched: REFUND }] : []);

    await say(3, 'And how long does it last?');
    expect(gemini.calls.find(({ task }) => task === 'follow-up')?.texts.join()).toContain(RESET);
    const [code] = /invite-\w+/.exec(sent('openInvitation').text)!;
    expect((await say(30, `/start ${code}`)).text).toContain('now one of my admins');
    expect((await say(SECOND_ADMIN, 'Etna does.', { replyTo: sent('gapPrompt') })).text).toContain(
      'my answer to: Which volcano sells umbrellas?',
    );
    const late = await say(ADMIN, 'They can.', { chat: SUPPORT, replyTo: sent('closedTicket') });
    expect(late.text).toContain('This ticket is closed');
  });

  it('does not tell the admins again what the release told them', slow, async () => {
    const { say, press, sentTo, stop } = await (await upgrade(stored)).start();
    expect(await press(31, await say(31, DISCOUNT), '👎')).toContain('afresh');
    await stop('SIGTERM');
    expect(sentTo(ADMIN).filter(({ text }) => text.includes('👎'))).toEqual([]);
  });

  it('ten years on, has what is kept for good and nothing of what expires', async () => {
    const { json } = await upgrade(stored, '2036-12-25T00:33:00Z');
    const expires = ({ kind }: { kind: string }) => ['gap', 'vote', 'ticket'].includes(kind);
    expect(await json('sources', '--json')).toMatchObject({ sources: SOURCES });
    const { records, activity } = await json('export');
    expect(records).toEqual(exported.records.filter((record: { kind: string }) => !expires(record)));
    expect(activity).toEqual({ log: [], days: [] });
  });
});

it('delivers a notice that the release had found nobody to tell', slow, async () => {
  const { nextIn } = await (await upgrade({ files: true }, '2026-12-25T01:00:00Z')).start();
  await nextIn(ADMIN, 'Over half of the documents in /tmp/acme-docs/faq are gone (6)');
});
