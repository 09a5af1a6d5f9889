import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import type { Limits } from '../../fakes/unruly/limits.js';
import { openWorld, REFUND, RESET } from '../../rigs/assistant.js';
import { openBot } from '../../rigs/bot.js';

const ANIMALS = 'otter heron badger lynx bison gecko marmot puffin tapir walrus ibis lemur'.split(' ');
const files = Object.fromEntries(
  ANIMALS.map((name) => [`${name}.md`, `# ${name}\n\nThe ${name} eats at noon.`]),
);
const about = (name: string) => `When does the ${name} eat?`;
const FIFTEEN_A_MINUTE: Limits = { callsPerMinute: 15, minuteMs: 1000 };
const notEmbedding = ({ task }: { task: string }) => task !== 'embed';

describe('a per-minute limit', () => {
  it(
    'is waited out in Telegram, so that twelve questions at once all get written answers',
    { tags: 'slow' },
    async () => {
      const { say, gemini, assistant } = await openBot({ matchEnabled: false }, { files });
      // Longer than the wait of any other door.
      gemini.limits = { ...FIFTEEN_A_MINUTE, minuteMs: 6000 };
      const kinds: string[] = [];
      assistant.on('answered', ({ answer }) => kinds.push(answer.kind));
      await Promise.all(ANIMALS.map((name, at) => say(100 + at, about(name))));
      expect(kinds).toEqual(ANIMALS.map(() => 'generated'));
    },
  );

  it('once learnt, is kept to, and spent on whole answers', { tags: 'slow' }, async () => {
    const { assistant, gemini } = await openWorld({ matchEnabled: false }, { files });
    gemini.limits = { callsPerMinute: 4, minuteMs: 1000 };
    await Promise.all(ANIMALS.slice(0, 3).map((name) => assistant.ask(about(name))));
    await sleep(1200);
    gemini.take();
    const answers = await Promise.all(ANIMALS.slice(3, 8).map((name) => assistant.ask(about(name))));
    expect(answers.map(({ kind }) => kind)).toEqual(Array(5).fill('generated'));
    const tasks = gemini.calls.filter(notEmbedding).map(({ task }) => task);
    expect(tasks.slice(0, 4).sort()).toEqual(['generate', 'generate', 'validate', 'validate']);
  });

  it('holds up neither a caller that is not patient nor a shutdown', async () => {
    const { assistant, gemini } = await openWorld();
    gemini.retryDelaySeconds = 38;
    gemini.fault = (call) => (notEmbedding(call) ? 'per-minute' : undefined);
    const patient = assistant.answer(RESET, { patient: true });
    expect((await assistant.answer(REFUND)).failure).toBe('rate-limit');
    expect(await Promise.race([patient, sleep(100, 'waiting')])).toBe('waiting');
    await assistant.close();
    expect((await patient).failure).toBe('rate-limit');
  });

  it('sends a patient question to the fallback at once, and waits only when that fails too', async () => {
    const { assistant, gemini } = await openWorld({ fallbackModel: 'gemini-3.8-flash' });
    const isSpare = ({ model }: { model: string }) => model === 'gemini-3.8-flash';
    gemini.retryDelaySeconds = 38;
    gemini.fault = (call) => (notEmbedding(call) && !isSpare(call) ? 'per-minute' : undefined);
    expect((await assistant.ask(REFUND, { patient: true })).kind).toBe('generated');
    gemini.fault = (call) => (isSpare(call) ? 'per-day' : undefined);
    const waiting = assistant.answer(RESET, { patient: true });
    await expect.poll(() => assistant.services.models.chat[1]!.health().state).toBe('down');
    expect(await Promise.race([waiting, sleep(100, 'waiting')])).toBe('waiting');
  });
});

it(
  'times no call out that waits at a server which takes one request at a time',
  { tags: 'slow' },
  async () => {
    const { assistant, gemini } = await openWorld({ matchEnabled: false, modelTimeoutMs: 1000 }, { files });
    gemini.limits = { oneAtATime: true };
    gemini.fault = (call) => (notEmbedding(call) ? sleep(150, undefined) : undefined);
    const answers = await Promise.all(ANIMALS.slice(0, 10).map((name) => assistant.ask(about(name))));
    expect(answers.map(({ kind }) => kind)).toEqual(Array(10).fill('generated'));
    expect(assistant.logged.join('')).not.toContain('flash-lite: The model did not answer in time');
  },
);

describe('an unasked answer', () => {
  it('leaves the last of the budget to those who ask', async () => {
    const { assistant } = await openWorld({ dailyBudgetUsd: 1 });
    assistant.services.counters.add('day.usd', 0.75);
    const question = 'When does a refund reach my card?';
    expect((await assistant.answer(question, { unasked: true })).failure).toBe('budget');
    expect((await assistant.ask(question)).kind).toBe('generated');
    expect((await assistant.ask(question, { unasked: true })).cache).toBe('exact');
  });

  it('gives way in the wait for MAX_CONCURRENT_ANSWERS', async () => {
    const { assistant } = await openWorld({ maxConcurrentAnswers: 1, matchEnabled: false }, { files });
    const order: string[] = [];
    await Promise.all(
      ['otter', 'heron', 'lynx'].map((name) =>
        assistant.ask(about(name), { unasked: name === 'heron' }).then(() => order.push(name)),
      ),
    );
    expect(order).toEqual(['otter', 'lynx', 'heron']);
  });
});
