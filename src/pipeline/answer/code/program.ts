import { mayBeChoice, packageOf, withoutPlaceholders, type Claims } from './claims.js';
import { tokensOf, type Token } from './tokens.js';
import {
  DECLARATORS,
  KEYWORDS,
  STANDARD_MEMBERS,
  STANDARD_MODULES,
  STANDARD_NAMES,
  STANDARD_VALUES,
  USUAL_MEMBERS,
} from './vocabulary.js';

/** The names that an answer's code makes up, in any of its blocks. */
export interface OwnNames {
  variables: Set<string>;
  members: Set<string>;
}

/** `used` is a function or a type. A `setting` is given a plain value, and is a variable if the code ever reads it. */
type Role = 'standard' | 'variable' | 'own-member' | 'member' | 'key' | 'used' | 'imported' | 'setting';

const ACCESS = new Set(['.', '?.', '->', '::']);
const TYPE_DECLARATORS = new Set(['class', 'struct', 'interface', 'type', 'enum']);
const BEFORE_A_CALL = new Set(['if', 'while', 'in', 'match', 'switch', 'range', 'new', 'await', 'return']);
const UNIT_FACTORS = new Set(['24', '60', '100', '1000', '1024', '3600']);
/** How far a statement or a chain of members is followed, in tokens. */
const REACH = 60;

/** A piece of a program. It claims the methods, options, types and packages that it uses and does not define. */
export class Program {
  readonly #tokens: Token[];
  readonly #roles: (Role | undefined)[];

  constructor(code: string) {
    const interpolated = [...code.matchAll(/\$\{([^{}\n]*)\}/g)].map(([, inside]) => inside);
    this.#tokens = tokensOf([code, ...interpolated].join('\n').replace(/\b(?:your|my)-[\w-]+/gi, 'x'));
    this.#roles = this.#tokens.map(({ kind }, at) => (kind === 'word' ? this.#roleOf(at) : undefined));
  }

  declare({ variables, members }: OwnNames): void {
    this.#tokens.forEach(({ text }, at) => {
      if (this.#roles[at] === 'variable' || this.#roles[at] === 'own-member') variables.add(text);
      if (this.#roles[at] === 'own-member') members.add(text);
    });
  }

