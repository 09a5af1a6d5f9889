import { isDeepStrictEqual } from 'node:util';
import { coerce, type Shape } from './coerce.js';
import { findJson } from './find-json.js';

/**
 * The one value that a reply stands for, if `check` passes any. A reply that can be read in two ways gives none: two
 * different verdicts, or `true` where there are several candidates to choose from.
 */
export async function readDecision<T>(
  reply: string,
  shape: Shape,
  check: (value: unknown) => T | undefined,
): Promise<T | undefined> {
  for (const candidates of await findJson(reply)) {
    const [reading, ...others] = candidates
      .flatMap((value) => [1, 2].map((yes) => check(coerce(value, shape, yes))))
      .filter((value) => value !== undefined);
    if (reading === undefined) continue;
    return others.every((other) => isDeepStrictEqual(other, reading)) ? reading : undefined;
  }
  return undefined;
}
