import { LRUCache } from 'lru-cache';
import type { Sqlite } from '../../storage/sqlite.js';
import { isAcronym } from '../../text/analysis/acronyms.js';
import type { Layout } from './layout.js';

export const ROW_SPAN = 2 ** 15;
/**
 * The most forms in a row. The unused rest of `ROW_SPAN` keeps a row's last words from counting as near the next row's
 * first.
 */
export const ROW_FORMS = 30_000;

/** Where something occurs, ascending: each place is `slot * ROW_SPAN + offset`. */
export type Places = Float64Array;

export interface Found {
  places: Places;
  /** When false, `places` has only one place for each passage that holds the term, at the end of its text. */
  exact: boolean;
}

interface Count {
  passages: number;
  places: number;
}

/** What one search may read: so many exact places, and then so many passages for the commoner terms. */
const BUDGET: Readonly<Count> = { places: 100_000, passages: 100_000 };

const CACHE_BYTES = 4 * 2 ** 20;
const ENTRY_BYTES = 400;
const COUNTS_KEPT = 5000;

// These queries return their results as one string, since the driver takes microseconds for every row that it returns.
const EXACT = `SELECT group_concat(doc * ${ROW_SPAN} + offset) AS list FROM term_places WHERE term = ?`;
const ROUGH = `SELECT group_concat(rowid * ${ROW_SPAN} + ${ROW_FORMS}) AS list FROM passage_terms('"' || ? || '"')`;
const NEXT_FORM = 'SELECT term FROM term_places WHERE term >= ? LIMIT 1';
const IN_CAPITALS = `
  SELECT group_concat(p.id) AS list FROM passage_terms('"' || ?1 || '"') t
  JOIN passages p ON p.id = t.rowid JOIN documents d ON d.id = p.document
  WHERE (instr(p.text, ?2) OR instr(p.heading, ?2) OR instr(d.title, ?2))
    AND printf(' %s %s %s ', d.title, p.heading, p.text) GLOB '*[^A-Za-z]' || ?2 || '[^A-Za-z]*'`;
/** If more passages than this hold "it", checking them for capitals takes too long, so "IT" matches them all. */
const MOST_READ_FOR_CAPITALS = 4000;

