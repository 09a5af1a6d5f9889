import { UsageError } from './errors.js';

const plain = (name: string) => name.toLowerCase().replace(/[\s_\-.[\]]/g, '');

/**
 * Other names that callers are likely to give a filter. Ignoring one would return the sources that it was meant to
 * hide.
 */
const ALSO_CALLED: Readonly<Record<string, readonly string[]>> = {
  tags: ['taglist', 'tagfilter'],
  space: ['spacename', 'spacelist'],
};
/** Fields of other APIs that are one letter away from one of ours by chance. */
const UNRELATED = new Set(['that', 'what', 'char', 'chart', 'cat', 'pace', 'spare', 'share']);

/**
 * Names the first unknown field that looks like a slip for a known one: another case or separator, or one letter
 * added, lost, wrong or swapped. Such a field would be ignored, and a filter with it. Other unknown fields pass.
 */
export function nearMiss(given: unknown, known: readonly string[]): string | undefined {
  if (typeof given !== 'object' || given === null) return undefined;
  for (const field of Object.keys(given).filter((name) => !known.includes(name))) {
    const meant = known.find((name) => looksLike(field, name));
    if (meant) return `There is no field "${field}". Did you mean "${meant}"?`;
  }
  return undefined;
}

export function refuseNearMiss(given: unknown, known: readonly string[]): void {
  const message = nearMiss(given, known);
  if (message) throw new UsageError(message);
}

function looksLike(field: string, name: string): boolean {
  const [typed, meant] = [plain(field), plain(name)];
  if (typed === meant || ALSO_CALLED[name]?.includes(typed)) return true;
  // Very short names are not compared, since every single letter is one typing mistake away from "k".
  if (meant.length < 3 || UNRELATED.has(typed)) return false;
  return field.startsWith(`${name}.`) || field.startsWith(`${name}[`) || oneSlipApart(typed, meant);
}

/** One letter added, lost, wrong or swapped, at most. */
export function oneSlipApart(one: string, other: string): boolean {
  let at = 0;
  while (at < one.length && one[at] === other[at]) at++;
  const [a, b] = [one.slice(at), other.slice(at)];
  const swapped = a[0] === b[1] && a[1] === b[0] && a.slice(2) === b.slice(2);
  return swapped || a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1);
}
