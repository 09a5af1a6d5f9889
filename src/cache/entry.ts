import { z } from 'zod';
import { vectorBytes, vectorFromBytes } from '../knowledge/vectors/arithmetic.js';
import type { Usage } from '../models/usage.js';

/** Both are fixed when a value is made, so that no tier and no hit can extend its life. */
export interface Lifetime {
  made: number;
  expires: number;
}

/** An entry ends at its own expiry, or earlier if the stage's TTL has been lowered since it was made. */
export function isLive({ made, expires }: Lifetime, ttlMs: number): boolean {
  return Math.min(expires, made + ttlMs) > Date.now();
}

export interface Entry<Value> extends Lifetime {
  value: Value;
  /** What the value cost to make, and so what each hit saves. */
  cost: Usage;
}

export interface Codec<Value> {
  /** Whether Redis should hand it over as bytes. */
  binary: boolean;
  encode(entry: Entry<Value>): string | Buffer;
  /** May throw. */
  decode(stored: string | Buffer): Entry<Value>;
}

/** The envelope is checked by hand: it is read on every hit, and a schema would double the time of a read. */
function open(json: string): Entry<unknown> {
  const entry = JSON.parse(json) as Entry<unknown>;
  const { calls, inputTokens, outputTokens, usd } = entry.cost;
  const hasLifetime = Number.isFinite(entry.made) && Number.isFinite(entry.expires);
  const hasTokens = Number.isFinite(inputTokens) && Number.isFinite(outputTokens);
  if (!(hasLifetime && hasTokens && Number.isFinite(calls) && Number.isFinite(usd))) {
    throw new Error('not an entry');
  }
  return entry;
}

export function jsonCodec<Value>(schema: z.ZodType<Value>): Codec<Value> {
  let compiled: z.ZodType<Value> | undefined;
  return {
    binary: false,
    encode: (entry) => JSON.stringify(entry),
    decode(stored) {
      const entry = open(stored.toString());
      entry.value = (compiled ??= z.compile(schema)).parse(entry.value);
      return entry as Entry<Value>;
    },
  };
}

/** A line of JSON whose value is the width, then the float32 bytes. */
export const vectorCodec: Codec<Float32Array> = {
  binary: true,
  encode: (entry) =>
    Buffer.concat([
      Buffer.from(`${JSON.stringify({ ...entry, value: entry.value.length })}\n`),
      vectorBytes(entry.value),
    ]),
  decode(stored) {
    const bytes = stored as Buffer;
    const end = bytes.indexOf('\n');
    const { value: width, cost, made, expires } = open(bytes.toString('utf8', 0, end));
    const value = vectorFromBytes(bytes.subarray(end + 1));
    if (value.length !== width) throw new Error('cut short');
    return { value, cost, made, expires };
  },
};
