import { expect, it } from 'vitest';
import { sentences } from '../../src/text/sentences.js';

it.each([
  ['ends at stops', ['It works.', 'Does it?', '"Yes!"', 'Good.'], ' '],
  [
    'reads past abbreviations, initials and versions',
    ['Ask Dr. J. Lee, e.g. About v1.2.', 'Then wait.'],
    ' ',
  ],
  ['keeps emphasis and note marks with their sentence', ['**Stop.**', 'It fell.[3]', 'It rose.'], ' '],
  ['needs no space in Chinese', ['你好。', '请重启！'], ''],
  ['knows Arabic and Hindi stops', ['كيف؟', 'यह ठीक है।', 'Fine.'], ' '],
  ['takes each list item apart', ['Steps:', '1. Open it', '2. Close it', '- done'], '\n'],
  ['ends at a blank line', ['no stop here', 'nor here'], '\n\n'],
  [
    'joins wrapped lines',
    ['The backup of every database is written each night to\nAmazon S3.', 'It is kept.'],
    ' ',
  ],
])('%s', (_name, expected, glue) => {
  expect(sentences(expected.join(glue))).toEqual(expected);
});

it('finds none in blank text', () => {
  expect(sentences(' \n ')).toEqual([]);
});
