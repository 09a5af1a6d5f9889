import type { Corpus } from '../../knowledge/corpus.js';
import { splitDocsPath } from './docs-path.js';
import { nameOf } from './name.js';

/**
 * Whether this machine read the folder, and did not mirror it from a replica. Mirrored documents have no stamps, and a
 * local folder at their path may be an older copy.
 */
export const wasReadHere = (corpus: Corpus, name: string): boolean =>
  corpus.documents(name).some(({ stamp }) => stamp);

/** The locations that DOCS_PATH names, as it writes them. */
export const docsLocations = (corpus: Corpus, docsPath: string | undefined): string[] =>
  splitDocsPath(docsPath, corpus.sourcesTagged());

/** The names of the folders and sites that this install keeps current. */
export function followedSources(corpus: Corpus, docsPath: string | undefined): string[] {
  const known = corpus
    .sources()
    .filter(
      ({ kind, name, documents }) =>
        kind === 'site' || (kind === 'folder' && (documents === 0 || wasReadHere(corpus, name))),
    );
  return [...new Set([...known.map(({ name }) => name), ...docsLocations(corpus, docsPath).map(nameOf)])];
}
