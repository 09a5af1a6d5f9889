import { setImmediate } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { telegrafClient, TelegramApi } from '../../../src/telegram/api.js';
import { BotServices } from '../../../src/telegram/handlers/services.js';
import { BOT, flooded, Refusal, TOKEN } from '../../fakes/telegram.js';
import { openWorld, REFUND, RESET } from '../../rigs/assistant.js';
import { ADMIN, GROUP, openBot, openTelegram, startBot } from '../../rigs/bot.js';
import { spawnCli } from '../../rigs/cli.js';

const aboutRefunds = ({ texts }: { texts: string[] }) => texts[0]!.includes(`question>\n${REFUND}`);

describe('the queue', () => {
  it('lets a slow answer hold up its own conversation and nobody else', async () => {
    const { members, say, replyTo, gemini, telegram } = await openBot({ matchEnabled: false });
    const release = gemini.hold('generate', aboutRefunds);
    const [slow, next] = [
      members.say(1, `/ask ${REFUND}`, { chat: GROUP }),
      members.say(1, '/ask thanks', { chat: GROUP }),
    ];
    const other = await say(2, `/ask ${RESET}`, { chat: GROUP });
    expect(telegram.sent).toEqual([other]);
    release();
    const inOrder = [other, await replyTo(slow), await replyTo(next)];
    expect(telegram.sent).toEqual(inOrder);
  });

  it('says that it is busy past its limit, and answers the rest', async () => {
    const { members, say, replyTo, gemini } = await openBot({ maxQueuedQuestions: 2 });
    const release = gemini.hold('generate');
    const waiting = [members.say(1, REFUND), members.say(2, REFUND)];
    expect((await say(3, REFUND)).text).toContain('busy');
    release();
    for (const question of waiting) expect((await replyTo(question)).text).toContain('5 business days');
  });
});

describe('sending', () => {
  it('keeps within the flood limits in a burst', { tags: 'slow' }, async () => {
    const { members, telegram, settle } = await openBot();
    telegram.perSecond = 58; // Two windows' worth, since a busy machine bunches the requests up.
    for (let user = 1; user <= 70; user++) members.say(user, 'hello');
    for (let n = 0; n < 6; n++) members.say(100, 'hello');
    await settle();
    expect([telegram.sent.length, telegram.refusals]).toEqual([76, []]);
  });

  it('keeps within them after the process was stalled, too', { tags: 'slow' }, async () => {
    const { telegram, assistant } = await openBot();
    const api = new TelegramApi(telegrafClient(TOKEN, telegram.url));
    const { sender } = new BotServices(assistant, api, BOT, new AbortController().signal);
    telegram.perSecond = 58;
    const users = Array.from({ length: 70 }, (_, at) => at + 1);
    for (const id of users) telegram.chats.set(id, { id, type: 'private' });
    const sent = Promise.all(users.map((chat) => sender.send({ chat }, 'hello')));
    await setImmediate();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2200);
    await sent;
    expect([telegram.sent.length, telegram.refusals]).toEqual([70, []]);
  });

  it('waits out retry_after and network faults, and the answer arrives once', { tags: 'slow' }, async () => {
    const { say, telegram, settle } = await openBot();
    const faults = [flooded(1), 'drop' as const, new Refusal(502, 'Bad Gateway')];
    telegram.fault = (method) => {
      const fault = method === 'sendMessage' ? faults.shift() : undefined;
      if (fault instanceof Refusal) throw fault;
      return fault;
    };
    await say(1, REFUND);
    await settle();
    const tries = telegram.calls.filter(({ method }) => method === 'sendMessage');
    expect([tries.length, telegram.sent.length]).toEqual([4, 1]);
    expect(tries[1]!.at - tries[0]!.at).toBeGreaterThan(990);
  });

  it('goes on with the next part of a long answer after a restart', { tags: 'slow' }, async () => {
    const { members, telegram, gemini, bot, assistant } = await openBot();
    gemini.script = ({ task }) =>
      task === 'generate'
        ? Array.from({ length: 900 }, (_, n) => `Line ${n}.`).join(' ') + ' [S1]'
        : undefined;
    telegram.fault = (method) =>
      method === 'sendMessage' && telegram.sent.length === 1 ? 'drop' : undefined;
    members.say(1, REFUND);
    await expect.poll(() => telegram.called('sendMessage').length).toBeGreaterThan(1);
    await bot.close(0);
    telegram.fault = () => {};
    startBot(assistant);
    await expect.poll(() => telegram.sent.at(-1)?.text).toContain('Sources');
    expect(
      telegram.sent
        .map(({ text }) => text)
        .join('')
        .match(/Line \d+/g),
    ).toHaveLength(900);
  });
});

