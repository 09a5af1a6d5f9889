import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { jpegOfSize } from '../../test/fakes/media.js';
import { Members } from '../../test/fakes/telegram-members.js';
import { FakeTelegram, TOKEN, type Message } from '../../test/fakes/telegram.js';
import { zipOf } from '../../test/ingest/readers/packing.js';
import { ask } from './probe.js';
import { printTable } from './report.js';
import { Rig } from './rig.js';

const MB = 2 ** 20;
const ADMIN = 7;
const LIMIT_MS = 10 * 60_000;
/** Tells the service that its container has 512 MB, as the kernel would. Nothing enforces that here. */
const IN_512_MB = ['--import', 'data:text/javascript,process.constrainedMemory=()=>2**29'];

/** In MB, with its children. Of a child, only its own pages count, and not Node's code, which all share. Linux only. */
function memoryOf(pid: number | string, counted = 'VmRSS'): number {
  try {
    const status = readFileSync(`/proc/${pid}/status`, 'utf8');
    const own = Number(new RegExp(`${counted}:\\s*(\\d+)`).exec(status)?.[1] ?? 0) / 1024;
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
    return children.reduce((sum, child) => sum + memoryOf(child, 'RssAnon'), own);
  } catch {
    return 0;
  }
}

/** The peak memory of a bot that serves aws-docs, while members send pictures and an admin uploads documents. */
export function filesBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const docs = join(dataFolder, 'aws-docs/docs');
    const pages = readdirSync(docs, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.md'))
      .map((name) => readFileSync(join(docs, name), 'utf8'))
      .join('\n\n');
    const textOf = (size: number) => Buffer.alloc(size, pages);
    const telegram = rig.own(await new FakeTelegram().listen());
    const members = new Members(telegram);
    let user = 100;
    const albums = (count: number, pictures: number, size: number) =>
      Array.from({ length: count }, () => {
        const album = Array.from({ length: pictures }, (_, n) => jpegOfSize(size, `Screen ${user}-${n}`));
        return members.sendAlbum(user++, album, 'How do I create a bucket?');
      });
    const upload = (name: string, content: Uint8Array) => [members.upload(ADMIN, name, content)];
    const archive = zipOf(Object.fromEntries(Array.from({ length: 60 }, (_, n) => [`${n}.txt`, textOf(MB)])));
    const loads: Record<string, () => Message[]> = {
      'An album of ten 8 MB pictures': () => albums(1, 10, 8 * MB),
      'An upload of 20 MB of Markdown': () => upload('large.md', textOf(20 * MB)),
      'An upload of a ZIP file with 60 MB of text': () => upload('all.zip', archive),
      'Two albums of ten 10 MB pictures, 40 of 1 MB, and 2.5 MB of Markdown': () => [
        ...upload('small.md', textOf(2.5 * MB)),
        ...albums(2, 10, 10 * MB),
        ...albums(40, 1, MB),
      ],
    };
    const { settings, gemini } = await rig.world();
    await (await rig.assistant(settings, docs)).close();
    const bot = { telegramBotToken: TOKEN, telegramApiRoot: telegram.url, adminUserIds: [ADMIN] };
    const { child, port } = await rig.service({ ...settings, ...bot }, IN_512_MB);
    await ask(port, 'How do I create a bucket?');
    const rows = [['Nothing', memoryOf(child.pid!).toFixed(0), '']];
    for (const [name, send] of Object.entries(loads)) {
      const [sent, giveUp] = [send(), Date.now() + LIMIT_MS];
      const replies = () => telegram.sent.filter((reply) => sent.includes(reply.reply_to_message!));
      let peak = 0;
      while (replies().length < sent.length) {
        if (Date.now() > giveUp) throw new Error(`No reply came to: ${name}`);
        peak = Math.max(peak, memoryOf(child.pid!));
        await sleep(20);
      }
      const uploaded = replies().find(({ chat }) => chat.id === ADMIN);
      rows.push([name, peak.toFixed(0), uploaded?.text.split('\n')[0] ?? '']);
      gemini.take();
    }
    printTable([['Load', 'Peak memory, MB', 'Reply to the upload'], ...rows]);
  });
}
