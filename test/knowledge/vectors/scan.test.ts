import fc from 'fast-check';
import { expect, it } from 'vitest';
import { dot, toUnit } from '../../../src/knowledge/vectors/arithmetic.js';
import { loadScan, plainScan } from '../../../src/knowledge/vectors/scan.js';

it.each([
  ['the plain scan', () => Promise.resolve(plainScan)],
  ['the scan of this install', loadScan],
])('%s gives the rows that are nearest by cosine', async (_, load) => {
  const scan = await load();
  const vector = fc.int8Array({ min: -127, minLength: 24, maxLength: 24 }).filter((v) => v.some(Boolean));
  const rows = fc.array(vector, { minLength: 1, maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(rows, vector, fc.nat(), (rows, query, n) => {
      const count = 1 + (n % rows.length);
      const cosines = rows.map((row) => dot(toUnit(row), toUnit(query)));
      const found = scan(Int8Array.from(rows.flatMap((row) => [...row])), query, count);
      const best = cosines.toSorted((a, b) => b - a).slice(0, count);
      expect(new Set(found).size).toBe(count);
      for (const [i, row] of found.entries()) expect(cosines[row]).toBeCloseTo(best[i]!, 2);
    }),
    { seed: 1 },
  );
});

it('ranks a row of zeros between those that point to the query and away from it', () => {
  expect(plainScan(Int8Array.of(-9, 0, 0, 0, 9, 0), Int8Array.of(1, 0), 3)).toEqual([2, 1, 0]);
});

it.runIf(process.platform === 'linux')('uses usearch where it is installed', async () => {
  expect(await loadScan()).not.toBe(plainScan);
});
