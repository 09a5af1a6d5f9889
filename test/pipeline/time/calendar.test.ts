import { describe, expect, it, vi } from 'vitest';
import { toEvidence } from '../../../src/pipeline/prompts.js';
import { Calendar } from '../../../src/pipeline/time/calendar.js';
import { Config } from '../../../src/platform/config.js';
import { LocalDays } from '../../../src/pipeline/time/local-days.js';
import { lexiconSchema } from '../../../src/text/lexicon.js';
import { moveClock } from '../../rigs/clock.js';

const calendar = new Calendar(
  new Config(undefined).yaml('lexicon.yaml', lexiconSchema),
  new LocalDays('UTC'),
);

function depends(question: string, texts: string[], postedAt?: string): boolean {
  moveClock(Date.parse('2026-12-24T10:00Z') - Date.now());
  const evidence = texts.map((text) =>
    toEvidence({ hash: text, path: 'a.md', title: '', heading: '', text, postedAt }),
  );
  return calendar.todayFor(question, evidence) !== undefined;
}

describe('an answer depends on the day', () => {
  it.each([
    'Are you open today?',
    "What is today's rate?",
    '¿Abren mañana?',
    'Êtes-vous ouverts aujourd’hui ?',
    'Вы работаете сегодня?',
    'Bugün açık mısınız?',
    'Czy jutro jest otwarte?',
    '今天营业吗？',
    '오늘 영업하나요?',
    'هل تعملون اليوم؟',
    'I ordered on 20 December. Can I return it?',
  ])('when the question names it: %s', (question) => {
    expect(depends(question, ['We answer within an hour.'])).toBe(true);
  });

  it.each([
    'The discount is valid until 30 November 2024.',
    'The discount ends on **Nov. 30th**.',
    'The discount expires 2031-01-01.',
    'The discount runs 1–30 November 2026.',
    'Claim the discount by December 20.',
    'The discount lasts through December.',
    'The discount holds until the end of 2026.',
    'The discount falls to 5% on 01/02/2027.',
    'Скидка действует до 30 ноября 2026 года.',
    'Скидка действует до 30.11.',
    'El descuento es válido hasta el 30 de noviembre.',
    'Der Rabatt gilt bis zum 30. November 2026.',
    "İndirim 30 Kasım'a kadar geçerlidir ve bu çok iyi.",
    'Alennus on voimassa 30. marraskuuta 2026 asti.',
    '折扣有效期至2026年11月30日。',
    '割引は11月30日までです。',
    'الخصم ساري حتى ٣٠ نوفمبر ٢٠٢٦',
  ])('when the evidence has an end or a change ahead: %s', (text) => {
    expect(depends('How big is the discount?', [text])).toBe(true);
  });

  it.each([
    ['Is the sale still on?', 'The sale is on 20 December 2026.'],
    ['Has the refund policy begun yet?', 'The refund policy is valid from 1 January 2026.'],
    ['Is support open now?', 'Support is open Monday to Friday.'],
    ['Поддержка сейчас работает?', 'Поддержка работает по будням.'],
  ])('when the question asks of the present and the evidence names days: %s', (question, text) => {
    expect([depends(question, [text]), depends('Tell me about that', [text])]).toEqual([true, false]);
  });

  it.each(['Withdrawals are paused today.', 'Withdrawals are paused until Friday.'])(
    'when a dated message counts from its own day: %s',
    (text) => {
      const question = 'Can I make withdrawals?';
      expect([depends(question, [text], '2026-12-20T10:00:00'), depends(question, [text])]).toEqual([
        true,
        false,
      ]);
    },
  );
});

describe('an answer lasts', () => {
  it.each([
    'A refund takes 5 days. Last updated: 20 December 2026.',
    'A refund takes 5 days. © 2026 Acme.',
    'Refunds were introduced on March 3, 2019.',
    'Refunds of orders made before December 4, 2013 are by cheque.',
    'A refund needs `"expires": "2027-01-01"`.\n```\nuntil 2027-01-01\n```',
    'A refund takes until step 2 may begin.',
    'A refund note is valid up to 2048 bytes, in version 1.12.',
    'See https://example.com/until/2027-01-05 on refunds.',
  ])('when its page merely holds a date: %s', (text) => {
    expect(depends('How do refunds work?', [text])).toBe(false);
    expect(depends('I still have no refund', [text])).toBe(false);
  });

  it('when the deadline belongs to another subject on the page', () => {
    const page = ['To reset your password, open Settings.', 'The sale lasts until 31 December 2026.'];
    expect([depends('How do I reset my password?', page), depends('What is the sale?', page)]).toEqual([
      false,
      true,
    ]);
  });

  it.each(['Wie kann ich mich hier anmelden?', 'Why does `today()` fail?', 'May I pay by card?'])(
    'when a word only looks like a day: %s',
    (question) => expect(depends(question, ['Open Settings.'])).toBe(false),
  );
});

describe("the operator's day", () => {
  it.each([
    ['Pacific/Kiritimati', '2026-12-24', '2026-12-24T10:00Z'],
    ['Asia/Kathmandu', '2026-12-24', '2026-12-24T18:15Z'],
    ['Pacific/Pago_Pago', '2026-12-24', '2026-12-25T11:00Z'],
    ['Europe/Berlin', '2026-10-25', '2026-10-25T23:00Z'],
    // The clocks go from 23:59 to 01:00.
    ['America/Santiago', '2026-09-05', '2026-09-06T04:00Z'],
  ])('ends at midnight in %s', (zone, day, end) => {
    const days = new LocalDays(zone);
    expect([days.endOf(day), days.dayOf(Date.parse(end) - 1)]).toEqual([Date.parse(end), day]);
  });

  it("is Node's own where the setting names no zone", () => {
    vi.stubEnv('TZ', 'Asia/Tokyo');
    expect(new LocalDays(':/etc/localtime').minuteOf(Date.parse('2026-12-24T15:30Z'))).toBe(
      '2026-12-25 00:30',
    );
  });
});
