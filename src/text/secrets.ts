import { privateKeysIn } from './private-keys.js';
import { seedPhrasesIn } from './seed-phrases.js';

export const MASK = '[secret]';

export type Range = [start: number, end: number];

/** `pattern` has a group named `value`. `certain` sees all the groups. */
interface Rule {
  pattern: RegExp;
  certain?: (groups: Partial<Record<string, string>> & { value: string }) => boolean;
}

const rule = (source: string, certain?: Rule['certain'], flags = ''): Rule => ({
  pattern: new RegExp(source, `dgu${flags}`),
  certain,
});

const KEY_BLOCK = /-----BEGIN [A-Z ]*PRIVATE KEY(?: BLOCK)?-----[^]*?(?:-----END [A-Z ]*-----|$)/g;
const TOKEN_FORMATS = [
  String.raw`(?<!\d)\d{6,12}:(?!0x)[\w-]{30,}`, // Telegram
  String.raw`\b(?:AIza|AQ\.|ya29\.)[\w.-]{19,}[\w-]`, // Google
  String.raw`\b(?:gh[pousr]|npm|hf|gsk|whsec|r8)_[A-Za-z\d]{30,}\b`,
  String.raw`\b(?:AKIA|ASIA)[A-Z\d]{16}\b`,
  // A JSON web token. Only the first start in a run is tried, since a later one would end at the same place.
  String.raw`\beyJ(?<!\beyJ[\w-]*?eyJ)[\w-]{8,}\.[\w-]{8,}\.[\w-]*`,
];
const PASSWORD = String.raw`pass(?:word|wort|wd|phrase)|(?<=_)pass|(?<![a-z])pwd|mot de passe|senha|contraseña|пароль|密码|パスワード`;
const KEY = String.raw`secret(?:[ _-]?(?:access[ _-]?)?key)?|(?:api|access|auth|bot|private|licen[cs]e)[ _-]?(?:token|key)|(?<=_)(?<!pub(?:lic)?_)(?:token|key)|приватный ключ`;
/** These words mean much else: a coin, a cipher, a database column. */
const MAYBE_KEY = String.raw`(?<!pub(?:lic)?[ _-]?|[a-z])(?:token|key)|токен|ключ`;
const LINK = String.raw`["']?(?<link>\s{0,3}[:=是は]\s{0,3}|(?: for [\w ]{1,30}?)? (?:is|was|ist|est|es|é|-|—):? {1,3}| {1,3})`;
const VALUE = String.raw`(?<quote>["'\x60])?(?<value>(?<=["'\x60])[^"'\x60\n]{6,200}(?=\k<quote>)|[^\s"'\x60，。]{5,200}[^\s"'\x60，。.,;?)])`;

const RULES: Rule[] = [
  rule(`(?<value>${TOKEN_FORMATS.join('|')})`),
  rule(
    String.raw`\b(?<value>(?:sk|rk|github_pat|glpat|xox[a-z]|xai|pplx)[-_][\w-]{16,})`,
    ({ value }) => /(?<![A-Za-z\d])(?=[A-Za-z]*\d)[A-Za-z\d]{20}/.test(value) || looksGenerated(value),
  ),
  rule(String.raw`\bBearer (?<value>[\w.~+/-]{12,}=*)`, ({ value }) => looksGenerated(value)),
  rule(String.raw`\bBasic (?<value>[A-Za-z\d+/]{8,}=*)`, ({ value }) =>
    /^[ -~][ -9;-~]*:[ -~]*$/.test(Buffer.from(value, 'base64').toString('latin1')),
  ),
  rule(String.raw`:\/\/[^\s:/@]{0,64}:(?<value>[^\s/]{1,200})@`),
  rule(String.raw`\bcurl .{0,200}?(?:-u|--user) ["']?[\w.@-]{1,64}:(?<value>[^\s"']+)`),
  rule(String.raw`\bmysql\w* (?:.{0,200}? )?-p(?!assword|ort)(?<value>\S{4,})`),
  rule(String.raw`(?<own>\bmy )?(?<label>${PASSWORD})${LINK}${VALUE}`, isPassword, 'i'),
  rule(`(?<label>${KEY})${LINK}${VALUE}`, isKey, 'i'),
  rule(
    `(?:${MAYBE_KEY})${LINK}${VALUE}`,
    ({ value, link = '' }) => link.trim() !== '' && looksGenerated(value) && !MAY_BE_PUBLIC.test(value),
    'i',
  ),
  rule(
    String.raw`(?<!(?:tracking|parcel|order|ticket|invoice|serial|imei|id)\b\D{0,12})(?<![\w.-])(?<value>\d(?:[ -]?\d){14,15})(?![\w-]| \d{4})`,
    ({ value }) => isCard(value.replace(/\D/g, '')),
    'i',
  ),
];

