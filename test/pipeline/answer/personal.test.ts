import { describe, expect, it } from 'vitest';
import { blocksOf } from '../../fakes/word-model.js';
import { openWorld } from '../../rigs/assistant.js';

const files = {
  'hooks.md': '# Webhooks\n\nTo set the webhook, open `https://api.example.com/hook?url=<URL>` once.',
};
const askedAbout = (address: string) => `How do I set the webhook to ${address} once?`;

async function openEchoingWorld() {
  const world = await openWorld({}, { files });
  world.gemini.script = ({ task, texts }) => {
    if (task === 'validate') return '{"scores":[{"id":1,"score":10}]}';
    const address = /https:\S+/.exec(blocksOf(texts[0]!).at(-1)?.text ?? '')?.[0];
    return task === 'generate' ? `Open https://api.example.com/hook?url=${address} [S1].` : undefined;
  };
  return world;
}

describe("an answer with the asker's own address", () => {
  it('is personal, and enters no shared entry', async () => {
    const { assistant, gemini, redis } = await openEchoingWorld();
    for (let times = 0; times < 2; times++) {
      expect(await assistant.ask(askedAbout('https://shop.example.net'))).toMatchObject({
        text: 'Open `https://api.example.com/hook?url=https://shop.example.net` [1].',
        personal: true,
        cache: 'none',
      });
      expect(gemini.take()).toContain('generate');
    }
    expect(
      (await redis.keys('askonce:*')).filter((key) => /:(generation|response):\w+:\w+$/.test(key)),
    ).toEqual([]);
    expect(await assistant.gaps()).toEqual([]);
  });

  it('is not given to another who asks at the same moment', async () => {
    const { assistant, gemini } = await openEchoingWorld();
    const question = askedAbout('https://shop.example.net');
    await Promise.all([assistant.ask(question), assistant.ask(question)]);
    expect(gemini.take().filter((task) => task === 'generate')).toHaveLength(2);
  });
});

it('shares an answer that leaves out the address in its question', async () => {
  const { assistant, gemini } = await openEchoingWorld();
  const echo = gemini.script!;
  gemini.script = (call) => (call.task === 'generate' ? 'Open the link once [S1].' : echo(call));
  expect(await assistant.ask(askedAbout('https://shop.example.net'))).not.toHaveProperty('personal');
  expect((await assistant.ask(askedAbout('https://shop.example.net'))).cache).toBe('exact');
});
