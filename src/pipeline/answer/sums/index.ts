import { numbersIn, withAsciiDigits, valueOf } from '../numbers.js';
import { amountOf, compute, isClose, isRounded, type Reading } from './compute.js';
import { conversionsIn, factor, unitOf } from './units.js';
import { DATE, workingsIn, type Operand, type Term, type Working } from './working.js';

export interface CheckedSums {
  /** The answer without the numbers that its sums account for. */
  rest: string;
  /** The results that are not what their working gives. */
  wrong: string[];
}

/** What a sum's operands may be. */
interface Given {
  values: Set<string>;
  isConversion: (amount: number) => boolean;
}

/** What one reading of a working shows to be right. */
interface Proof {
  operands: Operand[];
  results: number[];
  /** How many of its equals signs hold. */
  steps: number;
}

/** Later ones vouch for nothing. */
const MOST_SUMS = 100;
const PROGRAM = /```(?!te?xt|math|plain)[a-z][^]*?(?:```|$)/g;

const flat = (terms: readonly Term[]): Term[] =>
  terms.flatMap((term) => (term.kind === 'group' ? flat(term.terms) : term));
const operandsOf = (terms: readonly Term[]): Operand[] =>
  flat(terms).filter((term) => term.kind === 'operand');
const isExpression = (terms: readonly Term[]): boolean => operandsOf(terms).length > 1;
const hasForm = (terms: readonly Term[], form: string): boolean =>
  flat(terms).some((term) => term.kind === 'operator' && term.form === form);

/** Without a list's dash, and the signs that lead to words alone. */
function trimmed(terms: readonly Term[]): Term[] {
  const start = terms.findIndex(
    (term) => term.kind !== 'operator' || (term.does === '-' && term.form === 'tight'),
  );
  return start < 0 ? [] : terms.slice(start, terms.findLastIndex(({ kind }) => kind !== 'operator') + 1);
}

/**
 * Computes each sum in an answer. Where its operands are among `values` and it is right, its results are added to
 * `values`, so the answer may repeat them and go on from them. `known` is the text that the values came from.
 */
export function checkSums(answer: string, known: string, values: Set<string>): CheckedSums {
  const text = withAsciiDigits(answer);
  let conversions: Set<number> | undefined;
  const given: Given = {
    values,
    isConversion: (amount) => (conversions ??= conversionsIn(`${known}\n${answer}`)).has(amount),
  };
  const rest = text.split('');
  const wrong: string[] = [];
  const workings = workingsIn(text.replace(PROGRAM, (code) => '\n'.repeat(code.length)))
    .filter(({ sides }) => sides.some(isExpression))
    .slice(0, MOST_SUMS);
  for (const { sides: typed, rounds } of workings) {
    const all = typed.map(trimmed).filter((side) => side.length > 0);
    // What stands before the first expression is its name: "the price of 2 seats = 2 × 10".
    const sides = all.slice(all.findIndex(isExpression));
    if (all.length === 1 && hasForm(sides[0]!, 'tight')) continue;
    const [proof] = waysToRead({ sides, rounds })
      .flatMap(([working, reading]) => prove(working, reading, given) ?? [])
      .sort((a, b) => b.steps - a.steps);
    if (!proof) continue;
    const failed = sides[proof.steps + 1];
    if (
      failed &&
      sides.slice(1, proof.steps + 1).every(isExpression) &&
      isSurelySum(sides[0]!, failed, known)
    ) {
      wrong.push(operandsOf(sides.at(-1)!)[0]!.typed);
    }
    for (const result of proof.results) values.add(valueOf(Math.abs(result)));
    for (const { typed, at } of proof.operands) rest.fill(' ', at, at + typed.length);
  }
  return { rest: rest.join(''), wrong };
}

function waysToRead({ sides: [first = [], ...others], rounds }: Working): [Working, Reading][] {
  const unit = unitOf(operandsOf(others[0] ?? []).at(-1)?.label ?? '');
  const converted = unit ? ([0, 1] as const).map((base) => ({ unit, base })) : [];
  // "4 × 45 minutes" is never 180 hours. A sum that divides may convert by itself, and one with two units may be a rate.
  const measured = operandsOf(first).flatMap(({ label = '' }) => unitOf(label) ?? []);
  const [from] = measured;
  const mustConvert =
    unit &&
    from &&
    measured.length === 1 &&
    from !== unit &&
    from.measures === unit.measures &&
    factor(from, unit, 0) < 1 &&
    !flat(first).some((term) => term.kind === 'operator' && term.does === '/');
  const units = mustConvert ? converted : [undefined, ...converted];
  // The dash in "For 3 seats - 3 × 10 = 30" is punctuation.
  const [lead, dash, ...afterDash] = first;
  const hasLead = lead?.kind === 'operand' && lead.label && dash?.kind === 'operator' && dash.does === '-';
  const starts = hasLead && isExpression(afterDash) ? [first, afterDash] : [first];
  return starts.flatMap((start) =>
    (['.', ','] as const).flatMap((decimalSign) =>
      units.flatMap((into) =>
        [true, false].map((percentOfLeft): [Working, Reading] => [
          { sides: [start, ...others], rounds },
          { decimalSign, into, percentOfLeft },
        ]),
      ),
    ),
  );
}