  claims(own: OwnNames): Claims {
    const claims: Claims = { texts: [], packages: [] };
    this.#tokens.forEach(({ kind, text }, at) => {
      if (kind === 'string' && this.#isImported(at)) {
        if (!isStandardModule(text) && !text.startsWith('.')) claims.packages.push(packageOf(text));
      } else if (this.#isClaim(at, own)) {
        claims.texts.push(kind === 'number' ? text.replaceAll('_', '') : withoutPlaceholders(text));
      }
    });
    return claims;
  }

  #isClaim(at: number, { variables, members }: OwnNames): boolean {
    const { kind, text } = this.#tokens[at]!;
    if (kind === 'number') return !this.#onlyCounts(at);
    if (kind === 'string') return this.#isKey(at) ? isOption(text) : this.#isChoice(at, variables);
    switch (this.#roles[at]) {
      case 'member':
        return !members.has(text);
      case 'key':
        return !members.has(text) && isOption(text);
      case 'used':
        return !variables.has(text);
      case 'setting':
        return !variables.has(text);
      default:
        return this.#roles[at] === 'imported';
    }
  }

  /** A word or a sign. A string is none, whatever it holds. */
  #at(at: number): string {
    const token = this.#tokens[at];
    return token?.kind === 'string' ? '"' : (token?.text ?? '\n');
  }

  #roleOf(at: number): Role {
    const { text, inside } = this.#tokens[at]!;
    const [before, after] = [this.#at(at - 1), this.#at(at + 1)];
    const imported = this.#importAround(at);
    if (imported && !KEYWORDS.has(text)) {
      if (before === 'as' || (before === 'import' && after === 'from')) return 'variable';
      return isStandardModule(imported) || imported.startsWith('.') ? 'variable' : 'imported';
    }
    if (ACCESS.has(before)) return this.#roleOfMember(at);
    if (this.#isKey(at)) return this.#declaresType(inside) ? 'own-member' : 'key';
    if (KEYWORDS.has(text)) return 'standard';
    if (after === '(' && this.#holdsParameters(at + 1)) return 'own-member';
    if (DECLARATORS.has(before) || after === ':=' || text.startsWith('$')) return 'variable';
    if (after === '=') {
      const isLiteral = /^(?:["\d]|true$|false$)/i.test(this.#at(at + 2));
      return isLiteral && before === '\n' && inside < 0 ? 'setting' : 'variable';
    }
    if (STANDARD_NAMES.has(text) || STANDARD_MODULES.has(text) || /^__\w+__$/.test(text)) return 'standard';
    const isType = /^[A-Z]/.test(text) && /[a-z]/.test(text);
    return after === '(' || before === '@' || isType ? 'used' : 'variable';
  }

  #roleOfMember(at: number): Role {
    const [text, owner] = [this.#at(at), this.#at(at - 2)];
    if (/^(?:\$?this|self)$/.test(owner) && this.#at(at + 1) === '=') return 'own-member';
    let root = at;
    while (ACCESS.has(this.#at(root - 1)) && at - root < REACH) root -= 2;
    const isStandard =
      STANDARD_MODULES.has(this.#at(root)) ||
      STANDARD_MEMBERS.has(text) ||
      USUAL_MEMBERS.some(([variable, members]) => variable.test(owner) && members.has(text));
    return isStandard ? 'standard' : 'member';
  }

  /** `{ name: 1 }`, `{ name }`, `call(name=1)` or `["name" => 1]`. */
  #isKey(at: number): boolean {
    const { kind, inside } = this.#tokens[at]!;
    const [before, after, bracket] = [this.#at(at - 1), this.#at(at + 1), this.#at(inside)];
    if (inside < 0 || !/^[([{,;\n]$/.test(before)) return false;
    if (kind === 'string') return after === ':' || after === '=>';
    if (bracket === '(') return /^[:=]$/.test(after) && !this.#holdsParameters(inside);
    if (bracket !== '{' || this.#at(at) === 'default') return false;
    const isShorthand = /^[,}]$/.test(after) && !/^(?:\)|=>|>)$/.test(this.#at(inside - 1));
    return after === ':' || (isShorthand && !KEYWORDS.has(this.#at(at)));
  }

  /** Whether this round bracket belongs to the definition of a function, and not to a call. */
  #holdsParameters(open: number): boolean {
    const [name, before] = [this.#at(open - 1), this.#at(open - 2)];
    const after = this.#at((this.#tokens[open]!.closes ?? Infinity) + 1);
    if (DECLARATORS.has(name) || DECLARATORS.has(before) || name === 'for' || after === '=>') return true;
    if (!/^\w/.test(name) || KEYWORDS.has(name)) return true;
    return /^(?:\{|throws)$/.test(after) && /^(?:[\n{},>]|\w+)$/.test(before) && !BEFORE_A_CALL.has(before);
  }

  #declaresType(open: number): boolean {
    return this.#at(open) === '{' && this.#lineUpTo(open).some((text) => TYPE_DECLARATORS.has(text));
  }

  #lineUpTo(end: number): string[] {
    let start = end;
    while (!/^[\n;]$/.test(this.#at(start - 1)) && end - start < REACH) start--;
    return Array.from({ length: end - start }, (_, at) => this.#at(start + at));
  }

  /** The module of the import statement that this word stands in, if it does. */
  #importAround(at: number): string | undefined {
    const { inside } = this.#tokens[at]!;
    const end = inside >= 0 && this.#at(inside) === '{' && this.#at(inside - 1) === 'import' ? inside : at;
    const line = this.#lineUpTo(end);
    if (!/^(?:import|from|use|using)$/.test(line[0] ?? '') || /^(?:\(|var)$/.test(line[1] ?? '')) {
      return undefined;
    }
    const last = (this.#at(inside) === '{' && this.#tokens[inside]!.closes) || at;
    const source = [1, 2].map((step) => this.#tokens[last + step]).find((token) => token?.kind === 'string');
    return source && this.#at(last + 1) === 'from' ? source.text : (line[1] ?? this.#at(at));
  }

  #isImported(at: number): boolean {
    const { inside } = this.#tokens[at]!;
    const opener = this.#at(inside) === '(' ? this.#at(inside - 1) : '';
    return [this.#at(at - 1), opener].some((word) => /^(?:from|import|require)$/.test(word));
  }

  #isChoice(at: number, variables: OwnNames['variables']): boolean {
    const { text, inside } = this.#tokens[at]!;
    const isValue = /^(?::|=|=>)$/.test(this.#at(at - 1));
    if (
      isValue &&
      this.#roles[at - 2] !== 'key' &&
      variables.has(this.#at(at - 2)) &&
      !ACCESS.has(this.#at(at - 3))
    ) {
      return false;
    }
    return mayBeChoice(withoutPlaceholders(text).trim(), this.#tokens[isValue ? at - 2 : inside - 1]?.text);
  }

  /** An index, a counter's start or step, or a change of unit. The value of an option is never one. */
  #onlyCounts(at: number): boolean {
    const text = this.#at(at);
    if (UNIT_FACTORS.has(text)) return [at - 1, at + 1].some((side) => /^[*/]$/.test(this.#at(side)));
    const isValue =
      /^[:=]$/.test(this.#at(at - 1)) && /^(?:key|member|setting)$/.test(this.#roles[at - 2] ?? '');
    return /^[01]$/.test(text) && !isValue && !(this.#at(at - 1) === ':' && this.#at(at - 2) === '"');
  }
}

const isOption = (key: string): boolean => !STANDARD_VALUES.has(key.toLowerCase());

const isStandardModule = (name: string): boolean =>
  /^(?:node:|encoding\/|(?:context|io)$)/.test(name) || STANDARD_MODULES.has(name.split('/')[0]!);
