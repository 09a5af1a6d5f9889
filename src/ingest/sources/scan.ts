import { isWebUrl } from '../../platform/url.js';
import { openPublicFetch } from './crawl/public-network.js';
import type { FolderOptions } from './folder.js';
import { isRemote } from './name.js';
import { gitLocation } from './remote/git-location.js';
import { googleLocation } from './remote/google-location.js';
import type { SiteOptions } from './site.js';
import type { Entry } from './source.js';

/** Scans a source of any kind, with the code for that kind loaded on use. A repository's URL may hold credentials. */
export async function* scanSource(
  location: string,
  { maxPages, ...options }: FolderOptions & SiteOptions,
): AsyncIterable<Entry> {
  const [repository, shared] = [gitLocation(location), googleLocation(location)];
  if (!repository && !shared) {
    if (isRemote(location)) yield* (await import('./site.js')).scanSite(location, { ...options, maxPages });
    else yield* (await import('./folder.js')).scanFolder(location, options);
    return;
  }
  // The git program cannot be kept to public addresses.
  if (options.publicOnly && repository && !isWebUrl(repository.remote)) {
    throw new Error(`${repository.name} is not an http or https address`);
  }
  const guarded = options.publicOnly ? await openPublicFetch() : undefined;
  const fetch = guarded?.fetch.bind(guarded);
  // The options that are cleared here apply only to folders on this machine.
  const remote = { ...options, baseUrl: undefined, linkStyle: undefined, exclude: [], overLimit: [], fetch };
  try {
    if (repository) yield* (await import('./remote/git.js')).scanRepository(repository, remote);
    else if (shared) yield* (await import('./remote/google.js')).scanGoogleFile(shared, remote);
  } finally {
    await guarded?.close();
  }
}
