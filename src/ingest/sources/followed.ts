import type { Corpus } from '../../knowledge/corpus.js';
import { splitDocsPath } from './docs-path.js';
import { nameOf } from './name.js';

/**
 * Whether this machine read the folder, and did not mirror it from a replica. Mirrored documents have no stamps, and a
 * local folder at their path may be an older copy.
 */
export const wasReadHere = (corpus: Corpus, name: string): boolean =>
  corpus.db.get(`SELECT 1 FROM documents WHERE source = ? AND stamp != ''`, name) !== undefined;

const isEmpty = (corpus: Corpus, name: string): boolean =>
  corpus.db.get('SELECT 1 FROM documents WHERE source = ?', name) === undefined;

/** The locations that DOCS_PATH names, as it writes them. */
export const docsLocations = (corpus: Corpus, docsPath: string | undefined): string[] =>
  splitDocsPath(docsPath, corpus.sourceNames());

/** The names of the folders and sites that this install keeps current. */
export function followedSources(corpus: Corpus, locations: readonly string[]): string[] {
  const known = corpus
    .sourceList()
    .filter(
      ({ kind, name }) =>
        kind === 'site' || (kind === 'folder' && (isEmpty(corpus, name) || wasReadHere(corpus, name))),
    );
  return [...new Set([...known.map(({ name }) => name), ...locations.map(nameOf)])];
}
