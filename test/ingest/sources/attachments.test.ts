import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { publish } from '../../../src/knowledge/publish.js';
import { htmlPage, startSite } from '../../fakes/site.js';
import { openAssistant, type TestAssistant } from '../../rigs/assistant.js';
import { closing, tempFolder } from '../../rigs/scope.js';
import { zipOf } from '../readers/packing.js';
import { ADMIN_ID, answered, exportOf } from '../readers/telegram/exports.js';

const MESSAGES = answered(1, 'Is there a gala?', 'The gala is in Oslo.');
const EXPORT = exportOf(MESSAGES);
const HTML =
  '<html><title>Exported Data</title><div class="page_wrap"><a href="files/bank.txt">Maria</a></div>';
const STATEMENT = 'The balance of Maria is 4711 euros.';
const content = { title: 'Bank', chunks: [{ heading: '', text: STATEMENT }] };

const open = () => openAssistant({ adminUserIds: [ADMIN_ID] });
const paths = ({ services: { knowledge } }: TestAssistant) =>
  knowledge.corpus
    .sourceNames()
    .flatMap((name) => knowledge.corpus.documents(name).map(({ path }) => path))
    .sort();

/** Stores documents as an earlier release read them. */
const storeOld = (
  { services }: TestAssistant,
  name: string,
  kind: 'folder' | 'site' | 'uploads',
  old: string[],
) =>
  publish(services.knowledge.corpus, [
    {
      kind: 'update',
      source: { name, kind, tags: {} },
      put: old.map((path) => ({ path, stamp: kind === 'uploads' ? '' : 'old', content })),
      drop: [],
    },
  ]);

describe('the attachments of a Telegram export', () => {
  it.each([
    ['renamed', 'support.json', EXPORT, true],
    ['renamed as text', 'support.txt', EXPORT, true],
    ['saved as UTF-16', 'support.json', Buffer.from(`\ufeff${EXPORT}`, 'utf16le'), true],
    [
      'saved with sorted keys',
      'support.json',
      JSON.stringify({ id: 1, messages: MESSAGES, type: 'private_group' }),
      true,
    ],
    ['saved with its messages first', 'support.json', JSON.stringify({ messages: MESSAGES, id: 1 }), true],
    ['spoiled by a note', 'support.json', `// March\n${EXPORT}`, false],
    ['set aside', 'result.json.bak', EXPORT, false],
    ['hidden', '.result.json', EXPORT, false],
    ['in HTML', 'chat.htm', HTML, false],
    ['not yet written', 'result.json', '', false],
  ])('are left out when it is %s, in a folder and in an archive', async (_, name, bytes, isRead) => {
    const assistant = await open();
    const files = { [`chat/${name}`]: bytes, 'chat/files/bank.txt': STATEMENT, 'files/guide.md': 'A guide.' };
    const { skipped } = await assistant.ingest([tempFolder({ ...files, 'x.zip': zipOf(files) })]);
    const read = [...(isRead ? [`chat/${name}`] : []), 'files/guide.md'];
    expect(paths(assistant)).toEqual([...read, ...read.map((path) => `x.zip/${path}`)]);
    expect(skipped.filter(({ reason }) => reason.includes('attachments')).map(({ path }) => path)).toEqual([
      'chat/files',
      'x.zip/chat/files',
    ]);
    expect(await assistant.search('Maria')).toEqual([]);
  });

  it('are left out of a site, and what was read of them is removed', async () => {
    const site = closing(
      await startSite({
        '/': htmlPage('Home', '/chat/files/first.txt', '/chat/messages.html'),
        '/chat/messages.html': HTML,
        '/chat/files/first.txt': { type: 'text/plain', body: STATEMENT },
        '/chat/files/bank.txt': { type: 'text/plain', body: STATEMENT },
      }),
    );
    const [assistant, home] = [await open(), `${site.origin}/`];
    await storeOld(assistant, home, 'site', [`${home}chat/files/bank.txt`]);
    expect(await assistant.ingest([home])).toMatchObject({ added: 1, removed: 1 });
    expect(paths(assistant)).toEqual([home]);
  });

  it('are removed by an automatic sync, however much of the source they were', async () => {
    const old = Array.from({ length: 12 }, (_, at) => `files/${at}.txt`);
    const files = { 'result.json': EXPORT, ...Object.fromEntries(old.map((path) => [path, STATEMENT])) };
    const [assistant, docs] = [await open(), tempFolder({ ...files, 'x.zip': zipOf(files) })];
    await storeOld(assistant, docs, 'folder', [...old, ...old.map((path) => `x.zip/${path}`)]);
    const report = await assistant.services.ingestor.ingest([docs], { automatic: true, archives: true });
    expect([report.removed, report.heldBack]).toEqual([24, undefined]);
    expect(paths(assistant)).toEqual(['result.json', 'x.zip/result.json']);
  });

  it('are left out of an upload, which removes those of its earlier copy even when it is refused', async () => {
    const assistant = await open();
    const upload = (json: string) =>
      assistant.upload('x.zip', zipOf({ 'files/bank.txt': STATEMENT, 'a.json': json }));
    await storeOld(assistant, 'uploads', 'uploads', ['x.zip/files/bank.txt']);
    expect(await upload(exportOf([]))).toContain('no admin');
    expect(paths(assistant)).toEqual([]);
    await upload(EXPORT);
    expect(paths(assistant)).toEqual(['x.zip/a.json']);
  });

  it('are removed from earlier uploads where the path is certain, and otherwise put to the admins', async () => {
    const assistant = await open();
    const certain = [
      'a.zip/ChatExport_2024-03-01 (2)/files/bank.txt',
      'DataExport_2024-03-01.zip/chats/chat_01/files/bank.txt',
    ];
    const others = ['b.zip/files/bank.txt', 'c.zip/files/fees.txt', 'c.zip/index.md'];
    await storeOld(assistant, 'uploads', 'uploads', [...certain, ...others]);
    await assistant.upload('new.zip', zipOf({ 'files/fees.txt': 'No fees.' }));
    const scheduler = assistant.syncScheduler();
    closing({ close: () => scheduler.stop() });
    await scheduler.start();
    expect(paths(assistant)).toEqual([...others, 'new.zip/files/fees.txt']);
    expect(assistant.logged.filter((line) => line.includes('Telegram export'))).toEqual([
      expect.stringContaining('/remove uploads/b.zip'),
    ]);

    await storeOld(assistant, 'uploads', 'uploads', certain);
    expect(await assistant.ingest([join(tempFolder({ 'd.md': 'Text' }), 'd.md')])).toMatchObject({
      removed: 2,
    });
  });
});
