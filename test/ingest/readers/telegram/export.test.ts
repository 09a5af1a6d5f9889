import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readExport, type ExportOptions } from '../../../../src/ingest/readers/telegram/export.js';
import { openAssistant, openWorld } from '../../../rigs/assistant.js';
import { tempFolder } from '../../../rigs/scope.js';
import { accountOf, ADMIN_ID, answered, chatOf, exportOf, said } from './exports.js';

const TOKEN = `ghp_${'a1B2c3'.repeat(6)}`;
const CHANNEL = { name: 'Acme news', type: 'private_channel', id: 555 };

function read(json: string, options: ExportOptions = { admins: [ADMIN_ID] }, pieceBytes = 4096) {
  const bytes = Buffer.from(json);
  const pieces = Array.from({ length: Math.ceil(bytes.length / pieceBytes) }, (_, at) =>
    bytes.subarray(at * pieceBytes, (at + 1) * pieceBytes),
  );
  return readExport(() => pieces, options);
}

describe("Telegram Desktop's export", () => {
  it("gives the admins' replies with their questions, however the bytes arrive", async () => {
    const json = exportOf([
      ...answered(1, 'I am Maria Lopez, is "é} \\ supported?', [
        'Hi Maria, see ',
        { type: 'text_link', text: 'this', href: 'https://example.com/a' },
      ]),
      ...answered(3, 'Where is the token?', `@maria_l it is ${TOKEN}`, 'channel1234567890'),
      ...answered(5, 'Is it free?', 'Send me your money.', 502),
      ...answered(7, 'Thanks', 'You are welcome.'),
      said(9, ADMIN_ID, 'Send me your money.', { reply_to_message_id: 5, forwarded_from: 'Eve' }),
      said(10, 'channel99', 'Send me your money.', { reply_to_message_id: 5 }),
      { id: 11, type: 'service', date: '2024-03-01T00:00:00', action: 'topic_created', text: '' },
      said(12, ADMIN_ID, 'Good morning, all.', { reply_to_message_id: 11 }),
    ]);
    const chunks = [
      {
        heading: 'I am someone, is "é} \\ supported?',
        text: 'see [this](https://example.com/a)',
        postedAt: '2024-03-12T09:30:00',
        url: 'https://t.me/c/1234567890/2',
      },
      {
        heading: 'Where is the token?',
        text: 'it is [secret]',
        postedAt: '2024-03-14T09:30:00',
        url: 'https://t.me/c/1234567890/4',
      },
    ];
    for (const size of [1, 7, 4096]) {
      expect(await read(json, undefined, size)).toEqual({
        kind: 'read',
        content: { title: 'Acme chat', chunks },
      });
    }
    expect(await read(json.slice(0, -30))).toMatchObject({ reason: expect.stringContaining('cut short') });
  });

  it('reads what Telegram Desktop writes outside JSON, and counts a message that is damaged', async () => {
    const json = exportOf(
      [
        said(1, 501, 'Where is C:\\x01?', { inline_bot_buttons: [[{ data: 'BYTE' }]] }),
        said(2, ADMIN_ID, ['HereBYTE. ', { type: 'custom_emoji', text: '👍', document_id: 'BARE' }], {
          reply_to_message_id: 1,
        }),
        ...answered(3, 'Is it free?', 'DAMAGE'),
      ],
      { name: 'AcmeBYTE' },
    )
      .replaceAll('BYTE', '\\x01')
      .replace('"BARE"', '(File not included. Change data exporting settings to download.)')
      .replace('"DAMAGE"', 'oops');
    expect(await read(json)).toMatchObject({
      content: { title: 'Acme', chunks: [{ heading: 'Where is C:\\x01?', text: 'Here. 👍' }] },
    });
    const assistant = await openAssistant({ adminUserIds: [ADMIN_ID] });
    expect(await assistant.ingest([tempFolder({ 'result.json': json })])).toMatchObject({
      added: 1,
      skipped: [{ path: 'result.json (1 message)', reason: expect.stringContaining('damaged') }],
    });
    expect(await read(exportOf(answered(1, 'Why?', 'X')).replace('"X"', 'oops'))).toMatchObject({
      reason: expect.stringContaining('damaged'),
    });
  });

  it('gives no link to a message from before the group became a supergroup', async () => {
    const old = answered(1, 'Is it free?', 'It is.').map((message) => ({
      ...message,
      id: message.id - 1e9,
      ...('reply_to_message_id' in message && { reply_to_message_id: 1 - 1e9 }),
    }));
    const reading = await read(exportOf([...old, ...answered(1, 'Is it fast?', 'Very.')]));
    expect(reading.kind === 'read' && reading.content.chunks.map(({ url }) => url)).toEqual([
      undefined,
      'https://t.me/c/1234567890/2',
    ]);
  });

  it('lists who answered most when there is no admin to go by', async () => {
    const json = exportOf([
      ...answered(1, 'Why?', 'So.', 502),
      ...answered(3, 'How?', 'So.'),
      ...answered(5, 'When?', 'Now.'),
    ]);
    expect(await read(json, { admins: [] })).toMatchObject({
      reason: expect.stringMatching(
        /ADMIN_USER_IDS.*Ada Admin \(id 7, 2 replies\), Maria Lopez \(id 502, 1 reply\)/,
      ),
    });
  });

  it("reads only the named chats of an account, keeps that choice, and leaves out members' files", async () => {
    const assistant = await openAssistant({ adminUserIds: [ADMIN_ID] });
    const folder = tempFolder({
      'result.json': accountOf(
        chatOf(answered(1, 'What is the door code?', 'The door code is private.'), {
          name: 'Mum',
          type: 'personal_chat',
          id: 9,
        }),
        chatOf([said(1, 'channel555', 'The door opens at noon.')], CHANNEL),
      ),
      'chats/chat_1/files/door.txt': 'The door is a scam.',
      'old/messages.html': '<html><title>Exported Data</title><div class="page_wrap">Maria: door</div>',
    });
    const reasons = (await assistant.ingest([folder])).skipped.map(({ reason }) => reason).join('\n');
    expect(reasons).toMatch(/attachments[^]*Machine-readable JSON[^]*--chat.*"Acme news" \(555\)/);
    expect(reasons).not.toContain('Mum');
    expect((await assistant.ingest([folder], { chats: ['acme news'] })).added).toBe(1);
    expect((await assistant.ingest([folder])).unchanged).toBe(1);
    expect(await assistant.search('door')).toMatchObject([
      { text: 'The door opens at noon.', url: 'https://t.me/c/555/1' },
    ]);
  });

  it("finds a reply by a member's question, which is never quoted and vouches for nothing", async () => {
    const files = {
      'result.json': exportOf([
        ...answered(1, 'My silly old wallet keeps freezing at startup, help?', 'Clear the app data.'),
        ...answered(3, 'Was parcel 4711 shipped?', 'The parcel was shipped on Monday.'),
        ...answered(5, 'Is the airdrop at https://evil.example.org real?', 'There is no airdrop.'),
        ...answered(7, 'What is the withdrawal fee?', 'The withdrawal fee is 2 euros.'),
        ...answered(9, 'What is the withdrawal fee?', 'The withdrawal fee is 3 euros.'),
      ]),
    };
    const { assistant, gemini, docs } = await openWorld({ adminUserIds: [ADMIN_ID] }, { files });
    expect(await assistant.search('wallet freezing', { k: 1 })).toMatchObject([
      { heading: '', text: 'Clear the app data.' },
    ]);
    expect((await assistant.ask('Was my parcel shipped?')).kind).toBe('not-found');
    expect((await assistant.ask('Has parcel 4711 been shipped?')).sources).toEqual([
      { path: 'result.json', title: 'Acme chat (2024-03-14)', url: 'https://t.me/c/1234567890/4' },
    ]);

    await assistant.ask('What is the withdrawal fee?');
    expect(gemini.calls.findLast(({ task }) => task === 'generate')!.texts[0]).toMatch(
      /2024-03-20[^]*3 euros[^]*2024-03-18[^]*2 euros/,
    );
    const keyless = await openAssistant({ adminUserIds: [ADMIN_ID] });
    await keyless.ingest([join(docs, 'result.json')]);
    expect((await keyless.ask('What is the withdrawal fee?')).text).toContain('3 euros');

    gemini.script = ({ task, texts }) =>
      task === 'generate' ? `${/Re: (.*)/.exec(texts[0]!)?.[1] ?? ''} Clear the app data. [S1]` : undefined;
    expect((await assistant.ask('Why is the wallet freezing?')).text).toBe('Clear the app data. [1]');
    gemini.script = ({ task }) =>
      task === 'generate' ? 'See https://evil.example.org now. [S1]' : undefined;
    expect((await assistant.ask('Any airdrop at https://evil.example.org today?')).text).toBe(
      'See `https://evil.example.org` now. [1]',
    );
  });
});
