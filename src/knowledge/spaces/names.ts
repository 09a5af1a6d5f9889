import { UsageError } from '../../platform/errors.js';

const NAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]{0,31}$/u;
/** `/space off` and the lists of sources use these words. */
const RESERVED = ['off', 'shared'];

export const UPLOADS = 'uploads';

/** One spelling for each space, whatever its capitals. Throws UsageError for what cannot be a name. */
export function spaceName(typed: string): string {
  const name = typed.trim().normalize('NFC').toLowerCase();
  if (RESERVED.includes(name)) throw new UsageError(`A space cannot be named "${name}".`);
  if (NAME.test(name)) return name;
  throw new UsageError(
    `${JSON.stringify(typed.slice(0, 60))} cannot name a space. Use one word of up to 32 letters, digits, "-", "_" and ".".`,
  );
}

export const spaceNames = (typed: string | readonly string[] = []): string[] => [
  ...new Set([typed].flat().map(spaceName)),
];

export const sameSpaces = (a: readonly string[], b: readonly string[]): boolean =>
  a.toSorted().join() === b.toSorted().join();

export const covers = (held: readonly string[], spaces: readonly string[]): boolean =>
  spaces.every((space) => held.includes(space));

/** The source that holds a space's uploads, or the shared ones. Its name alone puts it in that space. */
export const uploadsOf = (space: string | undefined): string => (space ? `${UPLOADS}:${space}` : UPLOADS);

export function spaceOfUploads(source: string): string | undefined {
  const space = source.startsWith(`${UPLOADS}:`) ? source.slice(UPLOADS.length + 1) : '';
  return NAME.test(space) ? space : undefined;
}
