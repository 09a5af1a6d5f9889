import { expect, it } from 'vitest';
import { DOCS, openWorld } from '../../rigs/assistant.js';
import { openBot } from '../../rigs/bot.js';

it('gives the answer taught for one address or hash to no other', { tags: 'slow' }, async () => {
  const { assistant } = await openWorld({}, { judgeYes: true });
  for (const [ours, other] of [
    [`0x${'a4cE'.repeat(10)}`, `0x${'a4cE'.repeat(9)}a4cF`],
    [`0x${'ab12'.repeat(16)}`, `0x${'cd34'.repeat(16)}`],
    ['xKqZmPw'.repeat(6), 'xKqZmpW'.repeat(6)],
  ]) {
    await assistant.teach(`Is ${ours} the official contract?`, 'Yes.', '7');
    expect((await assistant.ask(`is ${ours} the official contract`)).kind).toBe('curated');
    expect((await assistant.ask(`Is ${other} the official contract?`)).kind).not.toBe('curated');
  }
});

it('shares nothing between two questions that differ in a secret, and tells each asker of the mask', async () => {
  const { assistant } = await openWorld({}, { judgeYes: true });
  await assistant.teach('How do I reset my password, please help me?', 'Taught.', '7');
  for (const secret of ['hunter22', 'hunter23']) {
    expect(await assistant.ask(`How do I reset my password: ${secret}`)).toMatchObject({
      cache: 'none',
      text: expect.stringContaining('which I hid'),
    });
  }
  expect((await assistant.ask('How long does a refund take?')).text).not.toContain('which I hid');
});

it('masks nothing that stands in the documents', async () => {
  const files = { ...DOCS, 'router.md': '# Router\n\nThe factory password is admin1234.' };
  const { assistant } = await openWorld({}, { files });
  const seen = async (text: string) => (await assistant.answer(text)).question!.text;
  expect(await seen('My password is admin1234, is that safe?')).toContain('admin1234');
  expect(await seen('My password is admin123, is that safe?')).toContain('[secret]');
});

it('keeps the case of code that Telegram delivers as an entity', async () => {
  const { say, gemini } = await openBot(
    {},
    { judgeYes: true, files: { 'date.md': '# Format\n\n`MM` is the month in a format.' } },
  );
  for (const [user, code] of ['MM', 'mm'].entries()) {
    await say(user + 1, `What is ${code} in a format?`, {
      fields: { entities: [{ type: 'code', offset: 8, length: 2 }] },
    });
    expect(gemini.calls.splice(0).find(({ task }) => task === 'generate')?.texts[0]).toContain(
      `What is \`${code}\` in`,
    );
  }
});
