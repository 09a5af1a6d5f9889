import { writeFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { describe, expect, it, vi } from 'vitest';
import { Trace } from '../../src/cache/trace.js';
import {
  ATTACHMENT_LIMITS,
  attachmentKindOf,
  type Attachment,
} from '../../src/pipeline/question/attachments.js';
import { readMedia } from '../../src/pipeline/stages/media.js';
import type { Settings } from '../../src/platform/settings.js';
import { jpegOf, oggOf, pdfOf, pngOf } from '../fakes/media.js';
import { FakeOpenAi } from '../fakes/openai.js';
import { blocksOf } from '../fakes/word-model.js';
import { DOCS, openAssistant, openWorld, REFUND, RESET, UNKNOWN } from '../rigs/assistant.js';
import { runCli } from '../rigs/cli.js';
import { closing, tempFolder } from '../rigs/scope.js';

const picture = (words: string): Attachment => ({
  kind: 'picture',
  mimeType: 'image/png',
  bytes: pngOf(words),
});
const voice = (words: string): Attachment => ({ kind: 'voice', mimeType: 'audio/ogg', bytes: oggOf(words) });
const file = (bytes: Uint8Array): Attachment => ({ kind: 'text', mimeType: 'text/plain', bytes });
const sent = (...attachments: Attachment[]) => ({ attachments });

const SCREEN = 'Refund pending: waiting to reach your card';
const PICTURE_UNREAD = 'I could not read the picture';

describe('on Gemini', () => {
  it('reads a picture once for all processes, whatever is typed with it, and keeps it out of the instructions', async () => {
    const { assistant, gemini, another } = await openWorld();
    const answer = await assistant.ask('', sent({ ...picture(''), bytes: jpegOf(SCREEN) }));
    expect(answer).toMatchObject({ kind: 'generated', sources: [{ path: 'billing.md' }] });
    expect(answer.usage.inputTokens).toBeGreaterThan(1120);
    expect(gemini.calls[0]!.media).toEqual({ mimeType: 'image/jpeg', bytes: jpegOf(SCREEN) });
    const [data, instructions] = gemini.calls.at(-1)!.texts;
    expect(blocksOf(data!)).toContainEqual({ label: 'question', text: `\`\`\`\n${SCREEN}\n\`\`\`` });
    expect(instructions).not.toContain(SCREEN);

    const second = await another();
    const again = await second.answer('How long?', sent({ ...picture(''), bytes: jpegOf(SCREEN) }));
    expect(again.question!.text).toMatch(/^How long\?\s+```\nRefund pending/);
    expect(gemini.take()).not.toContain('read');
    expect((await second.ask('How long?', sent(picture('Reset your password in Settings')))).text).toContain(
      '15 minutes',
    );
  });

  it('takes a voice note for the typed question, or for small talk', async () => {
    const { assistant, gemini } = await openWorld();
    await assistant.ask(RESET);
    gemini.take();
    expect(await assistant.ask('', sent(voice(RESET)))).toMatchObject({
      cache: 'exact',
      usage: { calls: 1 },
    });
    expect((await assistant.ask('', sent(voice('Thank you!')))).kind).toBe('small-talk');
    expect(gemini.take()).toEqual(['read', 'read']);
  });

  it('masks a secret before it is cached, logged, stored or sent on', async () => {
    const { assistant, gemini } = await openWorld({ logLevel: 'debug' });
    const secret = `ghp_${'a1B2c3'.repeat(6)}`;
    const written: unknown[] = [];
    const { tiers } = assistant.services.cache;
    const write = tiers.write.bind(tiers);
    tiers.write = (...args) => (written.push(args[1].value), write(...args));
    const attachments = [picture(`Zebras juggle ${secret}`), file(Buffer.from(`token=${secret}`))];
    expect((await assistant.ask('', { attachments, chat: 'a' })).text).toContain('which I hid');
    await expect.poll(() => assistant.gaps()).toHaveLength(1);
    expect(written).toContain('Zebras juggle [secret]');
    const history = await assistant.services.conversations.history('a', assistant.spaces.scopeOf({}));
    const kept = [
      written,
      history,
      assistant.logged,
      await assistant.gaps(),
      gemini.calls.map(({ texts }) => texts),
    ];
    expect(JSON.stringify(kept)).not.toContain(secret);
  });

  it('says what was not read, answers the typed words, and keeps no failure and no gap', async () => {
    const { assistant, gemini } = await openWorld();
    gemini.fault = ({ task }) => (task === 'read' ? 'cut-off' : undefined);
    for (const typed of ['', 'Hello', 'can you answer this?']) {
      const { text, kind } = await assistant.ask(typed, sent(picture(SCREEN)));
      expect([kind, text]).toEqual(['not-found', expect.stringMatching(`^${PICTURE_UNREAD}`)]);
    }
    expect(gemini.take()).toEqual(['read', 'read', 'read']);
    expect((await assistant.ask(RESET, sent(picture(SCREEN)))).text).toMatch(
      /15 minutes[^]*not read the picture/,
    );
    expect((await assistant.ask(RESET)).text).not.toContain(PICTURE_UNREAD);
    await assistant.ask(UNKNOWN, sent(picture(SCREEN)));

    gemini.fault = () => undefined;
    expect((await assistant.ask('', sent(picture('')))).text).toContain(PICTURE_UNREAD);
    expect((await assistant.ask('', sent(picture(SCREEN)))).kind).toBe('generated');
    expect(await assistant.gaps()).toEqual([]);
  });

  it('counts the call against the budget, and makes none once it is spent', async () => {
    const { assistant, gemini } = await openWorld({ dailyBudgetUsd: 0.0003 });
    await assistant.ask('', sent(voice('Thanks')));
    await assistant.ask('', sent(picture('')));
    const { answer, failure } = await assistant.answer('', sent(picture(SCREEN)));
    expect([failure, answer.text]).toEqual(['budget', expect.stringContaining(PICTURE_UNREAD)]);
    expect(gemini.take()).toEqual(['read', 'read']);
  });

  it('refuses what is past a limit before any call', async () => {
    const { assistant, gemini } = await openWorld();
    const { bytes, seconds, count } = ATTACHMENT_LIMITS;
    for (const [reason, limit, attachments] of [
      ['too-large', bytes.picture, [{ ...picture(''), bytes: new Uint8Array(bytes.picture + 1) }]],
      ['too-long', seconds, [{ ...voice(RESET), seconds: seconds + 1 }]],
      ['too-many', count, Array<Attachment>(count + 1).fill(picture(SCREEN))],
    ] as const) {
      await expect(assistant.ask(RESET, { attachments })).rejects.toMatchObject({ reason, limit });
    }
    await expect(assistant.ask('x'.repeat(8001), sent(picture(SCREEN)))).rejects.toThrow('too long');
    expect(gemini.take()).toEqual([]);
  });

  it('reads a PDF under a key that holds the prompt', async () => {
    const { assistant, gemini } = await openWorld();
    const scan = { mimeType: 'application/pdf', bytes: pdfOf('Page one') };
    for (const system of ['Copy it.', 'Copy it.', 'Copy it as Markdown.']) {
      expect(await readMedia(assistant.services, scan, { system, user: 'Go.' }, new Trace())).toBe(
        'Page one',
      );
    }
    expect(gemini.take()).toEqual(['read', 'read']);
  });

  it('answers `askonce ask --image`, and refuses a file that is no picture', { tags: 'slow' }, async () => {
    const { base, assistant } = await openWorld();
    const settings = { ...base, dataDir: assistant.settings.dataDir };
    const cwd = tempFolder({ 'notes.png': 'Just words.' });
    writeFileSync(`${cwd}/shot`, pngOf(SCREEN));
    const [good, bad] = await Promise.all(
      ['shot', 'notes.png'].map((name) => runCli(['ask', '--image', name], settings, { cwd })),
    );
    expect(good).toMatchObject({ code: 0, stdout: expect.stringContaining('5 business days') });
    expect(bad).toMatchObject({ code: 2, stderr: expect.stringContaining('notes.png is not a PNG') });
  });
});

describe('on an OpenAI-compatible server', () => {
  async function local(settings: Partial<Settings> = {}) {
    const server = closing(await new FakeOpenAi().listen());
    const assistant = await openAssistant({
      chatModel: 'openai:small',
      openaiBaseUrl: `${server.url}/v1`,
      ...settings,
    });
    await assistant.ingest([tempFolder(DOCS)]);
    return { server, assistant };
  }

  it.each([undefined, 'whisper-large-v3'])(
    'reads a picture, and a voice note with the model %s',
    async (model) => {
      const { server, assistant } = await local({ transcriptionModel: model });
      const { question } = await assistant.answer('', sent(picture(SCREEN), voice(REFUND)));
      expect(question!.text).toBe(`${REFUND}\n\n\`\`\`\n${SCREEN}\n\`\`\``);
      const readers = server.calls.filter(({ task }) => task === 'read').map((call) => call.model);
      expect(readers.sort()).toEqual(['small', model ?? 'gpt-transcribe'].sort());
    },
  );

  it.each([400, 404, 500])('takes a %i from a model without vision for no outage', async (status) => {
    const { server, assistant } = await local();
    Object.assign(server, { blind: status, transcribes: false });
    for (const words of ['a', 'b', 'c']) {
      const { text } = await assistant.ask('', sent(picture(words), voice(words)));
      expect(text).toMatch(/not read the picture.*not make out the voice note/);
    }
    expect(server.take()).toEqual(['read', 'read', 'read']);
    expect(assistant.status().chatModelUsable).toBe(true);
    expect((await assistant.ask(REFUND)).kind).toBe('generated');
  });

  it('leaves to the fallback model what the first cannot read', async () => {
    const { base, gemini } = await openWorld();
    const { server, assistant } = await local({ ...base, fallbackModel: 'gemini:gemini-3.5-flash-lite' });
    Object.assign(server, { blind: 400, transcribes: false });
    expect((await assistant.ask('', sent(picture(SCREEN), voice(REFUND)))).text).not.toContain('could not');
    expect(gemini.take().filter((task) => task === 'read')).toHaveLength(2);
  });
});

describe('with no model', () => {
  it('reads a text file however it was saved, and nothing else', async () => {
    const assistant = await openAssistant();
    await assistant.ingest([tempFolder(DOCS)]);
    const log = 'Ошибка: возврат средств не дошёл до карты\r\n\x1b[31mRefund\x1b[0m late';
    for (const bytes of [Buffer.from(log), iconv.encode(log, 'utf-16'), iconv.encode(log, 'windows-1251')]) {
      const { question } = await assistant.answer('', sent(file(bytes)));
      expect(question!.text).toBe('```\nОшибка: возврат средств не дошёл до карты\nRefund late\n```');
    }
    expect((await assistant.ask('', sent(file(Buffer.from(REFUND))))).text).toContain('5 business days');
    expect((await assistant.ask('', sent(file(Buffer.from([0, 1, 2, 3, 0, 0, 4]))))).text).toContain(
      'not read the file',
    );
    expect((await assistant.ask('', sent(picture(SCREEN)))).text).toContain(PICTURE_UNREAD);
  });

  it('keeps the start, the errors and the end of a long log, and says that it was cut', async () => {
    const assistant = await openAssistant();
    const lines = Array.from(
      { length: 3000 },
      (_, at) => `12:00:${at} ${at % 9 ? 'INFO served' : 'ERROR retry'} ${at}`,
    );
    lines.splice(
      1500,
      0,
      `${'{"a":1},'.repeat(200)} FATAL E4021 disk is full ${'x '.repeat(900)}`,
      '  at save (db.js)',
    );
    const log = Buffer.from(['acme 2.1 starts', ...lines, 'exit 1'].join('\n'));
    const { question, answer } = await assistant.answer(
      'Why?',
      sent(file(log), file(Buffer.from('port: 80'))),
    );
    expect(question!.text).toMatch(
      /acme 2.1 starts[^]*\[…\][^]*E4021 disk is full.*\n {2}at save[^]*exit 1[^]*port: 80/,
    );
    expect(question!.text.length).toBeLessThan(4050);
    expect(answer.text).toContain('read only parts');
  });

  it('masks only the part of an access log that it keeps, with few searches', async () => {
    const assistant = await openAssistant();
    const { reader, knowledge } = assistant.services;
    const [searches, masks] = [vi.spyOn(knowledge.keywords, 'search'), vi.spyOn(reader, 'maskParts')];
    const lines = Array.from(
      { length: 12_000 },
      (_, n) => `GET /v1/items?access_token=a1b2c3d4e5f6g${n} 200`,
    );
    const { question } = await assistant.answer('Why?', sent(file(Buffer.from(lines.join('\n')))));
    expect(question!.text).toContain('access_token=[secret] 200');
    expect(question!.text).not.toContain('a1b2c3');
    expect(searches.mock.calls.length).toBeLessThan(50);
    expect(masks.mock.calls[0]![1].reduce((sum, [from, to]) => sum + to - from, 0)).toBeLessThan(12_000);
  });

  // Each would take many minutes in code that looks at the same text again.
  it.each([
    ['the starts of web tokens', '', 'eyJa-'],
    ["a terminal's code", '\x1b', ';#'],
    ['accents on one letter', 'a', '\u0316\u0301'],
  ])('reads a megabyte of %s', async (_, start, unit) => {
    const assistant = await openAssistant();
    const bytes = Buffer.from(`Refund failed\n${start}${unit.repeat(1_000_000 / Buffer.byteLength(unit))}`);
    expect((await assistant.answer('Why?', sent(file(bytes)))).question!.text).toContain('Refund failed');
  });

  const BODY = 'Zq81'.repeat(16);
  it.each([
    [
      'a private key',
      `-----BEGIN PRIVATE KEY-----\n${`${BODY}\n`.repeat(99)}${BODY}Err\nerror\n${BODY}\n-----END PRIVATE KEY-----`,
      'Zq81',
    ],
    ['a long token', `${'x '.repeat(300)}eyJ${BODY}.${BODY.repeat(80)}.${BODY} error`, 'Zq81'],
    ['a labelled value', 'password:\nZq81hunter2\nerror', 'Zq81'],
    [
      'a seed phrase',
      `${'zoo wrong legal winner thank year wave sausage worth useful yellow zebra'.replaceAll(' ', '\n')}\nerror 5`,
      'zebra',
    ],
  ])('leaves no piece of %s where a long file is cut', async (_, secret, piece) => {
    const assistant = await openAssistant();
    const filler = Array.from({ length: 4000 }, (_, n) => `${n}: served`).join('\n');
    const log = file(Buffer.from([filler, secret, filler].join('\n')));
    const { question, answer } = await assistant.answer('Why?', sent(log));
    expect(question!.text).not.toContain(piece);
    expect(question!.text).not.toMatch(/\[…\]\n\[…\]/);
    expect(answer.text).toContain('which I hid');
  });
});

it.each([
  ['Shot.PNG', 'application/octet-stream', 'picture'],
  ['app.log.1', undefined, 'text'],
  ['main.ts', 'video/mp2t', 'text'],
  [undefined, 'audio/ogg', 'voice'],
  ['setup.exe', 'application/octet-stream', undefined],
])('takes the file %s of type %s for: %s', (name, mimeType, kind) => {
  expect(attachmentKindOf(name, mimeType)).toBe(kind);
});
