import { expect, it } from 'vitest';
import type { Settings } from '../../../src/platform/settings.js';
import { DAY, HOUR } from '../../../src/platform/time.js';
import type { FakeGemini } from '../../fakes/gemini.js';
import { blocksOf } from '../../fakes/word-model.js';
import { copyOfReleased, RELEASES } from '../../release/fixture.js';
import { openWorld, REFUND } from '../../rigs/assistant.js';
import { openBot } from '../../rigs/bot.js';
import { moveClock } from '../../rigs/clock.js';
import { runCommand } from '../../rigs/command.js';
import { tempFolder } from '../../rigs/scope.js';

const SALE = 'Is the winter sale discount still valid?';
const SALE_AGAIN = 'Does the winter sale discount apply?';
const HOURS = 'Is the support desk open?';
const HOURS_NOW = 'Is the support desk open now?';
const world = {
  files: {
    'promo.md': '# Winter sale\n\nThe winter sale discount of 20% is valid until 30 November 2026.\n',
    'billing.md': '# Refunds\n\nA refund takes 5 business days.\n\nLast updated on 1 December 2026.\n',
    'desk.md': '# Support desk\n\nThe support desk is open Monday to Friday.\n',
  },
  groups: [
    [SALE, 'sale'],
    [SALE_AGAIN, 'sale'],
    [HOURS, 'hours'],
    [HOURS_NOW, 'hours'],
  ] as const,
};

/** It is 23:00 on 24 December in Tokyo. */
function lateInTokyo(options: Partial<Settings> = {}): Partial<Settings> {
  moveClock(Date.parse('2026-12-24T14:00Z') - Date.now());
  return { tz: 'Asia/Tokyo', ...options };
}

/** What each call to the writer since the last look was told of the date. */
const datesTold = (gemini: FakeGemini) =>
  gemini.calls
    .splice(0)
    .filter(({ task }) => task === 'generate')
    .map(({ texts }) => blocksOf(texts[0]!).find(({ label }) => label === 'today')?.text);

it("tells the writer the date, and shares the answer until the operator's midnight", async () => {
  const { say, gemini } = await openBot(lateInTokyo(), world);
  await say(1, SALE);
  await say(2, SALE);
  await say(3, SALE_AGAIN);
  expect(datesTold(gemini)).toEqual(['2026-12-24, Thursday']);
  moveClock(2 * HOUR);
  await say(4, SALE_AGAIN);
  await say(5, SALE);
  expect(gemini.calls.map(({ task }) => task)).toEqual(['generate']);
  expect(datesTold(gemini)).toEqual(['2026-12-25, Friday']);
});

it('serves no answer of yesterday from Redis or the disk, even while the model is down', async () => {
  const { assistant, another, gemini } = await openWorld(lateInTokyo(), world);
  await assistant.ask(SALE);
  await assistant.close();
  const keyless = await another({ dataDir: assistant.settings.dataDir, geminiApiKey: undefined });
  expect((await keyless.ask(SALE)).kind).toBe('generated');
  const replica = await another();
  moveClock(2 * HOUR);
  gemini.fault = () => 'no-credit';
  expect([(await keyless.ask(SALE)).kind, (await replica.ask(SALE)).kind]).toEqual([
    'extracted',
    'extracted',
  ]);
});

it('ends a response at midnight that was put together from a cached answer, and a "not found" too', async () => {
  const { assistant, gemini } = await openWorld(lateInTokyo(), world);
  gemini.script = ({ task }) => (task === 'generate' ? 'NOT_FOUND' : undefined);
  await assistant.ask(SALE);
  await assistant.clearCache('response');
  expect(await assistant.ask(SALE)).toMatchObject({ kind: 'not-found', usage: { calls: 0 } });
  gemini.script = () => undefined;
  moveClock(2 * HOUR);
  expect((await assistant.ask(SALE)).kind).toBe('generated');
});

it('keeps other answers for months, and tells their writer no date', async () => {
  const { assistant, gemini } = await openWorld(lateInTokyo(), world);
  await assistant.ask(REFUND);
  moveClock(60 * DAY);
  await assistant.ask(REFUND);
  expect(datesTold(gemini)).toEqual([undefined]);
});

it('does not give a lasting answer to a paraphrase that asks of the present', async () => {
  const { assistant, gemini } = await openWorld(lateInTokyo(), world);
  await assistant.ask(HOURS);
  expect((await assistant.answer(HOURS_NOW)).matched?.text).toBe(HOURS);
  await assistant.ask(HOURS);
  expect(datesTold(gemini)).toEqual([undefined, '2026-12-24, Thursday']);
});

it('counts the date as evidence, and no other', async () => {
  const { assistant, gemini } = await openWorld(lateInTokyo({ matchEnabled: false }), world);
  const unsupportedIn = async (question: string, reply: string) => {
    gemini.script = ({ task }) => (task === 'generate' ? reply : undefined);
    return (await assistant.answer(question)).unsupported;
  };
  expect(await unsupportedIn(SALE, 'No. Today is 24.12.2026, or 2026-12-24 [S1].')).toBeUndefined();
  expect(await unsupportedIn(SALE_AGAIN, 'No. Today is 27 December [S1].')).toEqual(['27']);
});

it.each(RELEASES)('gives the date to the prompts of %s', async (release) => {
  const configDir = copyOfReleased(release, 'config');
  const { assistant, gemini } = await openWorld(lateInTokyo({ configDir }), world);
  await assistant.ask(SALE);
  expect(gemini.calls.at(-1)!.texts[1]).toContain("today's date");
  expect(datesTold(gemini)).toEqual(['2026-12-24, Thursday']);
});

it('has the doctor name a mistyped time zone', async () => {
  const checksWith = async (tz: string) =>
    (await runCommand(['doctor'], { tz, dataDir: tempFolder() })).stdout;
  expect(await checksWith('Europe/Berlim')).toContain('TZ: It names no time zone');
  expect(await checksWith('Europe/Berlin')).not.toContain('TZ:');
});
