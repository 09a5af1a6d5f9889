import { LANGUAGES, scriptOf } from '../../text/analysis/language-table.js';
import { detectLanguage, likelyLanguages } from '../../text/analysis/language.js';
import { baseOf } from './language-marks.js';

/**
 * Which of a site's languages the asker wants, or '' for its main one. A short question may fit several languages, and
 * still only one that the site has. `preferred` decides where the texts do not.
 */
export function askedLanguage(
  texts: readonly string[],
  preferred = '',
  offered: ReadonlySet<string>,
): string {
  const own =
    [preferred.toLowerCase(), baseOf(preferred.toLowerCase())].find((tag) => offered.has(tag)) ?? '';
  const detected = texts.map(detectLanguage).find(Boolean);
  if (detected) return detected === baseOf(own) ? own : offered.has(detected) ? detected : '';
  const script = scriptOf(texts.join('').replace(/\p{sc=Latin}/gu, ''));
  const likely = texts.flatMap(likelyLanguages).filter((language) => offered.has(language));
  const fitting =
    likely.length > 0 || !script ? likely : [...offered].filter((tag) => LANGUAGES[tag]?.script === script);
  return new Set(fitting).size === 1 && fitting[0] !== baseOf(own) ? fitting[0]! : own;
}