/** Reads the FTS5 index for the passages of one layout, as if there were no others. Call inside a read of that revision. */
export class Postings {
  readonly #db: Sqlite;
  readonly #layout: Layout;
  readonly #counts = new LRUCache<string, Count>({ max: COUNTS_KEPT });
  readonly #places = new LRUCache<string, Places>({
    maxSize: CACHE_BYTES,
    sizeCalculation: (places) => places.byteLength + ENTRY_BYTES,
  });

  constructor(db: Sqlite, layout: Layout) {
    this.#db = db;
    this.#layout = layout;
  }

  /** Takes about a tenth of the time that reading the places does. */
  count(form: string): Count {
    let count = this.#counts.get(form);
    if (!count && isAcronym(form)) this.#counts.set(form, (count = this.#countAcronym(form)));
    if (!count) {
      const row = this.#db.get<{ doc: number; cnt: number }>(
        'SELECT doc, cnt FROM term_counts WHERE term = ?',
        form,
      );
      count = { passages: row?.doc ?? 0, places: row?.cnt ?? 0 };
      if (row && this.#layout.isPartial) count = this.#countInLayout(form, count);
      this.#counts.set(form, count);
    }
    return count;
  }

  /**
   * The given forms that occur in the index. Each look-up also rules out the forms that sort before the term it finds.
   */
  held(forms: readonly string[]): string[] {
    let next = '';
    return forms.toSorted().filter((form) => {
      if (form > next) next = this.#db.get<{ term: string }>(NEXT_FORM, form)?.term ?? '\uffff';
      return form === next && (!this.#layout.isPartial || this.count(form).places > 0);
    });
  }

  /**
   * The places of each term, given as its forms. The budget goes to the rarest terms first, which bounds the time
   * of a search in a large corpus at the cost of the terms that tell least. What is cached has no say in it.
   */
  find(terms: readonly string[][]): Found[] {
    const sized = terms.map((all, index) => {
      const forms = all.filter((form) => this.count(form).places > 0);
      const sum = (of: keyof Count) => forms.reduce((total, form) => total + this.count(form)[of], 0);
      return { index, forms, places: sum('places'), passages: sum('passages') };
    });
    const left = { ...BUDGET };
    const found: Found[] = [];
    for (const { index, forms, places, passages } of sized.sort((a, b) => a.places - b.places)) {
      const exact = places <= left.places;
      const nothingYet = left.places === BUDGET.places && left.passages === BUDGET.passages;
      const wanted = exact || passages <= left.passages || nothingYet ? forms : [];
      if (exact) left.places -= places;
      else left.passages -= passages;
      found[index] = { places: union(wanted.map((form) => this.#placesOf(form, exact))), exact };
    }
    return found;
  }

  #placesOf(form: string, exact: boolean): Places {
    const key = `${exact} ${form}`;
    let places = this.#places.get(key);
    if (!places) {
      this.#places.set(
        key,
        (places = isAcronym(form) ? this.#readAcronym(form, exact) : this.#read(exact ? EXACT : ROUGH, form)),
      );
    }
    return places;
  }

  #countAcronym(acronym: string): Count {
    const all = this.count(spellingsOf(acronym).word);
    if (all.passages > MOST_READ_FOR_CAPITALS) return all;
    return countOf(this.#placesOf(acronym, true));
  }

  /** `all` counts the whole index. The places of a very common form are estimated from its passages. */
  #countInLayout(form: string, all: Count): Count {
    if (all.places <= BUDGET.places) return countOf(this.#placesOf(form, true));
    const passages = this.#placesOf(form, false).length;
    return { passages, places: Math.round((all.places * passages) / all.passages) };
  }

  /** The index has no capitals, so the passages that hold the function word are read for them. */
  #readAcronym(acronym: string, exact: boolean): Places {
    const { word, dotted } = spellingsOf(acronym);
    let places = this.#placesOf(word, exact);
    if (this.count(word).passages <= MOST_READ_FOR_CAPITALS) {
      const list = this.#db.get<{ list: string | null }>(IN_CAPITALS, word, acronym)?.list ?? '';
      const ids = new Set(JSON.parse(`[${list}]`) as number[]);
      places = places.filter((place) => ids.has(this.#layout.ids[Math.floor(place / ROW_SPAN)]!));
    }
    return union([places, this.#placesOf(dotted, exact)]);
  }

  #read(sql: string, form: string): Places {
    const list = this.#db.get<{ list: string | null }>(sql, form)?.list ?? '';
    const places = new Float64Array(JSON.parse(`[${list}]`) as number[]);
    let kept = 0;
    for (let at = 0, slot = 0; at < places.length && this.#layout.ids.length > 0; at++) {
      const id = Math.floor(places[at]! / ROW_SPAN);
      slot = this.#layout.slotOf(id, slot);
      if (this.#layout.ids[slot] === id) places[kept++] = places[at]! + (slot - id) * ROW_SPAN;
    }
    return kept === places.length ? places : places.slice(0, kept);
  }
}

const countOf = (places: Places): Count => ({
  places: places.length,
  passages: new Set(places.map((place) => Math.floor(place / ROW_SPAN))).size,
});

/** The stored forms of "US" and of "U.S.". */
function spellingsOf(acronym: string): { word: string; dotted: string } {
  const letters = acronym.toLowerCase();
  return { word: `_${letters}`, dotted: [...letters].join('.') };
}

function union(lists: Places[]): Places {
  if (lists.length === 1) return lists[0]!;
  const all = new Float64Array(lists.reduce((sum, list) => sum + list.length, 0));
  let at = 0;
  for (const list of lists) {
    all.set(list, at);
    at += list.length;
  }
  return all.sort();
}

/** The places of `first` that have one of `second` between `from` and `to` forms after them, in the same row. */
export function near(first: Places, second: Places, from: number, to: number): Places {
  const reach = Math.min(to, ROW_SPAN - ROW_FORMS);
  const found: number[] = [];
  for (let at = 0, other = 0; at < first.length; at++) {
    const place = first[at]!;
    while (other < second.length && second[other]! < place + from) other++;
    if (other === second.length) break;
    if (second[other]! <= place + reach) found.push(place);
  }
  return new Float64Array(found);
}
