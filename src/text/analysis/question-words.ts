import { formsOf, isFragment, isStop, stored } from './terms.js';
import { isFiller } from './fillers.js';
import { detectLanguage } from './language.js';
import { isUnspaced, tokens } from './tokens.js';

export interface QuestionWord {
  kind: 'term' | 'filler' | 'fragment';
  /** Its stored form in each of the languages asked for. */
  forms: string[];
  /** Where it stands among all the forms of the question, function words included. */
  offset: number;
}

/** What comes later in a long question is mostly a pasted log. */
const MOST = { characters: 8000, forms: 600 };

/**
 * The words to look for in texts of these languages, the likeliest language first. Each word is stemmed in all of
 * them, so finding it does not hang on detecting the language of a few words. Function words count only in a
 * question that has nothing else.
 */
export function questionWords(question: string, languages: readonly string[]): QuestionWord[] {
  const own = detectLanguage(question) ?? languages[0];
  const content: QuestionWord[] = [];
  const stops: QuestionWord[] = [];
  for (const token of tokens(question.slice(0, MOST.characters))) {
    if (content.length + stops.length >= MOST.forms) break;
    const typed = formsOf(token, own);
    const readings = languages.map((language) => (isUnspaced(token) ? typed : formsOf(token, language)));
    for (const [at, form] of typed.entries()) {
      const forms = readings.map((reading) => stored(reading[at]!));
      const kind = isFragment(form) ? 'fragment' : isFiller(form, own) ? 'filler' : 'term';
      const offset = content.length + stops.length;
      (isStop(form) || forms.every(isStop) ? stops : content).push({ kind, forms, offset });
    }
  }
  return content.length > 0 ? content : stops;
}
