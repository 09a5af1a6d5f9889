import { setTimeout as sleep } from 'node:timers/promises';
import { ChatOpenAI, OpenAIEmbeddings } from '@langchain/openai';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { Trace } from '../../src/cache/trace.js';
import { dot } from '../../src/knowledge/vectors/arithmetic.js';
import type { Settings } from '../../src/platform/settings.js';
import { FakeGemini } from '../fakes/gemini.js';
import type { Fault } from '../fakes/model-server.js';
import { FakeOpenAi } from '../fakes/openai.js';
import { openAssistant } from '../rigs/assistant.js';
import { closing } from '../rigs/scope.js';

const ADAPTERS = {
  async Gemini(more: Partial<Settings>) {
    const server = closing(await new FakeGemini().listen());
    return {
      server,
      assistant: await openAssistant({ geminiApiKey: 'AQ.key', geminiBaseUrl: server.url, ...more }),
    };
  },
  async 'an OpenAI-compatible server'(more: Partial<Settings>) {
    const server = closing(await new FakeOpenAi().listen());
    const url = `${server.url}/v1`;
    return {
      server,
      assistant: await openAssistant({
        chatModel: 'openai:llama3:8b',
        openaiBaseUrl: url,
        embeddingBaseUrl: url,
        embeddingModel: 'nomic',
        ...more,
      }),
    };
  },
  async 'LangChain objects'(more: Partial<Settings>) {
    const server = closing(await new FakeOpenAi().listen());
    const access = {
      model: 'own',
      apiKey: 'none',
      maxRetries: 0,
      configuration: { baseURL: `${server.url}/v1` },
    };
    return {
      server,
      assistant: await openAssistant(more, {
        chat: new ChatOpenAI(access),
        embeddings: new OpenAIEmbeddings(access),
      }),
    };
  },
};

const prompt = { system: 'Be brief.', user: 'Hello?' };
const TEXT = 'A reply that is long enough to come in pieces: naïve 你好 😀.';
const verdict = z.object({ same: z.number() });

