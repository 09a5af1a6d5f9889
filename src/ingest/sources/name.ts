import { resolve } from 'node:path';
import { UsageError } from '../../platform/errors.js';
import { isWebUrl } from '../../platform/url.js';

/** One spelling for each source. A link is kept as it is, since it may be pointed at a newer folder. */
export function nameOf(location: string): string {
  if (!isWebUrl(location)) return resolve(location);
  if (!URL.canParse(location)) throw new UsageError(`${location} is not a valid URL.`);
  const url = new URL(location);
  if (url.password) {
    throw new UsageError('A source URL cannot hold a password: it would show in every citation.');
  }
  return url.href.replace(/#.*/, '');
}
