import { utils, write } from '@e965/xlsx';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readDocument } from '../../../../src/ingest/readers/index.js';
import { zipOf } from '../packing.js';
import { contentOf, textOf } from '../reading.js';

const W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"';
const run = (text: string, look = '') => `<w:r><w:rPr>${look}</w:rPr><w:t>${text}</w:t></w:r>`;
const item = (text: string) =>
  `<w:p><w:pPr><w:numPr><w:ilvl w:val="0"/><w:numId w:val="1"/></w:numPr></w:pPr>${run(text)}</w:p>`;
const WORD = `<w:p>${run('Fees', '<w:b/>')}</w:p>${item('Ask.')}<w:p>${run('Pay ')}${run('90', '<w:dstrike/>')}<m:oMath xmlns:m="m"><m:f><m:num><m:t>a+b</m:t></m:num><m:den><m:t>2</m:t></m:den></m:f></m:oMath></w:p>${item('Leave.')}`;
const docx = (body: string) =>
  zipOf({
    'word/document.xml': `<w:document ${W}><w:body>${body}</w:body></w:document>`,
    'word/numbering.xml': `<w:numbering ${W}><w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:numFmt w:val="decimal"/><w:lvlText w:val="%1."/></w:lvl></w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num></w:numbering>`,
    'docProps/core.xml': '<core><title>Hire terms</title></core>',
  });
const odf = (body: string) =>
  zipOf({
    'content.xml': `<d><style name="b"><text-properties font-weight="bold"/></style><style name="s"><text-properties text-line-through-style="solid"/></style><list-style name="n"><level num-format="1" num-suffix="."/></list-style><body>${body}</body></d>`,
  });
const ODT = `<p style-name="b">Fees</p><list style-name="n"><list-item><p>Ask.</p></list-item></list><p>Pay <span style-name="s">90</span>(a+b)/2<annotation><p>Too low</p></annotation></p><list style-name="n" continue-numbering="true"><list-item><p>Leave.</p></list-item></list>`;
const ODS = `<table><table-row><table-cell><p>Land</p></table-cell><table-cell><p>Fee</p></table-cell></table-row><table-row><table-cell number-rows-spanned="2"><p>Peru</p></table-cell><table-cell value="0.15"><p>15%</p></table-cell></table-row><table-row><covered-table-cell/><table-cell><p>$4.50</p></table-cell></table-row><table-row number-rows-repeated="1000000"><table-cell number-columns-repeated="1024"/></table-row></table>`;
const RTF = String.raw`{\rtf1\ansi{\fonttbl{\f0 Arial;}{\f1\fcharset204 Arial;}}{\b Fees}\par {\f1\'c4\'e0} {\strike 90}60\u8364?{\*\annotation Too low}\par\trowd\cellx1\cellx2\intbl A\cell B\cell\row\intbl\cell yes\cell\row\pard End\par}`;
const SLIDE =
  '<sp><nvSpPr><ph type="title"/></nvSpPr><txBody><p><r><t>Fees</t></r></p></txBody></sp><sp><txBody><p><r><rPr strike="sngStrike"/><t>90</t></r><r><t>60 euros</t></r></p></txBody></sp>';
const pptx = (slide: string) =>
  zipOf({
    'ppt/presentation.xml': '<p><sldId id="9" r:id="b"/><sldId id="8" r:id="a"/></p>',
    'ppt/_rels/presentation.xml.rels':
      '<r><Relationship Id="a" Target="1.xml"/><Relationship Id="b" Target="2.xml"/></r>',
    'ppt/1.xml': `<sld>${slide}</sld>`,
    'ppt/2.xml': '<sld show="0"><txBody><p><r><t>Hidden</t></r></p></txBody></sld>',
  });

function pdf(...pages: string[]): string {
  const fonts = ['Helvetica', 'Helvetica-Bold'].map(
    (name, at) => `/F${at}<</Type/Font/Subtype/Type1/BaseFont/${name}>>`,
  );
  const objects = pages.map(
    (page, at) =>
      `${at + 10} 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Resources<</Font<<${fonts.join('')}>>>>/Contents ${at + 20} 0 R>>endobj\n${at + 20} 0 obj<</Length ${page.length}>>stream\n${page}\nendstream endobj`,
  );
  const kids = pages.map((_, at) => `${at + 10} 0 R`).join(' ');
  return `%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Count ${pages.length}/Kids[${kids}]>>endobj\n${objects.join('\n')}\ntrailer<</Root 1 0 R>>`;
}
const put = (text: string, x: number, y: number, font = 0) => `BT/F${font} 10 Tf ${x} ${y} Td(${text})Tj ET `;
const row = (y: number, ...cells: string[]) => cells.map((cell, at) => put(cell, 50 + at * 100, y)).join('');

