import { mapParts } from '../../text/addresses.js';

const SYMBOLS: Readonly<Record<string, string>> = {
  // Arrows
  rightarrow: '→',
  to: '→',
  longrightarrow: '→',
  leftarrow: '←',
  gets: '←',
  leftrightarrow: '↔',
  Rightarrow: '⇒',
  implies: '⇒',
  Leftarrow: '⇐',
  Leftrightarrow: '⇔',
  uparrow: '↑',
  downarrow: '↓',
  // Operators and relations
  times: '×',
  cdot: '·',
  div: '÷',
  pm: '±',
  approx: '≈',
  sim: '~',
  neq: '≠',
  ne: '≠',
  leq: '≤',
  le: '≤',
  geq: '≥',
  ge: '≥',
  lt: '<',
  gt: '>',
  equiv: '≡',
  in: '∈',
  // Other signs
  infty: '∞',
  sum: '∑',
  prod: '∏',
  circ: '°',
  degree: '°',
  dots: '…',
  ldots: '…',
  cdots: '…',
  checkmark: '✓',
  lceil: '⌈',
  rceil: '⌉',
  lfloor: '⌊',
  rfloor: '⌋',
  // Greek letters
  alpha: 'α',
  beta: 'β',
  gamma: 'γ',
  delta: 'δ',
  Delta: 'Δ',
  epsilon: 'ε',
  theta: 'θ',
  lambda: 'λ',
  mu: 'μ',
  pi: 'π',
  rho: 'ρ',
  sigma: 'σ',
  Sigma: 'Σ',
  tau: 'τ',
  phi: 'φ',
  omega: 'ω',
  Omega: 'Ω',
  // Layout, and functions that are written as words
  left: '',
  right: '',
  displaystyle: '',
  quad: ' ',
  qquad: ' ',
  min: 'min',
  max: 'max',
  log: 'log',
  ln: 'ln',
  sin: 'sin',
  cos: 'cos',
  mod: 'mod',
};
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
/** Between single dollar signs only a command or a power tells a formula from two prices. */
const FORMULA =
  /\$\$([^$]{1,600})\$\$|\\\[([^]{1,600}?)\\\]|\\\(([^\n]{1,300}?)\\\)|\$(?=[^$\n]{0,300}[\\^])((?:\\\$|[^$\n]){1,300})(?<![\s\\])\$(?!\w)/g;

/** Turns LaTeX formulas into plain Unicode. One that holds a command not known here is left whole. */
export function withoutLatex(markdown: string): string {
  const replace = (whole: string, ...groups: unknown[]) => {
    const formula = groups.slice(0, 4).find((group) => group !== undefined) as string;
    // Markdown escapes brackets in the same way.
    if (whole.startsWith('\\') && !/[\\^=]/.test(formula) && !/^ .* $/.test(formula)) return whole;
    const plain = plainFormula(formula);
    return /\\[a-z]/i.test(plain) ? whole : plain;
  };
  return mapParts(markdown, (part, isCode) => (isCode ? part : part.replace(FORMULA, replace)));
}

function plainFormula(formula: string): string {
  const grouped = (part: string) => (/^[\p{L}\p{N}.,]+$/u.test(part) ? part : `(${part})`);
  let text = formula
    .replace(/\\[,;:! ]/g, ' ')
    .replace(/\\([a-z]+)/gi, (whole, name: string) =>
      Object.hasOwn(SYMBOLS, name) ? SYMBOLS[name]! : whole,
    );
  // From the innermost braces outwards.
  for (let depth = 0; depth < 6; depth++) {
    text = text
      .replace(/\\(?:text\w*|math\w+|operatorname|boxed)\{([^{}]*)\}|\{(,)\}/g, '$1$2')
      .replace(
        /\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}/g,
        (_, above: string, below: string) => `${grouped(above)}/${grouped(below)}`,
      )
      .replace(/\\sqrt\{([^{}]*)\}/g, (_, inside: string) => `√${grouped(inside)}`)
      .replace(/([\^_])\{([^{}]*)\}/g, (_, sign: string, inside: string) => sign + grouped(inside));
  }
  return text
    .replace(/\^\(?°\)?/g, '°')
    .replace(/\^(\d+)(?![.,]\d)/g, (_, digits: string) =>
      [...digits].map((digit) => SUPERSCRIPTS[Number(digit)]).join(''),
    )
    .replace(/\\([%$&#{}])/g, '$1')
    .replace(/\s+/g, ' ')
    .trim();
}
