import { expect, it } from 'vitest';
import { DOCS, openAssistant } from '../../rigs/assistant.js';
import { tempFolder } from '../../rigs/scope.js';

const WITHDRAWALS =
  'Withdrawals are delayed today. Your account is safe, and the bank is working on the transfer queue.';

const CASES: [notice: string, related: string[], unrelated: string[]][] = [
  [
    WITHDRAWALS,
    ["Why can't I withdraw?", 'Is it down?', 'My bank transfer has not come'],
    [
      'How do I close my account?',
      'Why is my refund delayed?',
      'Are you working today?  I need an invoice.',
      'How long?',
    ],
  ],
  [
    'Heads up! Login is down for 2 hours.',
    ["I can't log in", 'logging in fails'],
    ['Where are the logs?', 'Can I have 2 cards?'],
  ],
  ['We are down for maintenance.', ['Why is the SDK not working?'], ['How do I install the SDK?']],
  ['Вывод средств временно не работает.', ['Почему не проходит вывод?'], ['Почему не работает пароль?']],
  ['提现暂停，正在修复。', ['为什么不能提现？'], ['如何重置密码？']],
  ['Acme webhooks are slow.', ['Why is my webhook late?'], ['How do I install Acme?']],
];

it('gives a notice to the questions that are about it, without a model', async () => {
  const assistant = await openAssistant();
  const pages = Array.from({ length: 30 }, (_, at) => [`${at}.md`, `# Acme ${at}\n\nAcme has part p${at}.`]);
  await assistant.ingest([tempFolder({ ...DOCS, ...Object.fromEntries(pages) })]);
  for (const [notice, related, unrelated] of CASES) {
    await assistant.incidents.announce(notice);
    const noticed = [];
    for (const question of [...related, ...unrelated]) {
      if ((await assistant.ask(question)).notice === notice) noticed.push(question);
    }
    expect.soft(noticed).toEqual(related);
  }
});

it('relates a question in another language by its answer', async () => {
  const assistant = await openAssistant();
  await assistant.teach('¿Cuánto tarda un retiro de la cuenta?', 'Withdrawals take a day.', '7');
  await assistant.incidents.announce(WITHDRAWALS);
  expect((await assistant.ask('¿Cuánto tarda un retiro de la cuenta?')).notice).toBe(WITHDRAWALS);
});
