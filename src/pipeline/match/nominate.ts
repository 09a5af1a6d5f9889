import { crc32 } from 'node:zlib';
import { terms } from '../../text/analysis/terms.js';
import type { Question } from '../question/reader.js';
import { BUCKET_SIZE, idOf, type PoolEntry, type ReadablePool, type Remembered } from './pool.js';
import { bandsOf, estimateCosine, sketchOf } from './sketch.js';

/** `embedderId` names the embedding model and width. */
export interface Embedded {
  embedderId: string;
  vector: Float32Array;
}

export interface Nominee {
  question: Question;
  score: number;
}

/**
 * A bucket that every question of an audience is filed under. Its newest members are a sample of how alike unrelated questions are.
 */
const RECENT = -1;
const SAMPLE = 16;
const SHORTLIST = 40;
/** Stands in for the sample while the pool is too small: real embedders put unrelated texts near it. */
const ASSUMED_BACKGROUND = 0.5;
/**
 * The least similarity that is worth a model's verdict. `keywords` is the overlap of terms. The vector thresholds are
 * on a scale from 0 (as alike as unrelated questions) to 1 (identical), and `vectorAlone` applies when no term is
 * shared.
 */
const PLAUSIBLE = { keywords: 0.3, vector: 0.5, vectorAlone: 0.7 };

/** A question with the buckets that it is filed under: its terms, their pairs, and the bands of its vector. Each audience has buckets of its own. */
export function toPoolEntry(
  question: Question,
  embedded: Embedded | undefined,
  expires: number,
  audience = '',
): PoolEntry {
  const stems = terms(question.text);
  const pairs = stems.slice(1).map((stem, at) => [stems[at], stem].sort().join(' '));
  const own = [...new Set(stems)];
  const vector = embedded && { space: embedded.embedderId, sketch: sketchOf(embedded.vector) };
  // Bucket names are hashed to small integers, which V8 stores without allocating. A collision only adds a candidate,
  // which scoring then drops.
  const buckets = [...own, ...new Set(pairs), ...(vector ? bandsOf(vector.sketch) : [])].map(
    (name) => crc32(audience + name) >>> 2,
  );
  const recent = RECENT - (crc32(audience) >>> 2);
  return {
    ...question,
    terms: own,
    vector,
    buckets: [...buckets, recent],
    expires,
    ...(audience && { audience }),
  };
}

/** The plausible earlier questions, best first. Similarity only nominates; it never decides. */
export async function nominate(pool: ReadablePool, asked: PoolEntry): Promise<Nominee[]> {
  const { ids, size } = await pool.buckets(asked.buckets);
  // Rare words weigh more. A full bucket has lost its older ids, so its word is taken to be three times as common.
  const weights = ids.map(({ length }) =>
    Math.log(2 + size / (length < BUCKET_SIZE ? length + 1 : 3 * length)),
  );
  const votes = new Map<string, number>();
  ids.forEach((bucket, at) => bucket.forEach((id) => votes.set(id, (votes.get(id) ?? 0) + weights[at]!)));
  const shortlist = [...votes]
    .sort((a, b) => b[1] - a[1])
    .slice(0, SHORTLIST)
    .map(([id]) => id);
  const sample = new Set(ids.at(-1)?.slice(0, SAMPLE));
  const found = (await pool.get([...new Set([...shortlist, ...sample])])).filter(
    (other) => other.expires > Date.now() && other.hash !== asked.hash && other.audience === asked.audience,
  );

  const cosine = ({ vector }: Remembered) =>
    vector && vector.space === asked.vector?.space
      ? estimateCosine(vector.sketch, asked.vector.sketch)
      : undefined;
  const background = median(
    found.filter((other) => sample.has(idOf(other))).flatMap((other) => cosine(other) ?? []),
  );
  return found
    .flatMap((other) => {
      const keywords = overlap(asked.terms, weights, other.terms);
      const vector = Math.max(0, ((cosine(other) ?? 0) - background) / (1 - background) || 0);
      const plausible =
        keywords >= PLAUSIBLE.keywords || vector >= (keywords > 0 ? PLAUSIBLE.vector : PLAUSIBLE.vectorAlone);
      return plausible ? { question: { text: other.text, hash: other.hash }, score: keywords + vector } : [];
    })
    .sort((a, b) => b.score - a.score);
}

function median(cosines: number[]): number {
  return cosines.length < SAMPLE / 2
    ? ASSUMED_BACKGROUND
    : cosines.sort((a, b) => a - b)[cosines.length >> 1]!;
}

/** A weighted cosine of two sets of terms. The other's own terms weigh as much as ours do on average. */
function overlap(ours: string[], weights: number[], theirs: string[]): number {
  let [total, shared, count] = [0, 0, 0];
  ours.forEach((term, at) => {
    total += weights[at]!;
    if (theirs.includes(term)) [shared, count] = [shared + weights[at]!, count + 1];
  });
  return shared && shared / Math.sqrt(total * (shared + ((theirs.length - count) * total) / ours.length));
}
