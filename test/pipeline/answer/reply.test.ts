import { describe, expect, it } from 'vitest';
import { supportCheck } from '../../../src/pipeline/answer/check.js';
import { cite } from '../../../src/pipeline/answer/citations.js';
import { passageQuoted, readReply } from '../../../src/pipeline/answer/reply.js';
import { toEvidence } from '../../../src/pipeline/prompts.js';
import { Config } from '../../../src/platform/config.js';
import { lexiconSchema } from '../../../src/text/lexicon.js';

const passages = [
  [
    'plans.md',
    'Plans',
    'A plan renews monthly. Press the button [S7] or [S2] twice. Read argv[1] for Amazon S3.',
  ],
  ['plans.md', 'Plans', 'The discount is 10%.'],
  ['seats.md', 'Seats', 'Seats are added in the console.'],
].map(([path, title, text]) => ({ hash: '', heading: '', path: path!, title: title!, text: text! }));
const quoted = (reply: string) =>
  passageQuoted(
    reply,
    passages.map((passage) => toEvidence(passage)),
    'When does a plan renew?',
  );
const read = (reply: string, question = 'When does a plan renew?') =>
  readReply(
    reply,
    passages.map((passage) => toEvidence(passage)),
    question,
  );
const shown = (reply: string) => {
  const result = read(reply);
  return result.kind === 'declined' ? result.kind : cite(result.text, passages).text;
};

describe('a citation', () => {
  it.each([
    ...[
      '[S1]',
      '[1]',
      '[2]',
      '【S1】',
      '【S1†L3】',
      '(S1)',
      '[Passage 1]',
      '[d:passage 1]',
      '(Source 2)',
      '[^1]',
      '[ s1 ]',
    ],
    ...['[S\u202f1]', '\\[S1\\]', '[С1]', '`[S1]`', '[[S1]]', '[S1](#)', '[S1], [S2]', '[S1][S9]', '[S1-S2]'],
  ])('is understood as %s', (mark) => expect(shown(`Monthly ${mark}.`)).toBe('Monthly [1].'));

  it.each(['[S1–S3]', '[1, 3]', '[S1 and S3]', '[S1、S3]', '[Passage 1; Passage 3]'])(
    'of two sources is understood as %s',
    (mark) => expect(shown(`Monthly ${mark}.`)).toBe('Monthly [1, 2].'),
  );

  it.each([
    ...[
      '[S1 - Billing]',
      '(see: S1)',
      '[see S1]',
      '[Source: S2, plans.md]',
      '(Quelle: S1)',
      '(см. S1)',
      '【来源：S1】',
    ],
    ...[
      '[S1, section 4]',
      '(according to passage 2)',
      '[plans.md, S1]',
      '{S1}',
      '[S1](https://example.com/a)',
    ],
    ...['[S1: Plans; S2: Plans]', '(Plans S1)', '\\[S1 | Plans\\]'],
  ])('is understood with words beside it, as %s', (mark) =>
    expect(shown(`Monthly ${mark}.`)).toBe('Monthly [1].'),
  );

  it.each([
    ['[S1, for cards only]', '(for cards only) [1]'],
    ['(not for trials, see S1)', '(not for trials, see [1])'],
    ['(as S1 says)', '(as [1] says)'],
    ['(see S1 and S3)', '[1, 2]'],
    ['[S3 - Seats]', '[1]'],
  ])('keeps the words that say something in %s', (mark, text) =>
    expect(shown(`Monthly ${mark}.`)).toBe(`Monthly ${text}.`),
  );

  it('lists only the sources that are cited, in their order', () => {
    const { text } = read('In the console [3]. Monthly [2].') as { text: string };
    expect(cite(text, passages)).toMatchObject({
      text: 'In the console [1]. Monthly [2].',
      sources: [{ path: 'seats.md' }, { path: 'plans.md' }],
    });
  });

  it.each([
    'Press [S7].',
    'Press [S2] twice',
    'Read argv[1].',
    'Use the storage (S3).',
    'Store it (in S3).',
    'Store it (S3 buckets work).',
    'Take a phone (a Galaxy S2).',
    'Ask (see S9).',
    'It is in [0, 1].',
    'Since [2024].',
    'Call `a[1]`.',
    'See [1](https://example.com/a).',
    'Steps (1) and (2).',
  ])('is not seen in %j', (text) => expect(shown(`${text} [S1]`)).toBe(`${text} [1]`));

  it.each([
    '\n\nSources:\n[S1] Plans\n[S3] Seats',
    '\n\n**Источники:**\n- [S1] plans.md',
    '\n\n[S1]: Plans',
    '\n\nSources: [S1], [S3]',
  ])("is not listed again by the model's %j", (list) =>
    expect(shown(`Monthly [S1].${list}`)).toBe('Monthly [1].'),
  );

  it('may lead a line of the answer itself', () => {
    expect(shown('It works so.\n\nSteps:\n[S1] Wait a month\n[S3] Add a seat')).toContain('Add a seat');
  });
});

