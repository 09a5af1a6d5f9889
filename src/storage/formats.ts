import type { Sqlite } from './sqlite.js';

/**
 * The format of each store, by the most that its data restricts. A release refuses a format that it does not know, so
 * one that would ignore the restriction never serves the data. docs/upgrading.md has the same table.
 */
export const FORMATS = {
  nothing: { file: 2, redis: 1, export: 1 },
  // Only 0.1.0 ignores access lists. It refuses this file already, and an export with kinds that it does not know. In
  // Redis it reads the same format as 0.2.0, so both are kept out.
  access: { file: 2, redis: 2, export: 1 },
  spaces: { file: 3, redis: 3, export: 2 },
} as const;

export type Restriction = keyof typeof FORMATS;
type Store = keyof (typeof FORMATS)[Restriction];

const RISING = Object.keys(FORMATS) as Restriction[];

export const strictest = (restrictions: readonly Restriction[]): Restriction =>
  RISING.findLast((one) => restrictions.includes(one)) ?? 'nothing';

export const newestFormat = (store: Store): number => FORMATS[strictest(RISING)][store];

/** What a store of this format is known to restrict. */
export const restrictionAt = (store: Store, format: number): Restriction =>
  RISING.find((one) => FORMATS[one][store] >= format) ?? strictest(RISING);

/** The most that knowledge.db has ever restricted. It never falls, since a copy elsewhere may still hold that data. */
export function restrictionOf(db: Sqlite): Restriction {
  const row = db.get<{ value: string }>(`SELECT value FROM shared_state WHERE name = 'restricts'`);
  return RISING.find((one) => JSON.stringify(one) === row?.value) ?? 'nothing';
}

export const exceedsFile = (db: Sqlite, restriction: Restriction): boolean =>
  restriction !== 'nothing' && RISING.indexOf(restriction) > RISING.indexOf(restrictionOf(db));

/** Call inside the `write` that stores the data, so that no older release can open the file in between. */
export function restrict(db: Sqlite, restriction: Restriction): void {
  if (!exceedsFile(db, restriction)) return;
  db.run(`INSERT OR REPLACE INTO shared_state VALUES ('restricts', ?)`, JSON.stringify(restriction));
  db.raiseFormat(FORMATS[restriction].file);
}
