import { z } from 'zod';
import { Facts, type Corrections, type Learnt } from '../knowledge/copies/facts.js';
import type { Corpus, Source } from '../knowledge/corpus.js';
import { contentHash, type Content } from '../knowledge/passage.js';
import { storedValue } from '../knowledge/replication/stored-value.js';
import type { Ocr } from './ocr/ocr.js';
import type { LinkStyle } from './readers/links/address.js';
import type { OverLimit } from './sources/folder.js';
import { insideAnyOf } from '../knowledge/spaces/nesting.js';
import { sourceOptions, type SourceOptions } from './sources/options.js';
import { scanSource } from './sources/scan.js';
import { excluder, selectionOf, type Selection } from './sources/selection.js';
import type { Entry } from './sources/source.js';
import { withoutNoindex } from './unpublished.js';

export interface ScanSettings {
  dataDir: string;
  docsBaseUrl?: string | undefined;
  docsLinkStyle?: LinkStyle | undefined;
  docsExclude?: string[] | undefined;
  docsArchives?: boolean | undefined;
  crawlMaxPages: number;
  /** The sources that are in some space. */
  placed?: string[];
  /** Whose replies in a Telegram export are answers. */
  admins?: number[];
}

/** A source to scan, or with `documents`, to add those to. */
export interface SourceRequest extends Source {
  /** Where it is read from, if that is more than its name: a URL with credentials. It is never stored. */
  location?: string | undefined;
  /** Overrides for the selection that is stored for the source. */
  selection?: Partial<Selection>;
  /** The archive that `documents` came in. Its other stored documents are removed, except those under `kept`. */
  archive?: { path: string; kept: string[] } | undefined;
  documents?: { path: string; content: Content; stamp?: string }[];
  /** Sources that this one replaces. They are removed, and their tags carried over, once it has documents. */
  replaces?: string[];
  /** Nobody asked for it by name, so it is not brought back if it has been removed meanwhile. */
  unlessRemoved?: boolean;
  /** Overrides the source's stored options for this scan only. */
  options?: SourceOptions;
  /** Changes to what is stored of its languages and versions. */
  corrections?: Corrections;
}

/** Counts of documents. */
export interface Changes {
  added: number;
  changed: number;
  removed: number;
  unchanged: number;
  /**
   * Files that were not read. Their earlier versions stay indexed, unless they are left out on purpose, as drafts are.
   */
  skipped: { path: string; reason: string }[];
}

export interface Plan extends Changes {
  source: Source;
  /** The source's digest when it was planned. The plan holds for that state only. */
  basedOn: string | undefined;
  put: { path: string; stamp: string; content: Content }[];
  drop: string[];
  overLimit: OverLimit[];
  /** The selection to store for the source when the plan is applied. */
  selection: Selection;
  /** The part of `drop` that is excluded or barred. These removals are intended, so they are never held back. */
  excluded: string[];
  learnt: Learnt;
  /** Every page is marked `noindex`, and all were kept. */
  whollyNoindex?: boolean;
  /** The files that were read without their authors' comments. */
  withComments?: string[];
}

/** The files of a source that passed a limit of memory or time on this machine. */
const overLimitIn = (source: string) =>
  storedValue(
    `over-limit:${source}`,
    z.array(z.object({ path: z.string(), reason: z.string(), stamp: z.string() })),
    [],
  );

/** Stores the files that passed a limit, so that automatic syncs do not try them again. Call inside `write`. */
export function rememberOverLimit({ db }: Corpus, { source, overLimit }: Plan): void {
  const files = overLimitIn(source.name);
  if (overLimit.length + files.load(db).length > 0) files.save(db, overLimit);
}

