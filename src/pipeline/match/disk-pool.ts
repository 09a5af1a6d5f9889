import type { Disk } from '../../cache/disk.js';
import { parseJson } from '../../platform/json.js';
import {
  BUCKET_SIZE,
  ID_LENGTH,
  idOf,
  rememberedSchema,
  type PoolEntry,
  type Pool,
  type Remembered,
} from './pool.js';

/** Remembered questions are bound by the match stage's TTL, and erased with it. */
const STAGE = 'match';
const keyOf = (id: string) => `question:${id}`;

const BUCKET = `SELECT group_concat(printf('%0${ID_LENGTH}x', id)) AS ids
  FROM (SELECT id FROM buckets WHERE name = ? ORDER BY entry DESC LIMIT ${BUCKET_SIZE})`;
const RETIRE_OLDEST = `DELETE FROM entries WHERE position IN
  (SELECT entry FROM questions ORDER BY entry LIMIT max(0, (SELECT count(*) FROM questions) - CAST(? AS INTEGER)))`;

/** The questions in the disk tier, which outlast the process and an emptied Redis. */
export class DiskPool implements Pool {
  readonly #disk: Disk;
  readonly #limit: number;

  constructor(disk: Disk, limit: number) {
    this.#disk = disk;
    this.#limit = limit;
  }

  buckets(names: readonly number[]): Promise<{ ids: string[][]; size: number }> {
    const found = this.#disk.read((db) =>
      db.read(() => ({
        ids: names.map((name) => db.get<{ ids: string | null }>(BUCKET, name)?.ids?.split(',') ?? []),
        size: db.get<{ size: number }>('SELECT count(*) AS size FROM questions')!.size,
      })),
    );
    return Promise.resolve(found ?? { ids: names.map(() => []), size: 0 });
  }

  get(ids: readonly string[]): Promise<Remembered[]> {
    return Promise.resolve(
      ids.flatMap((id) => parseJson(rememberedSchema, this.#disk.get(STAGE, keyOf(id))?.toString()) ?? []),
    );
  }

  add({ buckets, ...question }: PoolEntry): void {
    const id = idOf(question);
    this.#disk.set({
      key: keyOf(id),
      stage: STAGE,
      made: question.made ?? Date.now(),
      expires: question.expires,
      value: JSON.stringify(question),
      index: (db, position) => {
        db.run('INSERT INTO questions VALUES (?)', position);
        db.run(
          'INSERT OR IGNORE INTO buckets SELECT value, ?, ? FROM json_each(?)',
          ...[position, Number.parseInt(id, 16), JSON.stringify(buckets)],
        );
        db.run(RETIRE_OLDEST, this.#limit);
      },
    });
  }
}
