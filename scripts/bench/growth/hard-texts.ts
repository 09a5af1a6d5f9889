import { RegExpParser, type AST } from '@eslint-community/regexpp';

/** `unit` repeated between a start and an end. */
export interface HardText {
  start?: string;
  unit: string;
  end?: string;
}

export const written = ({ start = '', unit, end = '' }: HardText, chars: number): string =>
  start + unit.repeat(Math.ceil(chars / unit.length)) + end;

/** One character of each kind that patterns tell apart. */
const KINDS = [...'a 1-\nA.я中'];
/** A repetition with a higher limit than this costs as much as one with none. */
const BOUNDED = 2000;

/**
 * The texts on which a pattern may look at the same characters again, made from its own source: for each open-ended
 * repetition, a long run that then fails to match, and many starts that each run to the end.
 */
export function hardTextsFor({ source, flags }: RegExp): HardText[] {
  const tree = new RegExpParser().parsePattern(source, 0, source.length, {
    unicode: flags.includes('u'),
    unicodeSets: flags.includes('v'),
  });
  const found = new Map<string, HardText>();
  const add = (text: HardText) => text.unit && found.set(JSON.stringify(text), text);

  /** Short texts that a node matches, the plainest first. */
  const samples = (node: AST.Element | AST.Alternative): string[] => {
    switch (node.type) {
      case 'Character':
        return [String.fromCodePoint(node.value)];
      case 'Alternative':
        return [node.elements.map((element) => samples(element)[0]).join('')];
      case 'Group':
      case 'CapturingGroup':
        return node.alternatives.slice(0, 4).flatMap(samples);
      case 'Quantifier':
        return [samples(node.element)[0]!.repeat(node.min)];
      case 'Assertion':
      case 'Backreference':
        return [''];
      default: {
        const one = new RegExp(node.raw, flags.replace(/[gy]/g, ''));
        const listed = node.type === 'CharacterClass' ? node.elements.slice(0, 3) : [];
        const own = listed.map((each) => (each.type === 'CharacterClassRange' ? each.min : each));
        const candidates = own.flatMap((each) => (each.type === 'Character' ? samples(each) : []));
        const matching = [...new Set([...KINDS, ...candidates])].filter((each) => one.test(each));
        return matching.length > 0 ? matching : [''];
      }
    }
  };

  const visit = (node: AST.Element | AST.Pattern, before: string): void => {
    if (node.type === 'Quantifier') {
      for (const unit of node.max > BOUNDED ? samples(node.element) : []) {
        add({ start: before, unit, end: '\u0001!' });
        add({ start: `a${before}`, unit, end: '\n\u0001a' });
        for (const gap of before ? ['', ' '] : []) add({ unit: before + unit + gap, end: '\u0001!' });
      }
      visit(node.element, before);
    } else if ('alternatives' in node) {
      for (const { elements } of node.alternatives) {
        let passed = before;
        for (const element of elements) {
          visit(element, passed);
          passed += samples(element)[0];
        }
      }
    }
  };
  visit(tree, '');
  return [...found.values()];
}
