import { functionWords, LANGUAGES, scriptOf, SCRIPTS, type Script } from './language-table.js';

const SAMPLE_CHARS = 400;
/** Code, links, options and names such as example.com or ec2 are in no language; the "ve" of "I've" is not Czech. */
const NOT_PROSE =
  /```[^]*?(?:```|$)|`[^`\n]*`|:\/\/\S+|\s--?\w+|\b\w+(?:[._/:]\w+)+|\b[a-z]*\d\w*|(?<=\w)['’](?:s|t|re|ve|ll|d|m)\b/gi;
const WORD = /[\p{L}\p{M}]+/gu;
/** Signs of English in a question that has few function words, or only those that Polish and Dutch have too. */
const ENGLISH_SPELLING =
  /\b(?:not|cant|dont|wont|get|got|need|want|make|go|work|come)\b|[a-z]['’](?:t|d|m|ve)\b|[a-z]{2}(?:ing|ed|ly)\b|\b(?:th|wh)|ght/gi;
const KANA = /[\p{Script=Hiragana}\p{Script=Katakana}]/u;
const ONLY_CHINESE = /[吗嗎么麼怎这這哪呢吧们們你您请谁说为没个设码务应录]|如何|是否|可以/;
/** Japanese does not run this long without kana. */
const LONGEST_KANJI_RUN = 10;

let languagesByWord: Map<string, string[]> | undefined;

const sampleOf = (text: string) =>
  text.slice(0, SAMPLE_CHARS).replace(NOT_PROSE, ' ').normalize('NFKC').toLowerCase();

/** The ISO 639-1 code of the text's language, or undefined where the text does not show it. */
export function detectLanguage(text: string): string | undefined {
  const sample = sampleOf(text);
  const words = sample.match(WORD) ?? [];
  if (!/[\u0370-\u1dff\u3040-\ud7ff]/.test(sample)) return byWords(sample, words, 'latin');

  // Latin names turn up in every language, so another script wins with a small share of the letters.
  const { script, letters, latin } = otherScript(words);
  const dense = script === 'han' || script === 'hangul';
  if (letters * (dense ? 3 : 1) < latin) {
    const language = byWords(sample, words, 'latin');
    if (language || letters * (dense ? 12 : 5) < latin) return language;
  }
  if (!script || letters < 2) return undefined;
  if (script === 'cyrillic' || script === 'arabic') return byWords(sample, words, script);
  if (script !== 'han') return SCRIPTS[script].usual;
  if (KANA.test(sample)) return 'ja';
  return letters > LONGEST_KANJI_RUN || ONLY_CHINESE.test(sample) ? 'zh' : undefined;
}

function otherScript(words: string[]): { script: Script | undefined; letters: number; latin: number } {
  const counts = new Map<Script | undefined, number>();
  const add = (script: Script | undefined, count: number) =>
    counts.set(script, (counts.get(script) ?? 0) + count);
  for (const word of words) {
    const rest = word.replace(/\p{Script=Latin}+/gu, '');
    add('latin', word.length - rest.length);
    add(scriptOf(rest), rest.length);
  }
  const [script, letters = 0] =
    [...counts].filter(([name]) => name !== 'latin').sort((a, b) => b[1] - a[1])[0] ?? [];
  return { script, letters, latin: counts.get('latin') ?? 0 };
}

/** The languages that a text's function words and letters point to most, however little. Often several, or none. */
export function likelyLanguages(text: string): string[] {
  const sample = sampleOf(text);
  const words = sample.match(WORD) ?? [];
  const ranked = votesFor(sample, words, otherScript(words).script ?? 'latin');
  const [, most = 0] = ranked[0] ?? [];
  const english = ranked.find(([language]) => language === 'en')?.[1] ?? 0;
  if (english + (text.match(ENGLISH_SPELLING)?.length ?? 0) > most) return ['en'];
  const tied = ranked.filter(([, votes]) => votes === most).map(([language]) => language);
  // A published stop list holds many short words by chance ("are", "for"), so it loses a tie.
  const ownLists = tied.filter((language) => !LANGUAGES[language]!.stopList);
  return ownLists.length > 0 ? ownLists : tied;
}

/** Each distinct function word is a vote for the languages that have it, and so are tell-tale letters. Most first. */
function votesFor(sample: string, words: string[], script: Script): [language: string, votes: number][] {
  languagesByWord ??= indexFunctionWords();
  const votes = new Map<string, number>();
  const vote = (language: string, weight: number) => votes.set(language, (votes.get(language) ?? 0) + weight);
  for (const word of new Set(words.filter((one) => languagesByWord!.has(one)))) {
    const weight = weightOf(word, script);
    for (const language of languagesByWord.get(word)!) vote(language, weight);
  }
  if (/[^\0-\x7f]/.test(sample)) {
    for (const [language, { letters }] of Object.entries(LANGUAGES)) {
      if (letters?.test(sample)) vote(language, 1);
    }
  }
  return [...votes]
    .filter(([language]) => LANGUAGES[language]!.script === script)
    .sort((a, b) => b[1] - a[1]);
}

function byWords(sample: string, words: string[], script: Script): string | undefined {
  const [[best, most] = ['', 0], [, next] = ['', 0]] = votesFor(sample, words, script);
  // English has words that are function words elsewhere ("comment", "die", "os"), so others need more proof.
  const least = LANGUAGES[best]?.stopList ? 2.5 : 1.7;
  const needed = script === 'latin' && best !== 'en' ? Math.max(least, words.length / 20) : 1;
  return most >= needed && most - next >= Math.max(0.7, most / 5) ? best : undefined;
}

/** One or two ASCII letters may as well be an option, a unit or an abbreviation. */
function weightOf(word: string, script: Script): number {
  if (script !== 'latin' || word.length > 2 || /[^a-z]/.test(word)) return 1;
  return word.length === 2 ? 0.75 : 0.35;
}

function indexFunctionWords(): Map<string, string[]> {
  const map = new Map<string, string[]>();
  for (const language of Object.keys(LANGUAGES)) {
    for (const word of new Set(functionWords(language))) map.set(word, [...(map.get(word) ?? []), language]);
  }
  return map;
}
