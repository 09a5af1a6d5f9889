import { createRequire } from 'node:module';

const LISTS = [
  'english',
  'spanish',
  'french',
  'italian',
  'portuguese',
  'czech',
  'japanese',
  'korean',
  'simplified-chinese',
  'traditional-chinese',
];
const SHORTEST = 12;
/** Words with nothing between them but spaces, commas and the numbers of a list. */
const WORD_RUN =
  /(?<![\p{L}\p{M}])(?:[\p{L}\p{M}]{1,12}[\s,]{1,4}(?:\d{1,2}[.):]? ?)?){11,}[\p{L}\p{M}]{1,12}(?![\p{L}\p{M}])/gu;
const LABEL = /seed|mnemonic|recovery (?:phrase|words)/i;
/** The label's own words, which are on the English list too. */
const LABEL_WORDS = new Set(['seed', 'phrase', 'secret', 'word']);

let lists: Set<string>[] | undefined;

const plain = (word: string) =>
  word
    .toLowerCase()
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '');

function loadLists(): Set<string>[] {
  const require = createRequire(import.meta.url);
  return LISTS.map(
    (name) =>
      new Set((require(`@scure/bip39/wordlists/${name}.js`) as { wordlist: string[] }).wordlist.map(plain)),
  );
}

/**
 * Where twelve or more words in a row are on one BIP-39 list. Prose never does that, since the lists hold no
 * articles or plurals. In a text that speaks of a seed phrase, one of the twelve may be misspelt.
 */
export function* seedPhrasesIn(text: string): Iterable<[start: number, end: number]> {
  const needed = LABEL.test(text) ? SHORTEST - 1 : SHORTEST;
  for (const { 0: run, index } of text.matchAll(WORD_RUN)) {
    const words = [...run.matchAll(/[\p{L}\p{M}]+/gu)].map((word) => ({
      form: plain(word[0]),
      start: index + word.index,
      end: index + word.index + word[0].length,
    }));
    for (const list of (lists ??= loadLists())) {
      const listed = words.map(({ form }) => list.has(form));
      for (let at = 0; at + SHORTEST <= words.length; at++) {
        if (!listed[at] || LABEL_WORDS.has(words[at]!.form)) continue;
        const last = listed.lastIndexOf(true, at + SHORTEST - 1);
        if (listed.slice(at, at + SHORTEST).filter(Boolean).length >= needed) {
          yield [words[at]!.start, words[last]!.end];
        }
      }
    }
  }
}
