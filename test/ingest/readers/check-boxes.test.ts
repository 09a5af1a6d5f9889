import { expect, it } from 'vitest';
import { zipOf } from './packing.js';
import { textOf } from './reading.js';

const CELLS = '<td><input type="checkbox" checked></td><td><input type="checkbox"></td>';

it.each([
  ['a.html', `<table><tr><th>Plan<th>SSO<th>API<tr><td>Pro</td>${CELLS}</table>`, '| Pro | [x] | [ ] |'],
  ['a.html', '<ul><li><span role="checkbox" aria-checked="true"></span>Paid</li></ul>', '- [x] Paid'],
  ['a.md', '- [x] Paid\n- [ ] Sent', '- [x] Paid\n- [ ] Sent'],
  [
    'a.md',
    '| A | B |\n|-|-|\n| <input type="checkbox" checked> | <input type="checkbox"> |',
    '| [x] | [ ] |',
  ],
  [
    'a.rtf',
    String.raw`{\rtf1{\fonttbl{\f1 Wingdings;}}{\f1\'fe} Paid {\f1\'a8} Sent\par}`,
    '[x] Paid [ ] Sent',
  ],
])('writes the check boxes of %s: %s', async (name, source, shown) => {
  expect(await textOf(name, source)).toContain(shown);
});

it('writes the check boxes of an OpenDocument form', async () => {
  const forms = '<forms><checkbox id="a" current-state="checked"/><checkbox id="b"/></forms>';
  const body = `<body>${forms}<p><control control="a"/>Paid <control control="b"/>Sent</p></body>`;
  expect(await textOf('a.odt', zipOf({ 'content.xml': body }))).toBe('[x] Paid [ ] Sent');
});
