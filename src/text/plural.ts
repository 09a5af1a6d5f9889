/** The form of an English noun that goes with a number. */
export const nounFor = (amount: number, one: string, many = `${one}s`): string => (amount === 1 ? one : many);

/** A number with its noun, as in "1 passage" and "2 passages". */
export const counted = (amount: number, one: string, many?: string): string =>
  `${amount} ${nounFor(amount, one, many)}`;
