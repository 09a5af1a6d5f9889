import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { Trace } from '../../src/cache/trace.js';
import { failureOf } from '../../src/models/http-failure.js';
import { FIELDS, wishesFor, type Field } from '../../src/models/langchain-request.js';
import { OptionalFields } from '../../src/models/optional-fields.js';
import type { Settings } from '../../src/platform/settings.js';
import { FakeGemini } from '../fakes/gemini.js';
import { FakeOpenAi } from '../fakes/openai.js';
import { openAssistant, openWorld, REFUND } from '../rigs/assistant.js';
import { closing } from '../rigs/scope.js';

const prompt = { system: 'Be brief.', user: 'Hello?' };
const verdict = z.object({ same: z.number() });

describe('an OpenAI-compatible server', () => {
  async function start(more: Partial<Settings> = {}) {
    const server = closing(await new FakeOpenAi().listen());
    const url = `${server.url}/v1`;
    const settings = {
      chatModel: 'openai:own',
      openaiBaseUrl: url,
      embeddingBaseUrl: url,
      embeddingModel: 'e5',
    };
    const { chat, embedder } = (await openAssistant({ ...settings, ...more })).services.models;
    return { server, url, chat: chat[0], embedder: embedder!, trace: new Trace() };
  }

  it('gets a strict schema and temperature 0 for decisions, and always a cap and no thinking', async () => {
    const { server, chat, trace } = await start();
    const always = { max_tokens: 4096, reasoning_effort: 'none' };
    await chat.decide(prompt, verdict, trace);
    expect(server.lastBody).toMatchObject({
      ...always,
      temperature: 0,
      response_format: { json_schema: { strict: true } },
    });
    await chat.write(prompt, trace);
    expect([server.lastBody, server.lastBody.temperature]).toMatchObject([always, undefined]);
  });

  it('is asked again without what it refuses, and is not sent that again', async () => {
    const { server, chat, trace } = await start();
    server.unsupported = ['json_schema', 'temperature', 'max_tokens', 'reasoning_effort'];
    expect(await chat.decide(prompt, verdict, trace)).toEqual({ same: 0 });
    server.take();
    await chat.decide(prompt, verdict, trace);
    expect([server.take(), trace.spent.calls]).toEqual([['match'], 2]);
    expect(server.lastBody).toMatchObject({
      response_format: { type: 'json_object' },
      max_completion_tokens: 4096,
    });
    server.unsupported.push('json_object');
    expect(await chat.decide(prompt, verdict, trace)).toEqual({ same: 0 });
  });

  it('thinks as MODEL_THINKING says, under other cache keys', async () => {
    const { server, url, chat, trace } = await start({ modelThinking: 'high' });
    await chat.write(prompt, trace);
    expect(server.lastBody).toMatchObject({ reasoning_effort: 'high', max_tokens: 16_384 });
    expect(chat.id).not.toBe((await start({ openaiBaseUrl: url })).chat.id);
  });

  it('is found out when it has cut the prompt down to its context', async () => {
    const { server, chat, trace } = await start();
    const long = { ...prompt, user: 'word '.repeat(4000) };
    await chat.write(long, trace);
    for (server.truncatesAt of [4096, 2050, 2051]) {
      await expect(chat.write(long, trace)).rejects.toMatchObject({ kind: 'small-context' });
    }
  });

  it("gets embedding prefixes, which change the vector space's id only when set", async () => {
    const { server, url, embedder, trace } = await start({
      embeddingQueryPrefix: 'query: ',
      embeddingDocumentPrefix: 'passage:',
    });
    await embedder.embed([{ kind: 'query', text: 'a' }], trace);
    await embedder.embed([{ kind: 'document', title: '', text: 'b' }], trace);
    expect(server.calls.flatMap(({ texts }) => texts)).toEqual(['query: a', 'passage: b']);
    const plain = (await start({ embeddingBaseUrl: url })).embedder.id;
    expect([plain, embedder.id === plain]).toEqual([
      `openai:e5:native@${url.slice('http://'.length)}`,
      false,
    ]);
  });
});

describe('optional fields', () => {
  const wishes = wishesFor(true, 'minimal', true);
  const refusing = (field: Field, status: number, message: string) => async (sent: readonly Field[]) => {
    if (sent.includes(field)) throw failureOf({ status, message });
    return sent;
  };

  it.each([
    ['json_schema', 400, 'Bad request.', 'json_object'],
    ['no_reasoning', 400, "'reasoning_effort' does not support 'none'.", 'reasoning_effort'],
    ['full_cap', 402, 'This request requires more credits, or fewer max_tokens.', 'max_tokens'],
    [
      'full_cap',
      400,
      'The maximum context length is 4096; you asked for 4096 in the completion.',
      'max_tokens',
    ],
  ] as const)('do without %s after %i "%s"', async (field, status, message, kept) => {
    expect(await new OptionalFields(FIELDS).send(wishes, refusing(field, status, message))).toContain(kept);
  });

  it('learn nothing from a request that is refused whatever it holds', async () => {
    const optional = new OptionalFields(FIELDS);
    let tries = 0;
    const refuse = () => (tries++, Promise.reject(failureOf({ status: 400, message: 'No.' })));
    await expect(optional.send(wishes, refuse)).rejects.toMatchObject({ kind: 'rejected' });
    expect(await optional.send(wishes, async (sent) => sent)).toEqual(wishes.map(([best]) => best));
    tries = 0;
    await optional.send(wishes, refuse).catch(() => {});
    expect(tries).toBe(1);
  });
});

describe('Gemini', () => {
  it.each([
    ['gemini-3.8-flash', undefined, { thinkingLevel: 'low' }],
    ['gemini-3.8-flash', 'default', undefined],
    ['gemini-3.5-flash-lite', 'medium', { thinkingLevel: 'medium' }],
  ] as const)('%s with MODEL_THINKING %s is sent %j', async (geminiModel, modelThinking, wanted) => {
    const gemini = closing(await new FakeGemini().listen());
    const assistant = await openAssistant({
      geminiApiKey: 'AQ.key',
      geminiBaseUrl: gemini.url,
      geminiModel,
      modelThinking,
    });
    await assistant.services.models.chat[0].write(prompt, new Trace());
    expect((gemini.lastBody.generationConfig as { thinkingConfig?: object }).thinkingConfig).toEqual(wanted);
  });

  it('is asked once for its own words after a recitation, and then the fallback answers', async () => {
    const { assistant, gemini } = await openWorld({ fallbackModel: 'gemini-3.8-flash' });
    gemini.fault = ({ task, model }) =>
      task === 'generate' && model.endsWith('lite') ? 'recitation' : undefined;
    expect((await assistant.ask(REFUND)).kind).toBe('generated');
    const written = gemini.calls.filter(({ task }) => task === 'generate');
    expect(written.map(({ model, texts }) => [model, texts[1]!.includes('your own words')])).toEqual([
      ['gemini-3.5-flash-lite', false],
      ['gemini-3.5-flash-lite', true],
      ['gemini-3.8-flash', false],
    ]);
  });
});
