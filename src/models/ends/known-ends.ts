import { z } from 'zod';
import type { Config } from '../../platform/config.js';

const modelEnd = z.object({ day: z.iso.date(), successor: z.string().optional() });

/** By the model's name. Null: the operator says that it does not end. */
export type KnownEnds = ReadonlyMap<string, z.infer<typeof modelEnd> | null>;

export const loadKnownEnds = (config: Config): KnownEnds =>
  new Map(Object.entries(config.yaml('model-ends.yaml', z.record(z.string(), modelEnd.nullable()))));
