import type { Corpus, Source } from '../knowledge/corpus.js';
import { contentHash, type Content } from '../knowledge/passage.js';
import type { Entry } from './sources/source.js';

export interface ScanSettings {
  dataDir: string;
  docsBaseUrl?: string | undefined;
  crawlMaxPages: number;
}

/** A source to scan, or with `documents`, to add those to. */
export interface SourceRequest extends Source {
  documents?: { path: string; content: Content }[];
}

/** Counts of documents. */
export interface Changes {
  added: number;
  changed: number;
  removed: number;
  unchanged: number;
  /** Their earlier versions stay. */
  skipped: { path: string; reason: string }[];
}

export interface Plan extends Changes {
  source: Source;
  /** The source's digest when it was planned. The plan holds for that state only. */
  basedOn: string | undefined;
  put: { path: string; stamp: string; content: Content }[];
  drop: string[];
}

/** What it takes to make the corpus match one source. Throws when the source cannot be read at all. */
export async function planSource(
  corpus: Corpus,
  wanted: SourceRequest,
  settings: ScanSettings,
  onDocument: () => void,
): Promise<Plan> {
  const { documents, ...source } = wanted;
  const basedOn = digestOf(corpus, source.name);
  const stored = new Map(corpus.documents(source.name).map((document) => [document.path, document]));
  const known = new Map([...stored.values()].map(({ path, stamp }) => [path, stamp]));
  const given = documents?.map((document): Entry => ({ kind: 'read', stamp: '', ...document }));
  const plan: Plan = {
    source,
    basedOn,
    put: [],
    drop: [],
    added: 0,
    changed: 0,
    removed: 0,
    unchanged: 0,
    skipped: [],
  };
  const gone = new Set(given ? [] : stored.keys());

  for await (const entry of given ?? (await scan(source, known, settings))) {
    gone.delete(entry.path);
    onDocument();
    if (entry.kind === 'skipped') plan.skipped.push({ path: entry.path, reason: entry.reason });
    if (entry.kind === 'unchanged') plan.unchanged++;
    if (entry.kind !== 'read') continue;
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
  settings: ScanSettings,
): Promise<AsyncIterable<Entry>> {
  if (kind === 'site') {
    return (await import('./sources/site.js')).scanSite(name, { known, maxPages: settings.crawlMaxPages });
  }
  const { scanFolder } = await import('./sources/folder.js');
  return scanFolder(name, {
    known,
    baseUrl: kind === 'manual' ? undefined : settings.docsBaseUrl,
    exclude: [settings.dataDir],
  });
}
