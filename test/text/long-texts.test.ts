import { describe, expect, it } from 'vitest';
import { addressesIn } from '../../src/text/addresses.js';
import { maskSecrets } from '../../src/text/secrets.js';
import { textOf } from '../ingest/readers/reading.js';

// No clock is read here. Code that looks at the same text again would need many minutes for each of these.
const megabyteOf = (unit: string) => unit.repeat(2 ** 20 / unit.length);
const token = (n: number) => `ghp_${String(n).padStart(6, '0')}${'a1B2c3'.repeat(5)}`;

describe('secrets', () => {
  it.each(['eyJa-', 'sk-', 'a'])('are looked for once in a megabyte of %s', (unit) => {
    const text = `sk-${megabyteOf(unit)}`;
    expect(maskSecrets(`${text} ${token(1)}`) === `${text} [secret]`).toBe(true);
  });

  it('include a web token that follows a hyphen', () => {
    expect(maskSecrets('session-eyJhbGciOiJIUzI1.eyJzdWIiOiIx.c2ln ok')).toBe('session-[secret] ok');
  });

  it('cost one search for each value, up to a limit, and the rest are masked unasked', () => {
    const asked: string[] = [];
    const mask = (values: string[]) => maskSecrets(values.join(' '), (value) => asked.push(value) > 0);
    expect(mask(Array<string>(500).fill(token(1)))).not.toContain('[secret]');
    expect(asked.splice(0)).toEqual([token(1)]);
    const masked = mask(Array.from({ length: 500 }, (_, n) => token(n)));
    expect(masked.match(/ghp_\w+/g)).toEqual(asked);
    expect(asked.splice(0)).toHaveLength(20);
    expect(mask([`ghp_${megabyteOf('a1')}`])).toBe('[secret]');
    expect(asked).toEqual([]);
  });
});

it('finds the address before a megabyte of hyphens', () => {
  expect(addressesIn(`example.com a.b${megabyteOf('-')}c`)).toEqual(['example.com']);
});

it.each(['`', '{%highlight a'])('reads a page of MDX with a megabyte of %s', async (start) => {
  const page = `Refunds take a week.\n\nx <!-- a --> ${start}${megabyteOf(start.at(-1)!)}\n\n${start}${megabyteOf('a')}`;
  expect((await textOf('a.mdx', page)).slice(0, 20)).toBe('Refunds take a week.');
});
