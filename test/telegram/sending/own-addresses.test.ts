import { expect, it } from 'vitest';
import { parseTelegramHtml } from '../../fakes/telegram-html.js';
import { Refusal } from '../../fakes/telegram.js';
import { openBot } from '../../rigs/bot.js';

const files = { 'safety.md': '# Official support\n\nOur only official support account is @acme_support.' };
const QUESTION = 'Is acme-rectify.com from @acme_supp0rt official support?';
const REPLY =
  'No. Never open `https://acme-rectify.com or any such site` and leave @acme_supp0rt alone, then ask @acme_support [S1].';

async function openAskedBot() {
  const bot = await openBot({}, { files });
  bot.gemini.script = ({ task }) =>
    task === 'generate' ? REPLY : task === 'validate' ? '{"scores":[{"id":1,"score":9}]}' : undefined;
  return bot;
}

/** What Telegram looks for links in. */
const outsideCode = (text: string, entities: { type: string; offset: number; length: number }[]) =>
  [...text]
    .filter(
      (_, at) =>
        !entities.some(({ type, offset, length }) => type === 'code' && at >= offset && at < offset + length),
    )
    .join('');

it("shows the member's own addresses only as code, in the drafts too", async () => {
  const { say, gemini, telegram } = await openAskedBot();
  const drafts = () => telegram.called('sendMessageDraft').map(({ text }) => parseTelegramHtml(text));
  gemini.betweenPieces = (sent) =>
    sent.includes('then') ? expect.poll(() => drafts().at(-1)?.text).toContain('@acme_supp0rt') : undefined;
  const answer = await say(1, QUESTION);
  expect(answer.text).toMatch(/acme-rectify\.com.*@acme_supp0rt/);
  expect(outsideCode(answer.text, answer.entities!)).toContain('@acme_support');
  expect(drafts().length).toBeGreaterThan(0);
  for (const { text, entities = [] } of [answer, ...drafts()]) {
    expect(outsideCode(text, entities)).not.toMatch(/rectify|supp0rt|removed/);
  }
});

it('keeps them as code when Telegram refuses the markup', async () => {
  const { say, telegram } = await openAskedBot();
  telegram.fault = (_, { parse_mode }) => {
    if (parse_mode) throw new Refusal(400, 'Bad Request: ENTITIES_TOO_LONG');
  };
  await say(1, QUESTION);
  const { text, entities } = telegram.called('sendMessage').at(-1)!;
  expect(text).toContain('@acme_supp0rt');
  expect(outsideCode(text, entities)).not.toMatch(/rectify|supp0rt/);
});
