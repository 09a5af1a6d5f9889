import { standsInDocuments } from '../../knowledge/keywords/verbatim.js';
import type { Knowledge } from '../../knowledge/open.js';
import type { Asker } from '../../knowledge/scope.js';
import { privateKeysIn } from '../../text/private-keys.js';
import { merged, type Range } from '../../text/secrets.js';
import { seedPhrasesIn } from '../../text/seed-phrases.js';

/** "help help help…" is on the list too, and so are the phrases that tools use for tests. */
const FEWEST_DISTINCT_WORDS = 8;

/** The Chinese lists hold the commonest characters, so any sentence that is spaced out would pass. */
const isOnlyChinese = (phrase: string, text: string) =>
  /\p{sc=Han}/u.test(phrase) && !/助记词|助記詞|seed|mnemonic/i.test(text);

/**
 * Where a seed phrase or a private key stands, in order. The message may be deleted for it, so this asks for more
 * certainty than masking does. An example from the documents is no secret.
 */
export function postedSecretsIn(
  { keywords, spaces }: Pick<Knowledge, 'keywords' | 'spaces'>,
  text: string,
  asker: Asker,
): Range[] {
  const phrases = merged([...seedPhrasesIn(text)]).filter((range) => {
    const phrase = text.slice(...range);
    return (
      new Set(phrase.match(/[\p{L}\p{M}]+/gu)).size >= FEWEST_DISTINCT_WORDS && !isOnlyChinese(phrase, text)
    );
  });
  return merged([...phrases, ...privateKeysIn(text)]).filter(
    (range) => !standsInDocuments(keywords, text.slice(...range), spaces.scopeOf(asker)),
  );
}
