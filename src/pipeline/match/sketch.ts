import { createHash } from 'node:crypto';

/**
 * A vector as 512 bits: on which side of 512 fixed hyperplanes it lies. The share of differing bits estimates
 * the angle between two vectors, at a fiftieth of their size.
 */
const BITS = 512;
const BANDS = 16;
const ROUNDS = 3;
const WIDEST = 8192;

const noise = createHash('shake256', { outputLength: WIDEST }).update('askonce sketch').digest();

/** Random signs and a Hadamard transform, three times over, rotate a vector as a random matrix would, in n log n. */
function rotate(vector: Float32Array): Float64Array {
  const size = Math.max(BITS, 2 ** Math.ceil(Math.log2(vector.length)));
  const values = new Float64Array(size);
  values.set(vector);
  for (let round = 0; round < ROUNDS; round++) {
    for (let i = 0; i < size; i++) values[i]! *= 1 - 2 * ((noise[i % WIDEST]! >> round) & 1);
    for (let half = 1; half < size; half *= 2) {
      for (let start = 0; start < size; start += 2 * half) {
        for (let i = start; i < start + half; i++) {
          const other = values[i + half]!;
          values[i + half] = values[i]! - other;
          values[i]! += other;
        }
      }
    }
  }
  return values;
}

export function sketchOf(vector: Float32Array): string {
  const rotated = rotate(vector);
  const bits = Buffer.alloc(BITS / 8);
  for (let bit = 0; bit < BITS; bit++) if (rotated[bit]! > 0) bits[bit >> 3]! |= 1 << (bit & 7);
  return bits.toString('base64');
}

export function estimateCosine(a: string, b: string): number {
  const [ours, theirs] = [Buffer.from(a, 'base64'), Buffer.from(b, 'base64')];
  let differing = 0;
  for (let i = 0; i < ours.length; i++) {
    for (let bits = ours[i]! ^ theirs[i]!; bits; bits &= bits - 1) differing++;
  }
  return Math.cos((Math.PI * differing) / BITS);
}

/** Twelve bits each. Near vectors are likely to agree in at least one band. */
export function bandsOf(sketch: string): string[] {
  return Array.from({ length: BANDS }, (_, band) => `${band}.${sketch.slice(2 * band, 2 * band + 2)}`);
}
