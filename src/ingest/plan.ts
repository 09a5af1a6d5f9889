import { z } from 'zod';
import type { Corpus, Source } from '../knowledge/corpus.js';
import { contentHash, type Content } from '../knowledge/passage.js';
import { state } from '../knowledge/replication/state.js';
import type { LinkStyle } from './readers/links/address.js';
import type { OverLimit } from './sources/folder.js';
import type { Entry } from './sources/source.js';
import { withoutNoindex } from './unpublished.js';

export interface ScanSettings {
  dataDir: string;
  docsBaseUrl?: string | undefined;
  docsLinkStyle?: LinkStyle | undefined;
  crawlMaxPages: number;
}

/** A source to scan, or with `documents`, to add those to. */
export interface SourceRequest extends Source {
  documents?: { path: string; content: Content }[];
  /** Sources that go, and leave it their tags, once it has been read and is not empty. */
  replaces?: string[];
}

/** Counts of documents. */
export interface Changes {
  added: number;
  changed: number;
  removed: number;
  unchanged: number;
  /** Their earlier versions stay, unless they are drafts or the like. */
  skipped: { path: string; reason: string }[];
}

export interface Plan extends Changes {
  source: Source;
  /** The source's digest when it was planned. The plan holds for that state only. */
  basedOn: string | undefined;
  put: { path: string; stamp: string; content: Content }[];
  drop: string[];
  overLimit: OverLimit[];
  /** Every page is marked `noindex`, and all were kept. */
  whollyNoindex?: boolean;
  /** The files that were read without their authors' comments. */
  withComments?: string[];
}

/** The files of a source that passed a limit of memory or time on this machine. */
const overLimitIn = (source: string) =>
  state(
    `over-limit:${source}`,
    z.array(z.object({ path: z.string(), reason: z.string(), stamp: z.string() })),
    [],
  );

/** Inside `write`: spares automatic syncs the cost of failing on the same files again. */
export function rememberOverLimit({ db }: Corpus, { source, overLimit }: Plan): void {
  const files = overLimitIn(source.name);
  if (overLimit.length + files.load(db).length > 0) files.save(db, overLimit);
}

/** What it takes to make the corpus match one source. Throws when the source cannot be read at all. */
export async function planSource(
  corpus: Corpus,
  wanted: SourceRequest,
  { settings, automatic }: { settings: ScanSettings; automatic?: boolean },
  onDocument: () => void,
): Promise<Plan> {
  const { name, kind, tags, documents } = wanted;
  const source = { name, kind, tags };
  const overLimit = automatic ? overLimitIn(name).load(corpus.db) : [];
  const basedOn = digestOf(corpus, source.name);
  const stored = new Map(corpus.documents(source.name).map((document) => [document.path, document]));
  const known = new Map([...stored.values()].map(({ path, stamp }) => [path, stamp]));
  const given = documents?.map((document): Entry => ({ kind: 'read', stamp: '', ...document }));
  const plan: Plan = {
    source,
    basedOn,
    put: [],
    drop: [],
    overLimit: [],
    added: 0,
    changed: 0,
    removed: 0,
    unchanged: 0,
    skipped: [],
  };
  const gone = new Set(given ? [] : stored.keys());

  const entries = given ?? (await scan(source, known, overLimit, settings));
  for await (const entry of withoutNoindex(entries, source, known, () => (plan.whollyNoindex = true))) {
    if (entry.kind !== 'skipped' || !entry.leftOut) gone.delete(entry.path);
    onDocument();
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
    plan.put.push({ ...entry, content });
  }
  return { ...plan, drop: [...gone], removed: gone.size };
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

async function scan(
  { name, kind }: Source,
  known: Map<string, string>,
  overLimit: OverLimit[],
  settings: ScanSettings,
): Promise<AsyncIterable<Entry>> {
  if (kind === 'site') {
    return (await import('./sources/site.js')).scanSite(name, { known, maxPages: settings.crawlMaxPages });
  }
  const { scanFolder } = await import('./sources/folder.js');
  return scanFolder(name, {
    known,
    overLimit,
    baseUrl: kind === 'manual' ? undefined : settings.docsBaseUrl,
    linkStyle: settings.docsLinkStyle,
    exclude: [settings.dataDir],
  });
}
