import { isFunctionWord, LANGUAGES, scriptOf, SCRIPTS } from '../../text/analysis/language-table.js';
import { detectLanguage } from '../../text/analysis/language.js';
import { questionWords, type Respellings } from '../../text/analysis/question-words.js';
import { meantBy, plainWords, type Slip } from '../../text/analysis/slips.js';
import { fold } from '../../text/analysis/spelling.js';
import { stem } from '../../text/analysis/stemming.js';
import { isStop, openingOf } from '../../text/analysis/terms.js';
import type { Corpus } from '../corpus.js';
import type { Layout } from './layout.js';
import { ROW_SPAN, type Places, type Postings } from './postings.js';
import { Scores } from './scores.js';

/** These bound the time of a search. A question with more unknown words is mostly a log, or in another language. */
const MOST = { words: 4, candidates: 6, candidatePlaces: 2000, contextPlaces: 10_000, passagesRead: 6 };
/** Any word shorter than this is one letter away from several others. */
const LONG_WORD = 6;
/** The odds of each slip, as logarithms. There are many wrong letters to hit, and one way to swap two. */
const ODDS: Readonly<Record<Slip, number>> = { swapped: 0, doubled: 0, missed: -0.5, added: -1.5, wrong: -2 };
const WEIGHTS = { context: 4, frequency: 0.4, seen: 3, firstLetter: -0.5 };
/**
 * A fit is how well the best passage with a form matches the rest of the question, from 0 to 1. A form that is too
 * common to look up is assumed to have this fit.
 */
const COMMON_FIT = 0.6;
const GOOD_FIT = 0.4;

/** A stored form, and the spellings one slip from the typed word that have it, the likeliest first. */
interface Candidate {
  form: string;
  spellings: { word: string; slip: Slip; odds: number }[];
}

/**
 * Finds what was meant by the words of a question that no passage holds. It asks the index for the stem of each
 * spelling that is one slip away, so there is no word list to build, store or keep in memory.
 */
export class Speller {
  readonly #corpus: Corpus;
  readonly #layout: Layout;
  readonly #postings: Postings;

  constructor(corpus: Corpus, layout: Layout, postings: Postings) {
    this.#corpus = corpus;
    this.#layout = layout;
    this.#postings = postings;
  }

