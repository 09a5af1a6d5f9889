import { UsageError } from '../../platform/errors.js';
import { sha256 } from '../../platform/hash.js';
import { Records } from '../../state/records.js';
import { sortedTags, type Corpus } from '../corpus.js';
import { sees, type Asker, type Scope } from '../scope.js';
import { PLACEMENTS, SPACES, type Space } from './kinds.js';
import { sameSpaces, spaceNames, spaceOfUploads } from './names.js';

/** What spaces.yaml says of each space's description and sources. The sources are given by name. */
export type FixedSpaces = ReadonlyMap<string, Space & { sources: readonly string[] }>;

export class UnknownSpace extends UsageError {}

/** The named audiences, and which sources each may see. What spaces.yaml says always holds. */
export class Spaces {
  readonly #corpus: Corpus;
  readonly #fixed: FixedSpaces;
  readonly #spaces: Records<Space>;
  readonly #placements: Records<{ spaces: string[]; narrowedAt?: number }>;

  constructor(corpus: Corpus, fixed: FixedSpaces = new Map()) {
    this.#corpus = corpus;
    this.#fixed = fixed;
    this.#spaces = new Records(corpus.db, SPACES);
    this.#placements = new Records(corpus.db, PLACEMENTS);
  }

  names(): string[] {
    return [...new Set([...this.#fixed.keys(), ...this.#spaces.view().keys()])].sort();
  }

  get(name: string): Space {
    const [fixed, chosen] = [this.#fixed.get(name), this.#spaces.view().get(name)];
    return { about: fixed?.about ?? chosen?.about, version: fixed?.version ?? chosen?.version };
  }

  /** The names in their one spelling. Throws UnknownSpace, since a mistyped name must not pass for none. */
  known(typed: Asker['space']): string[] {
    const names = spaceNames(typed);
    const unknown = names.find((name) => !this.#fixed.has(name) && !this.#spaces.view().has(name));
    if (unknown !== undefined) throw new UnknownSpace(`There is no space named "${unknown}".`);
    return names;
  }

  /** Those of some stored names that have not been deleted since. */
  remaining(names: readonly string[]): string[] {
    return names.filter((name) => this.#fixed.has(name) || this.#spaces.view().has(name));
  }

  /** Makes those that do not exist yet. Gives the names in their one spelling. */
  async create(typed: Asker['space']): Promise<string[]> {
    const names = spaceNames(typed);
    for (const name of names) await this.#spaces.add(name, {});
    return names;
  }

  /** Whether spaces.yaml names the space, or with `field` sets that. */
  isInFile(name: string, field?: keyof Space): boolean {
    const fixed = this.#fixed.get(name);
    return Boolean(field ? fixed?.[field] : fixed);
  }

  /** False when spaces.yaml sets one of these fields. */
  async describe(name: string, fields: Space): Promise<boolean> {
    const [known] = this.known(name) as [string];
    if (Object.keys(fields).some((field) => this.isInFile(known, field as keyof Space))) return false;
    await this.#spaces.set(known, { ...this.#spaces.get(known), ...fields });
    return true;
  }

  /** Whatever is still in it stays out of everyone's sight. False when spaces.yaml names it. */
  async delete(name: string): Promise<boolean> {
    if (!this.#fixed.has(name)) await this.#spaces.delete(name);
    return !this.#fixed.has(name);
  }

  /** Empty for a source that is shared. */
  ofSource(source: string): readonly string[] {
    const [fixed, ofUploads] = [this.#fixedFor(source), spaceOfUploads(source)];
    if (ofUploads) return [ofUploads];
    return fixed.length > 0 ? fixed : (this.#placements.view().get(source)?.spaces ?? []);
  }

  /** Whether the source's spaces cannot be changed with `place`. */
  isFixed(source: string): boolean {
    return this.#fixedFor(source).length > 0 || spaceOfUploads(source) !== undefined;
  }

  /** The sources that are in some space, whether or not they have been read. */
  placed(): string[] {
    const named = [
      ...this.#placements.view().keys(),
      ...[...this.#fixed.values()].flatMap(({ sources }) => sources),
    ];
    return [...new Set(named)].filter((source) => this.ofSource(source).length > 0);
  }

  /** Puts a source in exactly these spaces, which are made if need be. With none, it is shared. */
  async place(source: string, typed: readonly string[]): Promise<void> {
    const spaces = spaceNames(typed).sort();
    if (this.isFixed(source) && !sameSpaces(spaces, this.ofSource(source))) {
      throw new UsageError(
        `${source} is kept in ${this.ofSource(source).join(', ')} by spaces.yaml. Change it there.`,
      );
    }
    await this.create(spaces);
    const before = this.#placements.get(source) ?? { spaces: [] };
    if (sameSpaces(spaces, before.spaces)) return;
    const loses =
      spaces.length > 0 && (before.spaces.length === 0 || before.spaces.some((one) => !spaces.includes(one)));
    const narrows = loses && this.#corpus.sourceNames().includes(source);
    await this.#placements.set(source, { ...before, spaces, ...(narrows && { narrowedAt: Date.now() }) });
  }

  /** Notes that a private source has taken in documents which others could see, as when it was placed. */
  async markNarrowed(source: string): Promise<void> {
    await this.#placements.set(source, { spaces: [...this.ofSource(source)], narrowedAt: Date.now() });
  }

  /**
   * Stores the sources that spaces.yaml places, so that a process without the file keeps them private too, and a source
   * that is dropped from the file does not become shared by accident.
   */
  async storeFixed(): Promise<void> {
    await this.create([...this.#fixed.keys()]);
    for (const source of this.placed()) {
      if (this.isFixed(source)) await this.place(source, this.ofSource(source));
    }
  }

  /** Throws UnknownSpace. */
  scopeOf({ space, tags = {} }: Asker): Scope {
    return this.#corpus.db.read(() => {
      const spaces = this.known(space);
      const all = this.#corpus.sourceList();
      const visible = all.filter(({ name }) => sees({ spaces }, this.ofSource(name)));
      const sources = visible.filter((one) =>
        Object.entries(tags).every(([name, value]) => one.tags[name] === value),
      );
      const described = spaces.toSorted().map((name) => this.get(name));
      return {
        spaces,
        tags,
        language: undefined,
        versions: described.flatMap(({ version }) => version || []),
        about: described.flatMap(({ about }) => about || []),
        visible: new Set(visible.map(({ name }) => name)),
        sources: new Set(sources.map(({ name }) => name)),
        isNarrow: sources.length < all.length,
        documents: sha256(visible.map(({ digest }) => digest).sort(), sortedTags(tags)),
        audiences: spaces.length > 0 ? [this.#audience(spaces), this.#audience([])] : [this.#audience([])],
      };
    });
  }

  #audience(spaces: string[]): string {
    const hidden = [...this.#placements.view().values()].filter((placed) => !sees({ spaces }, placed.spaces));
    const since = Math.max(0, ...hidden.map(({ narrowedAt = 0 }) => narrowedAt));
    return spaces.length === 0 && since === 0 ? '' : sha256(spaces.toSorted(), since).slice(0, 16);
  }

  #fixedFor(source: string): string[] {
    return [...this.#fixed].flatMap(([name, { sources }]) => (sources.includes(source) ? name : [])).sort();
  }
}
