import { mapParts, withoutInvisible } from './addresses.js';
import { composed } from './composed.js';

/** Not NFKC, which would turn x² into x2. Code keeps its curly quotes and wide letters, which may be its fault. */
export function tidy(text: string): string {
  const visible = withoutInvisible(text.toWellFormed())
    .replace(/\r\n?/g, '\n')
    .replace(/[^\P{Cc}\n\t]/gu, ' ');
  return composed(mapParts(visible, (part, isCode) => (isCode ? part : tidyProse(part)))).trim();
}

function tidyProse(text: string): string {
  return text
    .replace(/[\uff01-\uff9f\ufb00-\ufb06]+|\p{Zs}/gu, (wide) => wide.normalize('NFKC'))
    .replace(/[‘’‚ʼ´]/g, "'")
    .replace(/[“”„]|« ?| ?»/g, '"');
}

/** Such as a wallet address, whose case counts even if it holds no digit. */
const LONG_MIXED_CASE = /\b(?=\w*[a-z][A-Z])\w{20,}/;
/** Flags, paths, links, variables, format codes, camelCase, and long ids. */
const CASE_MATTERS =
  /^[("'[]?(?:(?:--?|\+)[a-z]|[/~$\\%]|\.\.?\/)|:\/\/|\w[_=]\w|[%\\][a-z]|\w\(\)|^(?=.*\d)(?=.*[a-z])\w{16,}/i;
const CAMEL_CASE = /^[("']?[a-z]{2,}(?!OS|DB)[A-Z]/;
/** US is not us, and G is not g in an editor. */
const CAPITALS_MATTER = /^(?:US|IT|WHO|[BDF-HJ-NPQSTV-XZ]|[\d.]+M)[,.?]?$/;
/** Mb is not MB, and mW is not MW. */
const UNIT = /^([\d.,]*)(?:([kmgt])(b(?:\/s|ps)?)|(m)(wh?|hz|v))([,.?)]*)$/i;

function foldWord(word: string, shouting: boolean): string {
  if (shouting) return /^--?[A-Z]|^[/~$]|:\/\/|\w[_=]\w/.test(word) ? word : word.toLowerCase();
  if (LONG_MIXED_CASE.test(word.slice(0, 200))) return word;
  if (CASE_MATTERS.test(word) || CAMEL_CASE.test(word) || CAPITALS_MATTER.test(word)) return word;
  const [, amount, scale, bytes, milli, unit = '', end] = UNIT.exec(word) ?? [];
  if (scale) return `${amount}${scale.toLowerCase()}${bytes}${end}`;
  return milli ? `${amount}${milli}${unit.toLowerCase()}${end}` : word.toLowerCase();
}

const MARK_AS_SUBJECT = /\b(?:escape|of|type|use|and|or|operator|character|symbol)$/i;

/** Drops closing punctuation, but not the dot of `git add .`, the mark of `$?`, `5!` or `save!`. */
function withoutClosing(text: string): string {
  let end = text.length;
  while (end > 0 && /[\s?!؟。…]/.test(text[end - 1]!)) end--;
  const body = text.slice(0, end);
  if (MARK_AS_SUBJECT.test(body) && /^ [?!]/.test(text.slice(end))) return text;
  if (body.endsWith('$') || (/\w$/.test(body) && /^!(?!!)/.test(text.slice(end)))) {
    return text.slice(0, end + 1);
  }
  return body.replace(/(?<=[\p{L}\p{M}\p{N})"'`%+#])[.,;]+$/u, '') || text;
}

/**
 * A tidied question as its cache key has it: without differences of case, spacing and closing punctuation that carry
 * no meaning. Code in backticks stays as typed.
 */
export function fold(text: string): string {
  const shouting = !/\p{Ll}/u.test(text) && /\p{Lu}{2} .*\p{Lu}{2}/u.test(text);
  const indented = (text.match(/\n[ \t]+\S/g)?.length ?? 0) >= 2;
  return mapParts(withoutClosing(text), (part, isCode) => {
    if (isCode) return part;
    const spaced = indented ? part : part.replace(/\s+/g, ' ').replace(/ (?=[,?!] )/g, '');
    return spaced.replace(/[¿¡]/g, '').replace(/\S+/g, (word) => foldWord(word, shouting));
  });
}
