import type { Spaces } from './spaces.js';

/** Which askings to list or count, as a door knows it. With neither field, all of them. */
export interface SpaceChoice {
  /** Those whose asker had one of these spaces. `shared` names those who had none. An unknown one is an error. */
  space?: string | readonly string[] | undefined;
  /** Only those whose asker had no space beyond these, so that the result may be shown in a chat that has them. */
  within?: readonly string[] | undefined;
}

/** Takes the spaces that a question was asked in. */
export type SpaceFilter = (askedIn: readonly string[]) => boolean;

export const SHARED = 'shared';

/** The names of a choice in their one spelling. Throws UnknownSpace. */
export const chosenNames = (spaces: Spaces, typed: SpaceChoice['space'] = []): string[] =>
  [typed].flat().flatMap((name) => (name.trim().toLowerCase() === SHARED ? SHARED : spaces.known(name)));

/** Undefined when everything passes. Throws UnknownSpace. */
export function filterOf(spaces: Spaces, { space, within }: SpaceChoice): SpaceFilter | undefined {
  const wanted = chosenNames(spaces, space);
  if (wanted.length === 0 && !within) return undefined;
  const isWanted: SpaceFilter = (askedIn) =>
    askedIn.length === 0 ? wanted.includes(SHARED) : askedIn.some((one) => wanted.includes(one));
  return (askedIn) =>
    (wanted.length === 0 || isWanted(askedIn)) && (!within || askedIn.every((one) => within.includes(one)));
}

/** Those of some curated answers or sources that a choice names. */
export function chosenAmong<T extends { spaces?: readonly string[] }>(
  items: T[],
  spaces: Spaces,
  choice: SpaceChoice,
): T[] {
  const filter = filterOf(spaces, choice);
  return filter ? items.filter((item) => filter(item.spaces ?? [])) : items;
}

/** For a stored value, which names its spaces only where it has some. */
export const spacesField = (spaces: readonly string[]): { spaces?: string[] } =>
  spaces.length > 0 ? { spaces: [...spaces] } : {};
