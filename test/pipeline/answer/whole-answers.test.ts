import { describe, expect, it } from 'vitest';
import { blocksOf } from '../../fakes/word-model.js';
import { openWorld, REFUND, RESET } from '../../rigs/assistant.js';
import { tempFolder } from '../../rigs/scope.js';

type World = Awaited<ReturnType<typeof openWorld>>;

const filler = (topic: string, count: number) =>
  Array.from({ length: count }, (_, n) => `Detail ${n} of ${topic} matters here.`).join(' ');
const lastPrompt = ({ gemini }: World) =>
  blocksOf(gemini.calls.findLast(({ task }) => task === 'generate')!.texts[0]!);
/** The writer gives these replies in turn, and the last one from then on. */
function writes({ gemini }: World, ...replies: string[]) {
  gemini.script = ({ task }) =>
    task === 'generate' ? (replies.length > 1 ? replies.shift() : replies[0]) : undefined;
}
function passesOnly({ gemini }: World, wanted: RegExp) {
  gemini.script = ({ task, texts }) => {
    const scores = blocksOf(texts[0]!)
      .slice(1)
      .map(({ text }, at) => ({ id: at + 1, score: wanted.test(text) ? 7 : 0 }));
    return task === 'validate' ? JSON.stringify({ scores }) : task === 'generate' ? 'Do so. [S1]' : undefined;
  };
}

describe('the writer', () => {
  const steps = (count: number, length: number, start: (n: number) => string) =>
    `# Router setup\n\n${Array.from({ length: count }, (_, n) => `${start(n + 1)} Turn knob${n + 1} of the router. ${filler('it', length)}`).join('\n\n')}\n`;

  it.each([
    ['headings', (n: number) => `## Step ${n}\n\n`],
    ['a list', (n: number) => `${n}.`],
  ])('sees all nine steps in order when one passes, as %s', async (_, start) => {
    const world = await openWorld({}, { files: { 'setup.md': steps(9, 20, start) } });
    passesOnly(world, /knob5/);
    const { text } = await world.assistant.ask('How do I turn knob5 of the router?');
    const blocks = lastPrompt(world).slice(0, -1);
    expect(blocks.map(({ label }) => label)).toEqual(blocks.map((_, at) => `S${at + 1}`));
    expect(blocks.flatMap(({ text }) => text.match(/(?<=knob)\d/g) ?? []).join('')).toBe('123456789');
    expect(text).toBe('Do so. [1]');
  });

  it('is told, as the asker is, when a list does not fit', async () => {
    const world = await openWorld({}, { files: { 'setup.md': steps(60, 20, (n) => `${n}.`) } });
    passesOnly(world, /knob30\b/);
    expect((await world.assistant.ask('How do I turn knob30 of the router?')).text).toContain(
      'The list may go on',
    );
    const seen = lastPrompt(world)
      .map(({ text }) => text)
      .join('');
    expect(seen).toContain('[…]');
    expect(seen.length).toBeLessThan(8200);
  });

  it('can tell folders apart, of one source or of two, and never sees past a tag filter', async () => {
    const page = (limit: number) =>
      `# Limits\n\nThe rate limit is per second.\n\n## Value\n\nIt is ${limit}.`;
    const world = await openWorld({}, { files: { 'android/rate.md': page(10), 'ios/rate.md': page(20) } });
    const more = tempFolder({ 'public/limits.md': page(30), 'staff/limits.md': page(40) });
    for (const who of ['staff', 'public']) {
      await world.assistant.ingest([`${more}/${who}`], { tags: { who } });
    }
    passesOnly(world, /per second/);
    const files = () =>
      [
        ...new Set(
          lastPrompt(world)
            .slice(0, -1)
            .map(({ text }) => text.split('\n')[0]),
        ),
      ].sort();
    await world.assistant.ask('What is the rate limit?');
    expect(files()).toEqual(expect.arrayContaining(['File: android/rate.md', 'File: ios/rate.md']));
    await world.assistant.ask('What is the rate limit?', { tags: { who: 'staff' } });
    expect(files()).toEqual(['File: staff/limits.md']);
    expect(JSON.stringify(lastPrompt(world)).match(/It is \d+/g)).toEqual(['It is 40']);
  });

  it('gets what the rewrites find after it has declined', async () => {
    const files = Object.fromEntries(
      Array.from({ length: 22 }, (_, n) => [`p${n}.md`, `# Page ${n}\n\nA refund takes long in shop ${n}.`]),
    );
    const world = await openWorld({}, { files: { ...files, 'pay.md': '# Payouts\n\nWires go out weekly.' } });
    world.gemini.script = ({ task, texts }) => {
      const blocks = blocksOf(texts[0]!);
      const found = blocks.find(({ text }) => text.includes('Wires'));
      if (task === 'rewrite') return '{"queries":["payouts wires"]}';
      if (task === 'generate') return found ? `Weekly. [${found.label}]` : 'NOT_FOUND';
      return JSON.stringify({ scores: blocks.slice(1).map((_, at) => ({ id: at + 1, score: 6 })) });
    };
    expect((await world.assistant.ask(REFUND)).sources).toEqual([{ path: 'pay.md', title: 'Payouts' }]);
  });
});

