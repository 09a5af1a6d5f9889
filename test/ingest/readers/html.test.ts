import { describe, expect, it } from 'vitest';
import { contentOf, textOf } from './reading.js';

const page = (html: string) => textOf('a.html', html);
const lastRow = async (cells: string) =>
  (await page(`<table><tr><th>Item</th><th>A</th><th>B</th></tr><tr>${cells}</tr></table>`))
    .split('\n')
    .at(-1);

describe('a table', () => {
  it.each([
    ['<td>Seats</td><td colspan="2">Any</td>', '| Seats | Any | Any |'],
    ['<td colspan="3">Extras</td>', '| Extras |  |  |'],
    [
      '<td>Fax</td><td><svg aria-label="No"></svg></td><td><svg><title>Yes</title></svg></td>',
      '| Fax | No | Yes |',
    ],
    [
      '<td>Fax</td><td><svg class="x"></svg><span class="sr-only">Extra</span></td><td><span aria-hidden="true">✓</span></td>',
      '| Fax | Extra | ✓ |',
    ],
    [
      '<td>Fax</td><td><input type=checkbox></td><td><input type=checkbox checked></td>',
      '| Fax | [ ] | [x] |',
    ],
    [
      '<td>Fax</td><td><i class="fa fa-times"></i></td><td><img src="/i/check.svg"></td>',
      '| Fax | [ ] | [x] |',
    ],
    ['<td><s>Fax</s></td><td><del>$9</del> $5</td><td><del>$9</del></td>', '| ~~Fax~~ | $5 | ~~$9~~ |'],
    ['<td><font>Fax<td><b>1<td><font>2', '| Fax | **1** | 2 |'],
  ])('reads the row %j', async (cells, row) => {
    expect(await lastRow(cells)).toBe(row);
  });

  it('names a column by every row of its header', async () => {
    const html =
      '<table><tr><th rowspan=2>Plan<th colspan=2>Price<tr><th>monthly<th>yearly<tr><td>Plus<td>5<td>50</table>';
    expect(await page(html)).toBe(
      '| Plan | Price monthly | Price yearly |\n| --- | --- | --- |\n| Plus | 5 | 50 |',
    );
  });
});

describe('a built page', () => {
  it.each([
    ['<p>It is <span style="text-decoration: line-through">8 GB</span> 9 GB.</p>', 'It is 9 GB.'],
    ['<p>Open on <del>Monday</del> <ins>Friday</ins>.</p>', 'Open on Friday.'],
    ['<p><s>Fax</s> has ended.</p><p><s>Send a fax.</s></p><del><p>Or two.</p></del>', '~~Fax~~ has ended.'],
    [
      '<p>Write to <a href="/cdn-cgi/l/email-protection" data-cfemail="016041632f626e">[email]</a>.',
      'Write to a@b.co.',
    ],
    [
      '<p><a href="https://a.example">Shop<span class="sr-only">(new tab)</span></a>',
      '[Shop](https://a.example)',
    ],
    ['<div class="admonition"><p class="admonition-title">Hot</p><p>Wait.</p></div>', '**Hot**\n\nWait.'],
    ['<title/><p>Kept.</p>', 'Kept.'],
  ])('reads %j', async (html, text) => {
    expect(await page(html)).toBe(text);
  });

  it.each([
    '<div><ul role="tablist"><li role="tab">Mac</li><li role="tab">Web</li></ul><div><div role="tabpanel">One</div><div role="tabpanel" hidden>Two</div></div></div>',
    '<div role="tablist"><button role="tab" id="w">Web</button><button role="tab" id="m">Mac</button></div><div role="tabpanel" aria-labelledby="m">One</div><div role="tabpanel" aria-labelledby="w">Two</div>',
    '<div class="tabbed-set"><div class="tabbed-labels"><label>Mac</label><label>Web</label></div><div><div class="tabbed-block">One</div><div class="tabbed-block">Two</div></div></div>',
    '<div class="vp-code-group"><div class="tabs"><label>Mac</label><label>Web</label></div><div class="blocks"><div>One</div><div>Two</div></div></div>',
    '<div><label class="sd-tab-label">Mac</label><div>One</div><label class="sd-tab-label">Web</label><div>Two</div></div>',
  ])('puts the name of each tab above its panel in %j', async (html) => {
    expect(await page(html)).toBe('**Mac**\n\nOne\n\n**Web**\n\nTwo');
  });

  it('makes a section of each API term, which ends with its list', async () => {
    const term = (name: string, body: string) => `<dl><dt class="sig">${name}</dt><dd>${body}</dd></dl>`;
    const { chunks } = await contentOf(
      'a.html',
      `<h1>API</h1>${term('Fan', `Cools.${term('on()', 'Starts.')}`)}End.`,
    );
    expect(chunks.map(({ heading, text }) => `${heading}: ${text}`)).toEqual([
      'API > Fan: Cools.',
      'API > Fan > on(): Starts.',
      'API: End.',
    ]);
  });

  it.each(['<font size=1>', '<div>', '<p><b><span>', '<ul><li>', '<table><tr><td>'])(
    'reads to the end past 2,000 unclosed %s',
    async (tags) => {
      expect(await page(`${`${tags}Bus<br>`.repeat(2000)}<h2>Last</h2>Tram`)).toMatch(/Bus[^]*Tram/);
    },
  );
});
