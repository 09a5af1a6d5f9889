import { withoutPlaceholders, type Claims } from './claims.js';
import { Program, type OwnNames } from './program.js';
import { queryClaims, settingsClaims } from './settings.js';
import { shellClaims } from './shell.js';
import { KEYWORDS, STANDARD_MODULES, STANDARD_NAMES } from './vocabulary.js';

type Form = 'program' | 'shell' | 'settings' | 'query' | 'names';

const FORMS: readonly (readonly [Form, language: RegExp, look: RegExp])[] = [
  ['query', /sql/, /^(?:SELECT|INSERT INTO|UPDATE|DELETE FROM) /],
  [
    'settings',
    /^(?:json[c5]?|ya?ml|toml|ini|env|dotenv|properties|conf|http|xml|html|css)$/,
    /^[{[]\s*["{]|^["']?[\w.-]+["']?: [^(]*$/,
  ],
  [
    'program',
    /^(?:[jt]sx?|javascript|typescript|node|py|python|go|golang|java|kotlin|kt|swift|c|cpp|cs|csharp|php|ruby|rb|rust|rs|dart|lua)$/,
    /^(?![$>] |curl |sudo )[^"'\n]{0,200}?(?:\w\(|\) =>|\w = [a-z_]\w*[.[])|^(?:const|let|var|import|from|def|await|return|new) /m,
  ],
  [
    'shell',
    /^(?:(?:ba|z|fi)?sh|shell|console|terminal|powershell|cmd|bat)$/,
    /^(?:\$ |\w+=|[\w./-]+ +[^\s=])/,
  ],
];

function read(part: string): { form: Form; code: string } {
  const [opening, language = ''] = /^```([\w+#-]*)(?![\w+#-])[^\n`]*\n/.exec(part) ?? [];
  const code = part
    .slice(opening?.length)
    .replace(/^`+|(?<!`)`+$/g, '')
    .trim();
  const [form] =
    FORMS.find(([, named]) => named.test(language.toLowerCase())) ??
    FORMS.find(([, , look]) => look.test(code)) ??
    (['names'] as const);
  return { form, code };
}

/** `await`, `try/catch` or `JSON.parse`, as a sentence names them. */
const isOfLanguage = (code: string): boolean =>
  /^(?:[A-Z]\w+|console|process|os)\b/
    .exec(code)
    ?.some((name) => STANDARD_MODULES.has(name) || STANDARD_NAMES.has(name)) ??
  code.split(/[\s/.]+/).every((word) => KEYWORDS.has(word));

/**
 * What the pieces of code in one answer, each with its backticks, say about the product. A name that one of them makes
 * up may be used in the others.
 */
export function codeClaims(parts: readonly string[]): Claims[] {
  const own: OwnNames = { variables: new Set(), members: new Set() };
  const pieces = parts.map(read).map(({ form, code }) => {
    const program = form === 'program' ? new Program(code) : undefined;
    program?.declare(own);
    return { form, code, program };
  });
  return pieces.map(({ form, code, program }): Claims => {
    if (program) return program.claims(own);
    if (/^\S+(?: \S+)?$/.test(code) && isOfLanguage(code)) return { texts: [], packages: [] };
    if (form === 'shell') return shellClaims(code);
    if (form === 'settings') return settingsClaims(code);
    if (form === 'query') return queryClaims(code);
    if (/^@[\w-]+\/[\w.-]+$/.test(code)) return { texts: [], packages: [code] };
    const named = withoutPlaceholders(code.replace(/(?<!\S)(?:#|\/\/) .*/g, ''));
    const texts = [named.replace(/^[\w$-]+/, (first) => (own.variables.has(first) ? '' : first))];
    return { texts, packages: [] };
  });
}
