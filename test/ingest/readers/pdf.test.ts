import { describe, expect, it } from 'vitest';
import { contentOf, textOf } from './reading.js';

/** A page of plain operators, with `objects` from number 5 on as its annotations. */
function pdfOf(drawing: string, ...objects: string[]): string {
  const annotations = objects.map((_, at) => `${at + 5} 0 R`).join(' ');
  const font = '/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>';
  const all = [
    '<</Type/Catalog/Pages 2 0 R>>',
    '<</Type/Pages/Kids[3 0 R]/Count 1>>',
    `<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents 4 0 R${font}/Annots[${annotations}]>>`,
    `<</Length ${drawing.length}>>\nstream\n${drawing}\nendstream`,
    ...objects,
  ];
  const body = all.map((object, at) => `${at + 1} 0 obj\n${object}\nendobj\n`).join('');
  return `%PDF-1.4\n${body}trailer\n<</Root 1 0 R>>\n%%EOF`;
}

const words = (x: number, y: number, text: string, size = 10) =>
  `BT /F ${size} Tf ${x} ${y} Td (${text}) Tj ET\n`;

describe.each(['persian-writer.pdf', 'persian-chromium.pdf'])('%s', (name) => {
  it.each([
    ['non-joiners', 'می\u200cتوانید کتاب\u200cها را تا ۱۴ روز پس بدهید.'],
    ['marks, Latin words and brackets', 'برنامهٔ Lantern Pro را از example.com بگیرید (نسخه 2.5).'],
    ['figures and quotes', 'کارمزد ۲٫۵٪ است و حداقل ۱۲۰٬۰۰۰ تومان. ژاله چگونه گفت «سلام»؟'],
    ['dates', 'تاریخ ۱۴۰۳/۰۵/۱۲ ساعت ۱۰:۳۰ و تخفیف 15% برای اطلاعات بالا.'],
    ['Arabic ligatures', 'لا يمكن إلغاء الاشتراك إلا خلال ٣٠ يوماً، والسعر 45 دولاراً.'],
    ['lists', '1. برنامه را باز کنید\n2. وارد شوید'],
    ['tables', '| طرح | قیمت | پشتیبانی |\n| --- | --- | --- |\n| رایگان | ۰ | |'],
    ['an English sentence', 'The word کتاب\u200cخانه means library.'],
  ])('gives %s as they were written', async (_, written) => {
    expect(await textOf(name)).toContain(written);
  });

  it('finds the headings', async () => {
    expect((await contentOf(name)).chunks.at(-1)!.heading).toBe('راهنمای کیف پول > سياسة الاسترجاع');
  });
});

describe('a PDF', () => {
  it('puts each name over its column, wherever in the cell it stands', async () => {
    const rows = (await textOf('tables-chromium.pdf')).match(/^\|.*(?=\n\| ---)|^\| SSO.*/gm);
    expect(rows).toEqual([
      ...['| Feature | Free | Pro |', '| SSO | | yes |'],
      ...['| | Free plan | Pro plan |', '| SSO | | yes |'],
      ...['| | Free plan | Pro plan |', '| SSO | | 5 |'],
      ...['| | Free plan | Pro plan |', '| SSO | | yes |'],
    ]);
  });

  it.each([0, 10])('repeats only a cell that its borders show to be merged, set %i lower', async (lower) => {
    const cells = [
      ['Feature', 'Free', 'Pro'],
      ['Photos', 'Any', ''],
      ['SSO', '', 'yes'],
      ['Audit', '$5', ''],
    ];
    const rule = (x: number, y: number, toX: number, toY: number) => `${x} ${y} m ${toX} ${toY} l S\n`;
    const page = cells.flatMap((row, at) => {
      const y = 700 - at * 20;
      const edges = at === 1 ? [50, 150, 350] : [50, 150, 250, 350];
      return [
        ...row.map((text, column) => words(55 + column * 100, text === 'yes' ? y - lower : y, text)),
        ...edges.map((x) => rule(x, y - 6, x, y + 14)),
        rule(50, y + 14, at === 3 ? 250 : 350, y + 14),
      ];
    });
    expect(await textOf('a.pdf', pdfOf(page.join('')))).toContain(
      '| Photos | Any | Any |\n| SSO | | yes |\n| Audit | $5 | yes |',
    );
  });

  it('drops a price with a line through it', async () => {
    expect(await textOf('tables-chromium.pdf')).toContain('The price is 60 euros');
  });

  it('tells a power from a longer number', async () => {
    const page = words(50, 700, 'Up to 10') + words(88, 704, '6', 6) + words(95, 700, 'users');
    expect(await textOf('a.pdf', pdfOf(page))).toBe('Up to 10^6 users');
  });

  it('writes the check boxes of a form beside their words', async () => {
    const box = (y: number, state: string) =>
      `<</Subtype/Widget/FT/Btn/T(b${y})/V/${state}/AS/${state}/Rect[50 ${y} 60 ${y + 10}]/AP<</N<</Yes 4 0 R>>>>>>`;
    const form = pdfOf(
      words(64, 700, 'Insured') + words(64, 688, 'Express'),
      box(699, 'Yes'),
      box(687, 'Off'),
    );
    expect(await textOf('a.pdf', form)).toBe('[x] Insured\n[ ] Express');
  });
});
