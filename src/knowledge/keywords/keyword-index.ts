import { LRUCache } from 'lru-cache';
import { ownTurn } from '../../platform/concurrency/own-turn.js';
import type { Respellings } from '../../text/analysis/question-words.js';
import type { Corpus } from '../corpus.js';
import type { Hit } from '../passage.js';
import type { Scope, SearchOptions } from '../scope.js';
import { Layout, type DocumentLayout } from './layout.js';
import { near, Postings } from './postings.js';
import { parseQuery } from './query.js';
import { idf, Scores, type Scored } from './scores.js';
import { Speller } from './speller.js';

export { indexDocument, unindexDocument } from './rows.js';

/** Raise it when the same corpus and question would rank otherwise: it is part of the retrieval key. */
export const RANKING_VERSION = 2;

/**
 * The weights of two neighbouring words of the question, found as a phrase or merely close together. A single term
 * weighs 1.
 */
const PHRASE_WEIGHT = 0.25;
const NEAR_WEIGHT = 0.15;
const NEAR_FORMS = 5;
/** The weight of a hit in a translation or version that is not shown. Low, since words may meet there by chance. */
const OTHER_COPY_WEIGHT = 0.6;
/**
 * Added to the number of passages in `rarity`, so that in a tiny corpus a word in two of five passages does not count
 * as common.
 */
const RARITY_PADDING = 20;
/** How many questions' respellings are cached. Each is needed twice in a row: for the search, and for the quote. */
const QUESTIONS_KEPT = 50;
const VIEWS_KEPT = 16;
const WORK_BEFORE_PAUSE_MS = 8;

interface View {
  layout: Layout;
  postings: Postings;
  speller: Speller;
  respellings: LRUCache<string, Respellings>;
}

function* respellIn({ speller, respellings }: View, question: string): Generator<void, Respellings> {
  const found = respellings.get(question) ?? (yield* speller.respell(question));
  respellings.set(question, found);
  return found;
}

function scoresIn({ layout, postings }: View, query: string, respellings: Respellings): Scores {
  const { terms, pairs } = parseQuery(query, layout.languages, respellings);
  const found = postings.find(terms.map((term) => term.forms));
  const scores = new Scores(layout);
  for (const [at, { weight }] of terms.entries()) scores.add(found[at]!.places, weight);
  for (const { first, second, distance } of pairs) {
    const [one, other] = [found[first]!, found[second]!];
    if (!one.exact || !other.exact) continue;
    scores.add(near(one.places, other.places, 1, distance), PHRASE_WEIGHT);
    scores.add(near(one.places, other.places, -NEAR_FORMS, NEAR_FORMS), NEAR_WEIGHT);
  }
  return scores;
}

/** Ranks passages by their words. A result depends on the question and on the sources that the scope may see, and on no others. */
export class KeywordIndex {
  readonly #corpus: Corpus;
  #revision = -1;
  /** By the visible sources and the copies that are shown. */
  readonly #views = new LRUCache<string, View>({ max: VIEWS_KEPT });

  constructor(corpus: Corpus) {
    this.#corpus = corpus;
  }

  /**
   * The best passages first. Tags narrow the result and leave the scores as they are. The copies that the scope shows
   * are ranked as if there were no others, and a hit in another counts for the same place in the shown one.
   */
  search(query: string, options: SearchOptions): Hit[] {
    const { k, scope } = options;
    const { copies, ...everyCopy } = scope;
    const inScope = ({ source }: DocumentLayout) => scope.sources.has(source);
    const hitsOf = ({ layout }: View, best: Scored[], worth = 1) =>
      best.map(({ slot, score }) => ({
        passage: this.#corpus.passageById(layout.ids[slot]!)!,
        score: score * worth,
      }));
    return this.#read(scope, (view) => {
      const respellings = this.respellings(query, scope);
      const hits = hitsOf(view, scoresIn(view, query, respellings).best(k, inScope));
      if (!copies) return hits;
      const elsewhere = this.#read(everyCopy, (whole) => {
        const scores = scoresIn(whole, query, respellings);
        // The two rankings weigh words differently. The best shown passage is in both, and gives the rate.
        const [own] = scores.best(1, (document) => inScope(document) && !copies.hides(document.id));
        const rate = own && hits[0] ? hits[0].score / own.score : 1;
        const best = scores.best(k, (document) => inScope(document) && copies.hides(document.id));
        return hitsOf(whole, best, rate * OTHER_COPY_WEIGHT);
      });
      return copies.only(
        [...hits, ...elsewhere].sort((a, b) => b.score - a.score),
        options,
      );
    });
  }

  /** What was probably meant by the words of a question that no passage holds. `search` looks for these too. */
  respellings(question: string, scope: Scope): Respellings {
    return this.#read(scope, (view) => {
      const steps = respellIn(view, question);
      let step = steps.next();
      while (!step.done) step = steps.next();
      return step.value;
    });
  }

  /** Works out `respellings` ahead of a search, with pauses, so that a large corpus does not hold up other questions. */
  async prepare(question: string, scope: Scope): Promise<void> {
    const view = this.#read(scope, (current) => current);
    const steps = respellIn(view, question);
    let since = performance.now();
    while (this.#read(scope, (current) => current === view && !steps.next().done)) {
      if (performance.now() - since < WORK_BEFORE_PAUSE_MS) continue;
      await ownTurn();
      since = performance.now();
    }
  }

  /** How few passages hold a term, as `terms` gives it: 1 for one or none, and towards 0 for all of many. */
  rarity(term: string, scope: Scope): number {
    return this.#read(scope, ({ layout: { ids }, postings }) => {
      const all = ids.length + RARITY_PADDING;
      return idf(Math.max(1, postings.count(term).passages), all) / idf(1, all);
    });
  }

  /** The number of passages that the scope may see. */
  size(scope: Scope): number {
    return this.#read(scope, ({ layout }) => layout.ids.length);
  }

  #read<T>({ visible, copies }: Scope, work: (view: View) => T): T {
    const { db } = this.#corpus;
    return db.read(() => {
      const { revision } = this.#corpus.snapshot();
      if (this.#revision !== revision) this.#views.clear();
      this.#revision = revision;
      const key = JSON.stringify([...visible, copies?.key]);
      let view = this.#views.get(key);
      if (!view) {
        const layout = new Layout(db, visible, copies && ((document) => copies.hides(document)));
        const postings = new Postings(db, layout);
        const speller = new Speller(this.#corpus, layout, postings);
        const respellings = new LRUCache<string, Respellings>({ max: QUESTIONS_KEPT });
        this.#views.set(key, (view = { layout, postings, speller, respellings }));
      }
      return work(view);
    });
  }
}
