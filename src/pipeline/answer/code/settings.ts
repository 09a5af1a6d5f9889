import { mayBeChoice, withoutPlaceholders, type Claims } from './claims.js';
import { SQL_KEYWORDS, STANDARD_VALUES } from './vocabulary.js';

const COMMENT = /(?<!\S)(?:#|\/\/|--) .*/g;
const PAIR = /(?<![\w.$-])([\w.$-]+)["']? ?[:=] *(?:"([^"\n]*)"|'([^'\n]*)'|([^\s"'{[,}][^\n,}]*))?/g;

/** JSON, YAML and their like claim every key, and each value that is not the member's own text. */
export function settingsClaims(code: string): Claims {
  const claimed = withoutPlaceholders(code.replace(COMMENT, '')).replace(
    PAIR,
    (_, key: string, double?: string, single?: string, bare?: string) => {
      const value = (double ?? single ?? bare ?? '').trim();
      const isClaim =
        mayBeChoice(value.replaceAll(' ', bare ? '' : ' '), key) && !/^(?:true|false|null)$/i.test(value);
      return ` ${STANDARD_VALUES.has(key.toLowerCase()) ? '' : key} ; ${isClaim ? value : ''} ; `;
    },
  );
  return { texts: [claimed], packages: [] };
}

/** A query claims its tables, columns, functions and numbers. */
export function queryClaims(code: string): Claims {
  const query = withoutPlaceholders(code.replace(COMMENT, '')).replace(/'[^']*'/g, ' ');
  const aliases = new Set([...query.matchAll(/\bas (\w+)/gi)].map(([, name]) => name));
  const texts = [
    query.replace(/\w+/g, (word) => (SQL_KEYWORDS.has(word.toLowerCase()) || aliases.has(word) ? '' : word)),
  ];
  return { texts, packages: [] };
}
