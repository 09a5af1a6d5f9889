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
    String.raw`\b(?:0x)?[0-9a-fA-F]{64,}\b|\b[0-9a-fA-F]{32}\b`,
  ].join('|'),
  'g',
);
const NAMED =
  /((?:pass(?:word|wd|phrase)|pwd|secret|token|(?:api|access|private|secret)[ _-]?key|пароль|contraseña|密码)["']?(\s*[:=]\s*|\s+(?:is|was|es)\s+|\s+)["'`]?)([^\s"'`]{6,})/giu;
const SEED_PHRASE =
  /((?:seed|recovery|mnemonic)(?: phrase| words)?(?: is:?|:)\s*)(?:[a-z]{3,8}[ ,]+){11,23}[a-z]{3,8}\b/gi;
const LONG_RUN = /[\w+/-]{28,}=*/g;
const CARD = /(?<![\d.-])[3-6]\d{3}(?:[ -]?\d){11,12}(?![\d-])/g;

/** Replaces what looks like a key, token, password, seed phrase or card number. */
export function maskSecrets(text: string): string {
  return text
    .replace(KNOWN_FORMS, MASK)
    .replace(SEED_PHRASE, `$1${MASK}`)
    .replace(NAMED, (whole, label: string, link: string, rest: string) => {
      const value = rest.replace(/(?<![.,;?)])[.,;?)]+$/, '');
      return isPassword(value, link.trim()) ? label + MASK + rest.slice(value.length) : whole;
    })
    .replace(LONG_RUN, (run) => (looksRandom(run) ? MASK : run))
    .replace(CARD, (digits) => (passesLuhn(digits) ? MASK : digits));
}

/** "My password is expired" and "token ERC-20" hold no secret. The looser the link, the more the value must show. */
function isPassword(value: string, link: string): boolean {
  if (value.startsWith(MASK) || /^[$<{]/.test(value)) return false;
  if (link === '=') return true;
  if (link) return /\d|.[!@#$%^&*]/.test(value) && !/^\d+-\p{L}+$/u.test(value);
  return value.length >= 7 && /\d/.test(value) && /\p{Ll}{3}/u.test(value) && !UNLIKE_PASSWORD.test(value);
}
const UNLIKE_PASSWORD = /^(oauth|base|sha|argon|pbkdf)|^\d+-|\P{ASCII}{4}/iu;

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
