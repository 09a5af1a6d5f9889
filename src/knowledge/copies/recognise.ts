import { addressOf, groupBy, type FactsOf, type Page } from './page.js';
import { findTranslations, type Translation } from './translations.js';
import { findVersions, type Versioned } from './versions.js';

/** A page of a site that has translations or versions. */
export interface Copy<P extends Page = Page> {
  page: P;
  translation: Translation | undefined;
  versioned: Versioned | undefined;
}

/**
 * Groups the copies of each page. A page that one language or version alone has is a group of one, and pages of other
 * sites are in none. The result depends on the order of `pages`, so give them by source and path.
 */
export function recognise<P extends Page>(pages: readonly P[], factsOf: FactsOf): Copy<P>[][] {
  const translations = findTranslations(pages, factsOf);
  const addresses = new Map(pages.map((page) => [page, translations.get(page)?.address ?? addressOf(page)]));
  const versions = findVersions(addresses, factsOf);
  const copies = pages
    .filter((page) => translations.has(page) || versions.has(page))
    .map((page) => ({ page, translation: translations.get(page), versioned: versions.get(page) }));
  return [...groupBy(copies, ({ translation, versioned }) => (versioned ?? translation)!.address).values()];
}
