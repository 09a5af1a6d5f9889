import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { describeStats } from '../../src/accounting/describe.js';
import { describeIngest, ingestWarnings } from '../../src/ingest/describe.js';
import type { Settings } from '../../src/platform/settings.js';
import { FakeGemini } from '../fakes/gemini.js';
import { FakeOpenAi } from '../fakes/openai.js';
import { FREE_TIER, type Limits } from '../fakes/unruly/limits.js';
import { DOCS, openAssistant, REFUND } from '../rigs/assistant.js';
import { closing, tempFolder } from '../rigs/scope.js';

/** One passage for each section. */
const sections = (count: number, text = 'Some text.') =>
  Array.from({ length: count }, (_, n) => `# Part ${n}\n\n${text}\n`).join('\n');

async function start(limits: Limits, files: Record<string, string>, more: Partial<Settings> = {}) {
  const gemini = closing(await new FakeGemini({ limits }).listen());
  const assistant = await openAssistant({ geminiApiKey: 'AQ.key', geminiBaseUrl: gemini.url, ...more });
  const docs = tempFolder(files);
  const refusals = () => gemini.calls.filter(({ refused }) => refused);
  return { gemini, assistant, docs, refusals, ingest: () => assistant.ingest([docs]) };
}

describe('a refused batch', () => {
  it('is halved, and the size that fits is kept', async () => {
    const { ingest, refusals } = await start({ batchTexts: 10 }, { 'a.md': sections(200) });
    expect(await ingest()).toMatchObject({ embedded: 200, unembedded: 0 });
    expect(refusals().map(({ texts }) => texts.length)).toEqual([80, 40, 20]);
  });

  it('is avoided by counting tokens', async () => {
    const { ingest, refusals } = await start(
      { batchTokens: 30_000 },
      { 'a.md': sections(80, '文字。'.repeat(250)) },
    );
    expect(await ingest()).toMatchObject({ unembedded: 0 });
    expect(refusals()).toEqual([]);
  });

  it('loses only the one bad passage, which is named and still found', async () => {
    const files = { 'a.md': sections(100), 'b.md': '# Odd\n\nA poisoned passage.' };
    const { ingest, assistant } = await start({ badPassage: 'poisoned' }, files);
    for (const embedded of [100, 0]) {
      const report = await ingest();
      expect(report).toMatchObject({ embedded, unembedded: 1, refusedPassages: [{ path: 'b.md' }] });
      expect([describeIngest(report), ingestWarnings(report)]).toEqual([
        expect.stringContaining('b.md (Odd)'),
        [],
      ]);
    }
    expect((await assistant.search('poisoned'))[0]!.path).toBe('b.md');
  });

  it('blames no passage when the model refuses every text', async () => {
    const { ingest, gemini } = await start({}, { 'a.md': sections(100) });
    gemini.fault = () => 'bad-passage';
    const report = await ingest();
    expect([report.embeddingFault?.kind, report.refusedPassages, gemini.calls.length]).toEqual([
      'rejected',
      undefined,
      9,
    ]);
  });

  it('is searched for its bad passage on an OpenAI-compatible server too', async () => {
    const server = closing(
      await new FakeOpenAi({ limits: { badPassage: 'refund', batchTexts: 2 } }).listen(),
    );
    const assistant = await openAssistant({ embeddingBaseUrl: `${server.url}/v1`, embeddingModel: 'nomic' });
    expect(await assistant.ingest([tempFolder(DOCS)])).toMatchObject({
      embedded: 4,
      refusedPassages: [{ path: 'billing.md' }],
    });
  });
});