  /** Yields wherever other work may run. Take each step inside a read of the layout's revision. */
  *respell(question: string): Generator<void, Respellings> {
    const { languages } = this.#layout;
    const respellings = new Map<string, string>();
    const words = questionWords(question, languages).filter(
      ({ kind, forms }) => kind === 'term' && !forms.every(isStop),
    );
    const known = words.filter(({ forms }) => forms.some((form) => this.#postings.count(form).places > 0));
    if (known.length === words.length) return respellings;

    const unknown = plainWords(
      question,
      words.filter((word) => !known.includes(word)).map(({ token }) => token),
    );
    const own = detectLanguage(question);
    const context = new Scores(this.#layout);
    let uncounted = known.map(({ forms }) => forms);
    // Long words are corrected first. They have few candidates, and their corrections help to choose among those of
    // short words.
    for (const { token, before, typed, after } of unknown
      .slice(0, MOST.words)
      .sort((a, b) => b.typed.length - a.typed.length)) {
      yield;
      const candidates = this.#candidates(typed, own);
      if (candidates.length === 0) continue;
      yield;
      this.#count(uncounted, context);
      yield;
      const meant = this.#likeliest(typed, candidates, context);
      uncounted = meant && !isStop(meant.form) ? [[meant.form]] : [];
      if (meant) respellings.set(token, before + meant.word + after);
    }
    yield;
    return respellings;
  }

  #count(terms: string[][], context: Scores): void {
    const isRare = (form: string) => this.#postings.count(form).places <= MOST.contextPlaces;
    const distinct = new Map(terms.map((forms) => [forms.join(' '), [...new Set(forms)].filter(isRare)]));
    for (const { places } of this.#postings.find([...distinct.values()])) context.add(places, 1);
  }

  #candidates(typed: string, own: string | undefined): Candidate[] {
    const languages = languagesOf(typed, own, this.#layout.languages);
    const meant = meantBy(typed);
    // Stemming is slow in Cyrillic, where the index also has each word's opening to rule spellings out by.
    const openings = new Set(this.#postings.held([...meant.keys()].flatMap((word) => openingOf(word) ?? [])));
    const byForm = new Map<string, Candidate['spellings']>();
    for (const [word, slip] of meant) {
      const stop = isFunctionWord(word, own ?? languages[0]!);
      // A function word is not searched for, so a short word is not lightly taken for one: "beer" is not "been".
      if (stop ? typed.length < 5 && ODDS[slip] < 0 : typed.length < 4 && ODDS[slip] < ODDS.missed) continue;
      const opening = openingOf(word);
      if (!stop && opening && !openings.has(opening)) continue;
      const odds = ODDS[slip] + (word[0] === typed[0] ? 0 : WEIGHTS.firstLetter);
      for (const form of new Set(stop ? [`_${word}`] : languages.map((language) => stem(word, language)))) {
        byForm.set(form, [...(byForm.get(form) ?? []), { word, slip, odds }]);
      }
    }
    const forms = [...byForm.keys()];
    return [...forms.filter(isStop), ...this.#postings.held(forms.filter((form) => !isStop(form)))]
      .map((form) => ({ form, spellings: byForm.get(form)!.sort((a, b) => b.odds - a.odds) }))
      .sort((a, b) => b.spellings[0]!.odds - a.spellings[0]!.odds)
      .slice(0, MOST.candidates);
  }

  #likeliest(
    typed: string,
    candidates: Candidate[],
    context: Scores,
  ): { word: string; form: string } | undefined {
    const top = context.highest();
    const judged = candidates.flatMap(({ form, spellings }) => {
      const count = isStop(form) ? undefined : this.#postings.count(form);
      const places =
        count && count.places <= MOST.candidatePlaces ? this.#postings.find([[form]])[0]!.places : undefined;
      // A non-word often has the stem of a real word, so the passages are checked for the spelling itself.
      const written = places && this.#wordsAt(places);
      const seen = spellings.find(({ word }) => written?.has(fold(word)) ?? true);
      const { word, slip, odds } = seen ?? spellings[0]!;
      const fit = places ? context.highest(places) / (top || 1) : COMMON_FIT;
      const fits = top === 0 ? typed.length > 3 : fit >= GOOD_FIT;
      const fewNeighbours = typed.length >= LONG_WORD || ODDS[slip] === 0;
      // The word may be right and merely absent from the documents, so a correction needs two signs of three.
      if ([seen, fits, fewNeighbours].filter(Boolean).length < 2) return [];
      if (!seen && ODDS[slip] < ODDS.missed && form.length < 5) return [];
      const frequency = Math.log1p(count?.passages ?? this.#layout.ids.length);
      return {
        word,
        form,
        odds: odds + WEIGHTS.context * fit + WEIGHTS.frequency * frequency + (seen ? WEIGHTS.seen : 0),
      };
    });
    return judged.sort((a, b) => b.odds - a.odds)[0];
  }

  /**
   * The words of a few of these passages. They are chosen by their documents' hashes, so the order of ingests does not
   * affect the result.
   */
  #wordsAt(places: Places): Set<string> {
    const { documents, documentOf, ids } = this.#layout;
    const hashOf = (slot: number) => documents[documentOf[slot]!]!.hash;
    const texts = [...new Set(places.map((place) => Math.floor(place / ROW_SPAN)))]
      .sort((a, b) => (hashOf(a) === hashOf(b) ? a - b : hashOf(a) < hashOf(b) ? -1 : 1))
      .filter((_, at, all) => at % Math.ceil(all.length / MOST.passagesRead) === 0)
      .map((slot) => this.#corpus.passageById(ids[slot]!)!)
      .map(({ title, heading, text }) => `${title} ${heading} ${text}`);
    return new Set(fold(texts.join(' ').toLowerCase()).match(/[\p{L}\p{M}]+/gu));
  }
}

/** The commonest language of the corpus in the word's script, and the question's if the corpus has that too. */
function languagesOf(word: string, own: string | undefined, spoken: readonly string[]): string[] {
  const script = scriptOf(word);
  const fitting = spoken.filter((language) => LANGUAGES[language]?.script === script);
  if (fitting.length === 0) return [script ? SCRIPTS[script].usual : ''];
  return fitting.filter((language, at) => at === 0 || language === own);
}
