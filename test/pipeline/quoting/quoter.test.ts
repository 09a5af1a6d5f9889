import { describe, expect, it } from 'vitest';
import { KeywordIndex } from '../../../src/knowledge/keywords/keyword-index.js';
import { openCorpus } from '../../../src/knowledge/open.js';
import { publish } from '../../../src/knowledge/publish.js';
import { quote, quoteOptions } from '../../../src/pipeline/quoting/quoter.js';
import { sharedScope } from '../../knowledge/shared-scope.js';
import { closing, tempFolder } from '../../rigs/scope.js';

/** Each page is its title and its texts by heading. A list is the passages of one section. */
async function asker(pages: Record<string, Record<string, string | string[]>>) {
  const corpus = openCorpus(tempFolder());
  closing(corpus.db);
  const put = Object.entries(pages).map(([title, sections], at) => {
    const chunks = Object.entries(sections).flatMap(([heading, texts]) =>
      [texts].flat().map((text) => ({ heading, text })),
    );
    return { path: `p${at}.md`, stamp: '', content: { title, chunks } };
  });
  await publish(corpus, [
    { kind: 'update', source: { name: 'docs', kind: 'folder', tags: {} }, put, drop: [] },
  ]);
  const keywords = new KeywordIndex(corpus);
  return (question: string) =>
    quote(
      question,
      keywords.search(question, { k: 12, scope: sharedScope(corpus) }),
      quoteOptions({ corpus, keywords }, question, sharedScope(corpus)),
    );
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

describe('a question that restates a heading', () => {
  const pages = {
    Agent: {
      Installation: [
        `Download the package. ${padding(12)}`,
        'If installing the agent fails, install the agent again.',
      ],
      'Upgrading > Before you begin': 'Make a copy of your settings.',
      'Upgrading > Afterwards': 'After you upgrade the agent, the upgraded agent restarts.',
      'Convert miles to metres': 'Multiply by 1609.',
      'Convert metres to miles': 'Divide by 1609.',
    },
  };

  it.each([
    ['How do I install the agent?', 'Download the package.'],
    ['Hi, I need to upgrade the agent', 'Make a copy'],
    ['convert metres to miles', 'Divide'],
    ['convert miles to metres', 'Multiply'],
  ])('"%s" gets that section from its start', async (question, start) => {
    const { text, passages } = (await asker(pages))(question)!;
    expect(text.slice(0, start.length)).toBe(start);
    expect(passages[0]!.text).toContain(text);
  });

  it('and asks for more gets the sentence that has it', async () => {
    expect((await asker(pages))('What if the installation fails?')?.text).toMatch(/^If installing/);
  });

  it('gets it before a page that only uses the words more often', async () => {
    const ask = await asker({
      'Backup errors': { '': 'A backup can fail. A failed backup is logged, and the next backup is full.' },
      Guide: { Backups: 'Press Export.' },
    });
    expect(ask('What about backups?')?.text).toBe('Press Export.');
  });
});

describe('a procedure', () => {
  const steps = [
    `${padding(3)}\n\nTo replace a server certificate:\n\n1. Open the console.\n2. ${padding(14)}`,
    '3. Choose the expired server certificate, and press Replace.\n4. Enter the passphrase, which has twelve letters.',
  ];
  const after = '\n\nReplacing an expired certificate is free.';

  it.each([
    ['one passage', [steps.join('\n')]],
    ['two passages', steps],
  ])('in %s is quoted from its start, unless one step is asked about', async (_, texts) => {
    const ask = await asker({ Guide: { Security: texts } });
    expect(ask('How do I replace an expired server certificate?')?.text).toMatch(
      /^To replace a server certificate:\n\n1\. Open/,
    );
    expect(ask('How many letters has the passphrase of a certificate?')?.text).toContain('twelve letters');
  });

  it('does not take in the paragraph after it', async () => {
    const ask = await asker({ Guide: { Security: steps.join('\n') + after } });
    expect(ask('Is replacing a certificate free?')?.text).toContain('is free');
  });
});

it('declines a long question of which only the common words match', async () => {
  const common = 'The server shows an error message in the log file when the application starts';
  const ask = await asker({
    ...Object.fromEntries(
      Array.from({ length: 60 }, (_, at) => [`Note ${at}`, { '': at < 25 ? `${common}.` : padding(1) }]),
    ),
    Printing: { '': `${common}, if the spooler lacks a toner cartridge.` },
  });
  expect(ask(`${common}: Kerberos keytab checksum mismatch, realm unreachable`)).toBeUndefined();
  expect(ask(`${common}: spooler lacks toner, tray jammed, duplex unreachable`)?.text).toContain('cartridge');
});