it('tells a 500 about one passage from a server that is down', async () => {
  let down = false;
  const server = createServer((request, response) => {
    if (request.method !== 'POST') return void response.writeHead(404).end();
    void json(request).then((body) => {
      const { input } = body as { input: string[] };
      response.statusCode = down || input.some((text) => text.includes('refund')) ? 500 : 200;
      const data = input.map((_, index) => ({ index, embedding: [1, 0] }));
      response.end(
        JSON.stringify(response.statusCode === 200 ? { data } : { error: { message: 'Failed.' } }),
      );
    });
  });
  await once(closing(server.listen(0, '127.0.0.1')), 'listening');
  const embeddingBaseUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`;
  const assistant = await openAssistant({ embeddingBaseUrl, embeddingModel: 'nomic' });
  const docs = tempFolder({ 'a.md': 'A page.', 'b.md': 'A refund.' });
  expect(await assistant.ingest([docs])).toMatchObject({ embedded: 1, refusedPassages: [{ path: 'b.md' }] });
  down = true;
  const { embeddingFault, refusedPassages } = await assistant.ingest([docs]);
  expect([embeddingFault?.kind, refusedPassages]).toEqual(['unavailable', undefined]);
});

describe('quotas', () => {
  it('of a free key are kept to, with some left for questions in each minute and in the day', async () => {
    const { ingest, assistant, gemini, refusals } = await start(
      { ...FREE_TIER, minuteMs: 150 },
      { 'a.md': sections(1100) },
    );
    // A free key shows itself by refusing the second batch of a minute. On a busy machine one batch can outlast this
    // short minute, as it cannot a real one.
    gemini.fault = (call) => {
      if (call !== gemini.calls[1]) return undefined;
      call.violations = [{ unit: 'texts', per: 'minute', limit: 100, retryMs: 150 }];
      return 'per-minute';
    };
    const report = await ingest();
    expect(report).toMatchObject({ embedded: 900, unembedded: 200, embeddingFault: { kind: 'daily-limit' } });
    expect(refusals().filter(({ refused }) => refused === 'per-day')).toEqual([]);
    gemini.take();
    await assistant.search('zebra');
    expect(gemini.calls).toMatchObject([{ task: 'embed', tokens: {} }]);
  });

  it('that are smaller than a batch shrink it', async () => {
    const { ingest, gemini } = await start({ textsPerMinute: 20, minuteMs: 100 }, { 'a.md': sections(48) });
    expect(await ingest()).toMatchObject({ embedded: 48 });
    expect(gemini.calls.filter(({ tokens }) => tokens).map(({ texts }) => texts.length)).toEqual([
      16, 16, 16,
    ]);
  });

  it('that name nothing are waited out', async () => {
    const { ingest, refusals } = await start(
      { textsPerMinute: 100, minuteMs: 2000, bare429: true },
      { 'a.md': sections(160) },
    );
    expect(await ingest()).toMatchObject({ embedded: 160, unembedded: 0 });
    expect(refusals().length).toBeLessThanOrEqual(2);
  });

  it("that stop an ingest do not stop a question's embedding", async () => {
    const { ingest, assistant, gemini } = await start({ textsPerDay: 100 }, { 'a.md': sections(160) });
    expect(await ingest()).toMatchObject({ embedded: 80, embeddingFault: { kind: 'daily-limit' } });
    gemini.take();
    await assistant.search('zebra');
    expect(gemini.calls).toMatchObject([{ task: 'embed', tokens: {} }]);
  });

  it('are told by a dry run in days, with a key or without', async () => {
    const { assistant, docs } = await start({}, { 'a.md': sections(1900) });
    for (const one of [assistant, await openAssistant()]) {
      expect(describeIngest(await one.ingest([docs], { dryRun: true }), { dryRun: true })).toContain(
        'about 3 days',
      );
    }
  });
});

it('leaves part of the budget for answers, and shows its spend apart', async () => {
  const files = { ...DOCS, 'z.md': sections(400, 'word '.repeat(150)) };
  const { ingest, assistant } = await start({}, files, { dailyBudgetUsd: 0.01 });
  expect(ingestWarnings(await ingest())[0]).toContain('leaves the rest for answers');
  expect((await assistant.ask(REFUND)).kind).toBe('generated');
  const stats = await assistant.stats();
  expect(stats.ingest.dollars).toSatisfy((usd: number) => usd > 0.0069 && usd < 0.007);
  expect(stats.dollars!.spent).toBeGreaterThan(stats.ingest.dollars);
  expect(describeStats(stats, true)).toMatch(/ingest: \d+ calls, \$0\.00/);
});

it('ranks a partly embedded corpus as keywords do', async () => {
  const files = {
    'a.md': sections(80, 'Any card takes long.'),
    'z.md': `${sections(80)}\n${DOCS['billing.md']}`,
  };
  const { ingest, assistant, docs, gemini } = await start({ textsPerDay: 80 }, files);
  await ingest();
  gemini.limits = {};
  const keyless = await openAssistant();
  await keyless.ingest([docs]);
  const headings = async (one: typeof assistant) => (await one.search(REFUND)).map(({ heading }) => heading);
  expect(await headings(assistant)).toEqual(await headings(keyless));
});
