import { z } from 'zod';
import { UsageError } from '../../platform/errors.js';
import { defineKind, RECORD } from '../../state/kind.js';
import { Records } from '../../state/records.js';
import type { Sqlite } from '../../storage/sqlite.js';
import { languageTag } from './language-marks.js';
import type { Hreflang, SourceFacts } from './page.js';

const correction = z.union([z.array(z.string()), z.literal('none')]).optional();

const CORRECTIONS = defineKind({
  ...RECORD,
  name: "Corrections of a source's languages and versions.",
  key: 'source-copies',
  schema: z.object({ languages: correction, versions: correction }),
  retention: 'forever',
  backup: 'optionalRecords',
});

const DECLARED = 'What sites declare of their translations and versions. A sync reads it again.';

/** By source and path, with a line break between them. */
const HREFLANG = defineKind({
  ...RECORD,
  name: DECLARED,
  key: 'page-hreflang',
  schema: z.object({ language: z.string(), group: z.string(), main: z.boolean().optional() }),
  retention: 'forever',
  backup: false,
});

const SERVED_VERSIONS = defineKind({
  ...RECORD,
  name: DECLARED,
  key: 'served-version',
  schema: z.string(),
  retention: 'forever',
  backup: false,
});

/** As an operator gives it: `auto`, `none`, or names, in a list or with commas between them. */
export interface GivenCorrections {
  /** The site's languages, the main one first. They are then taken without a check of the text. */
  languages?: string | readonly string[] | undefined;
  /** The names of its versions' folders, the current one first. */
  versions?: string | readonly string[] | undefined;
}

/** One that is present and undefined is taken back. */
export type Corrections = Pick<SourceFacts, 'languages' | 'versions'>;

/** Throws UsageError for a name that is no language. */
export function readCorrections(given: GivenCorrections): Corrections {
  const corrections: Corrections = {};
  for (const what of ['languages', 'versions'] as const) {
    if (given[what] === undefined) continue;
    const names = [given[what]].flat().flatMap((list) =>
      String(list)
        .split(',')
        .map((name) => name.trim().replace(/\/$/, '')),
    );
    const word = names.find((name) => name === 'auto' || name === 'none');
    if (names.length === 0 || names.includes('') || (word && names.length > 1)) {
      throw new UsageError(`Give the ${what} as auto, as none, or as names with commas between them.`);
    }
    const list = word ? undefined : what === 'languages' ? names.map(checkedTag) : names;
    corrections[what] = word === 'none' ? word : list;
  }
  return corrections;
}

function checkedTag(name: string): string {
  const tag = languageTag(name);
  if (!tag) throw new UsageError(`${name} is not a language. Use codes such as en, es or pt-BR.`);
  return tag;
}

/** What one sync learnt of a source. */
export interface Learnt {
  facts: SourceFacts;
  /** For each page that was read or removed. */
  hreflang: Map<string, Hreflang | undefined>;
}

/** What cannot be worked out from the stored documents. */
export class Facts {
  readonly #corrections: Records<Corrections>;
  readonly #hreflang: Records<Hreflang>;
  readonly #served: Records<string>;

  constructor(db: Sqlite) {
    this.#corrections = new Records<Corrections>(db, CORRECTIONS);
    this.#hreflang = new Records<Hreflang>(db, HREFLANG);
    this.#served = new Records(db, SERVED_VERSIONS);
  }

  /** Each is the same object until its records change. */
  views(): unknown[] {
    return [this.#corrections.view(), this.#hreflang.view(), this.#served.view()];
  }

  of(source: string): SourceFacts {
    return { ...this.#corrections.get(source), served: this.#served.get(source) };
  }

  /** Gives a function that looks pages up in the records as they are now. */
  hreflang(): (source: string, path: string) => Hreflang | undefined {
    const all = this.#hreflang.view();
    return (source, path) => (all.size > 0 ? all.get(`${source}\n${path}`) : undefined);
  }

  /** Call inside the `write` that publishes the source. */
  remember(source: string, { facts: { languages, versions, served }, hreflang }: Learnt): void {
    update(this.#corrections, source, (languages ?? versions) && { languages, versions });
    update(this.#served, source, served);
    for (const [path, declared] of hreflang) update(this.#hreflang, `${source}\n${path}`, declared);
  }

  /** Call inside the `write` that removes the source. */
  forget(source: string): void {
    this.remember(source, { facts: {}, hreflang: new Map() });
    for (const key of this.#hreflang.list(`${source}\n`).keys()) this.#hreflang.deleteInWrite(key);
  }
}

function update<Value>(records: Records<Value>, key: string, value: Value | undefined): void {
  if (JSON.stringify(records.get(key)) === JSON.stringify(value)) return;
  if (value === undefined) records.deleteInWrite(key);
  else records.setInWrite(key, value);
}