describe('polling', () => {
  it('does not answer a redelivered update twice, and does answer a lower id', async () => {
    const { telegram, members, replyTo, repliesTo, settle } = await openBot();
    const question = members.say(1, REFUND);
    const update = telegram.pending[0]!;
    await replyTo(question);
    await expect.poll(() => telegram.pending).toEqual([]);
    telegram.push(update);
    await expect.poll(() => telegram.pending).toEqual([]);
    const later = telegram.record({ chat: question.chat, from: question.from, text: 'hello' });
    telegram.push({ update_id: 5, message: later });
    await settle();
    expect([repliesTo(question).length, repliesTo(later).length]).toEqual([1, 1]);
  });

  it('survives conflicts and network faults, and logs each once', async () => {
    const faults = [409, 409, 0];
    const { say, assistant } = await openBot({}, {}, (telegram) => {
      telegram.fault = (method) => {
        const fault = method === 'getUpdates' ? faults.shift() : undefined;
        if (fault) throw new Refusal(409, 'Conflict: terminated by other getUpdates request');
        return fault === 0 ? 'drop' : undefined;
      };
    });
    expect((await say(1, REFUND)).text).toContain('5 business days');
    expect(assistant.logged.filter((line) => line.includes('another instance'))).toHaveLength(1);
  });
});

describe('the process', () => {
  async function launch() {
    const chat = await openTelegram();
    const { gemini, base, assistant } = await openWorld(chat.settings);
    return {
      ...chat,
      gemini,
      start: () => spawnCli(['start'], { ...base, dataDir: assistant.settings.dataDir }),
    };
  }

  it('answers after kill -9 in mid-answer, once', { tags: 'slow' }, async () => {
    const { members, telegram, gemini, start, replyTo } = await launch();
    const release = gemini.hold('generate');
    const first = start();
    const question = members.say(1, REFUND);
    await expect.poll(() => [gemini.calls.at(-1)?.task, telegram.pending]).toEqual(['generate', []]);
    await first.stop('SIGKILL');
    release();
    const second = start();
    expect((await replyTo(question)).text).toContain('5 business days');
    await second.stop('SIGTERM');
    expect(telegram.sent).toHaveLength(1);
  });

  it('finishes the answer in hand on SIGTERM and exits 0', { tags: 'slow' }, async () => {
    const { members, telegram, gemini, start } = await launch();
    const release = gemini.hold('generate');
    const service = start();
    members.say(1, REFUND);
    await expect.poll(() => gemini.calls.at(-1)?.task).toBe('generate');
    const ended = service.stop('SIGTERM');
    await expect.poll(() => service.output.stdout).toContain('Stopping');
    release();
    expect((await ended).code).toBe(0);
    expect(telegram.sent[0]!.text).toContain('5 business days');
  });

  it(
    'exits 1 with a clear message when the token is revoked, at start or later',
    { tags: 'slow' },
    async () => {
      const { telegram, start, say, members } = await launch();
      const running = start();
      await say(1, '/start');
      const old = telegram.token;
      telegram.token = '4242:new';
      members.say(1, '/start');
      for (const { code, stdout, stderr } of [await running.ended, await start().ended]) {
        expect([code, stderr]).toEqual([1, expect.stringMatching(/TELEGRAM_BOT_TOKEN.*revoked/)]);
        expect(stdout + stderr).not.toContain(old);
      }
    },
  );
});

describe('limits', () => {
  it.each(['up', 'down'])('warns a fast asker once and serves the others, with Redis %s', async (state) => {
    const { members, telegram, settle, redis } = await openBot({ rateLimitPerMinute: 2 });
    if (state === 'down') await redis.kill();
    for (let n = 0; n < 6; n++) members.say(1, 'hello');
    members.say(2, 'hello');
    await settle();
    const textsIn = (chat: number) =>
      telegram.sent.filter((sent) => sent.chat.id === chat).map(({ text }) => text.slice(0, 5));
    expect([textsIn(1), textsIn(2)]).toEqual([['Hello', 'Hello', 'That '], ['Hello']]);
  });

  it('limits a whole chat too', async () => {
    const { members, telegram, settle } = await openBot({ chatRateLimitPerMinute: 1 });
    for (let user = 1; user <= 4; user++) members.say(user, '/ask hello', { chat: GROUP });
    await settle();
    expect(telegram.sent.map(({ text }) => text.slice(0, 5)).sort()).toEqual(['Hello', 'That ']);
  });

  it('past the daily budget serves the cache and quotations, and tells the admins once', async () => {
    const { say, gemini, telegram, assistant, settle } = await openBot({ dailyBudgetUsd: 1 });
    await say(ADMIN, '/start');
    await say(1, REFUND);
    assistant.services.counters.add('day.usd', 1);
    gemini.take();
    expect((await say(2, REFUND)).text).not.toContain('quotation');
    for (const user of [3, 4]) {
      expect((await say(user, RESET)).text).toMatch(/open Settings[^]*quotation.*budget/);
    }
    await settle();
    expect(gemini.take()).toEqual([]);
    expect(
      telegram.sent.filter(({ text }) => text.includes('daily budget of $1')).map(({ chat }) => chat.id),
    ).toEqual([ADMIN]);
  });
});
