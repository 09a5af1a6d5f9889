import { z } from 'zod';
import type { Config } from '../platform/config.js';
import type { Tokens } from './adapter.js';

const price = z.object({ input: z.number().min(0), output: z.number().min(0).default(0) });
const table = z.record(
  z.string(),
  z.union([z.string(), price.extend({ then: price.extend({ from: z.iso.date() }).optional() })]),
);

/** Dollars, or undefined for a model with no known price. */
export type Prices = (model: string, tokens: Tokens) => number | undefined;

export function loadPrices(config: Config): Prices {
  const prices = new Map(Object.entries(config.yaml('prices.yaml', table)));
  return (model, tokens) => {
    const listed = prices.get(model);
    const entry = typeof listed === 'string' ? prices.get(listed) : listed;
    if (typeof entry !== 'object') return undefined;
    const { input, output } = entry.then && Date.now() >= Date.parse(entry.then.from) ? entry.then : entry;
    return (tokens.input * input + tokens.output * output) / 1e6;
  };
}
