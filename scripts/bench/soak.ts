import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { FakeTelegram, TOKEN } from '../../test/fakes/telegram.js';
import { printTable } from './report.js';
import { linesOf, Rig, seeded } from './rig.js';

const UPDATES = 5000;
const PER_SECOND = 55;
const LIMIT_MS = 6 * 60_000;

/** Three replicas behind a round robin that resends as Telegram does, through three faults. Fails on a lost update. */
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
      [0, 1, 2].map(() => rig.service({ ...shared, ...bot, dataDir: rig.folder() })),
    );

    const giveUp = Date.now() + LIMIT_MS;
    let turn = 0;
    const deliver = async (update: object) => {
      const request = {
        method: 'POST',
        headers: { 'x-telegram-bot-api-secret-token': 'soak' },
        body: JSON.stringify(update),
      };
      while (Date.now() < giveUp) {
        const response = await fetch(
          `http://127.0.0.1:${replicas[turn++ % 3]!.port}/telegram/webhook`,
          request,
        ).catch(() => undefined);
        if (response?.ok) return;
      }
    };
    const faults: Record<number, () => unknown> = {
      1000: () => replicas[0]!.child.kill('SIGKILL'),
      2200: () => redis.freeze(),
      2700: () => redis.restart(),
    };
    // A text with no question mark may be joined to its sender's next message, and the two get one reply.
    const questions = linesOf(dataFolder, 'xquad-en').map(({ question }) =>
      question.includes('?') ? question : `${question}?`,
    );
    const random = seeded(4);
    const started = Date.now();
    const deliveries = [];
    for (let n = 0; n < UPDATES; n++) {
      await faults[n]?.();
      await sleep(Math.max(0, started + (1000 * n) / PER_SECOND - Date.now()));
      const id = 1 + Math.floor(random() * 2000);
      const message = telegram.record({
        chat: { id, type: 'private' },
        from: { id },
        text: questions[Math.floor(random() * questions.length)]!,
      });
      deliveries.push(deliver({ update_id: n, message }));
    }
    await Promise.all(deliveries);
    const answered = () => new Set(telegram.sent.map((sent) => sent.reply_to_message?.message_id)).size;
    while (answered() < UPDATES && Date.now() < giveUp) await sleep(500);
    const seconds = (Date.now() - started) / 1000;
    // Long enough for a late takeover to show as a duplicate.
    await sleep(10_000);

    const refusals = telegram.sent.filter(({ reply_markup }) => !reply_markup).length;
    printTable([
      ['Updates', 'Unanswered', 'Duplicates', '"Busy" or failed', 'Seconds'],
      [UPDATES, UPDATES - answered(), telegram.sent.length - answered(), refusals, seconds.toFixed(0)],
    ]);
    if (answered() < UPDATES) throw new Error('The soak left updates unanswered.');
  });
}
