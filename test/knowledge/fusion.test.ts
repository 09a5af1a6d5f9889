import { expect, it } from 'vitest';
import { fuse } from '../../src/knowledge/fusion.js';

const hits = (names: string) =>
  [...names].map((hash) => ({ passage: { hash, path: hash, title: '', heading: '', text: '' }, score: 0 }));
const fused = (share: number, unembedded: string) =>
  fuse(hits('abc'), hits('cxb'), { share, has: ({ hash }) => !unembedded.includes(hash) })
    .map(({ passage }) => passage.hash)
    .join('');

it('puts first what both rankings find', () => expect(fused(1, '')).toBe('cbax'));

it('marks no passage down for lacking a vector', () => expect(fused(0.95, 'a')).toBe('acbx'));

it("keeps the keywords' order while many vectors are missing", () => expect(fused(0.5, '')).toBe('abcx'));

it('counts a repeated passage once', () => {
  expect(fuse(hits('abb'), hits('x'), { share: 0.5, has: () => true })[0]!.passage.hash).toBe('a');
});