describe('a document as its reader sees it', () => {
  it.each([
    ['a.docx', docx(WORD)],
    ['a.odt', odf(ODT)],
  ])('%s has bold headings and resumed lists, and nothing struck out', async (name, bytes) => {
    expect((await contentOf(name, bytes)).chunks).toEqual([
      { heading: 'Fees', text: '1. Ask.\n\nPay (a+b)/2\n\n2. Leave.' },
    ]);
  });

  it('takes the title from the properties, and reports comments', async () => {
    expect((await contentOf('a.docx', docx(WORD))).title).toBe('Hire terms');
    expect(await readDocument('a.odt', odf(ODT))).toMatchObject({ hadComments: true });
  });

  it('reads RTF in the code page of each font', async () => {
    expect(await textOf('a.rtf', RTF)).toBe('Да 60€\n\n| A | B |\n| --- | --- |\n|  | yes |\n\nEnd');
  });

  it('reads the slides that are shown, in their order', async () => {
    expect((await contentOf('a.pptx', pptx(SLIDE))).chunks).toEqual([
      { heading: 'Fees', text: '60 euros', page: 2 },
    ]);
  });

  it('keeps the columns of a PDF table through gaps, wrapped cells and a page break', async () => {
    const wrapped =
      put('Daily', 50, 680) + put('backups', 50, 669) + put('no', 150, 680) + put('yes', 250, 680);
    const first = put('Plans', 50, 730, 1) + row(700, 'Feature', 'Free', 'Team') + wrapped;
    expect((await contentOf('a.pdf', pdf(first, row(750, 'Audit', '', 'yes')))).chunks).toEqual(
      ['| Daily backups | no | yes |', '| Audit | | yes |'].map((last, at) => ({
        heading: 'Plans',
        text: `| Feature | Free | Team |\n| --- | --- | --- |\n${last}`,
        page: at + 1,
      })),
    );
  });

  it('drops a price that a line goes through in a PDF', async () => {
    expect(await textOf('a.pdf', pdf(`${put('Now 90 60 euros', 50, 700)}73 703 m 84 703 l S`))).toBe(
      'Now 60 euros',
    );
  });
});

describe('a sheet as it is shown', () => {
  const SHOWN = 'Land: Peru\nFee: 15%\n\nLand: Peru\nFee: $4.50';

  it.each(['xlsx', 'xls'] as const)('.%s gives formats and merged cells', async (bookType) => {
    const sheet = utils.aoa_to_sheet([
      ['Land', 'Fee'],
      ['Peru', { t: 'n', v: 0.15, z: '0%' }],
      [null, { t: 'n', v: 4.5, z: '"$"0.00' }],
    ]);
    sheet['!merges'] = [utils.decode_range('A2:A3')];
    expect(
      await textOf(`a.${bookType}`, write(utils.book_new(sheet), { bookType, type: 'buffer' }) as Buffer),
    ).toBe(SHOWN);
  });

  it('.ods does too, whatever empty rows follow', async () => {
    expect(await textOf('a.ods', odf(ODS))).toBe(SHOWN);
  });

  it('starts a second table at a header, and not at every gap', async () => {
    const text = await textOf('a.csv', 'Room,Price\nAttic,55\n,\nLoft,70\nCellar,30\n,\nExtra,Fee\nTea,2');
    expect(text).toContain('Room: Cellar');
    expect(text).toContain('Extra: Tea\nFee: 2');
  });
});

it.each<[string, string, (source: string) => Uint8Array]>([
  ['a.docx', WORD, docx],
  ['a.odt', ODT, odf],
  ['a.ods', ODS, odf],
  ['a.pptx', SLIDE, pptx],
  ['a.rtf', RTF, (source) => Buffer.from(String.raw`{\rtf1 ${source}`)],
  ['a.csv', 'Room,Price,,A,B\nAttic,55\n,\nTitle\n\nExtra,Fee\nTea,2\n', (source) => Buffer.from(source)],
])('%s, cut up and shuffled, is read or refused with a cause', async (name, sample, pack) => {
  const pieces = fc.array(fc.constantFrom(...sample.split(/(?=[<\\{},\n])/)), { maxLength: 80, size: 'max' });
  await fc.assert(
    fc.asyncProperty(pieces, async (parts) => {
      const reading = JSON.stringify(await readDocument(name, pack(parts.join(''))));
      expect(reading).not.toMatch(
        /Cannot read prop|is not a function|not iterable|Invalid array|[\ufdd0\ufdd1]/,
      );
    }),
    { seed: 1, numRuns: 60 },
  );
});
