import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished, vi } from 'vitest';
import { Refusal } from '../../fakes/telegram.js';
import { openWorld, REFUND, RESET, type TestAssistant } from '../../rigs/assistant.js';
import { openTelegram, startBot } from '../../rigs/bot.js';
import { startService } from '../../rigs/cli.js';
import { serveHttp } from '../../rigs/http.js';
import { freePort } from '../../rigs/ports.js';
import { closing } from '../../rigs/scope.js';

/** The first replica stands at the webhook's address; the others get their work through Redis. */
async function openReplicas() {
  const chat = await openTelegram();
  const port = await freePort();
  const world = await openWorld({
    ...chat.settings,
    host: '127.0.0.1',
    webhookUrl: `http://127.0.0.1:${port}`,
    webhookSecret: 'hush',
    rateLimitPerMinute: 0,
  });
  const serve = async (assistant: TestAssistant, at = 0) => {
    const bot = startBot(assistant);
    const http = closing(await serveHttp(assistant, { port: at, bot }));
    await expect.poll(() => chat.telegram.webhook).toBeDefined();
    const url = `http://127.0.0.1:${http.port}/telegram/webhook`;
    const post = (body: unknown, secret = 'hush') =>
      fetch(url, {
        method: 'POST',
        headers: { 'x-telegram-bot-api-secret-token': secret },
        body: JSON.stringify(body),
      });
    return { url, post, stop: () => Promise.all([http.close(), bot.close()]) };
  };
  const updateOf = (update_id: number, text: string) => ({
    update_id,
    message: chat.telegram.record({ chat: { id: 1, type: 'private' }, from: { id: 1 }, text }),
  });
  return { ...chat, ...world, port, serve, updateOf };
}

it('checks the secret and the size, and acknowledges before it answers', async () => {
  const { serve, assistant, updateOf, gemini, replyTo, telegram } = await openReplicas();
  const { post } = await serve(assistant);
  const release = gemini.hold('generate');
  const update = updateOf(1, REFUND);
  const statuses = [
    await post(update, 'hus'),
    await post({ ...update, padding: 'x'.repeat(600_000) }),
    await post({}),
    await post(update),
  ];
  expect([statuses.map(({ status }) => status), telegram.sent]).toEqual([[403, 413, 400, 200], []]);
  release();
  expect((await replyTo(update.message)).text).toContain('5 business days');
});

it('decodes a character that is split between chunks', async () => {
  const { serve, assistant, updateOf, gemini } = await openReplicas();
  const body = Buffer.from(JSON.stringify(updateOf(1, 'Где возврат?')));
  const posting = request((await serve(assistant)).url, {
    method: 'POST',
    headers: { 'x-telegram-bot-api-secret-token': 'hush' },
  });
  const cut = body.indexOf('в') + 1;
  posting.write(body.subarray(0, cut), () => setTimeout(() => posting.end(body.subarray(cut)), 20));
  await expect.poll(() => gemini.calls[0]?.texts[0]).toContain('Где возврат?');
});

it('answers once an update that reaches two replicas, and keeps a conversation in order across them', async () => {
  const { serve, assistant, another, updateOf, gemini, telegram, redis } = await openReplicas();
  const replicas = [await serve(assistant), await serve(await another())];
  const release = gemini.hold('generate');
  const updates = [REFUND, 'hello', 'thanks', 'hi'].map((text, n) => updateOf(n, text));
  for (const update of updates) for (const { post } of replicas) await post(update);
  await expect
    .poll(async () => (await redis.call<[number]>('XPENDING', 'askonce:{updates:4242}', 'replicas'))[0])
    .toBe(4);
  release();
  await expect.poll(() => redis.call('XLEN', 'askonce:{updates:4242}')).toBe(0);
  await Promise.all(replicas.map(({ stop }) => stop()));
  expect(telegram.sent.map((sent) => sent.reply_to_message?.message_id)).toEqual(
    updates.map(({ message }) => message.message_id),
  );
});

it("joins a group member's fragments that reach two replicas", async () => {
  const { serve, assistant, another, telegram, redis } = await openReplicas();
  const replicas = [await serve(assistant), await serve(await another())];
  const place = { chat: { id: -1001, type: 'supergroup' }, from: { id: 1 } };
  const entities = [{ type: 'mention', offset: 0, length: 12 }];
  const fragments = [{ text: '@askonce_bot hi', entities }, { text: REFUND }, { text: 'Lovely weather' }];
  for (const [update_id, fragment] of fragments.entries()) {
    await replicas[update_id % 2]!.post({ update_id, message: telegram.record({ ...place, ...fragment }) });
  }
  await expect.poll(() => redis.call('XLEN', 'askonce:{updates:4242}')).toBe(0);
  expect(telegram.sent.map(({ text }) => text)).toEqual([expect.stringContaining('5 business days')]);
});

