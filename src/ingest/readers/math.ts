export const grouped = (text: string): string =>
  /^(?:[\p{L}\p{N}.]*|\([^()]*\))$/u.test(text) ? text : `(${text})`;
export const script = (sign: string, text: string): string => (text ? sign + grouped(text) : '');

export interface MathElement {
  localName: string;
  textContent: string;
  children: MathElement[];
}

/** MathML on one line, as it would be typed: `(a+b)/2`, `x^2`, `√(x+1)`. */
export function mathText({ localName, textContent, children }: MathElement): string {
  const name = localName.slice(localName.indexOf(':') + 1);
  if (/^(?:annotation(?:-xml)?|mphantom)$/.test(name)) return '';
  if (children.length === 0) return textContent.replace(/[\u2061-\u2064]/g, '');
  const parts = children.map(mathText);
  const [base = '', second = '', third = ''] = parts;
  switch (name) {
    case 'mfrac':
      return `${grouped(base)}/${grouped(second)}`;
    case 'msup':
    case 'mover':
      return (base.length > 1 ? grouped(base) : base) + script('^', second);
    case 'msub':
    case 'munder':
    case 'msubsup':
    case 'munderover':
      return base + script('_', second) + script('^', third);
    case 'msqrt':
      return `√${grouped(parts.join(''))}`;
    case 'mroot':
      return `${script('^', second)}√${grouped(base)}`;
    case 'mfenced':
      return `(${parts.join(', ')})`;
    case 'mtable':
      return parts.join('; ');
    case 'mtr':
      return parts.join(' ');
    default:
      return parts.join('');
  }
}