/** Follows a working for as long as it is right. Undefined if it starts from a number that nothing gives. */
function prove(
  { sides: [first = [], ...others], rounds }: Working,
  reading: Reading,
  given: Given,
): Proof | undefined {
  let value = compute(first, reading);
  if (!Number.isFinite(value) || !areGiven(first, reading, given)) return undefined;
  // The check of numbers reads a date by its parts.
  const proof: Proof = {
    operands: operandsOf(first).filter(({ typed }) => !DATE.test(typed)),
    results: [],
    steps: 0,
  };
  for (const side of others) {
    const operands = operandsOf(side);
    if (!isStated(value, side, reading, rounds)) {
      // "5 × 2 = 10 - 1 = 9" goes on from its first result.
      if (!isExpression(side) || !isStated(value, side.slice(0, 1), reading, rounds)) return proof;
      if (!areGiven(side.slice(1), reading, given)) operands.length = 1;
      value = operands.length > 1 ? compute(side, reading) : NaN;
    } else if (!isExpression(side) && operands[0]!.scale === 1 && reading.into === undefined) {
      reading = { ...reading, into: inUnitOf(operands[0]!) };
    }
    proof.steps++;
    proof.operands.push(...operands);
    proof.results.push(...operands.map((operand) => amountOf(operand, reading)));
  }
  const roundings = rounds ? [Math.floor(value), Math.ceil(value), Number(value.toFixed(1))] : [];
  proof.results.push(value, Number(value.toFixed(2)), ...roundings);
  return proof;
}

function inUnitOf({ label = '' }: Operand): Reading['into'] {
  const unit = unitOf(label);
  return unit && { unit, base: 0 };
}

function isStated(value: number, side: readonly Term[], reading: Reading, rounds: boolean): boolean {
  const stated = compute(side, reading);
  const [operand] = operandsOf(side);
  if (!operand || isExpression(side)) return isClose(value, stated) || Math.abs(value - stated) < 0.005;
  // It is rounded as it is written, in per cent or in millions. "20 / 80 × 100 = 25%" has made its percentage already.
  const written = Math.sign(stated) * amountOf(operand, reading);
  const scales = [stated / written || 1, ...(operand.scale === 0.01 ? [1] : [])];
  return scales.some((scale) => isRounded(value / scale, written, rounds));
}

function areGiven(terms: readonly Term[], reading: Reading, { values, isConversion }: Given): boolean {
  const all = flat(terms);
  return all.every((term, at) => {
    if (term.kind !== 'operand' || DATE.test(term.typed)) return true;
    const amount = amountOf(term, reading);
    const value = amount * term.scale;
    if (values.has(valueOf(amount)) || values.has(valueOf(value))) return true;
    const isFactor = [all[at - 1], all[at + 1]].some(
      (side) => side?.kind === 'operator' && '*/'.includes(side.does),
    );
    // The 1 of "1 - 20%", and the 0.8 or 1.2 that it makes.
    if (value === 1) return !terms.includes(term) || term.scale === 0.01;
    const share = Number(Math.abs(1 - value).toFixed(10));
    return isFactor && (value === 100 || (share < 1 && values.has(valueOf(share))) || isConversion(value));
  });
}

/** A range or a line of a price list may look like a sum: "1 - 5 users = $10", "2 adults + 1 child = $50". */
function isSurelySum(expression: readonly Term[], result: readonly Term[], known: string): boolean {
  const [operands, [stated]] = [operandsOf(expression), operandsOf(result)];
  if (hasForm(expression, 'word') || compute(expression, { decimalSign: '.' }) < 0) return false;
  if (hasForm(expression, 'tight') && operands.some(({ label }) => label && label !== stated!.label)) {
    return false;
  }
  if (stated!.label && operands.every(({ label }) => label && label !== stated!.label)) return false;
  const row = (numbers: readonly { typed: string }[]) => ` ${numbers.map(({ typed }) => typed).join(' ')} `;
  return !known.split('\n').some((line) => row(numbersIn(line)).includes(row([...operands, stated!])));
}
