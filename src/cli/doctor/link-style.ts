import { existsSync } from 'node:fs';
import { splitDocsPath } from '../../ingest/sources/docs-path.js';
import { generatorOf } from '../../ingest/sources/generator.js';
import type { Settings } from '../../platform/settings.js';

/** What to tell an operator whose folders belong to a site generator while links still name files. */
export function linkStyleAdvice(
  { docsPath, docsBaseUrl, docsLinkStyle }: Pick<Settings, 'docsPath' | 'docsBaseUrl' | 'docsLinkStyle'>,
  ingested: string[] = [],
): { detail: string; remedy: string } | undefined {
  if (docsLinkStyle === 'page') return undefined;
  const generator = [...splitDocsPath(docsPath), ...ingested]
    .filter((folder) => existsSync(folder))
    .map(generatorOf)
    .find(Boolean);
  if (!generator) return undefined;
  const base = docsBaseUrl ? '' : ", and DOCS_BASE_URL to the site's address";
  return {
    detail: `The documents are written for ${generator}.`,
    remedy: `To cite the pages of the published site, set DOCS_LINK_STYLE=page${base}.`,
  };
}
