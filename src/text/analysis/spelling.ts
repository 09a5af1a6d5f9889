/* eslint-disable no-misleading-character-class -- these classes list combining marks on purpose */
const ACCENTS = /(?<=[\p{Script=Latin}\p{Script=Greek}])[\u0300-\u036f]+/gu;
const VOWEL_POINTS = /[\u0591-\u05c7\u0640\u064b-\u065f\u0670\u0301]/g;
/* eslint-enable no-misleading-character-class */

const PLAIN: Readonly<Record<string, string>> = {
  ...{ ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ı: 'i', ς: 'σ', ё: 'е' },
  ...{ أ: 'ا', إ: 'ا', آ: 'ا', ى: 'ي', ی: 'ي', ک: 'ك' },
};
const VARIANTS = new RegExp(`[${Object.keys(PLAIN).join('')}]`, 'g');

/** A lower-case word without the marks that people leave out when they type, and with ASCII digits. */
export function fold(word: string): string {
  if (/^[ -~]*$/.test(word)) return word;
  return word
    .normalize('NFD')
    .replace(ACCENTS, '')
    .normalize('NFC')
    .replace(VOWEL_POINTS, '')
    .replace(VARIANTS, (letter) => PLAIN[letter]!)
    .replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16));
}
