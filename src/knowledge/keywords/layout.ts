import type { Sqlite } from '../../storage/sqlite.js';

/** What `term_layouts.passages` lists for each passage, flat: id, end of the heading, content terms in the text. */
const NUMBERS_PER_PASSAGE = 3;

type Row = [
  source: string,
  hash: string,
  languages: string,
  titleEnd: number,
  passages: number[],
  id: number,
];

export interface DocumentLayout {
  id: number;
  source: string;
  hash: string;
  /** Its passages fill the slots from `first` up to `end`. */
  first: number;
  end: number;
  /** The title stands before this offset in the row of the first passage. */
  titleEnd: number;
  length: number;
}

/**
 * The sizes that ranking needs, for some sources in one revision of the corpus, with the passages numbered densely as
 * slots. FTS5's own statistics are not used: they go on counting deleted rows.
 */
export class Layout {
  readonly documents: DocumentLayout[] = [];
  /** The languages of the corpus, the commonest first. */
  readonly languages: string[];
  readonly ids: Float64Array;
  readonly documentOf: Uint32Array;
  readonly headingEnds: Uint16Array;
  readonly lengths: Uint16Array;
  readonly totalLength: number = 0;

  /** Whether the index holds passages that have no slot here. */
  readonly isPartial: boolean;

  constructor(db: Sqlite, sources: ReadonlySet<string>, hides?: (document: number) => boolean) {
    const names = JSON.stringify([...sources]);
    this.isPartial =
      !!hides || !!db.get('SELECT 1 FROM sources WHERE name NOT IN (SELECT value FROM json_each(?))', names);
    const listed = db.get<{ rows: string | null }>(
      `
      SELECT group_concat(printf('[%s,"%.12s","%s",%d,%s,%d]', json_quote(source), hash, languages, title_end, passages, id)) AS rows
      FROM term_layouts JOIN documents ON id = document WHERE source IN (SELECT value FROM json_each(?))`,
      names,
    );
    const rows = (JSON.parse(`[${listed?.rows ?? ''}]`) as Row[])
      .filter((row) => !hides?.(row[5]))
      .sort((a, b) => a[4][0]! - b[4][0]!);
    const slots = rows.reduce((sum, row) => sum + row[4].length, 0) / NUMBERS_PER_PASSAGE;
    this.ids = new Float64Array(slots);
    this.documentOf = new Uint32Array(slots);
    this.headingEnds = new Uint16Array(slots);
    this.lengths = new Uint16Array(slots);

    const spoken = new Map<string, number>();
    let slot = 0;
    for (const [source, hash, languages, titleEnd, passages, id] of rows) {
      const first = slot;
      let length = 0;
      for (let at = 0; at < passages.length; at += NUMBERS_PER_PASSAGE, slot++) {
        this.ids[slot] = passages[at]!;
        this.documentOf[slot] = this.documents.length;
        this.headingEnds[slot] = passages[at + 1]!;
        length += this.lengths[slot] = passages[at + 2]!;
      }
      this.documents.push({ id, source, hash, first, end: slot, titleEnd, length });
      this.totalLength += length;
      for (const language of languages.split(' ')) spoken.set(language, (spoken.get(language) ?? 0) + 1);
    }
    this.languages = [...spoken.keys()].sort((a, b) => spoken.get(b)! - spoken.get(a)! || (a < b ? -1 : 1));
  }

  /** The slot of a passage that lies at `from` or later. For one that has none, it is a neighbour's. */
  slotOf(id: number, from: number): number {
    const { ids } = this;
    // Ids rise by one or more a slot, so the guess is right unless passages between were deleted.
    let [low, high] = [from, Math.min(ids.length - 1, from + Math.max(0, id - ids[from]!))];
    if (ids[high] === id) return high;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (ids[middle]! < id) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
