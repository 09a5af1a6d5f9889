import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { describeStats } from '../../src/accounting/describe.js';
import { Trace } from '../../src/cache/trace.js';
import { loadPrices } from '../../src/models/prices.js';
import { Config } from '../../src/platform/config.js';
import { FakeOpenAi } from '../fakes/openai.js';
import { DOCS, openAssistant, openWorld, REFUND, RESET } from '../rigs/assistant.js';
import { closing, tempFolder } from '../rigs/scope.js';

async function localServer() {
  const server = closing(await new FakeOpenAi().listen());
  return { server, url: `${server.url}/v1` };
}

describe('Gemini', () => {
  it('is asked with the default models, and with no setting that current models refuse', async () => {
    const { assistant, gemini } = await openWorld();
    await assistant.ask(REFUND);
    expect(gemini.calls.map(({ model }) => model)).toEqual([
      'gemini-embedding-2',
      'gemini-3.5-flash-lite',
      'gemini-3.5-flash-lite',
    ]);
    expect(gemini.calls[0]!.texts).toEqual([`task: question answering | query: ${REFUND}`]);
    expect(Object.keys(gemini.lastBody.generationConfig!)).toEqual(['maxOutputTokens']);
    expect(assistant.services.knowledge.corpus.snapshot().embeddedWith).toBe('gemini:gemini-embedding-2:768');
  });

  it('gives the older embedder its task as a field', async () => {
    const { assistant, gemini } = await openWorld({ embeddingModel: 'gemini-embedding-001' });
    expect((await assistant.search('refund'))[0]!.path).toBe('billing.md');
    expect(gemini.calls[0]!.texts).toEqual(['refund']);
  });

  it('does not retry a daily limit, whatever delay it names, and stays away', async () => {
    const { assistant, gemini } = await openWorld();
    gemini.fault = ({ task }) => (task === 'embed' ? undefined : 'per-day');
    for (const question of [REFUND, RESET]) {
      expect((await assistant.ask(question)).text).toContain('daily quota');
    }
    expect(gemini.take()).toEqual(['embed', 'validate', 'embed']);
  });

  it.each([
    ['bad-aq-key', 'bad-key'],
    ['no-access', 'no-access'],
    ['bare-429', 'rate-limit'],
    ['no-parts', 'empty'],
    ['stream-error-event', 'cut-off'],
    ['stream-bare-error', 'unavailable'],
  ] as const)('reports %s as %s', async (fault, kind) => {
    const { assistant, gemini } = await openWorld();
    gemini.fault = () => fault;
    gemini.script = () => 'Some text of a reply, in more than one piece.';
    await expect(
      assistant.services.models.chat[0].write({ system: 's', user: 'u' }, new Trace(), () => {}),
    ).rejects.toMatchObject({ kind });
  });

  it('quotes, and names the cause, when the model is retired', async () => {
    const { assistant } = await openWorld({ geminiModel: 'gemini-2.0-flash' });
    expect(await assistant.ask(REFUND)).toMatchObject({
      kind: 'extracted',
      text: expect.stringContaining('retired'),
    });
    expect(assistant.logged.join('')).toContain('gemini-2.0-flash: The model does not exist');
  });

  it('has prices that follow a rerouting and a dated change', () => {
    const prices = loadPrices(new Config(undefined));
    vi.useFakeTimers({ toFake: ['Date'], now: new Date('2026-12-31T23:00Z') });
    onTestFinished(() => void vi.useRealTimers());
    const million = { input: 1e6, output: 1e6 };
    expect([prices('gemini-2.5-pro', million), prices('constructor', million)]).toEqual([4.5, undefined]);
    vi.setSystemTime(new Date('2027-01-01T01:00Z'));
    expect(prices('gemini-3.8-flash', million)).toBe(9);
  });
});

describe('other models', () => {
  it("run the whole pipeline on one's own server, with tokens and no invented dollars", async () => {
    const { server, url } = await localServer();
    const assistant = await openAssistant({
      chatModel: 'openai:llama3',
      openaiBaseUrl: url,
      embeddingBaseUrl: url,
      embeddingModel: 'nomic',
    });
    await assistant.ingest([tempFolder(DOCS)]);
    expect([(await assistant.ask(REFUND)).kind, (await assistant.ask(REFUND)).cache]).toEqual([
      'generated',
      'exact',
    ]);
    expect(server.take()).toEqual(['embed', 'embed', 'validate', 'generate']);
    const stats = await assistant.stats();
    expect([stats.dollars, stats.tokens.saved > 0, describeStats(stats, true).includes('$')]).toEqual([
      null,
      true,
      false,
    ]);
  });

  it('name the package to add for another provider', async () => {
    await expect(openAssistant({ chatModel: 'groq:some-model' })).rejects.toThrow(
      'npm install @langchain/groq',
    );
    await expect(openAssistant({ chatModel: 'openai:some-model' })).rejects.toThrow('OPENAI_API_KEY');
  });

  it("answer as a fallback, under their own keys, so the first model's return is not hidden", async () => {
    const { server, url } = await localServer();
    const { assistant, gemini } = await openWorld({ fallbackModel: 'openai:spare', openaiBaseUrl: url });
    server.script = ({ task }) => (task === 'generate' ? 'From the spare [S1].' : undefined);
    gemini.fault = ({ task }) => (task === 'embed' ? undefined : 'no-credit');
    expect(await assistant.ask(REFUND)).toMatchObject({ kind: 'generated', text: 'From the spare [1].' });
    expect(await assistant.ask(REFUND)).toMatchObject({ cache: 'exact', usage: { calls: 0 } });
    gemini.fault = () => undefined;
    expect((await assistant.ask(REFUND)).text).toContain('5 business days');
  });

  it('rerank through an endpoint in place of the chat model, and do without it when it is down', async () => {
    const { server, url } = await localServer();
    const files = Object.fromEntries(
      [1, 2, 3, 4, 5].map((n) => [`${n}.md`, `A refund takes long in shop ${n}.`]),
    );
    const { assistant, gemini } = await openWorld(
      { rerankUrl: `${url}/rerank`, rerankApiKey: 'rerank-key', matchEnabled: false },
      { files },
    );
    await assistant.ask(REFUND);
    expect(gemini.calls.at(-1)!.texts[0]).toContain(`S1>\n${server.calls[0]!.texts.at(-1)}`);
    expect([gemini.take(), server.authorization]).toEqual([
      ['embed', 'validate', 'generate'],
      'Bearer rerank-key',
    ]);
    server.fault = () => 'bad-key';
    expect((await assistant.ask('Does a refund take long?')).kind).toBe('generated');
  });
});
