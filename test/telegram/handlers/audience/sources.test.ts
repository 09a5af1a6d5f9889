import { expect, it } from 'vitest';
import { openAssistant } from '../../../rigs/assistant.js';
import { ADMIN } from '../../../rigs/bot.js';
import { CARDS, openSpaces, WALLET } from '../../../rigs/spaces.js';

async function open() {
  const world = await openSpaces();
  const galas = async (space: string[], of = world.assistant) =>
    (await of.search('gala', { space, k: 20 }))
      .map(({ text }) => text)
      .filter((text) => text.includes('gala'));
  const upload = async (text: string, choice: string) => {
    const panel = await world.replyTo(world.members.upload(ADMIN, 'faq.md', text));
    expect(panel.text).toContain('Who should see');
    await world.press(ADMIN, panel, choice);
    await expect.poll(() => panel.text).toContain('will see it');
    return panel;
  };
  return { ...world, galas, upload };
}

const [OSLO, ROME] = ['The gala is in Oslo.', 'The gala is in Rome.'];

it('keeps uploads of one name apart by space, in lists, removals and backups', { tags: 'slow' }, async () => {
  const { assistant, say, nextIn, upload, galas } = await open();
  await upload(OSLO, 'wallet');
  expect((await upload(ROME, 'cards')).text).toMatch(/^Added faq.md.\nOnly .* cards /);
  const restored = await openAssistant();
  await restored.importData((await assistant.exportData()).json);
  for (const of of [assistant, restored]) {
    expect([await galas(['wallet'], of), await galas(['cards'], of), await galas([], of)]).toEqual([
      [OSLO],
      [ROME],
      [],
    ]);
  }

  await say(ADMIN, '/sources', { chat: WALLET });
  const { text } = await nextIn(ADMIN, 'documents:');
  expect(text).toMatch(/uploads:wallet .*\n {2}• faq.md/);
  expect(text).not.toMatch(/cards|staff/);

  expect((await say(ADMIN, '/remove faq.md')).text).toContain('/remove uploads:cards/faq.md');
  await expect(restored.remove('faq.md')).rejects.toThrow('uploads:wallet/faq.md');
  expect(await restored.remove('uploads:wallet/faq.md')).toBe(1);
  expect((await say(ADMIN, '/remove uploads:wallet/faq.md', { chat: CARDS })).text).toContain('No upload');
  await say(ADMIN, '/remove faq.md', { chat: CARDS });
  expect([await galas(['wallet']), await galas(['cards'])]).toEqual([[OSLO], []]);
});

it('moves an upload with its button, but never over its namesake', { tags: 'slow' }, async () => {
  const { assistant, press, replyTo, upload, galas } = await open();
  await assistant.upload('faq.md', Buffer.from(ROME), undefined, 'cards');
  const panel = await upload(OSLO, 'Everyone');
  await assistant.ask('Where is the gala?', { chat: 'a' });
  expect(await assistant.exchange('a', {})).toHaveLength(1);
  await press(ADMIN, panel, 'Change who');
  await press(ADMIN, panel, 'cards');
  expect((await replyTo(panel)).text).toContain('Another upload');
  await press(ADMIN, panel, 'staff');
  await expect.poll(() => panel.text).toContain('of staff');
  expect([await galas([]), await galas(['staff']), await galas(['cards'])]).toEqual([[], [OSLO], [ROME]]);
  expect(await assistant.exchange('a', {})).toEqual([]);
});

it('asks who sees a channel before it is read, and keeps it there', { tags: 'slow' }, async () => {
  const { say, press, replyTo, galas } = await open();
  const chat = { id: -1005550001, type: 'channel', title: 'Staff news' };
  const forward = async (message_id: number, text: string) => {
    const offer = await say(ADMIN, text, {
      fields: { forward_origin: { type: 'channel', chat, message_id, date: 1e9 } },
    });
    await press(ADMIN, offer, 'Add');
    return replyTo(offer);
  };
  const panel = await forward(1, OSLO);
  expect(await galas(['staff'])).toEqual([]);
  await press(ADMIN, panel, 'staff');
  await expect.poll(() => panel.text).toContain('of staff');
  expect((await forward(2, ROME)).text).toContain('of staff');
  expect((await say(ADMIN, `/remove ${chat.id}`, { chat: WALLET })).text).toContain('No upload');
  expect([await galas([]), (await galas(['staff'])).sort()]).toEqual([[], [OSLO, ROME]]);

  await press(ADMIN, panel, 'Change who');
  await press(ADMIN, panel, 'Everyone');
  await expect.poll(() => galas([])).toHaveLength(2);
});

it('places a site before it is read, and leaves no trace of one that cannot be', async () => {
  const { assistant, say, press, replyTo } = await open();
  const [site, seen] = ['https://docs.example.test/help', [] as (readonly string[])[]];
  assistant.services.ingestor.ingest = ([name]) => {
    seen.push(assistant.spaces.ofSource(name!));
    return Promise.reject(new Error('It is down.'));
  };
  const offer = await say(ADMIN, site);
  await press(ADMIN, offer, 'Add');
  const panel = await replyTo(offer);
  await press(ADMIN, panel, 'staff');
  expect((await replyTo(panel)).text).toBe('I did not add that site: It is down.');
  expect([seen, assistant.spaces.ofSource(site)]).toEqual([[['staff']], []]);
});
