import type { Corpus } from '../../knowledge/corpus.js';
import { spaceOfUploads, UPLOADS } from '../../knowledge/spaces/names.js';

/** A file that an admin sent. Each space keeps its own, so several may have one name. */
export interface StoredUpload {
  source: string;
  /** Undefined for one that is shared. */
  space: string | undefined;
  path: string;
  /** With its source, which tells it from its namesakes. */
  fullName: string;
}

/** The documents at a path. An uploaded archive's files have paths under its name. */
export const documentsAt = (corpus: Corpus, source: string, path: string): string[] =>
  corpus.documents(source).flatMap((one) => (`${one.path}/`.startsWith(`${path}/`) ? one.path : []));

/** Takes a file's name, or its full name. */
export function findUploads(corpus: Corpus, name: string): StoredUpload[] {
  return corpus.sourceNames().flatMap((source) => {
    const space = spaceOfUploads(source);
    const path = name.startsWith(`${source}/`) ? name.slice(source.length + 1) : name;
    const isThere = (space || source === UPLOADS) && documentsAt(corpus, source, path).length > 0;
    return isThere ? { source, space, path, fullName: `${source}/${path}` } : [];
  });
}
