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

const envelope = z.object({
  value: z.unknown(),
  cost: z.object({ calls: z.number(), inputTokens: z.number(), outputTokens: z.number(), usd: z.number() }),
  made: z.number(),
  expires: z.number(),
});

export function jsonCodec<Value>(schema: z.ZodType<Value>): Codec<Value> {
  return {
    binary: false,
    encode: (entry) => JSON.stringify(entry),
    decode(stored) {
      const entry = envelope.parse(JSON.parse(stored.toString()));
      return { ...entry, value: schema.parse(entry.value) };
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
    const entry = envelope.parse(JSON.parse(bytes.toString('utf8', 0, end)));
    const value = vectorFromBytes(bytes.subarray(end + 1));
    if (value.length !== entry.value) throw new Error('cut short');
    return { ...entry, value };
  },
};
