import type { FolderOptions } from './folder.js';
import { isRemote } from './name.js';
import type { Connection } from './remote/download.js';
import { gitLocation } from './remote/git-location.js';
import { googleLocation } from './remote/google-location.js';
import type { SiteOptions } from './site.js';
import type { Entry } from './source.js';

/** Scans a source of any kind, with the code for that kind loaded on use. A repository's URL may hold credentials. */
export async function* scanSource(
  location: string,
  { maxPages, fetch, ...options }: FolderOptions & SiteOptions & Connection,
): AsyncIterable<Entry> {
  // Only the crawler keeps to public addresses.
  const [repository, shared] = options.publicOnly ? [] : [gitLocation(location), googleLocation(location)];
  // These describe a folder on this machine.
  const remote = { ...options, baseUrl: undefined, linkStyle: undefined, exclude: [], overLimit: [], fetch };
  if (repository) yield* (await import('./remote/git.js')).scanRepository(repository, remote);
  else if (shared) yield* (await import('./remote/google.js')).scanGoogleFile(shared, remote);
  else if (isRemote(location))
    yield* (await import('./site.js')).scanSite(location, { ...options, maxPages });
  else yield* (await import('./folder.js')).scanFolder(location, options);
}
