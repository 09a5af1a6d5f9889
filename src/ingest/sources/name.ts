import { resolve } from 'node:path';
import { UsageError } from '../../platform/errors.js';
import { isWebUrl, withoutCredentials } from '../../platform/url.js';
import { withoutQuerySecrets } from './crawl/url-secrets.js';
import { gitLocation } from './remote/git-location.js';
import { googleLocation } from './remote/google-location.js';

/** Whether a location or a source's name is an address, of a site, a repository or a shared file, and not a path. */
export const isRemote = (location: string): boolean => /^[a-z][\w+]+:\/\/|^git@[\w.-]+:/i.test(location);

/** For a message: a location, which may be malformed, without its password and the secrets in its query. */
export const shownLocation = (location: string): string =>
  isRemote(location) ? withoutCredentials(withoutQuerySecrets(location)) : location;

/**
 * One spelling for each source, with no credentials. A symbolic link is not resolved, since it may later point at a
 * newer folder.
 */
export function nameOf(location: string): string {
  if (!isRemote(location)) return resolve(location);
  const special = gitLocation(location) ?? googleLocation(location);
  if (special) return special.name;
  const url = isWebUrl(location) && URL.parse(location);
  if (!url) {
    throw new UsageError(`${shownLocation(location)} is not a valid URL of a site or a repository.`);
  }
  if (url.username || url.password) {
    throw new UsageError(
      "A site's URL cannot hold a password: it would show in every citation. A repository's can, if it ends in .git.",
    );
  }
  return withoutQuerySecrets(url.href.replace(/#.*/, ''));
}

/** Whether a site's address has a token, a key or a signature, which its name leaves out. */
export const hasQuerySecret = (location: string): boolean =>
  isWebUrl(location) &&
  !gitLocation(location) &&
  !googleLocation(location) &&
  withoutQuerySecrets(location) !== location;
