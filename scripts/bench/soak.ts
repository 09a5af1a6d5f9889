import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { jpegOfSize, wordsIn } from '../../test/fakes/media.js';
import { FakeTelegram, TOKEN, type Message } from '../../test/fakes/telegram.js';
import { probe, PROBED } from './probe.js';
import { printTable } from './report.js';
import { linesOf, Rig, seeded } from './rig.js';

const UPDATES = 5000;
const PER_SECOND = 55;
const LIMIT_MS = 20 * 60_000;
/** Each is asked more at once than Telegram lets the bot answer in two minutes. */
const FLOODED = { groups: [-1001, -1002], questions: 50 };
const ALBUM = { user: 9000, pictures: 10, bytes: 8 * 2 ** 20 };

/**
 * Three replicas behind a round robin that resends as Telegram does, through three faults, with flooded groups and a
 * large album. Fails on a lost update.
 */
export function soakBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const { redis, gemini, settings } = await rig.world({}, ['--appendonly', 'yes']);
    const telegram = rig.own(await new FakeTelegram().listen());
    // Telegram's overall limit would stretch the run and test nothing more; each chat's limits stay.
    telegram.perSecond = 1000;
    gemini.fault = ({ task }) => (task === 'embed' ? undefined : sleep(100, undefined));
    const shared = { ...settings, knowledgeStore: 'redis', redisTimeoutMs: undefined } as const;
    await (await rig.assistant(shared, join(dataFolder, 'xquad-en/docs'))).close();
    const bot = {
      telegramBotToken: TOKEN,
      telegramApiRoot: telegram.url,
      webhookUrl: 'http://127.0.0.1:1',
      webhookSecret: 'soak',
    };
    const replicas = await Promise.all(
      [0, 1, 2].map(() => rig.service({ ...shared, ...bot, dataDir: rig.folder() }, PROBED)),
    );

    const giveUp = Date.now() + LIMIT_MS;
    let turn = 0;
    let updates = 0;
    const deliver = async (message: Message) => {
      const request = {
        method: 'POST',
        headers: { 'x-telegram-bot-api-secret-token': 'soak' },
        body: JSON.stringify({ update_id: updates++, message }),
      };
      while (Date.now() < giveUp) {
        const response = await fetch(
          `http://127.0.0.1:${replicas[turn++ % 3]!.port}/telegram/webhook`,
          request,
        ).catch(() => undefined);
        if (response?.ok) return;
      }
    };
    // A text with no question mark may be joined to its sender's next message, and the two get one reply.
    const questions = linesOf(dataFolder, 'xquad-en').map(({ question }) =>
      question.includes('?') ? question : `${question}?`,
    );
    const random = seeded(4);
    const question = () => questions[Math.floor(random() * questions.length)]!;
    const inPrivate = (id: number) => ({ chat: { id, type: 'private' }, from: { id } });
    const asked = { private: [] as Message[], groups: [] as Message[], album: [] as Message[] };
    const deliveries: Promise<void>[] = [];
    const ask = (kind: keyof typeof asked, message: Message) => {
      asked[kind].push(message);
      deliveries.push(deliver(message));
    };
    const flood = (id: number) => {
      for (let n = 0; n < FLOODED.questions; n++) {
        const text = `/ask ${question()}`;
        ask('groups', telegram.record({ chat: { id, type: 'supergroup' }, from: { id: 3000 + n }, text }));
      }
    };
    /** As Telegram does, it sends each picture once the last is confirmed. The album's answer goes under the last. */
    const sendAlbum = async () => {
      for (let n = 0; n < ALBUM.pictures; n++) {
        const file_id = `picture-${n}`;
        telegram.files.set(file_id, jpegOfSize(ALBUM.bytes, `Screen ${n}: ${question()}`));
        const photo = [{ file_id, file_size: ALBUM.bytes }];
        const message = telegram.record({
          ...inPrivate(ALBUM.user),
          text: '',
          photo,
          media_group_id: 'album',
        });
        asked.album = [message];
        await deliver(message);
      }
    };
    const events: Record<number, () => unknown> = {
      200: () => FLOODED.groups.forEach(flood),
      1000: () => replicas[0]!.child.kill('SIGKILL'),
      1600: () => deliveries.push(sendAlbum()),
      2200: () => redis.freeze(),
      2700: () => redis.restart(),
    };
    const started = Date.now();
    for (let n = 0; n < UPDATES; n++) {
      await events[n]?.();
      await sleep(Math.max(0, started + (1000 * n) / PER_SECOND - Date.now()));
      ask('private', telegram.record({ ...inPrivate(1 + Math.floor(random() * 2000)), text: question() }));
    }
    await Promise.all(deliveries);
    const outcomeOf = (messages: Message[]) => {
      const own = new Set(messages);
      const replies = telegram.sent.filter((sent) => own.has(sent.reply_to_message!));
      const answered = new Set(replies.map((sent) => sent.reply_to_message)).size;
      return { replies, answered, unanswered: messages.length - answered };
    };
    const isDone = () => outcomeOf(Object.values(asked).flat()).unanswered === 0;
    while (!isDone() && Date.now() < giveUp) await sleep(500);
    // Long enough for a late takeover to show as a duplicate.
    await sleep(10_000);

    printTable([
      ['Questions', 'Asked', 'Unanswered', 'Duplicates', '"Busy" or failed', 'Last answer after, s'],
      ...Object.entries(asked).map(([kind, messages]) => {
        const { replies, answered, unanswered } = outcomeOf(messages);
        const refusals = replies.filter(({ reply_markup }) => !reply_markup).length;
        const seconds = Number(replies.at(-1)?.date) - Number(messages.at(-1)!.date);
        return [kind, messages.length, unanswered, replies.length - answered, refusals, seconds];
      }),
    ]);
    const peaks = await Promise.all(replicas.slice(1).map(({ child }) => probe(child)));
    const read = new Set(gemini.calls.flatMap(({ media }) => (media ? wordsIn(media.bytes) : [])));
    console.log(
      `Pictures read: ${read.size}. Peak memory, MB: ${peaks.map(({ peakMegabytes }) => peakMegabytes.toFixed(0)).join(' and ')}.`,
    );
    if (!isDone()) throw new Error('The soak left updates unanswered.');
  });
}