describe.each(Object.entries(ADAPTERS))('%s', (_, open) => {
  async function start(more: Partial<Settings> = {}) {
    const { server, assistant } = await open(more);
    server.script = () => TEXT;
    const failWith = (...faults: Fault[]) => (server.fault = () => faults.shift());
    return {
      server,
      assistant,
      failWith,
      chat: assistant.services.models.chat[0],
      embedder: assistant.services.models.embedder!,
      trace: new Trace(),
    };
  }

  it.each([false, true])('writes, with the usage that the server billed (streaming: %s)', async (streams) => {
    const { chat, server, trace } = await start();
    // Until a model has written once, its drafts could be reasoning with no opening tag.
    await chat.write(prompt, new Trace());
    const drafts: string[] = [];
    expect(await chat.write(prompt, trace, streams ? (text) => drafts.push(text) : undefined)).toBe(TEXT);
    const { input, output } = server.calls[0]!.tokens!;
    expect(trace.spent).toMatchObject({ calls: 1, inputTokens: input, outputTokens: output });
    expect([drafts.length > 2, drafts.every((draft) => TEXT.startsWith(draft))]).toEqual([streams, true]);
  });

  it('shows no reasoning, and calls a reply of reasoning alone empty', async () => {
    const { chat, server, trace } = await start();
    server.script = () => `Let me see which passage has it.\n</think>\n\n${TEXT}`;
    const drafts: string[] = [];
    expect(await chat.write(prompt, trace, (text) => drafts.push(text))).toBe(TEXT);
    expect([drafts.length > 1, drafts.every((draft) => TEXT.startsWith(draft))]).toEqual([true, true]);
    server.script = () => '<thought>Perhaps {"same": 1}.</thought>{"same": "0"}';
    expect(await chat.decide(prompt, verdict, trace)).toEqual({ same: 0 });
    server.script = () => '<think>Only this.</think>';
    await expect(chat.write(prompt, trace)).rejects.toMatchObject({ kind: 'empty' });
  });

  it('gives structured output, and calls malformed what does not fit', async () => {
    const { chat, server, trace } = await start();
    server.script = () => '{"same": 2}';
    expect(await chat.decide(prompt, verdict, trace)).toEqual({ same: 2 });
    expect(server.take()).toEqual(['match']);
    server.script = () => '```json\n{"same": 3}\n```';
    expect(await chat.decide(prompt, verdict, trace)).toEqual({ same: 3 });
    for (const reply of ['{"same": "yes"}', '{"same": 1', 'No.']) {
      server.script = () => reply;
      await expect(chat.decide(prompt, verdict, trace)).rejects.toMatchObject({ kind: 'malformed' });
    }
    expect(trace.spent.calls).toBe(5);
  });

  it.each([
    ['bad-key', 'bad-key'],
    ['no-credit', 'no-credit'],
    ['retired', 'retired-model'],
    ['blocked', 'blocked'],
    ['empty', 'empty'],
    ['cut-off', 'cut-off'],
    ['unknown-finish', 'cut-off'],
  ] as const)('reports %s as %s, without retrying', async (fault, kind) => {
    const { chat, server, trace, failWith, assistant } = await start();
    for (const onText of [undefined, () => {}]) {
      failWith(fault);
      const error = await chat.write(prompt, trace, onText).catch((thrown) => thrown);
      expect([error.kind, server.take().length]).toEqual([kind, 1]);
      expect(assistant.logged.join('')).toContain(error.message);
    }
  });

  it.each(['overloaded', 'drop', 'not-json', 'stream-drop'] as const)('retries after %s', async (fault) => {
    const { chat, server, trace, failWith } = await start();
    failWith(fault);
    expect(await chat.write(prompt, trace, fault === 'stream-drop' ? () => {} : undefined)).toBe(TEXT);
    expect(server.calls).toHaveLength(2);
  });

  it('never takes half a stream for an answer', async () => {
    const { chat, trace, failWith } = await start();
    failWith('stream-unfinished');
    await expect(chat.write(prompt, trace, () => {})).rejects.toMatchObject({ kind: 'cut-off' });
  });

  it('waits as long as a per-minute limit says, or stays away when that is too long for an asker', async () => {
    const { chat, server, trace, failWith } = await start();
    server.retryDelaySeconds = 0.7;
    failWith('per-minute');
    await chat.write(prompt, trace);
    expect(server.calls[1]!.at - server.calls[0]!.at).toBeGreaterThan(690);
    server.take();
    server.retryDelaySeconds = 38;
    failWith('per-minute');
    for (let n = 0; n < 2; n++) {
      await expect(chat.write(prompt, trace)).rejects.toMatchObject({ kind: 'rate-limit' });
    }
    expect(server.calls).toHaveLength(1);
  });

  it('gives up on a hung call, opens the breaker, and recovers by itself', { tags: 'slow' }, async () => {
    const { chat, server, trace, failWith, assistant } = await start({ modelTimeoutMs: 300 });
    failWith('hang', 'hang', 'hang');
    for (let n = 0; n < 5; n++) {
      await expect(chat.write(prompt, trace)).rejects.toMatchObject({ kind: 'timeout' });
    }
    expect([server.calls.length, chat.health().state, assistant.logged.length]).toEqual([3, 'down', 1]);
    await expect.poll(() => chat.write(prompt, trace).catch(() => '')).toBe(TEXT);
    expect(chat.health().state).toBe('up');
  });

  it('lets a slow reply that nobody watches run on while it keeps coming', { tags: 'slow' }, async () => {
    const { chat, server, trace } = await start({ modelTimeoutMs: 1000 });
    server.script = () => TEXT.repeat(10);
    server.betweenPieces = () => sleep(100);
    expect(await chat.write(prompt, trace)).toBe(TEXT.repeat(10));
    expect(Date.now() - server.calls[0]!.at).toBeGreaterThan(2000);
  });

  it('embeds in order, at unit length, in batches of at most 80', async () => {
    const { embedder, server, trace } = await start();
    const vectors = await embedder.embed(
      Array.from({ length: 230 }, (_, n) => ({ kind: 'document', title: '', text: `word${n}` })),
      trace,
    );
    expect(server.calls.map(({ texts }) => texts.length)).toEqual([80, 80, 70]);
    const [query] = await embedder.embed([{ kind: 'query', text: 'word205' }], trace);
    expect([dot(query!, vectors[205]!), dot(query!, vectors[204]!)]).toEqual([expect.closeTo(1, 4), 0]);
  });

  it("reports an embedding call's fault", async () => {
    const { embedder, trace, failWith } = await start();
    failWith('bad-key');
    await expect(embedder.embed([{ kind: 'query', text: 'a' }], trace)).rejects.toMatchObject({
      kind: 'bad-key',
    });
  });
});