describe('a reply', () => {
  it.each([
    'NOT_FOUND',
    '**Not found.**',
    'NOT_FOUND [S1]',
    'Answer: NOT\\_FOUND',
    'They are silent on it.\n\nNOT_FOUND',
  ])('declines as %j', (reply) => expect(read(reply).kind).toBe('declined'));

  it.each([
    'НЕ_НАЙДЕНО',
    '未找到',
    'I cannot tell when a plan renews.',
    'The plan passages say nothing about renewing.',
  ])('proves nothing as %j', (reply) =>
    expect([read(reply).kind, quoted(reply)]).toEqual(['uncited', undefined]),
  );

  it('that cites nothing may stand in a passage', () =>
    expect(quoted('They are added in the console.')).toBe(3));

  it('may be about an error named NOT_FOUND', () => {
    expect(read('NOT_FOUND means no plan [S1].', 'What is NOT_FOUND?')).toEqual({
      kind: 'cited',
      text: 'NOT_FOUND means no plan [^S1].',
    });
    expect(shown('You get `NOT_FOUND` or PLAN_NOT_FOUND [S1].')).toBe(
      'You get `NOT_FOUND` or PLAN_NOT_FOUND [1].',
    );
  });

  it.each([
    ['```markdown\n**Monthly** [S1].\n```', '**Monthly** [1].'],
    ['```\nplan renew\n```\n[S1]', '```\nplan renew\n```\n[1]'],
    ['Plans $\\to$ Renew [S1]', 'Plans → Renew [1]'],
    ['It is \\( \\frac{10}{100} \\cdot \\text{price}^2 \\) [S2]', 'It is 10/100 · price² [1]'],
    ['From $5 to $10, in C:\\temp or `$\\to$` [S2]', 'From $5 to $10, in C:\\temp or `$\\to$` [1]'],
  ])('%j is shown as %j', (reply, text) => expect(shown(reply)).toBe(text));
});

describe('the check', () => {
  const check = supportCheck(new Config(undefined).yaml('lexicon.yaml', lexiconSchema));

  it.each([
    ['The limit is 1,500.', 'up to 1500 calls'],
    ['Лимит 1 500,5.', 'up to 1,500.50 calls'],
    ['It takes 3 days and 25 minutes.', 'three days and twenty-five minutes'],
    ['الحد ١٤ يوما', '14 days'],
    ['Up to 10,000.', 'up to 10k'],
    ['The fee is 0.02.', 'a fee of 2%'],
    ['From 17:00 on March 5, 2027.', 'at 5 pm, 2027-03-05'],
    ['1. Open EC2.\n2. Repeat step 1 in version 2.4.', 'v2.4.1'],
    [
      '```sh\n# first sign in\ncurl https://x.example.com/7 | acme login --user <name>\n```',
      'Run acme login \\-\\-user',
    ],
  ])('passes %j on %j', (answer, known) => expect(check(answer, known)).toEqual([]));

  it.each([
    ['It takes 7 days.', 'It takes 17 days.', '7'],
    ['The fee is 1.5%.', 'The fee is 15%, or 1 to 5 dollars.', '1.5'],
    ['Use 2.4.2.', 'Use 2.4.1.', '2.4.2'],
    ['Run `acme login --force`.', 'Run acme login, by force.', '--force'],
    ['Set `max_retries`.', 'Set the retries.', 'max_retries'],
  ])('catches %j on %j', (answer, known, unsupported) => expect(check(answer, known)).toEqual([unsupported]));
});