/** A placeholder, a link, a path or a public address. Masking one would hide what the question is about. */
const NEVER_SECRET =
  /^(?:\[secret\]|[<{]|\$[{(]|\$[A-Z_]+$|%\w+%$|[*x.]+$|pass(?:word)?$|[a-z]+:\/\/|[~.]?\/\w+\/|[A-Z]:\\|0x[\da-fA-F]{40}$|(?:bc1|ltc1|cosmos1|addr1)[a-z\d]{20,}$|[EU]Q[\w-]{46}$)/;
/** A setting, an error code, a standard's name or an amount, which people also write after "password:". */
const ORDINARY =
  /^\w+=[^=]|^(?:[Aa]lways|[Oo]ptional|[Rr]equired|[Dd]isabled|[Ee]nabled)$|^[A-Z]{2,}(?:[_-][A-Z\d]+)+$|^(?:E|ERR|0x)[\dA-F]+$|^\d+(?:-\d+)?[-+]?\p{Ll}+$|^(?:[Oo][Aa]uth|base|sha|SHA|argon|pbkdf|PBKDF|utf|UTF)-?\d|\p{sc=Han}/u;
/** A wallet address, a hash or an id. */
const MAY_BE_PUBLIC =
  /^(?:0x[\da-fA-F]+|[1-9A-HJ-NP-Za-km-z]{32,44}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$|\//;

/** Beyond its own word, no secret but a key block depends on text that is further away than this. */
const REACH = 1000;
const IN_WORD = /[^\s"']/;
/** Servers refuse a header with a longer token than this. */
const LONGEST_WORD = 16_000;
/** Each question to `isPublic` may cost a search of the documents, and no passage holds a longer value. */
const ASKED = { values: 20, longest: 8000 };
/** A longer value than this is a token, and holds no label. */
const LONGEST_LABELLED = 402;

type IsPublic = (value: string) => boolean;

/**
 * Replaces what is a secret for certain: a token of a known format, a private key, a seed phrase, a card number, or
 * a labelled value that is no word. `isPublic` spares a value, such as one that stands in the documents. It is asked
 * about the first few values only, and the others are masked.
 */
export const maskSecrets = (text: string, isPublic?: IsPublic): string =>
  maskedParts(text, [[0, text.length]], isPublic)[0]!;

/**
 * Some parts of a text, which are in order and apart, each masked. Only their surroundings are read, and a secret is
 * masked even if a part holds just a piece of it, or holds it without its label.
 */
export function maskedParts(
  text: string,
  parts: readonly Range[],
  isPublic: IsPublic = () => false,
): string[] {
  const secrets = secretsAround(text, parts);
  const verdicts = new Map<string, boolean>();
  const isSpared = (value: string) => {
    if (value.length > ASKED.longest) return false;
    if (!verdicts.has(value) && verdicts.size < ASKED.values) verdicts.set(value, isPublic(value));
    return verdicts.get(value);
  };
  let [next, done] = [0, 0];
  return parts.map(([from, to]) => {
    let masked = '';
    done = Math.max(done, from);
    for (; next < secrets.length && secrets[next]![0] < to; next++) {
      const [start, end] = secrets[next]!;
      if (end <= from || isSpared(text.slice(start, end))) continue;
      masked += text.slice(done, start) + MASK;
      done = end;
    }
    return masked + text.slice(done, to);
  });
}

function secretsAround(text: string, parts: readonly Range[]): Range[] {
  const stretches = parts.map(([from, to]): Range => {
    let [start, end] = [from, to];
    while (start > from - LONGEST_WORD && IN_WORD.test(text[start - 1] ?? '')) start--;
    while (end < to + LONGEST_WORD && IN_WORD.test(text[end] ?? '')) end++;
    return [Math.max(0, start - REACH), end + REACH];
  });
  const found = merged(stretches).flatMap(([from, to]) => {
    const stretch = text.slice(from, to);
    return [...seedPhrasesIn(stretch), ...privateKeysIn(stretch), ...matchesIn(stretch)].map(
      ([start, end]): Range => [from + start, from + end],
    );
  });
  for (const { 0: block, index } of text.matchAll(KEY_BLOCK)) found.push([index, index + block.length]);
  return merged(found);
}

function* matchesIn(text: string): Iterable<Range> {
  for (const { pattern, certain = () => true } of RULES) {
    pattern.lastIndex = 0;
    for (let match; (match = pattern.exec(text));) {
      const groups = { ...match.groups, value: match.groups!.value! };
      const range = match.indices!.groups!.value!;
      if (!NEVER_SECRET.test(groups.value) && certain(groups)) yield range;
      // The harmless value may itself hold a label: "password reset_token=…".
      else if (groups.value.length <= LONGEST_LABELLED) {
        pattern.lastIndex = Math.max(range[0], match.index + 1);
      }
    }
  }
}

/** In order, with those that overlap made one. */
export function merged(ranges: Range[]): Range[] {
  const result: Range[] = [];
  for (const [start, end] of ranges.sort((a, b) => a[0] - b[0])) {
    const last = result.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else result.push([start, end]);
  }
  return result;
}

/**
 * Whether the value after a word for "password" is one. "My password is expired" holds no secret. After "=" almost
 * any value counts; after ":" or "is" it must look like a password; after a bare space it also needs "my".
 */
function isPassword({
  value,
  link = '',
  quote,
  own,
  label,
}: Partial<Record<string, string>> & { value: string }): boolean {
  const word = value.replace(/(?<![!.:…\p{Extended_Pictographic}])[!.:…\p{Extended_Pictographic}]+$/u, '');
  if (ORDINARY.test(word)) return false;
  if (link.trim() === '=') return true;
  if (!link.trim()) return own !== undefined && /^\p{L}{3,}\W?\d{2,}$/u.test(word);
  if (/^(?=.*\p{L}).*\d|^\d{6,}$|[!@#$%^&*]\p{L}/u.test(word)) return !/ .* /.test(word);
  const runTogether =
    /^[a-z]{12,}(?<![st]ion|ment|ing|ed|ly|ble|ity|ful|ive|[ae]n(?:t|ce)|[eo]r|ic|al|ate|ory|ary|s)$/;
  return (
    label?.toLowerCase() === 'password' &&
    (link.trim() === ':' || quote !== undefined) &&
    runTogether.test(word)
  );
}

function isKey({
  value,
  link = '',
  label = '',
}: Partial<Record<string, string>> & { value: string }): boolean {
  if (/^(?:token|key)$/i.test(label)) return looksGenerated(value) && !/^0x|\//.test(value);
  const assigned = link.trim() === '=' && !ORDINARY.test(value) && !/^your|^\w+\.\w+[.[(]/i.test(value);
  return assigned || looksGenerated(value) || /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/.test(value);
}

/** Whether it holds a long run in which letters and digits alternate, as no name or version does. */
function looksGenerated(value: string): boolean {
  return (value.match(/[A-Za-z\d]{12,}/g) ?? []).some(
    (run) => (run.match(/\d+/g)?.length ?? 0) >= 2 && /[A-Za-z]/.test(run),
  );
}

/** An issuer's prefix, the length that this issuer uses, and Luhn's check digit. */
function isCard(number: string): boolean {
  if (!/^(?:3[47]\d{13}|(?:4\d|5[1-5]|2[2-7]|35|6[0245])\d{14})$/.test(number)) return false;
  const digits = [...number].reverse().map(Number);
  return (
    digits.reduce((sum, digit, at) => sum + (at % 2 ? digit * 2 - (digit > 4 ? 9 : 0) : digit), 0) % 10 === 0
  );
}
