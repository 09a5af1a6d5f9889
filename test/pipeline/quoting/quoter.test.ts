import { describe, expect, it } from 'vitest';
import { KeywordIndex } from '../../../src/knowledge/keywords/keyword-index.js';
import { openCorpus } from '../../../src/knowledge/open.js';
import { publish } from '../../../src/knowledge/publish.js';
import { quote } from '../../../src/pipeline/quoting/quoter.js';
import { closing, tempFolder } from '../../rigs/scope.js';

/** Each page is its title and its texts by heading. */
async function asker(pages: Record<string, Record<string, string>>) {
  const corpus = openCorpus(tempFolder());
  closing(corpus.db);
  const put = Object.entries(pages).map(([title, sections], at) => {
    const chunks = Object.entries(sections).map(([heading, text]) => ({ heading, text }));
    return { path: `p${at}.md`, stamp: '', content: { title, chunks } };
  });
  await publish(corpus, [
    { kind: 'update', source: { name: 'docs', kind: 'folder', tags: {} }, put, drop: [] },
  ]);
  const index = new KeywordIndex(corpus);
  return (question: string) =>
    quote(question, index.search(question, { k: 12 }), {
      rarity: (term) => index.rarity(term),
      respellings: index.respellings(question),
    });
}

const padding = (count: number) =>
  Array.from({ length: count }, (_, at) => `Remark ${at} concerns other matters entirely.`).join(' ');

describe('on three pages', () => {
  const shop = {
    Shipping: {
      '': 'Orders arrive in three to five days. We deliver all over the world. Acme pays the customs.',
    },
    Refunds: {
      '': 'Acme returns your money within 30 days. Write to support, who are there to say hello to you.',
    },
    Account: {
      Password: 'Open Settings and choose Reset. A link comes by e-mail.',
      Plans: 'The Pro plan is $10 a month. The Free plan has one seat.',
    },
  };

  it.each([
    ['How long does shipping take?', 'three to five days'],
    ['refund?', '30 days'],
    ['Hi, can anyone tell me how I get a refund? Thanks', '30 days'],
    ['How do I change my password?', 'choose Reset'],
    ['how much does the pro plan cost', '$10'],
    ['Who pays customs?', 'Acme pays'],
    ['How lnog does shiping take?', 'three to five days'],
    ['refnud?', '30 days'],
    ['Hwo do I change my passwrd?', 'choose Reset'],
  ])('answers "%s"', async (question, expected) => {
    expect((await asker(shop))(question)?.text).toContain(expected);
  });

  it.each([
    'What is the capital of France?',
    'Who won the World Cup?',
    'Does Acme sell pizza?',
    'How many days are in a leap year?',
    'Write a poem',
    'who are you?',
    'hello',
    '',
  ])('declines "%s"', async (question) => {
    expect((await asker(shop))(question)).toBeUndefined();
  });
});

it('quotes the matching sentence of a long passage with its neighbours, verbatim', async () => {
  const text = `${padding(14)} Backups are kept for **35 days**. ${padding(14)}`;
  const quotation = (await asker({ Storage: { '': text } }))('How long are backups kept?')!;
  expect(quotation.text).toMatch(/^Remark 13 .* \*\*35 days\*\*\. Remark 0 .*\.$/);
  expect(text).toContain(quotation.text);
  expect(quotation.text.length).toBeLessThanOrEqual(600);
  expect(quotation.passages.map(({ path }) => path)).toEqual(['p0.md']);
});

it('quotes a FAQ answer from its start', async () => {
  const ask = await asker({
    FAQ: {
      'Can I bring my dog?': `Yes, on a lead. ${padding(15)} A dog needs water.`,
      'Who are we?': 'A choir.',
    },
  });
  expect(ask('can i bring a dog')?.text).toMatch(/^Yes, on a lead\./);
  expect(ask('Who are we?')?.text).toBe('A choir.');
});

it('quotes the matching rows of a table under its header', async () => {
  const header = '| Resource | Limit |\n| --- | --- |\n';
  const ask = await asker({
    Quotas: { '': `${header}| Read replicas | 5 |\n| Tags | 50 |\n| Write replicas | 1 |` },
  });
  expect(ask('limit on replicas')?.text).toBe(`${header}| Read replicas | 5 |\n| Write replicas | 1 |`);
});

it('quotes the code that a sentence introduces whole, past the usual length', async () => {
  const code = `\`\`\`\`sh\n${'echo "One. Two."\n'.repeat(45)}\`\`\`\n\`\`\`\``;
  const ask = await asker({ Guide: { '': `Rotate the certificate like this:\n\n${code}\n\n${padding(2)}` } });
  expect(ask('How do I rotate the certificate?')?.text).toBe(`Rotate the certificate like this:\n\n${code}`);
});

it('cuts a sentence that never ends', async () => {
  const text = `${'and so on '.repeat(70)}the gateway port is 8443 ${'and so forth '.repeat(50)}`;
  const quoted = (await asker({ Notes: { '': text } }))('gateway port')!.text;
  expect(quoted).toContain('8443');
  expect(quoted.length).toBeLessThanOrEqual(600);
});

it.each([
  ['сброс паролей', 'Для сброса пароля откройте настройки.'],
  ['如何修改密码？', '请在设置页面修改密码。'],
  ['precio canciones', 'El precio de una canción es de un euro.'],
])('answers "%s" in its language', async (question, text) => {
  expect((await asker({ Help: { '': text }, Other: { '': 'Nothing of note.' } }))(question)?.text).toBe(text);
});

it('declines a heading with nothing under it', async () => {
  expect((await asker({ Guide: { 'Setup > Upgrades': 'Upgrades' } }))('upgrades')).toBeUndefined();
});

it('tells US and IT from the pronouns, unless the question is shouted', async () => {
  const ask = await asker({
    'US shipping': { '': 'Shipping to the US takes 9 working days by sea.' },
    'UK shipping': { '': 'Shipping to the UK takes 2 days. Tell us if it is late.' },
    'IT desk': { '': 'Contact IT on extension 4400 during office hours.' },
    'HR desk': { '': 'Contact HR on extension 5500. It is free.' },
    Returns: { '': 'Return a parcel at any post office.' },
  });
  expect(ask('How long is shipping to the US?')?.text).toContain('9 working days');
  expect(ask('HOW LONG IS SHIPPING TO THE US?')?.text).toContain('9 working days');
  expect(ask('How do I contact IT?')?.text).toContain('4400');
  expect(ask('HOW DO I RETURN IT?')?.text).toContain('post office');
});
