import { LRUCache } from 'lru-cache';
import { unlessDamaged } from '../../storage/faults.js';
import type { Corpus } from '../corpus.js';
import type { Scope } from '../scope.js';
import { askedLanguage } from './asked-language.js';
import { Facts } from './facts.js';
import { baseOf } from './language-marks.js';
import { recognise, type Copy } from './recognise.js';
import { ShownCopies } from './shown.js';
import { storedPages, type StoredPage } from './stored-pages.js';
import { versionMeant, versionsNamed } from './version-names.js';

/** The words in which a language or a version may be asked for. */
export interface Asked {
  text: string;
  /** A follow-up, as a model has made it stand alone. */
  rewritten?: string | undefined;
  /** A follow-up with its topic, where no model could do that. */
  withTopic?: string | undefined;
}

interface Recognised {
  groups: Copy<StoredPage>[][];
  /** The sources that have a page in a group. */
  sources: string[];
  languages: Set<string>;
  /** Each distinct list of a site's versions. */
  versionLists: (readonly string[])[];
}

const KEPT = { recognitions: 16, choices: 24 };

/** The translations and versions among the published documents, worked out once for each revision. */
export class Copies {
  readonly #corpus: Corpus;
  readonly #facts: Facts;
  readonly #partial = new LRUCache<string, Recognised>({ max: KEPT.recognitions });
  readonly #choices = new LRUCache<string, ShownCopies>({ max: KEPT.choices });
  #whole: { inputs: unknown[]; recognised: Recognised } | undefined;
  #generation: number | undefined;

  constructor(corpus: Corpus) {
    this.#corpus = corpus;
    this.#facts = new Facts(corpus.db);
  }

  /**
   * The copies to show for a question. The versions that it names come before those of the asker's spaces. Undefined
   * where the asker's sources have no copies.
   */
  shownTo(scope: Scope, { text, rewritten, withTopic }: Asked): ShownCopies | undefined {
    // With a damaged keyword index the vectors still answer, from every copy.
    const whole = unlessDamaged(() => this.#current());
    if (!whole) return undefined;
    const sources = whole.sources.filter((source) => scope.sources.has(source));
    if (sources.length === 0) return undefined;
    const { groups, languages, versionLists } =
      sources.length === whole.sources.length ? whole : this.#among(sources);
    if (groups.length === 0) return undefined;

    const given = (...texts: (string | undefined)[]) =>
      [...new Set(texts)].filter((one) => one !== undefined);
    const language =
      languages.size > 0 ? askedLanguage(given(text, rewritten, withTopic), scope.language, languages) : '';
    const wanted = new Map(
      versionLists.map((all) => {
        const named = given(rewritten, text, withTopic)
          .map((one) => versionsNamed(one, all))
          .find(({ length }) => length > 0);
        const ofSpaces = all.filter((one) => scope.versions.some((name) => versionMeant(name, all) === one));
        return [all.join('/'), named ?? ofSpaces];
      }),
    );
    const key = JSON.stringify([sources, language, [...wanted.values()]]);
    let shown = this.#choices.get(key);
    if (!shown) {
      const versionsOf = (all: readonly string[]) => wanted.get(all.join('/')) ?? [];
      shown = new ShownCopies(this.#corpus, groups, { language, versionsOf });
      this.#choices.set(key, shown);
    }
    return shown;
  }

  #current(): Recognised {
    const { db } = this.#corpus;
    const generation = db.generation();
    if (generation === this.#generation) return this.#whole!.recognised;
    db.read(() => {
      const inputs = [this.#corpus.snapshot().revision, ...this.#facts.views()];
      if (inputs.every((input, at) => input === this.#whole?.inputs[at])) return;
      this.#partial.clear();
      this.#choices.clear();
      this.#whole = { inputs, recognised: this.#recognise(this.#corpus.sourceNames()) };
    });
    this.#generation = generation;
    return this.#whole!.recognised;
  }

  /** Recognises anew, so that a source which the asker may not see decides nothing, not even the current version. */
  #among(sources: string[]): Recognised {
    const key = JSON.stringify(sources);
    const recognised = this.#partial.get(key) ?? this.#corpus.db.read(() => this.#recognise(sources));
    this.#partial.set(key, recognised);
    return recognised;
  }

  #recognise(sources: string[]): Recognised {
    const facts = new Map(sources.map((source) => [source, this.#facts.of(source)]));
    const groups = recognise(storedPages(this.#corpus.db, sources, this.#facts), (source) =>
      facts.get(source)!,
    );
    const copies = groups.flat();
    const tags = [...new Set(copies.map(({ translation }) => translation?.language))].filter(
      (tag) => tag !== undefined,
    );
    const lists = [...new Set(copies.map(({ versioned }) => versioned?.versions))].filter(
      (all) => all !== undefined,
    );
    return {
      groups,
      sources: [...new Set(copies.map(({ page }) => page.source))].sort(),
      languages: new Set([...tags, ...tags.map(baseOf)]),
      versionLists: [...new Map(lists.map((all) => [all.join('/'), all])).values()],
    };
  }
}
