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

/** Undefined when everything passes. Throws UnknownSpace. */
export function filterOf(spaces: Spaces, { space = [], within }: SpaceChoice): SpaceFilter | undefined {
  const typed = [space].flat();
  if (typed.length === 0 && !within) return undefined;
  const named = typed.filter((name) => name.trim().toLowerCase() !== SHARED);
  const [wanted, wantsShared] = [spaces.known(named), named.length < typed.length];
  const isWanted: SpaceFilter = (askedIn) =>
    askedIn.length === 0 ? wantsShared : askedIn.some((one) => wanted.includes(one));
  return (askedIn) =>
    (typed.length === 0 || isWanted(askedIn)) && (!within || askedIn.every((one) => within.includes(one)));
}

/** For a stored value, which names its spaces only where it has some. */
export const spacesField = (spaces: readonly string[]): { spaces?: string[] } =>
  spaces.length > 0 ? { spaces: [...spaces] } : {};