it('lets no long conversation hold up another', async () => {
  const { serve, another, port, members, say, gemini } = await openReplicas();
  await serve(await another({ maxConcurrentAnswers: 2 }), port);
  const release = gemini.hold('generate');
  members.say(1, REFUND);
  await expect.poll(() => gemini.calls.at(-1)?.task).toBe('generate');
  for (let n = 0; n < 5; n++) members.say(1, 'hello');
  expect((await say(2, 'hello')).text).toContain('Hello');
  release();
});

it("takes over a dead replica's question", { tags: 'slow' }, async () => {
  const { serve, assistant, base, docs, port, members, gemini, replyTo, telegram } = await openReplicas();
  const doomed = await startService({ ...base, docsPath: docs, port });
  const release = gemini.hold('generate');
  const question = members.say(1, REFUND);
  await expect.poll(() => gemini.calls.at(-1)?.task).toBe('generate');
  await doomed.stop('SIGKILL');
  release();
  await serve(assistant);
  expect((await replyTo(question)).text).toContain('5 business days');
  expect(telegram.sent).toHaveLength(1);
});

it('answers from its own inbox while Redis is down, and uses the stream again when it is back empty', async () => {
  const { serve, assistant, port, redis, say, telegram } = await openReplicas();
  const { stop } = await serve(assistant, port);
  await redis.kill();
  await say(1, REFUND);
  await redis.restart();
  // The relay makes its group again as soon as it is back.
  await expect.poll(() => redis.keys('*updates:4242}')).toHaveLength(1);
  await say(2, RESET);
  await stop();
  expect(telegram.sent).toHaveLength(2);
  expect(await redis.call('INFO', 'commandstats')).toContain('cmdstat_xadd');
});

it("loses nothing in an overlapping deploy, and leaves the successor's webhook", async () => {
  const { serve, assistant, another, port, members, gemini, replyTo, telegram } = await openReplicas();
  const old = await serve(assistant, port);
  const release = gemini.hold('generate');
  const questions = [members.say(1, REFUND)];
  await expect.poll(() => gemini.calls.at(-1)?.task).toBe('generate');
  const stopping = old.stop();
  questions.push(members.say(2, RESET));
  await serve(await another(), port);
  release();
  await stopping;
  for (const question of questions) await replyTo(question);
  expect([telegram.sent.length, telegram.called('deleteWebhook'), telegram.webhook?.secret_token]).toEqual([
    2,
    [],
    'hush',
  ]);
});

it(
  'takes back an update that nobody can read from the stream, and passes on no more',
  { tags: 'slow' },
  async () => {
    const { serve, assistant, port, redis, members, say, replyTo, telegram } = await openReplicas();
    await serve(assistant, port);
    await say(1, 'hello');
    // The stream is read only when there is word of an entry, so this one is the first to meet the refusal.
    await expect.poll(() => redis.call('XLEN', 'askonce:{updates:4242}')).toBe(0);
    await sleep(200);
    await redis.call('ACL', 'SETUSER', 'default', '-xreadgroup');
    const unread = members.say(2, REFUND);
    await expect.poll(() => assistant.health.report().warnings.updateQueue).toContain('NOPERM');
    await say(3, 'hello');
    const now = performance.now.bind(performance);
    const later = vi.spyOn(performance, 'now').mockImplementation(() => now() + 15_000);
    onTestFinished(() => later.mockRestore());
    expect((await replyTo(unread)).text).toContain('5 business days');
    await expect.poll(() => redis.call('XLEN', 'askonce:{updates:4242}')).toBe(0);
    expect(telegram.sent).toHaveLength(3);
  },
);

it('tries a setWebhook again that failed for a while, and is healthy only then', async () => {
  const { assistant, telegram } = await openReplicas();
  let resolves = false;
  telegram.fault = (method) => {
    if (method !== 'setWebhook' || resolves) return;
    throw new Refusal(400, 'Bad Request: bad webhook: Failed to resolve host: Name or service not known');
  };
  startBot(assistant);
  await expect.poll(() => assistant.logged.join()).toContain('Cannot set the webhook yet');
  expect(assistant.health.report().problems).toHaveProperty('telegram');
  resolves = true;
  await expect.poll(() => assistant.health.report().problems).toEqual({});
  expect(telegram.webhook).toBeDefined();
});

it('warns when another deployment has taken the webhook, and leaves it there', async () => {
  const { serve, assistant, telegram } = await openReplicas();
  await serve(assistant);
  telegram.webhook = { url: 'http://127.0.0.1:1/secret-path' };
  await expect
    .poll(() => assistant.health.report())
    .toEqual({ problems: {}, warnings: { webhook: expect.any(String) } });
  const warnings = assistant.logged.filter((line) => line.includes('has taken the webhook'));
  expect(warnings).toEqual([expect.not.stringContaining('secret-path')]);
  expect(telegram.called('setWebhook')).toHaveLength(1);
});
