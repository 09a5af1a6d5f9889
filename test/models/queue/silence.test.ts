import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { z } from 'zod';
import { Trace } from '../../../src/cache/trace.js';
import type { ChatRequest } from '../../../src/models/adapter.js';
import { ChatModel } from '../../../src/models/chat-model.js';
import { Embedder } from '../../../src/models/embedder.js';
import { ignoreModelError } from '../../../src/models/failure.js';
import { Deadlines } from '../../../src/models/queue/deadlines.js';
import { Urgency } from '../../../src/models/queue/urgency.js';
import { createLog } from '../../../src/platform/log.js';
import { readSettings } from '../../../src/platform/settings.js';
import { openWorld, REFUND, RESET, RESET_AGAIN } from '../../rigs/assistant.js';
import { capturedLog } from '../../rigs/scope.js';

const prompt = { system: 'Be brief.', user: 'Hello?' };
const verdict = z.object({ same: z.number() });
const after = (seconds: number) =>
  new Promise<void>((resolve) => seconds < Infinity && setTimeout(resolve, seconds * 1000));

describe('on the default deadlines, a question', () => {
  /** Models that take so long for each call, and a question that makes the calls of the pipeline. */
  function models(chatTakes: (request: ChatRequest) => Promise<void>, embeddingSeconds = 0) {
    vi.useFakeTimers({ now: 0 });
    onTestFinished(() => void vi.useRealTimers());
    const settings = readSettings({});
    const { signal } = new AbortController();
    const context = {
      prices: () => undefined,
      ends: new Map(),
      budget: { spend() {}, allows: () => true },
      timeoutMs: settings.modelTimeoutMs,
      log: createLog(settings, capturedLog()),
      signal,
      deadlines: new Deadlines(signal),
    };
    const complete = (request: ChatRequest) => chatTakes(request).then(() => ({ value: '{"same": 0}' }));
    const embed = () => after(embeddingSeconds).then(() => ({ value: [[1]] }));
    const chat = new ChatModel({ id: 'chat', model: 'chat', complete }, context);
    const embedder = new Embedder({ id: 'embedder', model: 'embedder', embed }, context);
    const ask = async (startsAt: number, judges: boolean) => {
      await after(startsAt);
      const trace = Object.assign(new Trace(), { urgency: new Urgency() });
      await embedder.embed([{ kind: 'query', text: 'a' }], trace).catch(ignoreModelError);
      // A paraphrase is judged against the curated questions, and then against the earlier ones.
      const judge = () => chat.decide(prompt, verdict, trace, { optional: true }).catch(ignoreModelError);
      if (judges) await judge().then(judge);
      const validated = await chat.decide(prompt, verdict, trace).catch(ignoreModelError);
      const written = await chat.write(prompt, trace).catch(ignoreModelError);
      return {
        validated: !!validated,
        written: !!written,
        seconds: Math.round(Date.now() / 1000 - startsAt),
      };
    };
    return async ({ starts = [0], judges = false } = {}) => {
      const asked = Promise.all(starts.map((at) => ask(at, judges)));
      await vi.advanceTimersByTimeAsync(200_000);
      return asked;
    };
  }

  it.each([
    [Infinity, false],
    [Infinity, true],
    [0, false],
    [0, true],
  ])('gives up on a hanging model after 11 s (embedding: %d s, judging: %s)', async (embedding, judges) => {
    const ask = models(() => after(Infinity), embedding);
    expect(await ask({ judges })).toEqual([{ validated: false, written: false, seconds: 11 }]);
  });

  it.each([Infinity, 0])('waits no longer behind other questions (embedding: %d s)', async (embedding) => {
    const ask = models(() => after(Infinity), embedding);
    const answers = await ask({ starts: [0, 1, 3, 5, 7, 9] });
    expect(Math.max(...answers.map(({ seconds }) => seconds))).toBe(11);
  });

  it('gives up on a writer that hangs', async () => {
    const ask = models(({ schema }) => after(schema ? 0 : Infinity));
    expect(await ask()).toEqual([{ validated: true, written: false, seconds: 11 }]);
  });

  it('is still written when only its validation hangs, however long the writer streams', async () => {
    const ask = models(async ({ schema, onProgress }) => {
      for (let n = 0; n < 5; n++) await after(schema ? Infinity : n + 2).then(onProgress);
    });
    expect(await ask()).toEqual([{ validated: false, written: true, seconds: 28 }]);
  });

  it('is answered by a slow model that was too slow to judge', async () => {
    const ask = models(({ schema }) => after(schema ? 6.5 : 10.5));
    expect(await ask({ judges: true })).toEqual([{ validated: true, written: true, seconds: 21 }]);
  });

  it('is answered by a slow model that takes one request at a time', async () => {
    let line = Promise.resolve();
    const ask = models(() => (line = line.then(() => after(6))));
    const answers = await ask({ starts: [0, 0, 0, 0, 0] });
    expect(answers).toMatchObject(Array(5).fill({ validated: true, written: true }));
  });
});

describe('with a chat model that hangs', { tags: 'slow' }, () => {
  it('the documents are quoted without a last wait for the writer', async () => {
    const { assistant, gemini } = await openWorld({ modelTimeoutMs: 2000 });
    await assistant.ask(RESET);
    gemini.take();
    gemini.fault = ({ task }) => (task === 'embed' ? undefined : 'hang');
    expect(await assistant.answer(RESET_AGAIN)).toMatchObject({
      answer: { kind: 'extracted' },
      failure: 'timeout',
    });
    expect(gemini.take()).toEqual(['embed', 'match', 'validate']);
  });

  it('the fallback still gets its whole time', async () => {
    const { assistant, gemini } = await openWorld({
      modelTimeoutMs: 2000,
      fallbackModel: 'gemini-3.8-flash',
    });
    gemini.fault = ({ model }) => (model.endsWith('lite') ? 'hang' : undefined);
    expect((await assistant.ask(REFUND)).kind).toBe('generated');
  });
});
