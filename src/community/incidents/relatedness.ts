import type { KeywordIndex } from '../../knowledge/keywords/keyword-index.js';
import type { Scope } from '../../knowledge/scope.js';
import { isFiller } from '../../text/analysis/fillers.js';
import { detectLanguage } from '../../text/analysis/language.js';
import { forms, isFragment, isStop, stored, terms } from '../../text/analysis/terms.js';
import { anyOf, wordPattern, type Lexicon } from '../../text/lexicon.js';
import { sentences } from '../../text/sentences.js';

/** What comes later in a long question is mostly a pasted log, which shares a word with anything. */
const CHARACTERS = 600;
/** A word that stands in most passages, such as the product's name, is no subject. */
const EVERYWHERE = { rarity: 0.25, leastPassages: 8 };
/** "Log in", "sign-up". */
const IN_TWO_PARTS = /\b(log|sign|check|top|cash|pay|set)(?:g?ing|g?ed)?[ -](in|on|out|up)\b/gi;

/** Decides by words alone whether a question is about an incident, so it costs nothing and needs no model. */
export class Relatedness {
  readonly #keywords: KeywordIndex;
  readonly #trouble: RegExp;
  readonly #general: string;
  readonly #generalTerms = new Map<string, Set<string>>();

  constructor(words: Lexicon, keywords: KeywordIndex) {
    this.#keywords = keywords;
    this.#trouble = wordPattern(anyOf(words.outages));
    const { outages, incidentFillers, aspects, today, present, greetings, audience, please, units } = words;
    this.#general = [
      outages,
      incidentFillers,
      aspects,
      today,
      present,
      greetings,
      audience,
      please,
      units[0] ?? [],
    ]
      .flat(2)
      .join(', ');
  }

  /**
   * A notice names its subject first, so one word of that sentence is enough, and otherwise it takes two. `answer` is
   * looked at for a question in another language, whose own words can match nothing.
   */
  holds(notice: string, question: string, answer: string, scope: Scope): boolean {
    const language = detectLanguage(notice) ?? detectLanguage(question) ?? 'en';
    const own = detectLanguage(question) ?? language;
    const asked = question.slice(0, CHARACTERS);
    const subjects = (text: string, inLanguage = language) => this.#subjectsOf(text, inLanguage, scope);
    const [first, ...rest] = sentences(notice)
      .map((sentence) => subjects(sentence))
      .filter((some) => some.length > 0);
    // "Is it down?" is about any notice, and "We are down" is about any trouble.
    if (!first || subjects(asked, own).length === 0) return this.#trouble.test(asked);
    const words = own === language ? asked : `${asked}\n${answer.slice(0, CHARACTERS)}`;
    const held = new Set(forms(words.replace(IN_TWO_PARTS, '$& $1$2'), language).map(stored));
    const shared = (some: string[][]) =>
      new Set(some.filter((readings) => readings.some((one) => held.has(one))).map(([term]) => term)).size;
    return shared(first) > 0 || shared(rest.flat()) > 1;
  }

  /** Each with the opening that a Slavic word keeps through its changes. */
  #subjectsOf(text: string, language: string, scope: Scope): string[][] {
    const general = this.#generalTerms.get(language) ?? new Set(terms(this.#general, language));
    this.#generalTerms.set(language, general);
    const isMany = this.#keywords.size(scope) >= EVERYWHERE.leastPassages;
    const all = forms(text.replace(IN_TWO_PARTS, '$1$2'), language);
    return all.flatMap((term, at) => {
      const isWord = !isStop(term) && !isFragment(term) && !/^[\d.]{1,2}$|^\d+[ap]m$/.test(term);
      if (!isWord || general.has(term) || isFiller(term, language)) return [];
      if (isMany && this.#keywords.rarity(term, scope) < EVERYWHERE.rarity) return [];
      return [all[at + 1]?.endsWith('-') ? [term, stored(all[at + 1]!)] : [term]];
    });
  }
}
