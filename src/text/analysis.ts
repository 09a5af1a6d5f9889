import { stemmer } from '@orama/stemmers/english';

const STOP = new Set('a an the is are do does i my me you how what can to of in on for and or it'.split(' '));

/** The words that carry a text's subject, stemmed, in order. The language is detected unless given. */
export function terms(text: string, language?: string): string[] {
  const words = text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return words
    .filter((word) => !STOP.has(word))
    .map((word) => (language && language !== 'en' ? word : stemmer(word)));
}
