import { sha256 } from '../../platform/hash.js';
import type { Corpus } from '../corpus.js';
import type { Hit, Passage } from '../passage.js';
import type { CopyChoice, SearchOptions } from '../scope.js';
import { choose, type Wishes } from './choose.js';
import { counterpart } from './counterpart.js';
import { addTo } from './page.js';
import type { Copy } from './recognise.js';
import type { StoredPage } from './stored-pages.js';

type Cited = Pick<Passage, 'path' | 'title'>;

/** A citation does not name its source, and two sources may have the same path. */
const nameOf = ({ path, title }: Cited): string => `${path}\n${title}`;

/** It holds for one revision of the corpus. */
export class ShownCopies implements CopyChoice {
  readonly key: string;
  readonly mostCopies: number = 1;
  readonly #corpus: Corpus;
  /** From each document that is not shown to the one that is shown in its place. */
  readonly #standIns = new Map<number, number>();
  readonly #hiddenLanguages = new Map<number, string | undefined>();
  readonly #versions = new Map<string, string[]>();

  constructor(corpus: Corpus, groups: Copy<StoredPage>[][], wishes: Wishes) {
    this.#corpus = corpus;
    const replaced: string[] = [];
    for (const group of groups) {
      const shown = choose(group, wishes);
      for (const copy of group.filter((one) => !shown.includes(one))) {
        const { page } =
          shown.find(({ versioned }) => versioned?.version === copy.versioned?.version) ?? shown[0]!;
        this.#standIns.set(copy.page.id, page.id);
        this.#hiddenLanguages.set(copy.page.id, copy.translation?.language);
        replaced.push(copy.page.hash, page.hash);
      }
      for (const { page, versioned } of shown) {
        if (versioned) addTo(this.#versions, nameOf(page), versioned.version);
      }
      this.mostCopies = Math.max(this.mostCopies, group.length);
    }
    this.key = sha256(replaced.join(''));
  }

  hides(document: number): boolean {
    return this.#standIns.has(document);
  }

  hiddenLanguageOf(passage: Passage): string | undefined {
    return this.#corpus
      .holdersOf(passage)
      .map(({ id }) => this.#hiddenLanguages.get(id))
      .find(Boolean);
  }

  versionsOf(pages: readonly Cited[]): string[] {
    return [...new Set(pages.flatMap((page) => this.#versions.get(nameOf(page)) ?? []))];
  }

  only(hits: readonly Hit[], { k, scope }: SearchOptions): Hit[] {
    const documents = new Map<number, Passage[]>();
    const passagesOf = (id: number) =>
      documents.get(id) ?? documents.set(id, this.#corpus.passagesOf(id)).get(id)!;
    const found = new Map<string, Hit>();
    for (const { passage, score } of hits) {
      if (found.size === k) break;
      // Two sources may hold the very same passage.
      const holders = this.#corpus.holdersOf(passage).filter(({ source }) => scope.sources.has(source));
      const hidden = holders.every(({ id }) => this.hides(id)) ? holders[0]?.id : undefined;
      let shown: Passage | undefined = passage;
      if (hidden !== undefined) {
        const [own, other] = [passagesOf(hidden), passagesOf(this.#standIns.get(hidden)!)];
        const at = own.findIndex(({ hash }) => hash === passage.hash);
        shown = other.length > 0 ? other[counterpart(own, at, other)] : undefined;
      }
      if (shown && !found.has(shown.hash)) found.set(shown.hash, { passage: shown, score });
    }
    return [...found.values()];
  }
}
