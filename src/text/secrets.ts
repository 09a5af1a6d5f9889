export const MASK = '[secret]';

const KNOWN_FORMS = new RegExp(
  [
    String.raw`-----BEGIN [A-Z ]*PRIVATE KEY-----[^]*?(?:-----END [A-Z ]*PRIVATE KEY-----|$)`,
    String.raw`(?<!\d)\d{6,12}:[\w-]{30,}`, // Telegram
    String.raw`\b(?:AIza|AQ\.|ya29\.)[\w.-]{20,}`, // Google
    String.raw`\b(?:sk|rk|pk|gh[pousr]|github_pat|glpat|xox[a-z]|hf|npm|whsec|gsk)[-_](?=[\w-]*[\dA-Z])[\w-]{16,}`,
    String.raw`\b(?:AKIA|ASIA)[A-Z0-9]{16}\b`,
    String.raw`\beyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]*`, // JSON web token
    String.raw`(?<=\b(?:Bearer|Basic) )(?=[\w.~+/-]*[\d=])[\w.~+/-]{12,}=*`,
    String.raw`(?<=:\/\/[^\s:/@]{0,64}:)[^\s/]+(?=@)`, // a URL's password
    String.raw`(?<=\bcurl .{0,200}(?:-u|--user) [\w.@-]{1,64}:)\S+|(?<=\bmysql\w* .{0,200}-p)(?<= -p)\S{4,}`,
    String.raw`\b(?:0x)?[0-9a-fA-F]{64,}\b|\b[0-9a-fA-F]{32}\b`,
  ].join('|'),
  'g',
);
const PASSWORD = String.raw`pass(?:word|wort|wd|phrase)|(?<=_)pass|pwd|mot de passe|senha|contraseña|пароль|密码|パスワード`;
const LINK = String.raw`\s*[:=是は]\s*|(?: for [\w ]{1,30}?)? (?:is|was|ist|est|es|é|-|—):? +| +`;
const NAMED = new RegExp(
  String.raw`((?:(${PASSWORD})|secret|(?:(?:api|access|auth|bot|private)[ _-]?)?(?:token|key)|токен|ключ)["']?(${LINK}))(?:(["'\x60])([^"'\x60\n]{6,200})\4|([^\s"'\x60，。]{6,}))`,
  'giu',
);
const SEED_PHRASE =
  /((?:(?:seed|recovery) (?:phrase|words)(?: is| are)?:?|(?:seed|mnemonic)(?: is:?|:))\s*)((?:(?:\d+[.)] ?)?[a-z]{3,8}[\s,]+){11,23}(?:\d+[.)] ?)?[a-z]{3,8})\b/gi;
const LONG_RUN = /[\w+/-]{28,}=*/g;
const CARD = /(?<![\d.-])[3-6]\d{3}(?:[ -]?\d){11,12}(?![\d-])/g;

/** Replaces what looks like a key, token, password, seed phrase or card number. */
export function maskSecrets(text: string): string {
  return text
    .replace(KNOWN_FORMS, MASK)
    .replace(SEED_PHRASE, (whole, label: string, words: string) =>
      /\b(the|and|was|for|not)\b/.test(words) ? whole : label + MASK,
    )
    .replace(NAMED, maskNamed)
    .replace(LONG_RUN, (run) => (looksRandom(run) ? MASK : run))
    .replace(CARD, (digits) => (passesLuhn(digits) ? MASK : digits));
}

function maskNamed(
  whole: string,
  label: string,
  password: string | undefined,
  link: string,
  quote = '',
  quoted?: string,
  bare = '',
): string {
  const value = quoted ?? bare.replace(/(?<![.,;?)])[.,;?)]+$/, '');
  if (NOT_A_SECRET.test(value) || !(password ? isPassword(value, link.trim(), quote) : isKey(value, label))) {
    return whole;
  }
  return label + quote + MASK + quote + bare.slice(value.length);
}

/** Masking these would hide what the question is about: a placeholder, a setting, a standard's name. */
const NOT_A_SECRET =
  /^(?:\[secret\]|[<{]|\$[{(]|\$[A-Z_]+$)|^\w+=[^=]|^(?:[Aa]lways|[Oo]ptional|[Rr]equired|[Dd]isabled|[Ee]nabled)$|^[A-Z]{2,5}-\d+$|^\d+-\p{L}+$|^(?:[Oo][Aa]uth|base|sha|argon|pbkdf)\d|\p{sc=Han}/u;

/** "My password is expired" holds no secret. The looser the link, the more the value must show. */
function isPassword(value: string, link: string, quote: string): boolean {
  if (link === '=' || (link && quote && !value.includes(' '))) return true;
  if (!link) return value.length >= 7 && /\d/.test(value) && /\p{Ll}{3}/u.test(value);
  return (
    /\d|[!@#$%^&*]./.test(value) ||
    (link === ':' && /^[a-z]{12,}(?<!tion|ments?|ing|ed|ly|ble|ity|ful)$/.test(value))
  );
}

/** "Token" and "key" mean much else, so only an assignment to a secret's name, or a long mixed value, counts. */
function isKey(value: string, label: string): boolean {
  if (/(?:secret|(?:api|access|auth|bot|private)[ _-]?(?:key|token))["']?\s*=/i.test(label)) return true;
  const run = /^[\w.+/=~-]{12,}/.exec(value)?.[0] ?? '';
  return /[a-z]/i.test(run) && (run.match(/\d/g)?.length ?? 0) >= 3;
}

/** Random text changes between lower case, upper case and digits far more often than a long identifier does. */
function looksRandom(run: string): boolean {
  const kinds = run.replace(/[\W_]/g, '').replace(/[a-z]/g, 'a').replace(/[A-Z]/g, 'A').replace(/\d/g, '0');
  const changes = kinds.match(/aA|[aA]0|0[aA]|AAa/g)?.length ?? 0;
  return new Set(kinds).size === 3 && changes / kinds.length > 0.24;
}

function passesLuhn(number: string): boolean {
  const digits = [...number.replace(/\D/g, '')].reverse().map(Number);
  return (
    digits.reduce((sum, digit, at) => sum + (at % 2 ? digit * 2 - (digit > 4 ? 9 : 0) : digit), 0) % 10 === 0
  );
}
