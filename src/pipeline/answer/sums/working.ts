import { scaleAfter } from '../numbers.js';

export interface Operand {
  kind: 'operand';
  typed: string;
  /** Its position in the text. */
  at: number;
  /** 0.01 for a percentage, 1,000 for "5k". */
  scale: number;
  /** Its currency sign, or the word after it. */
  label?: string;
}

export interface Operator {
  kind: 'operator';
  does: '+' | '-' | '*' | '/' | '^';
  /** `tight`, as in 5-10 or 24/7, and `word` may well be no arithmetic. */
  form: 'sign' | 'tight' | 'word';
}

export type Term = Operand | Operator | { kind: 'group'; terms: Term[] };

/** Expressions with an equals sign between each two. */
export interface Working {
  sides: Term[][];
  /** Its sentence says that it rounds. */
  rounds: boolean;
}

export const DATE = /^\d{4}-\d\d-\d\d$/;

const TOKEN = new RegExp(
  [
    String.raw`(?<other>\d+(?::\d\d)+|\d+(?:\.\d+){2,}(?<!\.\d{3})(?!\d)|(?<= )[a-z_]+=(?=\S)|[=!<>]=+|=>)`,
    String.raw`(?<number>\d{4}-\d\d-\d\d|\d+(?:[.,'’٫٬]\d+|[ \u00a0\u202f]\d{3}(?!\d))*)`,
    String.raw`(?<sign>[+＋×·⋅÷^−]|(?<![\p{L}*])[xх](?!\p{L})|(?<=[\d\s)%\\])\*(?=[\s($€£]|\d)(?<!\s\*(?=\S))|[-–/](?!\p{L}))`,
    String.raw`(?<equals>(?:\n[ \t]*)?[=＝≈]|equals\b)`,
    String.raw`(?<word>[a-z]+\d\w*|\p{L}[\p{L}\p{M}]*)`,
    String.raw`(?<bracket>[()（）])`,
    String.raw`(?<stop>[.,](?!\S)|[\n;:!?|&<>[\]{}—→。，；：])`,
  ].join('|'),
  'giu',
);
const OPERATORS: readonly (readonly [Operator['does'], RegExp])[] = [
  ['+', /^(?:[+＋]|plus|más|mais|плюс)$/],
  ['-', /^(?:[-–−]|minus|less|menos|moins|минус|мінус)$/],
  ['*', /^(?:[*×·⋅xхX]|times|multiplied|mal|fois|умножить)$/],
  ['/', /^(?:[/÷]|divided|dividido|geteilt|divisé|разделить)$/],
  ['^', /^\^$/],
];
/** After a percentage. */
const OF = /^(?:of|on|de|del|do|da|du|von|di|dari|от|від|из|من|از)$/i;
const ROUNDS =
  /[≈~]|(?:about|around|etwa|environ|около|约)\W{0,4}\d|\b(?:approx|aprox|roughly|round|gerundet)|примерно|округл/i;
const MOST = { wordsBetween: 5, terms: 60, depth: 8 };

interface Frame {
  sides: Term[][];
  /** It held more than one expression, so it is no group. */
  broken: boolean;
}

const isValue = (term: Term | undefined): boolean => term !== undefined && term.kind !== 'operator';

/** The arithmetic in a text, with the words between its terms left out. A remark in brackets comes before its sentence. */
export function workingsIn(text: string): Working[] {
  const workings: Working[] = [];
  const frames: Frame[] = [{ sides: [[]], broken: false }];
  let words = 0;
  let position = 0;
  const end = (frame: Frame) => {
    if (frame.sides.some((side) => side.length > 0)) {
      const start = Math.max(0, position - 120);
      const line =
        text.slice(start, position).split('\n').at(-1)! + text.slice(position, position + 60).split('\n')[0]!;
      workings.push({ sides: frame.sides, rounds: ROUNDS.test(line) });
    }
    Object.assign(frame, { sides: [[]], broken: true });
  };

  for (const { 0: typed, index, groups } of text.matchAll(TOKEN)) {
    const { number, sign, word, equals, bracket } = groups!;
    const frame = frames.at(-1)!;
    const side = frame.sides.at(-1)!;
    const last = side.at(-1);
    const after = index + typed.length;
    position = index;
    const isOf = last?.kind === 'operand' && last.scale === 0.01 && words === 0 && OF.test(typed);
    const does = isOf ? '*' : OPERATORS.find(([, written]) => written.test(typed))?.[0];
    if (word && !does) {
      if (last?.kind === 'operand' && words === 0) last.label ??= word.toLowerCase();
      if (++words === MOST.wordsBetween + 1) end(frame);
      continue;
    }
    words = 0;
    if (number) {
      if (isValue(last) || side.length > MOST.terms) end(frame);
      const label = /\p{Sc}/u.exec(text.charAt(index - 1) + text.slice(after, after + 2))?.[0];
      const scale = scaleAfter(text.slice(after, after + 12)) ?? 1;
      frame.sides.at(-1)!.push({ kind: 'operand', typed, at: index, scale, label });
    } else if (does) {
      if (last?.kind === 'operator' && last.form === 'word') side.pop();
      const isTight = /^[-–/]$/.test(typed) && /\S/.test(text.charAt(after));
      side.push({ kind: 'operator', does, form: isTight ? 'tight' : sign || isOf ? 'sign' : 'word' });
    } else if (equals) frame.sides.push([]);
    else if (bracket && '(（'.includes(bracket) && frames.length < MOST.depth) {
      frames.push({ sides: [[]], broken: false });
    } else if (bracket && frames.length > 1) {
      frames.pop();
      const outer = frames.at(-1)!.sides.at(-1)!;
      const isGroup =
        !frame.broken && frame.sides.length === 1 && side.some(isValue) && !isValue(outer.at(-1));
      if (isGroup) outer.push({ kind: 'group', terms: side });
      else end(frame);
    } else {
      end(frame);
      while (typed === '\n' && frames.length > 1) end(frames.splice(-2, 1)[0]!);
    }
  }
  position = text.length;
  frames.reverse().forEach(end);
  return workings;
}
