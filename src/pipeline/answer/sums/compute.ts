import { DAY } from '../../../platform/time.js';
import { amountsOf } from '../numbers.js';
import { factor, unitOf, type Unit } from './units.js';
import { DATE, type Operand, type Operator, type Term } from './working.js';

/** One way to read all the numbers of a sum. */
export interface Reading {
  /** Decides whether 1,500 is a thousand and a half. */
  decimalSign: '.' | ',';
  /** Amounts in other units are turned into this one. */
  into?: { unit: Unit; base: 0 | 1 };
  /** "100 - 2%" is 98. */
  percentOfLeft?: boolean;
}

/** As it is written, without its scale and unit. A date counts in days. */
export function amountOf({ typed }: Operand, { decimalSign }: Reading): number {
  if (DATE.test(typed)) return Date.parse(typed) / DAY;
  const [first = NaN, decimal = first] = amountsOf(typed);
  return typed.startsWith('0') || typed.at(-4) === decimalSign ? decimal : first;
}

function valueOf(operand: Operand, reading: Reading): number {
  const { into } = reading;
  const unit = into && unitOf(operand.label ?? '');
  const conversion = unit && unit.measures === into.unit.measures ? factor(unit, into.unit, into.base) : 1;
  return amountOf(operand, reading) * operand.scale * conversion;
}

const APPLY: Record<Operator['does'], (left: number, right: number) => number> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '^': (left, right) => left ** right,
};

const isPercentage = ([only, ...rest]: readonly Term[]): boolean =>
  rest.length === 0 && only?.kind === 'operand' && only.scale === 0.01;

/** NaN if the terms are no expression. */
export function compute(terms: readonly Term[], reading: Reading): number {
  for (const signs of ['+-', '*/', '^']) {
    const at = terms.findLastIndex(
      (term, at) =>
        term.kind === 'operator' && signs.includes(term.does) && at > 0 && terms[at - 1]!.kind !== 'operator',
    );
    if (at < 0) continue;
    const [before, after] = [terms.slice(0, at), terms.slice(at + 1)];
    const [left, right] = [compute(before, reading), compute(after, reading)];
    const isShare = reading.percentOfLeft && signs === '+-' && isPercentage(after) && !isPercentage(before);
    return APPLY[(terms[at] as Operator).does](left, isShare ? left * right : right);
  }
  const [first, ...rest] = terms;
  if (first?.kind === 'operator') return first.does === '-' ? -compute(rest, reading) : NaN;
  if (!first || rest.length > 0) return NaN;
  return first.kind === 'group' ? compute(first.terms, reading) : valueOf(first, reading);
}

export const isClose = (a: number, b: number): boolean =>
  Math.abs(a - b) <= 1e-11 * Math.max(Math.abs(a), Math.abs(b), 1e-3);

/**
 * Whether `stated` is `value`, rounded or cut to the digits that it shows. A value with up to two decimals must be given
 * whole, unless the sentence `rounds`.
 */
export function isRounded(value: number, stated: number, rounds: boolean): boolean {
  if (isClose(value, stated)) return true;
  if (!rounds && isClose(value, Number(value.toFixed(2)))) return false;
  let step = rounds ? 1e12 : 1;
  while (step > 1e-12 && !isClose(Math.round(stated / step) * step, stated)) step /= 10;
  const error = Math.abs(value - stated);
  if (step > 1) return error < 1 || (error <= step / 2 && error <= Math.abs(value) / 20);
  return rounds
    ? error < step
    : error < step &&
        (error <= step / 2 || Math.abs(stated) < Math.abs(value)) &&
        error <= Math.abs(value) / 20;
}
