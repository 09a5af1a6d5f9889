import { acronymOf, isShouted } from './acronyms.js';
import { isFiller } from './fillers.js';
import { detectLanguage } from './language.js';
import { formsOf, isFragment, isStop, stored } from './terms.js';
import { isUnspaced, tokens } from './tokens.js';

export interface QuestionWord {
  kind: 'term' | 'filler' | 'fragment';
  /** Its stored form in each of the languages asked for. */
  forms: string[];
  /** Where it stands among all the forms of the question, function words included. */
  offset: number;
  /** The token that it comes from, as typed. */
  token: string;
}

/** For each mistyped token of a question, the one that was probably meant. */
export type Respellings = ReadonlyMap<string, string>;

/** What comes later in a long question is mostly a pasted log. */
const MOST = { characters: 8000, forms: 600 };

/**
 * The words to look for in texts of these languages, the likeliest language first. Each word is stemmed in all of
 * them, so finding it does not hang on detecting the language of a few words. Function words count only in a
 * question that has nothing else.
 */
export function questionWords(
  question: string,
  languages: readonly string[],
  respellings?: Respellings,
): QuestionWord[] {
  const own = detectLanguage(question) ?? languages[0];
  const all = tokens(question.slice(0, MOST.characters));
  const shouted = isShouted(all);
  const read = (token: string) => {
    const typed = formsOf(token, own);
    const readings = languages.map((language) => (isUnspaced(token) ? typed : formsOf(token, language)));
    return typed.map((form, at) => {
      const forms = readings.map((reading) => stored(reading[at]!));
      const kind = isFragment(form) ? 'fragment' : isFiller(form, own) ? 'filler' : 'term';
      return { kind, forms, stop: isStop(form) || forms.every(isStop) } as const;
    });
  };

  const content: QuestionWord[] = [];
  const stops: QuestionWord[] = [];
  let offset = 0;
  for (const [at, token] of all.entries()) {
    if (offset >= MOST.forms) break;
    const meant = respellings?.get(token);
    const acronym = acronymOf(token, all[at - 1], shouted);
    const words = read(meant ?? token);
    for (const { kind, forms, stop } of words) {
      const word = { kind, forms, offset: offset++, token };
      if (stop && acronym) content.push({ ...word, forms: [acronym] });
      else (stop ? stops : content).push(word);
    }
    // No passage holds a mistyped word, but some may hold its opening, which is still looked for.
    for (const { kind, forms } of meant ? read(token) : []) {
      if (kind !== 'fragment' || words.some((word) => word.forms[0] === forms[0])) continue;
      content.push({ kind, forms, offset, token });
    }
  }
  return content.length > 0 ? content : stops;
}
