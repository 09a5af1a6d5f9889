import { expect, it } from 'vitest';
import { htmlPage, startSite } from '../../fakes/site.js';
import { answered, exportOf } from '../../ingest/readers/telegram/exports.js';
import { openAssistant } from '../../rigs/assistant.js';
import { ADMIN, openBot } from '../../rigs/bot.js';
import { closing } from '../../rigs/scope.js';

const chat = { id: -1005550001, type: 'channel', title: 'Acme news', username: 'acmenews' };
const MAY = Date.UTC(2024, 4, 17) / 1000;

it(
  'follows a channel once an admin confirms it, and shares, exports and removes its posts',
  { tags: 'slow' },
  async () => {
    const { assistant, telegram, say, press, replyTo, base } = await openBot({ knowledgeStore: 'redis' });
    const texts = async (of = assistant) =>
      (await of.search('gala'))
        .filter(({ url }) => url?.includes('t.me'))
        .map(({ text }) => text)
        .sort();
    const post = (message_id: number, text: string, from = chat) => ({
      message_id,
      chat: from,
      sender_chat: from,
      date: MAY,
      text,
    });

    const fields = { forward_origin: { type: 'channel', chat, message_id: 1, date: MAY } };
    expect((await say(42, 'The gala is in Rome.', { fields })).text).not.toContain('as a source');
    const offer = await say(ADMIN, 'The gala is in Oslo.', { fields });
    expect(await press(42, offer, 'Add')).toContain('admins');
    expect(await texts()).toEqual([]);
    await press(ADMIN, offer, 'Add');
    expect((await replyTo(offer)).text).toContain('Acme news');

    telegram.push({ channel_post: post(2, 'The gala is a scam.', { ...chat, id: -1009 }) });
    telegram.push({ channel_post: post(2, 'The gala is free.') });
    telegram.push({ edited_channel_post: { ...post(2, 'The gala is sold out.'), edit_date: MAY + 9e6 } });
    const both = ['The gala is in Oslo.', 'The gala is sold out.'];
    await expect.poll(texts).toEqual(both);
    expect((await assistant.ask('Is the gala sold out?')).sources).toContainEqual(
      expect.objectContaining({ title: 'Acme news (2024-05-17)', url: 'https://t.me/acmenews/2' }),
    );

    const [replica, restored] = [await openAssistant(base), await openAssistant()];
    await restored.importData((await assistant.exportData()).json);
    await replica.sharingWarning();
    for (const other of [replica, restored]) {
      expect(await texts(other)).toEqual(both);
      expect(other.sources().map(({ digest }) => digest)).toContain(assistant.sources().at(-1)!.digest);
      expect(other.addedSources.sourceOfChannel(chat.id)).toBeDefined();
    }

    await say(ADMIN, '/remove https://t.me/acmenews/1');
    expect(await texts()).toEqual(['The gala is sold out.']);
    await say(ADMIN, `/remove ${chat.id}`);
    expect([await texts(), assistant.addedSources.sourceOfChannel(chat.id)]).toEqual([[], undefined]);
    expect(telegram.sent.filter((sent) => sent.chat.id === chat.id)).toEqual([]);
  },
);

it('asks before it adds a site, refuses a private one, and reads an uploaded export', async () => {
  const { assistant, members, say, press, replyTo } = await openBot();
  const site = closing(await startSite({ '/': htmlPage('Home') }));
  expect((await say(ADMIN, site.origin)).text).toContain('private network');
  expect(site.requests).toEqual([]);

  const offer = await say(ADMIN, 'https://docs.example.test/help');
  expect(offer.text).toContain('https://docs.example.test/help');
  expect(await press(ADMIN, offer, 'Cancel')).toContain('Nothing');
  expect(assistant.sources()).toHaveLength(1);

  const json = exportOf(answered(1, 'Is there a gala?', 'The gala is in Oslo.'));
  expect((await replyTo(members.upload(ADMIN, 'result.json', json))).text).toContain('Added');
  expect(await assistant.search('gala', { k: 1 })).toMatchObject([{ url: 'https://t.me/c/1234567890/2' }]);
});
