/** The numbers of the `count` rows that are nearest to the query by cosine. Each row is as long as the query. */
export type Scan = (rows: Int8Array, query: Int8Array, count: number) => number[];

/** What is used of usearch. It is optional, so the build must not need its types. */
interface Usearch {
  MetricKind: { Cos: string };
  exactSearch: (
    rows: Int8Array,
    query: Int8Array,
    width: number,
    count: number,
    metric: string,
    threads: number,
  ) => { keys: BigUint64Array };
}

const USEARCH = 'usearch';
let loaded: Promise<Scan> | undefined;

/** usearch's scan, or the plain one where usearch is missing or cannot load, as on Windows. */
export const loadScan = (): Promise<Scan> => (loaded ??= import(USEARCH).then(nativeScan, () => plainScan));

function nativeScan({ exactSearch, MetricKind }: Usearch): Scan {
  return (rows, query, count) =>
    Array.from(exactSearch(rows, query, query.length, count, MetricKind.Cos, 1).keys, Number);
}

export const plainScan: Scan = (rows, query, count) => {
  const width = query.length;
  const best: { row: number; score: number }[] = [];
  for (let row = 0, at = 0; at < rows.length; row++) {
    let product = 0;
    let squares = 0;
    for (let i = 0; i < width; i++, at++) {
      const value = rows[at]!;
      product += value * query[i]!;
      squares += value * value;
    }
    // The query's length is left out, because it is the same for every row.
    const score = product / (Math.sqrt(squares) || 1);
    const place = best.findLastIndex((kept) => kept.score >= score) + 1;
    if (place >= count) continue;
    best.splice(place, 0, { row, score });
    if (best.length > count) best.pop();
  }
  return best.map(({ row }) => row);
};
