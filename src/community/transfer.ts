import { z } from 'zod';
import { contentSchema } from '../knowledge/content-schema.js';
import type { Corpus } from '../knowledge/corpus.js';
import type { Content } from '../knowledge/passage.js';
import { applyChanges } from '../knowledge/publish.js';
import { changesToKeepApart } from '../knowledge/spaces/nesting.js';
import { Spaces } from '../knowledge/spaces/spaces.js';
import type { RecordFilter } from '../state/erasure/sweep.js';
import { kindsOf } from '../state/kind.js';
import { mergeInWrite } from '../state/records.js';
import { UsageError } from '../platform/errors.js';
import { activitySchema, type Activity } from '../state/store.js';
import { newestFormat, restrict, restrictionAt } from '../storage/formats.js';

const recordsSchema = z.array(
  z.object({ kind: z.string(), key: z.string(), changedAt: z.number(), value: z.unknown() }),
);

const exportSchema = () =>
  z.object({
    format: z.int(),
    records: recordsSchema,
    optionalRecords: recordsSchema.default([]),
    uploads: z.array(z.object({ source: z.string().optional(), path: z.string(), content: contentSchema })),
    activity: activitySchema().optional(),
  });

/**
 * Checks the whole file, then adds it to what is here. A record that is here and newer stays; one that was
 * deleted here comes back, since that is what a backup is for, unless it was erased.
 * The caller takes in the uploads and the activity,
 * so a source is in its spaces before its documents come.
 */
export async function importData(
  corpus: Corpus,
  text: string,
  withoutErased: RecordFilter,
): Promise<{
  records: number;
  uploads: { source?: string; path: string; content: Content }[];
  activity?: Activity | undefined;
}> {
  const { format, records, optionalRecords, uploads, activity } = parseExport(text);
  const schemas = new Map(
    kindsOf('record').flatMap(({ key, schema, backup }) => (backup ? [[key, schema]] : [])),
  );
  // A later release may have written optional kinds that this one can do without.
  const known = [...records, ...optionalRecords.filter(({ kind }) => schemas.has(kind))];
  const rows = known.flatMap(({ kind, key, changedAt, value }, at) => {
    const parsed = schemas.get(kind)?.safeParse(value);
    if (!parsed?.success) {
      throw new UsageError(`Record ${at + 1} of the export is not a valid "${kind}". Nothing was imported.`);
    }
    const kept = withoutErased({ kind, key, changedAt, value: JSON.stringify(value) });
    if (kept === null) return [];
    const deleted = corpus.db.get<{ at: number }>(
      'SELECT changed_at AS at FROM records WHERE kind = ? AND key = ? AND value IS NULL',
      kind,
      key,
    );
    return {
      kind,
      key,
      changedAt: Math.max(changedAt, (deleted?.at ?? 0) + 1),
      value: kept,
    };
  });
  const taken = await corpus.db.write(() => {
    restrict(corpus.db, restrictionAt('export', format));
    const merged = mergeInWrite(corpus.db, rows);
    applyChanges(corpus, changesToKeepApart(corpus, new Spaces(corpus).placed()));
    return merged;
  });
  return { records: taken, uploads, activity };
}

function parseExport(text: string): z.infer<ReturnType<typeof exportSchema>> {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw new UsageError('The file is not JSON, or is cut short. Give a file that `askonce export` wrote.');
  }
  const { format } = z.object({ askonce: z.literal('export'), format: z.int() }).safeParse(json).data ?? {};
  if (format === undefined) throw new UsageError('The file was not written by `askonce export`.');
  if (format > newestFormat('export')) {
    throw new UsageError(
      `The export has format ${format}, and this release reads up to ${newestFormat('export')}. Upgrade askonce.`,
    );
  }
  const parsed = exportSchema().safeParse(json);
  if (!parsed.success) {
    throw new UsageError(`The export is damaged. Nothing was imported.\n${z.prettifyError(parsed.error)}`);
  }
  return parsed.data;
}
