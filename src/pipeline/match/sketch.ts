import { createHash } from 'node:crypto';

/**
 * A vector as 512 bits: on which side of 512 fixed hyperplanes it lies. The share of differing bits estimates
 * the angle between two vectors, at a fiftieth of their size.
 */
const BITS = 512;
const BANDS = 16;

const planesByWidth = new Map<number, Int8Array>();

function planesFor(width: number): Int8Array {
  let planes = planesByWidth.get(width);
  if (!planes) {
    const noise = createHash('shake256', { outputLength: BITS * width })
      .update('askonce sketch')
      .digest();
    planesByWidth.set(width, (planes = Int8Array.from(noise, (byte) => (byte & 1 ? 1 : -1))));
  }
  return planes;
}

export function sketchOf(vector: Float32Array): string {
  const width = vector.length;
  const planes = planesFor(width);
  const bits = Buffer.alloc(BITS / 8);
  for (let bit = 0; bit < BITS; bit++) {
    let side = 0;
    for (let i = 0, at = bit * width; i < width; i++, at++) side += vector[i]! * planes[at]!;
    if (side > 0) bits[bit >> 3]! |= 1 << (bit & 7);
  }
  return bits.toString('base64');
}

export function estimateCosine(a: string, b: string): number {
  const [ours, theirs] = [Buffer.from(a, 'base64'), Buffer.from(b, 'base64')];
  let differing = 0;
  for (let i = 0; i < ours.length; i++)
    for (let bits = ours[i]! ^ theirs[i]!; bits; bits &= bits - 1) differing++;
  return Math.cos((Math.PI * differing) / BITS);
}

/** Twelve bits each. Near vectors are likely to agree in at least one band. */
export function bandsOf(sketch: string): string[] {
  return Array.from({ length: BANDS }, (_, band) => `${band}.${sketch.slice(2 * band, 2 * band + 2)}`);
}
