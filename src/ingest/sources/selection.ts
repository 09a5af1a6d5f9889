import { unescape } from 'node:querystring';
import ignore from 'ignore';
import { z } from 'zod';
import type { Corpus, Source } from '../../knowledge/corpus.js';
import { defineKind, RECORD } from '../../state/kind.js';
import { Records } from '../../state/records.js';
import { isWebUrl } from '../../platform/url.js';

const selectionSchema = z.object({
  /** Patterns, as in a .gitignore file. */
  exclude: z.array(z.string()),
  /** Whether mail and ZIP archives are read. */
  archives: z.boolean(),
  /** Whether scans and pictures are read. */
  ocr: z.boolean().optional(),
});

/** Which of a source's files are wanted. */
export type Selection = z.infer<typeof selectionSchema>;

export const EVERYTHING: Selection = { exclude: [], archives: true };

export const NOT_REQUESTED =
  'mail and archives are read on request here: use --archives or DOCS_ARCHIVES=true';

export const isMailOrArchive = (path: string): boolean => /\.(?:zip|eml|mbox)$/i.test(path);

const SELECTIONS = defineKind({
  ...RECORD,
  name: "Each source's `--exclude`, `--archives` and `--ocr`.",
  key: 'source-selection',
  schema: selectionSchema,
  retention: 'forever',
  backup: 'optionalRecords',
});

/** What was chosen for each source. One that has no record was first ingested by version 0.1. */
export const selections = ({ db }: Corpus): Records<Selection> => new Records(db, SELECTIONS);

/**
 * What a source has, with the changes that are asked for. A new one takes everything, unless it `replaces` another or
 * a backup has brought its selection. Version 0.1 skipped mail and archives, so a stray backup may lie among the documents that it read.
 */
export function selectionOf(
  corpus: Corpus,
  { name, replaces = [], selection }: { name: string; replaces?: string[]; selection?: Partial<Selection> },
): Selection {
  const existing = corpus.sourceNames();
  const earlier = [name, ...replaces].find((source) => existing.includes(source));
  const own =
    selections(corpus).get(earlier ?? name) ?? (earlier ? { exclude: [], archives: false } : EVERYTHING);
  const ocr = selection?.ocr ?? own.ocr;
  return {
    exclude: selection?.exclude ?? own.exclude,
    archives: selection?.archives ?? own.archives,
    ...(ocr && { ocr }),
  };
}

/**
 * Call inside the `write` that adds the source. A process that saw it without this record would take it for one from
 * version 0.1.
 */
export function rememberSelection(corpus: Corpus, { name, kind }: Source, selection: Selection): void {
  const records = selections(corpus);
  const [before, now] = [records.get(name), selection].map((one) => JSON.stringify(one));
  if ((kind !== 'folder' && kind !== 'site') || before === now) return;
  // A host often reads DOCS_PATH before its backup is imported, and that first sync must not undo the backup's exclusions.
  records.setInWrite(name, selection, before !== undefined || now !== JSON.stringify(EVERYTHING));
}

/** Tests a path in a folder, or a page of the site that starts at `site`, from there and from the host's root. */
export function excluder(patterns: readonly string[], site = ''): (path: string) => boolean {
  if (patterns.length === 0) return () => false;
  const pathOf = (url: string) => unescape(URL.parse(url)?.pathname ?? '');
  const local = patterns.map((pattern) =>
    isWebUrl(pattern) ? pathOf(pattern) : pattern.replace(/^\.\//, '/'),
  );
  const rules = ignore({ allowRelativePaths: true }).add(local.map((pattern) => pattern.normalize('NFC')));
  const start = pathOf(site).replace(/\/[^/]*\.\w+$|\/?$/, '/');
  return (path) => {
    if (!isWebUrl(path)) return rules.ignores(path);
    const page = pathOf(path);
    const steps = [page.slice(1), page.startsWith(start) ? page.slice(start.length) : ''].filter(Boolean);
    return (
      path !== site && steps.some((step) => rules.ignores(step) || rules.ignores(step.replace(/\/?$/, '/')))
    );
  };
}
