import { readDocument } from '../../../src/ingest/readers/index.js';
import type { Subject } from './measure.js';

/** Markup that opens and never closes, or repeats on one line: what makes a parser look at the same text again. */
const UNITS = {
  mdx: [
    '<A {',
    '<A b="',
    '<Tab\n',
    '<!--a-->',
    '<!--',
    '%% ',
    '{% a ',
    '{{< a ',
    '[[a',
    '[a](',
    '~~a ',
    '`a``',
    '<pre></pre>',
    '!!! a\n ',
    '[',
    '![a',
    '<A ',
    '<A b=c ',
    '<Tab>\n',
    '<Tab a={\n>\n',
    '`',
    '{',
    '{#',
    '{/*',
    '*a ',
    '# a\n',
    '|a',
    '--8<--\n',
    '<del>a',
    `<A${' b="\n>"'.repeat(500)}>\n`,
  ],
  html: [
    '<div>a',
    '<a b ',
    '<!--',
    '<del>a',
    '<td><svg/>',
    '<dl><dt class=sig>a',
    '<table><tr><td>',
    '<p role=tablist><b role=tab>a</b></p>',
  ],
  rst: ['.. function:: a\n ', '.. meta::\n', '`a', 'a\n==\n'],
};

export const readers = (): Subject[] =>
  Object.entries(UNITS).map(([extension, units]) => ({
    name: extension,
    texts: units.map((unit) => ({ start: 'a\n\n', unit, end: 'z' })),
    run: (text) => readDocument(`a.${extension}`, Buffer.from(text)),
  }));
