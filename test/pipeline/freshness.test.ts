import { rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { blocksOf } from '../fakes/word-model.js';
import { openAssistant, openWorld, REFUND, RESET, RESET_AGAIN, UNKNOWN } from '../rigs/assistant.js';
import { tempFolder, writeFiles } from '../rigs/scope.js';

describe('after an ingest by another process', () => {
  async function warmed() {
    const world = await openWorld();
    for (const question of [RESET, RESET_AGAIN, REFUND, UNKNOWN]) await world.assistant.ask(question);
    const writer = await world.another({ dataDir: world.assistant.settings.dataDir });
    const ingest = async (files: Record<string, string> = {}) => {
      writeFiles(world.docs, files);
      await writer.ingest([world.docs]);
      world.gemini.take();
    };
    return { ...world, ingest };
  }

  it('an edit shows in the next answer, for a paraphrase too, and costs only the answers that it touches', async () => {
    const { assistant, gemini, ingest } = await warmed();
    await ingest({ 'account.md': '# Account\n\nTo reset your password, call the desk.' });
    expect(await assistant.ask(REFUND)).toMatchObject({ cache: 'evidence' });
    // Only the edited passage is new to the model.
    expect(gemini.calls.splice(0).map(({ texts }) => blocksOf(texts[0]!).length)).toEqual([2]);
    expect((await assistant.ask(RESET_AGAIN)).text).toContain('call the desk');
    expect(await assistant.ask(RESET)).toMatchObject({
      cache: 'exact',
      text: expect.stringContaining('call the desk'),
    });
    expect(gemini.take()).toEqual(['validate', 'generate']);
  });

  it('a deleted page is gone, and "not found" gives way to a new one', async () => {
    const { assistant, docs, ingest } = await warmed();
    rmSync(join(docs, 'billing.md'));
    await ingest({ 'zoo.md': '# Zoo\n\nZebras juggle pineapples.' });
    expect([(await assistant.ask(REFUND)).kind, (await assistant.ask(UNKNOWN)).kind]).toEqual([
      'not-found',
      'generated',
    ]);
  });

  it('a moved page is cited at its new path, which the writer is shown', async () => {
    const { assistant, docs, ingest } = await warmed();
    rmSync(join(docs, 'billing.md'));
    await ingest({ 'money/refunds.md': '# Refunds\n\nA refund takes 5 business days to reach your card.\n' });
    expect(await assistant.ask(REFUND)).toMatchObject({
      usage: { calls: 2 },
      sources: [{ path: 'money/refunds.md' }],
    });
  });

  it('a question that it lands in the middle of is not cached under the old corpus', async () => {
    const { assistant, gemini, ingest } = await warmed();
    const question = 'When does a refund reach the card?';
    const release = gemini.hold('embed', ({ texts }) => texts[0]!.includes(question));
    const asking = assistant.ask(question);
    await expect.poll(() => gemini.calls.length).toBe(1);
    await ingest({ 'billing.md': '# Refunds\n\nA refund takes 9 business days to reach your card.\n' });
    release();
    expect((await asking).text).toContain('9 business days');
    await ingest({ 'billing.md': '# Refunds\n\nA refund takes 5 business days to reach your card.\n' });
    expect((await assistant.ask(question)).text).toContain('5 business days');
  });
});

it.each([
  ['chat model', () => ({ geminiModel: 'gemini-3.8-flash' }), ['validate', 'generate']],
  ['embedding width', () => ({ embeddingDimensions: 256 }), ['embed']],
  [
    'answer prompt',
    () => ({ configDir: tempFolder({ 'prompts/generate.md': 'Answer in verse.' }) }),
    ['generate'],
  ],
  [
    'validation prompt',
    () => ({ configDir: tempFolder({ 'prompts/validate.md': 'Be strict.' }) }),
    ['validate'],
  ],
  ['install', () => ({}), []],
])('another %s redoes exactly the stages that depend on it', async (_, settings, redone) => {
  const { assistant, another, gemini } = await openWorld();
  await assistant.ask(REFUND);
  await (await another(settings())).ask(REFUND);
  expect(gemini.take()).toEqual(redone);
});

it(
  'answers as an assistant with no cache does, over random ingests, questions, expiries and Redis faults',
  { tags: 'slow' },
  async () => {
    const topics = ['refund', 'shipping', 'warranty'];
    const wordings = topics.flatMap((topic) =>
      [`How long is the ${topic} period?`, `What is the length of the ${topic} period?`].map(
        (text) => [text, topic] as const,
      ),
    );
    const { assistant, another, base, redis, docs } = await openWorld(
      { redisTimeoutMs: 100 },
      { files: {}, groups: wordings },
    );
    const cached = [assistant, await another({ dataDir: assistant.settings.dataDir })];
    const reference = await openAssistant({
      ...base,
      redisEnabled: false,
      matchEnabled: false,
      dataDir: assistant.settings.dataDir,
    });
    vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true });
    onTestFinished(() => void vi.useRealTimers());

    const page = fc.constantFrom('a.md', 'b.md', 'c.md', 'd.md', 'e.md', 'f.md');
    const step = fc.oneof(
      {
        weight: 10,
        arbitrary: fc.record({
          ask: fc.constantFrom(...wordings.map(([text]) => text)),
          at: fc.constantFrom(...cached.keys()),
        }),
      },
      {
        weight: 4,
        arbitrary: fc.record({
          page,
          topic: fc.constantFrom(...topics),
          days: fc.integer({ min: 1, max: 3 }),
        }),
      },
      { weight: 1, arbitrary: fc.record({ page }) },
      { weight: 1, arbitrary: fc.record({ skipHours: fc.constantFrom(1, 25, 200) }) },
      {
        weight: 1,
        arbitrary: fc.record({ fault: fc.constantFrom('restart', 'freeze', 'evict', 'corrupt') }),
      },
    );
    const seen = new Set<string>();
    for (const next of fc.sample(step, { seed: 5, numRuns: 250 })) {
      if ('ask' in next) {
        const { answer, matched } = await cached[next.at]!.answer(next.ask);
        await reference.clearCache();
        const { kind, text, sources } = await reference.ask(matched?.text ?? next.ask);
        expect(answer).toMatchObject({ kind, text, sources });
        seen.add(answer.cache).add(kind);
        redis.thaw();
      } else if ('page' in next) {
        if ('topic' in next) {
          writeFiles(docs, { [next.page]: `# Terms\n\nThe ${next.topic} period is ${next.days} days long.` });
        } else rmSync(join(docs, next.page), { force: true });
        await assistant.ingest([docs]);
      } else if ('skipHours' in next) vi.setSystemTime(Date.now() + next.skipHours * 3_600_000);
      else if (next.fault === 'freeze') redis.freeze();
      else if (next.fault === 'restart') await redis.restart();
      else {
        redis.thaw();
        for (const key of (await redis.keys()).filter((_, at) => at % 2)) {
          await (next.fault === 'evict' ? redis.call('DEL', key) : redis.call('SET', key, '{"value":1'));
        }
      }
    }
    expect([...seen].sort()).toEqual(
      expect.arrayContaining(['evidence', 'exact', 'generated', 'none', 'paraphrase']),
    );
  },
);
