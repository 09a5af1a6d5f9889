import { grouped, script } from '../math.js';
import type { XmlElement } from './xml.js';

/** An equation of Word or PowerPoint on one line, as it would be typed: `(a+b)/2`, `x^2`, `√(x+1)`. */
export function equationText(element: XmlElement): string {
  const part = (name: string) => (element.child(name) ? equationText(element.child(name)!) : '');
  const each = (name: string) => element.children.filter((child) => child.name === name).map(equationText);
  const option = (name: string) => {
    const setting = element.child(`${element.name}Pr`)?.child(name);
    // RTF writes the value as text.
    return setting?.get('val') ?? setting?.text;
  };
  const scripts = () => script('_', part('sub')) + script('^', part('sup'));
  switch (element.name) {
    case 't':
      return element.text;
    case 'del':
      return '';
    case 'f':
      return `${grouped(part('num'))}${option('type') === 'noBar' ? ' choose ' : '/'}${grouped(part('den'))}`;
    case 'sSup':
    case 'sSub':
    case 'sSubSup':
      return grouped(part('e')) + scripts();
    case 'rad':
      return `${script('^', part('deg'))}√${grouped(part('e'))}`;
    case 'd':
      return (option('begChr') ?? '(') + each('e').join(option('sepChr') ?? '|') + (option('endChr') ?? ')');
    case 'nary':
      return `${option('chr') ?? '∫'}${scripts()} ${part('e')}`;
    case 'func':
      return `${part('fName')} ${part('e')}`;
    case 'limLow':
    case 'limUpp':
      return part('e') + script(element.name === 'limLow' ? '_' : '^', part('lim'));
    case 'acc':
      return part('e') + (option('chr') ?? '\u0302');
    case 'm':
      return `[${each('mr').join('; ')}]`;
    case 'mr':
      return each('e').join(', ');
    case 'eqArr':
      return each('e').join('; ');
    case 'oMathPara':
      return each('oMath').join('; ');
    default:
      return element.children.map(equationText).join('');
  }
}
