import { describe, expect, it } from 'vitest';
import { Trace } from '../../src/cache/trace.js';
import { openAiEmbeddings, rerankEndpoint } from '../../src/models/endpoints.js';
import { geminiChat, geminiEmbeddings } from '../../src/models/gemini.js';
import { failureOf } from '../../src/models/http-failure.js';
import { FakeGemini } from '../fakes/gemini.js';
import type { Behaviour } from '../fakes/model-server.js';
import { FakeOpenAi } from '../fakes/openai.js';
import { openAssistant } from '../rigs/assistant.js';
import { closing } from '../rigs/scope.js';

const prompt = { system: 'Be brief.', user: 'Hello?' };
const { signal } = new AbortController();
const queries = (...texts: string[]) => texts.map((text) => ({ kind: 'query', text }) as const);

describe('Gemini', () => {
  async function start(behaviour?: Behaviour, path = '') {
    const gemini = closing(await new FakeGemini(behaviour).listen());
    const access = { apiKey: 'AQ.key', baseUrl: gemini.url + path };
    const chat = geminiChat({ ...access, model: 'gemini-3.5-flash-lite' });
    const embeddings = geminiEmbeddings({ ...access, model: 'gemini-embedding-2' }, 128);
    return {
      gemini,
      chat: () => chat.complete(prompt, signal),
      embed: (...texts: string[]) => embeddings.embed(queries(...texts), signal),
    };
  }

  it.each([
    ['leaked-key', 'leaked-key'],
    ['spending-cap', 'spending-cap'],
    ['small-context', 'small-context'],
    ['recitation', 'recitation'],
    ['restricted-account', 'no-access'],
  ] as const)('tells %s as %s', async (fault, kind) => {
    const { gemini, chat } = await start();
    gemini.fault = () => fault;
    await expect(chat()).rejects.toMatchObject({ kind });
  });

  it('tells a wrong base URL from a retired model', async () => {
    await expect((await start({}, '/v1beta')).chat()).rejects.toMatchObject({ kind: 'wrong-url' });
  });

  it('names the quotas that were exceeded, and rejects too large a batch', async () => {
    const { chat, embed } = await start({
      limits: { callsPerMinute: 1, textsPerDay: 1, tokensPerMinute: 5, batchTexts: 2 },
    });
    await chat();
    await expect(chat()).rejects.toMatchObject({
      kind: 'rate-limit',
      details: { quotas: [{ unit: 'calls', per: 'minute', limit: 1 }], retryAfterMs: expect.any(Number) },
    });
    await expect(embed('a', 'b')).rejects.toMatchObject({
      kind: 'daily-limit',
      details: {
        quotas: [
          { unit: 'tokens', per: 'minute', limit: 5 },
          { unit: 'texts', per: 'day', limit: 1 },
        ],
      },
    });
    await expect(embed('a', 'b', 'c')).rejects.toMatchObject({ kind: 'rejected' });
  });
});

describe('an OpenAI-compatible server', () => {
  it("is told by its errors, and its own words stay out of the error's message and the log", async () => {
    const server = closing(await new FakeOpenAi().listen());
    for (const [path, fault, kind, said] of [
      ['/v1', 'small-context', 'small-context', 'maximum context length'],
      ['/v1', 'per-day', 'daily-limit', 'requests per day'],
      ['', undefined, 'wrong-url', 'page not found'],
    ] as const) {
      server.fault = () => fault;
      const assistant = await openAssistant({ chatModel: 'openai:own', openaiBaseUrl: server.url + path });
      const error = await assistant.services.models.chat[0]
        .write(prompt, new Trace())
        .catch((thrown) => thrown);
      expect(error).toMatchObject({ kind, details: { providerMessage: expect.stringContaining(said) } });
      expect(error.message + assistant.logged.join('')).not.toContain(said);
    }
  });

  it.each([
    ['no-credit', 'Refused.', null, 'credit_balance_exhausted'],
    ['no-credit', 'Refused.', 'insufficient_quota', null],
    ['no-credit', 'You have no credits remaining. Add credits to continue.', null, null],
    ['spending-cap', 'Refused.', 'insufficient_quota', 'organization_usage_limit_exceeded'],
    ['spending-cap', 'Refused.', null, 'organization_spend_limit_exceeded'],
    ['spending-cap', 'Refused.', null, 'project_spend_limit_exceeded'],
    ['spending-cap', 'Refused.', null, 'api_key_spend_limit_exceeded'],
  ])('is not waited for with %s: "%s", type %s, code %s', async (kind, message, type, code) => {
    const server = closing(await new FakeOpenAi().listen());
    server.billingError = { message, type, code };
    const url = `${server.url}/v1`;
    const settings = {
      chatModel: 'openai:own',
      openaiBaseUrl: url,
      embeddingBaseUrl: url,
      embeddingModel: 'e5',
    };
    const { chat, embedder } = (await openAssistant(settings)).services.models;
    await expect(chat[0].write(prompt, new Trace())).rejects.toMatchObject({ kind });
    await expect(embedder!.embed(queries('a'), new Trace())).rejects.toMatchObject({ kind });
    expect(server.take()).toEqual(['generate', 'embed']);
  });

  it('reranks as Voyage, which refuses top_n', async () => {
    const server = closing(await new FakeOpenAi().listen());
    const reranker = rerankEndpoint({ url: `${server.url}/v1/rerank`, apiKey: undefined }, 'rerank-2.5');
    expect((await reranker.rerank('q', ['a', 'z'], signal)).value).toEqual([1, 0]);
  });

  it('refuses a batch or one text for its size, which is no outage', async () => {
    const server = closing(await new FakeOpenAi({ limits: { batchTexts: 1, badPassage: 'bad' } }).listen());
    const adapter = openAiEmbeddings({ url: `${server.url}/v1`, apiKey: undefined }, 'nomic');
    for (const batch of [queries('a', 'b'), queries('bad')]) {
      await expect(adapter.embed(batch, signal)).rejects.toMatchObject({ kind: 'rejected' });
    }
  });

  it('may leave out an index of 0, and call its ranking "data"', async () => {
    const server = closing(await new FakeOpenAi({ unruly: 1 }).listen());
    const embeddings = openAiEmbeddings({ url: `${server.url}/v1`, apiKey: undefined }, 'nomic');
    expect((await embeddings.embed(queries('a', 'b'), signal)).value).toHaveLength(2);
    const reranker = rerankEndpoint({ url: `${server.url}/v1/rerank`, apiKey: undefined }, undefined);
    for (const text of 'abcdefgh') {
      expect((await reranker.rerank('q', [text, 'z'], signal)).value).toEqual([1, 0]);
    }
  });
});

it.each([
  [404, 'Cannot POST /api/v1beta/models/x:generateContent', 'wrong-url'],
  [404, '{"detail":"Not Found"}', 'wrong-url'],
  [404, 'model "llama9" not found, try pulling it first', 'retired-model'],
  [429, 'Rate limit reached. Upgrade at https://console.groq.com/settings/billing', 'rate-limit'],
  [503, 'Failed on: "my key was reported as leaked"', 'unavailable'],
])('reads %i "%s" as %s', (status, message, kind) => {
  expect(failureOf({ status, message }).kind).toBe(kind);
});