describe('a reply that cites nothing', () => {
  it('is asked for once more, and then is "not found" with its gap', async () => {
    const world = await openWorld();
    writes(world, 'Lo siento, los pasajes no lo dicen.');
    expect(await world.assistant.ask(REFUND)).toMatchObject({ kind: 'not-found', sources: [] });
    expect(world.gemini.take().filter((task) => task === 'generate')).toHaveLength(2);
    expect((await world.assistant.gaps())[0]!.questions[0].text).toBe(REFUND);
  });

  it.each([
    [['Sorry, about five days.', 'Sorry, 5 days. [S1]'], 'Sorry, 5 days. [1]'],
    [['5 business days.'], '5 business days. [1]'],
    [['5 days [S1]. By cheque: NOT_FOUND'], '5 days [1]. By cheque: Not in the documents'],
  ])('is an answer after %j', async (replies, text) => {
    const world = await openWorld();
    writes(world, ...replies);
    expect(await world.assistant.ask(REFUND)).toMatchObject({
      kind: 'generated',
      text,
      sources: [{ path: 'billing.md' }],
    });
  });
});

describe('a number that the evidence lacks', () => {
  it('is named to the writer, whose second reply is kept', async () => {
    const world = await openWorld();
    writes(world, 'It takes 30 days. [S1]', 'It takes 5 days. [S1]');
    expect((await world.assistant.ask(REFUND)).text).toBe('It takes 5 days. [1]');
    expect(lastPrompt(world).at(-1)).toEqual({ label: 'unsupported', text: '30' });
    expect((await world.assistant.ask(REFUND)).cache).toBe('exact');
  });

  it('is sent with a caution if it stays, is not cached, and is recorded for the admins', async () => {
    const world = await openWorld();
    writes(world, 'It takes 30 days. [S1]');
    expect((await world.assistant.ask(REFUND)).text).toMatch(/30 days[^]*not in the documents/);
    expect(await world.assistant.gaps()).toMatchObject([{ unsupported: 1, questions: [{ text: REFUND }] }]);
    writes(world, 'It takes 5 days. [S1]');
    expect(await world.assistant.ask(REFUND)).toMatchObject({ cache: 'none', text: 'It takes 5 days. [1]' });
    await expect.poll(() => world.assistant.gaps()).toEqual([]);
  });
});

describe('when validation', () => {
  it('fails, the answer is written from the best passages and is not cached', async () => {
    const { assistant, gemini } = await openWorld();
    gemini.script = ({ task }) => (task === 'validate' ? 'I would rather not.' : undefined);
    expect(await assistant.ask(REFUND)).toMatchObject({
      kind: 'generated',
      sources: [{ path: 'billing.md' }],
    });
    gemini.take();
    await assistant.ask(REFUND);
    expect(gemini.take()).toEqual(['validate', 'generate']);
  });

  it('scores only some passages, those are used, and only the others are sent again', async () => {
    const { assistant, gemini } = await openWorld();
    gemini.script = ({ task }) => (task === 'validate' ? '{"scores":[{"id":1,"score":10}]}' : undefined);
    expect((await assistant.ask(REFUND)).kind).toBe('generated');
    const sent = () =>
      gemini.calls.filter(({ task }) => task === 'validate').map(({ texts }) => blocksOf(texts[0]!).length);
    await assistant.ask(REFUND);
    expect(sent()).toEqual([sent()[0], sent()[0]! - 1]);
  });
});

describe('the community', () => {
  it('is described in the prompts and their keys, and in the answer to "Who are you?"', async () => {
    const { assistant, another, gemini } = await openWorld();
    await assistant.ask(REFUND);
    const described = await another({ botAbout: 'Acme sells anvils.' });
    await described.ask(REFUND);
    const asked = gemini.calls.splice(0).filter(({ task }) => task !== 'embed');
    expect(asked.map((call) => [call.task, JSON.stringify(call).includes('Acme sells anvils.')])).toEqual([
      ['validate', true],
      ['generate', true],
    ]);
    expect(await described.ask('Hi, who are you?')).toMatchObject({
      kind: 'small-talk',
      text: expect.stringMatching(/anvils[^]*documents/),
    });
    expect(gemini.take()).toEqual([]);
    await described.teach('Who are you?', 'The Acme bot.', '7');
    expect((await described.ask('who are you')).text).toBe('The Acme bot.');
  });

  it('gets an answer again in the way that it asks for, and nobody else does', async () => {
    const world = await openWorld();
    const { assistant, gemini } = world;
    const { text } = await assistant.ask(RESET, { chat: 'a' });
    for (const wish of ['Shorter, please', 'in Spanish', 'Like a pirate would']) {
      gemini.take();
      gemini.script = ({ task }) =>
        task === 'follow-up'
          ? JSON.stringify({ question: RESET, style: wish })
          : task === 'generate'
            ? 'Anew. [S1]'
            : undefined;
      expect((await assistant.ask(wish, { chat: 'a' })).text).toBe('Anew. [1]');
      expect(lastPrompt(world).slice(-2)).toEqual([
        { label: 'question', text: RESET },
        { label: 'style', text: wish.toLowerCase().replace(', please', '') },
      ]);
      expect(gemini.take()).toEqual(wish.includes('pirate') ? ['follow-up', 'generate'] : ['generate']);
    }
    expect(await assistant.ask(RESET)).toMatchObject({ cache: 'exact', text });
  });
});
