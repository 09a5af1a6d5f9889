import { ChatAnthropic } from '@langchain/anthropic';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { z } from 'zod';
import { Trace } from '../../src/cache/trace.js';
import { FakeAnthropic } from '../fakes/native/anthropic.js';
import { FakeOllama } from '../fakes/native/ollama.js';
import { DOCS, openAssistant, REFUND } from '../rigs/assistant.js';
import { closing, tempFolder } from '../rigs/scope.js';

const prompt = { system: 'Be brief.', user: 'Hello?' };
const verdict = z.object({ same: z.number() });

/** These clients read their settings from the process's environment. */
async function open(chatModel: string, variables: Record<string, string>) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  const assistant = await openAssistant({ chatModel });
  const findings = async () => {
    const all = [];
    for await (const finding of assistant.diagnose()) all.push(finding);
    return all;
  };
  return { assistant, findings, chat: assistant.services.models.chat[0], trace: new Trace() };
}

describe("Anthropic's client", () => {
  async function start(model = 'claude-sonnet-5') {
    const server = closing(await new FakeAnthropic().listen());
    const variables = { ANTHROPIC_API_KEY: 'key', ANTHROPIC_API_URL: server.url };
    return { server, ...(await open(`anthropic:${model}`, variables)) };
  }

  it.each([
    ['claude-haiku-4-5', 0],
    ['claude-opus-4-7', undefined],
    ['claude-sonnet-5', undefined],
    ['claude-fable-5', undefined],
  ])('lets %s decide, with the temperature %s', async (model, temperature) => {
    const { server, chat, trace } = await start(model);
    expect(await chat.decide(prompt, verdict, trace)).toEqual({ same: 0 });
    expect([server.lastBody.temperature, server.lastBody.max_tokens]).toEqual([temperature, 4096]);
    expect(trace.spent).toMatchObject({ calls: 1, inputTokens: server.calls[0]!.tokens!.input });
  });

  it('answers from validated passages on a newer model, and caches the answer', async () => {
    const { server, assistant } = await start();
    await assistant.ingest([tempFolder(DOCS)]);
    expect((await assistant.ask(REFUND)).kind).toBe('generated');
    expect((await assistant.ask(REFUND)).cache).toBe('exact');
    expect(server.take()).toEqual(['validate', 'generate']);
    expect(assistant.logged.join('')).not.toContain('cannot be reached');
  });

  it("is no outage when it refuses a setting of the owner's own object", async () => {
    const server = closing(await new FakeAnthropic().listen());
    const given = { model: 'claude-opus-5', temperature: 0, apiKey: 'key', anthropicApiUrl: server.url };
    const { chat } = (await openAssistant({}, { chat: new ChatAnthropic(given) })).services.models;
    await expect(chat[0].write(prompt, new Trace())).rejects.toMatchObject({
      kind: 'rejected',
      details: { providerMessage: expect.stringContaining('temperature') },
    });
  });

  it.each([
    ['no-credit', 'no-credit'],
    ['own-limit', 'spending-cap'],
    ['workspace-limit', 'spending-cap'],
    ['tier-cap', 'spending-cap'],
    ['bad-key', 'bad-key'],
    ['retired', 'retired-model'],
    ['blocked', 'blocked'],
    ['cut-off', 'cut-off'],
  ] as const)('reports %s as %s, after one request', async (fault, kind) => {
    const { server, chat, trace } = await start();
    server.fault = () => fault;
    await expect(chat.write(prompt, trace)).rejects.toMatchObject({ kind });
    expect(server.calls).toHaveLength(1);
  });

  it.each(['per-minute', 'overloaded'] as const)('tries again after %s', async (fault) => {
    const { server, chat, trace } = await start();
    server.fault = () => (server.calls.length === 1 ? fault : undefined);
    server.script = () => 'Hello.';
    expect([await chat.write(prompt, trace), server.calls.length]).toEqual(['Hello.', 2]);
  });

  it("has the doctor tell of the model's retirement", async () => {
    const { server, findings } = await start();
    server.retirements = { 'claude-sonnet-5': '2099-03-04T00:00:00Z' };
    expect(await findings()).toContainEqual(
      expect.objectContaining({ status: 'warn', detail: expect.stringContaining('2099-03-04') }),
    );
  });
});

describe("Ollama's client", () => {
  async function start(model = 'llama3.2') {
    const server = closing(await new FakeOllama().listen());
    server.script = () => 'Hello.';
    return { server, ...(await open(`ollama:${model}`, { OLLAMA_BASE_URL: server.url })) };
  }

  it('names a model that was not pulled, and does not try again', async () => {
    const { server, chat, trace, findings } = await start('llama9');
    await expect(chat.write(prompt, trace)).rejects.toMatchObject({ kind: 'retired-model' });
    expect(server.calls).toHaveLength(1);
    expect(await findings()).toContainEqual(
      expect.objectContaining({ status: 'fail', remedy: expect.stringContaining('ollama pull') }),
    );
  });

  it.each([
    [2048, 4],
    [4096, 4],
    [4096, 5],
    [8192, 5],
  ])('is found out when it halves a prompt for a context of %i, keeping %i', async (contextLength, keep) => {
    const { server, chat, trace } = await start();
    Object.assign(server, { contextLength, keep });
    const ofTokens = (tokens: number) => ({ system: 'word', user: 'word'.repeat(tokens - 1) });
    // A prompt that only happens to be as long as a cut one is whole.
    expect(await chat.write(ofTokens(contextLength / 2 + 2), trace)).toBe('Hello.');
    await expect(chat.write(ofTokens(contextLength + 10), trace)).rejects.toMatchObject({
      kind: 'small-context',
    });
  });
});
