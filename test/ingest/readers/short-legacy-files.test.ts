import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { textOf } from './reading.js';

it.each([
  ['gbk', '保留'],
  ['gbk', '数据类型'],
  ['euc-kr', '환불'],
  ['windows-1253', 'Έγγραφο JSON'],
  ['windows-1250', 'Musisz określić katalog.'],
])('tells %s from %j alone', async (encoding, text) => {
  expect(await textOf('a.txt', iconv.encode(text, encoding))).toBe(text);
});
