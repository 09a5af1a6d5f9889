import { describe, expect, it } from 'vitest';
import { contentOf, textOf } from '../reading.js';

describe.each(['ods', 'xls', 'xlsx'])('a price list as %s', (format) => {
  const rows = async () => (await contentOf(`prices-calc.${format}`)).chunks.map(({ text }) => text);

  it('shows formats, merged cells and ticks, and nothing hidden', async () => {
    const all = await rows();
    expect(all[0]).toContain('Price: $4.50\nDiscount: 15%\nFrom: 2025-03-04');
    expect(all[1]).toContain('Plan: Basic\nPrice: 1200.00 €');
    expect(all[2]).toContain('SSO: ☑');
    expect(all.slice(3)).toEqual(['Country: Peru\nDays: 5']);
  });

  it('leaves out a struck cell, and only the struck part of another', async () => {
    const all = await rows();
    expect(all[0]).not.toContain('$9');
    expect(all[2]).toContain('Price: 60 euros');
  });

  it('keeps links with their words, also from a formula', async () => {
    const all = await rows();
    expect(all[0]).toContain('[Sign up](https://e.example/a_%28b%29?x=1&y=2)');
    expect(all[1]).toContain('[Terms](https://e.example/t)');
  });
});

describe('a handbook', () => {
  it.each(['odt', 'rtf', 'docx'])('reads the same as %s', async (format) => {
    const { title, chunks } = await contentOf(`handbook-writer.${format}`);
    expect([title, chunks[1]!.heading]).toEqual(['Handbook', 'Handbook > Setting up']);
    expect(chunks[0]!.text).toBe(
      'It costs 60 euros. Delivery is free for 10^6 users and 5 m^2. See [the form](https://e.example/f).[1]',
    );
    const rest = chunks[1]!.text.replaceAll('\n\n', '\n');
    expect(rest).toContain('2. Sign in\n  a) by mail\n  b) by phone');
    expect(rest).toContain('3. Pay\n- Dot\n  - Inner');
    expect(rest).toContain('| Photos | Unlimited | Unlimited |\n| SSO |  | yes |\n| Audit | $5 | yes |');
    expect(rest).toMatch(/The rule is fee=a\/12 a month\.\n(?:\[x\]|☒) Insured\n1\. Tax included\.$/);
  });

  it('loses the price that the style sheet of its EPUB strikes out', async () => {
    expect(await textOf('handbook-writer.epub')).toContain('It costs 60 euros.');
  });
});
