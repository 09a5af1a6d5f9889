import { describe, expect, it } from 'vitest';
import { closing } from '../../rigs/scope.js';
import { FakeGemini } from '../gemini.js';
import type { Behaviour } from '../model-server.js';

const LITE = 'gemini-3.5-flash-lite';
const PROMPT =
  '<d:about>\nA shop.\n</d>\n<d:S1>\nhelp/v2/pay.md\n# Refunds\nA refund takes 5 days.\n</d>\n<d:question>\nRefund?\n</d>';

async function start(behaviour: Behaviour) {
  const gemini = closing(await new FakeGemini(behaviour).listen());
  const post = async (path: string, body: object) => {
    const request = { method: 'POST', headers: { 'x-goog-api-key': 'key' }, body: JSON.stringify(body) };
    return JSON.parse(await (await fetch(`${gemini.url}/v1beta/models/${path}`, request)).text());
  };
  const model = 'models/gemini-embedding-2';
  return {
    gemini,
    chat: (name = LITE) => post(`${name}:generateContent`, { contents: [{ parts: [{ text: PROMPT }] }] }),
    embed: (...texts: string[]) =>
      post('gemini-embedding-2:batchEmbedContents', {
        requests: texts.map((text) => ({ model, content: { parts: [{ text }] }, outputDimensionality: 128 })),
      }),
  };
}

describe('the unruly stand-in', () => {
  it('varies its reply with the seed, and with nothing else', async () => {
    const textOf = async (unruly?: number) =>
      (await (await start({ unruly })).chat()).candidates[0].content.parts.at(-1).text;
    const [tame, again, ...texts] = await Promise.all([undefined, 1, 1, 2, 3, 4, 5, 6].map(textOf));
    expect([tame, again]).toEqual(['A refund takes 5 days. [S1]', texts[0]]);
    expect(new Set(texts).size).toBeGreaterThan(3);
  });

  it("counts each model's calls by the minute and by the day", async () => {
    const { chat, gemini } = await start({ limits: { callsPerMinute: 1, callsPerDay: 2 } });
    await chat();
    expect(JSON.stringify((await chat()).error.details)).toMatch(/PerMinute.*"quotaValue":"1"/);
    expect((await chat('gemini-3.8-flash')).error).toBeUndefined();
    gemini.limits.minuteMs = 0;
    expect((await chat()).error).toBeUndefined();
    expect(JSON.stringify((await chat()).error.details)).toMatch(/PerDay.*"quotaValue":"2"/);
  });

  it('refuses a large batch, a bad passage and texts past the quota', async () => {
    const { embed, gemini } = await start({
      limits: { batchTexts: 2, badPassage: 'bad', textsPerMinute: 3 },
    });
    for (const batch of ['a b c', 'a bad', 'a b', 'c d', 'c']) await embed(...batch.split(' '));
    expect(gemini.calls.map(({ refused }) => refused)).toEqual([
      'large-batch',
      'bad-passage',
      undefined,
      'per-minute',
      undefined,
    ]);
  });

  it('takes one request at a time', async () => {
    const { chat, embed, gemini } = await start({ limits: { oneAtATime: true } });
    const release = gemini.hold('generate');
    const first = chat();
    await expect.poll(() => gemini.calls.length).toBe(1);
    const second = embed('a');
    await expect.poll(() => gemini.calls.length).toBe(2);
    expect(gemini.calls[1]!.tokens).toBeUndefined();
    release();
    await Promise.all([first, second]);
    expect(gemini.calls[1]!.tokens).toBeDefined();
  });
});
