import { statSync } from 'node:fs';
import { z } from 'zod';
import type { Corpus } from '../knowledge/corpus.js';
import { storedValue } from '../knowledge/replication/stored-value.js';
import type { Plan, SourceRequest } from './plan.js';
import { docsLocations, wasReadHere } from './sources/followed.js';
import { nameOf } from './sources/name.js';

/** The sources that DOCS_PATH has named, oldest first. Other installs have their own, so this is not shared. */
const docsPaths = storedValue('docs-paths', z.array(z.string()), []);

/**
 * Handles a DOCS_PATH that has moved. It records the present paths, and marks the request for the newest one as
 * replacing the paths that DOCS_PATH used to name. An old path that the operator ingests by name is kept for good.
 */
export async function withSuccessor(
  corpus: Corpus,
  requested: SourceRequest[],
  docsPath: string | undefined,
  { tolerant, dryRun }: { tolerant?: boolean; dryRun?: boolean },
): Promise<SourceRequest[]> {
  const present = docsLocations(corpus, docsPath).map(nameOf);
  if (present.length === 0) return requested;
  const wanted = tolerant ? [] : requested.map(({ name }) => name);
  const [noted, sources] = [docsPaths.load(corpus.db), corpus.sourceNames()];
  const former = noted.filter(
    (name) => !present.includes(name) && sources.includes(name) && !wanted.includes(name),
  );
  if (!dryRun && JSON.stringify(noted) !== JSON.stringify([...former, ...present])) {
    await corpus.db.write(() => docsPaths.save(corpus.db, [...former, ...present]));
  }
  const successor = present.find((name) => !sources.includes(name)) ?? present[0];
  return requested.map((source) =>
    source.name === successor
      ? { ...source, replaces: [...new Set([...(source.replaces ?? []), ...former])] }
      : source,
  );
}

/**
 * The plan for a source that replaces the `former` ones, with their tags carried over. Undefined while the new source
 * has no documents, since the former ones must then stay.
 */
export function planReplacing(corpus: Corpus, plan: Plan, former: string[]): Plan | undefined {
  if (plan.unchanged === 0 && plan.put.every(({ content }) => content.chunks.length === 0)) return undefined;
  const sources = corpus.sources();
  const leaving = former.flatMap((name) => sources.find((source) => source.name === name) ?? []);
  // Only a new source inherits tags. One that was already in DOCS_PATH beside the removed path keeps its own.
  const isNew = !sources.some(({ name, documents }) => name === plan.source.name && documents > 0);
  const tags = Object.fromEntries(
    [...(isNew ? leaving : []), plan.source].flatMap((source) => Object.entries(source.tags)),
  );
  const removed = leaving.reduce((sum, { documents }) => sum + documents, plan.removed);
  return { ...plan, source: { ...plan.source, tags }, removed };
}

/** The folder sources whose path does not exist here. With `mirroredToo`, also those that another machine read. */
export function goneFolders(corpus: Corpus, mirroredToo: boolean): string[] {
  const exists = (name: string) => {
    try {
      return statSync(name, { throwIfNoEntry: false }) !== undefined;
    } catch {
      return true;
    }
  };
  return corpus
    .sources()
    .filter(({ kind, name, documents }) => kind === 'folder' && documents > 0 && !exists(name))
    .filter(({ name }) => mirroredToo || wasReadHere(corpus, name))
    .map(({ name }) => name);
}