/** What it takes to make the corpus match one source. Throws when the source cannot be read at all. */
export async function planSource(
  corpus: Corpus,
  wanted: SourceRequest,
  { settings, automatic, ocr }: { settings: ScanSettings; automatic?: boolean; ocr?: Ocr },
  onDocument: () => void,
): Promise<Plan> {
  const { name, kind, tags, documents } = wanted;
  const source = { name, kind, tags };
  const overLimit = automatic ? overLimitIn(name).load(corpus.db) : [];
  const basedOn = digestOf(corpus, source.name);
  const stored = new Map(corpus.documents(source.name).map((document) => [document.path, document]));
  const known = new Map([...stored.values()].map(({ path, stamp }) => [path, stamp]));
  const given = documents?.map((document): Entry => ({ kind: 'read', stamp: '', ...document }));
  const own = selectionOf(corpus, wanted);
  const selection: Selection = {
    exclude: given || kind === 'manual' ? [] : [...(settings.docsExclude ?? []), ...own.exclude],
    archives: wanted.selection?.archives ?? settings.docsArchives ?? own.archives,
    ...(own.ocr && { ocr: true }),
  };
  const [matchesPattern, isKeptApart] = [
    excluder(selection.exclude, name),
    insideAnyOf(name, settings.placed ?? []),
  ];
  const isExcluded = (path: string) => matchesPattern(path) || isKeptApart(path);
  const learnt: Learnt = {
    facts: { ...factsOf(corpus, wanted), ...wanted.corrections },
    hreflang: new Map(),
  };
  const plan: Plan = {
    source,
    basedOn,
    put: [],
    drop: [],
    overLimit: [],
    selection: own,
    learnt,
    excluded: [],
    added: 0,
    changed: 0,
    removed: 0,
    unchanged: 0,
    skipped: [],
  };
  const { archive } = wanted;
  const isReplaced = (path: string) =>
    !given ||
    (archive &&
      path.startsWith(`${archive.path}/`) &&
      !archive.kept.some((kept) => `${path}/`.startsWith(`${kept}/`)));
  const gone = new Set([...stored.keys()].filter(isReplaced));

  const { chats, publicOnly, needsSecret, baseUrl } = {
    ...sourceOptions(corpus).get(name),
    ...wanted.options,
  };
  if (needsSecret && !wanted.location) {
    throw new Error(
      `Cannot read ${name}: its token is not stored. Put the whole address in DOCS_PATH to keep it current.`,
    );
  }
  const entries =
    given ??
    scanSource(wanted.location ?? name, {
      known,
      selection,
      overLimit,
      ocr: own.ocr ? ocr : undefined,
      maxPages: settings.crawlMaxPages,
      publicOnly,
      exports: { admins: settings.admins ?? [], chats },
      baseUrl: kind === 'manual' ? undefined : baseUrl || settings.docsBaseUrl,
      linkStyle: settings.docsLinkStyle,
      exclude: [settings.dataDir],
      onServedVersion: (version) => (learnt.facts.served = version),
    });
  const found: Entry[] = [];
  for await (const entry of withoutNoindex(entries, source, known, () => (plan.whollyNoindex = true))) {
    // A redirect can lead to an excluded page, and a scan that was cut short keeps what it did not reach.
    if (isExcluded(entry.path)) continue;
    found.push(entry);
    onDocument();
  }
  const barred = found.filter((entry) => entry.kind === 'skipped' && entry.barred);
  const isBarred = (path: string) => barred.some((one) => `${path}/`.startsWith(`${one.path}/`));
  plan.excluded = [...stored.keys()].filter((path) => isExcluded(path) || isBarred(path));
  // A crawl may read a page before it learns that the page is barred.
  for (const entry of found.filter((one) => barred.includes(one) || !isBarred(one.path))) {
    if (entry.kind !== 'skipped' || !entry.leftOut) gone.delete(entry.path);
    if (entry.kind === 'skipped') {
      const { path, reason, stamp } = entry;
      plan.skipped.push({ path, reason });
      if (stamp) plan.overLimit.push({ path, reason, stamp });
    }
    if (entry.kind === 'unchanged') plan.unchanged++;
    if (entry.kind !== 'read') continue;
    if (entry.hadComments) (plan.withComments ??= []).push(entry.path);
    const [before, content] = [stored.get(entry.path), storable(entry.content)];
    plan[!before ? 'added' : before.hash === contentHash(entry.path, content) ? 'unchanged' : 'changed']++;
    learnt.hreflang.set(entry.path, entry.hreflang);
    plan.put.push({ ...entry, content });
  }
  for (const path of gone) learnt.hreflang.set(path, undefined);
  return { ...plan, drop: [...gone], removed: gone.size };
}

/** A source that has moved keeps what was known of it. */
function factsOf(corpus: Corpus, { name, replaces = [] }: SourceRequest): Learnt['facts'] {
  return new Facts(corpus.db).of([name, ...replaces].find((source) => digestOf(corpus, source)) ?? name);
}

export const digestOf = (corpus: Corpus, source: string): string | undefined =>
  corpus.db.get<{ digest: string }>('SELECT digest FROM sources WHERE name = ?', source)?.digest;

/** SQLite would give back other text for a NUL or half a surrogate pair, and its hashes would no longer hold. */
function storable({ title, url, chunks }: Content): Content {
  const whole = (text: string) => text.replaceAll('\0', '').toWellFormed();
  return {
    title: whole(title),
    url,
    chunks: chunks.map((chunk) => ({ ...chunk, heading: whole(chunk.heading), text: whole(chunk.text) })),
  };
}
