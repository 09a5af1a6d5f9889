import { functionWords, isFunctionWord, LANGUAGES, scriptOf, SCRIPTS } from './language-table.js';
import { detectLanguage } from './language.js';
import { fold } from './spelling.js';
import { stem, withoutKoreanEnding } from './stemming.js';
import { humpsOf, isUnspaced, partsOf, segment, tokens } from './tokens.js';

/** Marks a function word, which the index keeps for questions that have nothing else. */
const STOP = '_';
/** Marks a second reading of the same letters: a camel-case hump, a word's opening, a pair of characters. */
const FRAGMENT = '~';
const MEMO_ENTRIES = 40_000;
const CYRILLIC_OPENING = /^\p{sc=Cyrillic}{5}(?=\p{L})/u;

const UNSPACED_STOPS = new Set(['zh', 'ja', 'ko', 'th'].flatMap(functionWords));
const CONTRACTED = new Map(Object.entries({ ca: 'can', wo: 'will', sha: 'shall' }));

const memos = new Map<string, Map<string, string[]>>();
let remembered = 0;

/** The words that carry a text's subject, stemmed, in order. The language is detected unless given. */
export function terms(text: string, language = detectLanguage(text)): string[] {
  return forms(text, language).filter(isTerm);
}

/** Everything that a text is indexed and searched under, in order: its terms, function words and fragments. */
export function forms(text: string, language = 'en'): string[] {
  const found: string[] = [];
  for (const token of tokens(text)) found.push(...formsOf(token, language));
  return found;
}

export const isStop = (form: string): boolean => form[0] === STOP;
export const isFragment = (form: string): boolean => form[0] === FRAGMENT;
export const isTerm = (form: string): boolean => !isStop(form) && !isFragment(form);
/**
 * A form as the index stores it, without the mark of a fragment, so that part of a camel-case name matches the plain
 * word.
 */
export const stored = (form: string): string => (isFragment(form) ? form.slice(1) : form);

/** The forms of one token. Every language gives the same number of forms, and they correspond by position. */
export function formsOf(token: string, language = 'en'): readonly string[] {
  const known = memos.get(language)?.get(token);
  if (known) return known;
  if (isUnspaced(token)) return runForms(token);
  // Numbers need no stemming, and would fill the memo without end.
  if (/^\d+$/.test(token)) return [token];
  if (++remembered > MEMO_ENTRIES) {
    memos.clear();
    remembered = 0;
  }
  if (!memos.has(language)) memos.set(language, new Map());
  // A copy, since a substring keeps the whole text that it was cut from alive.
  const own = token.length > 12 ? Buffer.from(token).toString() : token;
  const found = spacedForms(own, language);
  memos.get(language)!.set(own, found);
  return found;
}

function spacedForms(token: string, language: string): string[] {
  const parts = partsOf(token);
  const found: string[] = [];
  if (parts.length > 1) {
    // A hyphen between plain words is a matter of taste (e-mail, email); in an identifier it is not.
    const plain = !/[\d._]/.test(token);
    found.push(
      plain ? fragment(token.replace(/[-']/g, ''), language) : fold(token.toLowerCase().replaceAll("'", '')),
    );
  }
  for (const word of parts.flatMap(withoutApostrophes).filter(Boolean)) {
    const form = wordForm(word, language);
    found.push(form);
    // Slavic stems change inside (настроить, настройка), where a suffix stemmer cannot follow.
    const opening = openingOf(word.toLowerCase());
    if (opening) found.push(isStop(form) ? form : FRAGMENT + opening);
    const humps = humpsOf(word);
    if (humps.length > 1) found.push(...humps.map((hump) => fragment(hump, language)));
  }
  return found;
}

/** The stored form of the first letters of a long, lower-case Cyrillic word. */
export function openingOf(word: string): string | undefined {
  const opening = CYRILLIC_OPENING.exec(fold(word))?.[0];
  return opening && `${opening}-`;
}

function fragment(word: string, language: string): string {
  const form = wordForm(word, language);
  return isStop(form) ? form : FRAGMENT + form;
}

/** "can't" is "can not", "user's" is "user", "l'index" is "l index"; in Ukrainian it is part of the spelling. */
function withoutApostrophes(word: string): string[] {
  if (/^cannot$/i.test(word)) return ['can', 'not'];
  if (!word.includes("'")) return [word];
  const verb = /^(\w+)n't$/i.exec(word)?.[1]?.toLowerCase();
  if (verb) return [CONTRACTED.get(verb) ?? verb, 'not'];
  if (scriptOf(word) === 'cyrillic') return [word.replaceAll("'", '')];
  return word.replace(/'(?:s|re|ve|ll|d|m)$/i, '').split("'");
}

function wordForm(typed: string, language: string): string {
  const word = typed.toLowerCase().replace('i\u0307', 'i');
  const script = scriptOf(word);
  if (!script || /[\d+#]/.test(word)) return fold(word) || word;
  const own = LANGUAGES[language]?.script === script ? language : SCRIPTS[script].usual;
  return isFunctionWord(word, own) ? STOP + fold(word) : stem(word, own) || word;
}

/** The segmenter cuts a word differently by its context, so characters and their pairs are matched as well. */
function runForms(run: string): string[] {
  const found: string[] = [];
  let previous = '';
  for (const typed of segment(run)) {
    if (UNSPACED_STOPS.has(typed) || /^[ぁ-ん]$/.test(typed)) {
      found.push(STOP + typed);
      previous = '';
      continue;
    }
    const word = withoutKoreanEnding(typed);
    found.push(word);
    for (const character of word.match(/\P{M}\p{M}*/gu) ?? []) {
      if (previous && previous + character !== word) found.push(FRAGMENT + previous + character);
      if (character !== word && /\p{sc=Han}/u.test(character)) found.push(FRAGMENT + character);
      previous = character;
    }
  }
  return found;
}
