import { addTo, groupBy, type FactsOf, type Page } from './page.js';
import { byCurrency, CURRENT, NEXT, versionForm, versionMeant } from './version-names.js';

/** A page's place among its versions. */
export interface Versioned {
  /** The address that they share. */
  address: string;
  version: string;
  /** All of the site's, the current one first. The pages of a site share one list. */
  versions: readonly string[];
}

interface FolderMark {
  name: string;
  site: string;
  /** The folder without the mark. */
  unmarked: string;
  form: 'docusaurus' | 'listed' | 'sure' | 'possible';
}

interface Marked extends FolderMark {
  page: Page;
  address: string;
}

const DOCUSAURUS = /(?<=\/)(?:([^/]+)_)?versioned_docs\/version-([^/]+)\//;
/** Under these, each version's folder tells its own story, and all of them hold. */
const HISTORY =
  /(?:releases?|release[-_]?notes|change[-_]?logs?|blog|news|whats[-_]?new|migrat\w+|upgrad\w+)\/$/i;
/** Pages beside the versions' folders are a version themselves when they match this share of the largest folder. */
const UNMARKED_SHARE = 0.3;

function folderMarks(folder: string, listed: readonly string[]): FolderMark[] {
  const found = DOCUSAURUS.exec(folder);
  if (found) {
    const site = `${folder.slice(0, found.index)}${found[1] ?? 'docs'}/`;
    const unmarked = site + folder.slice(found.index + found[0].length);
    return [{ name: found[2]!, site, unmarked, form: 'docusaurus' }];
  }
  return [...folder.matchAll(/(?<=[^/]\/|^\/)[^/]+(?=\/)/g)].flatMap(({ 0: name, index }) => {
    const site = folder.slice(0, index);
    const form = listed.includes(name) ? 'listed' : HISTORY.test(site) ? undefined : versionForm(name);
    return form ? [{ name, site, unmarked: site + folder.slice(index + name.length + 1), form }] : [];
  });
}

const plainTitle = ({ title }: Page): string => title.toLowerCase().replace(/\bv?\d[\d.x]*|[\s\p{P}]/gu, '');

/** Whether most of these pairs have one title, apart from its numbers. */
function areAlike(pairs: [Page, Page[]][]): boolean {
  const alike = pairs.filter(([page, twins]) =>
    twins.some((twin) => twin.title === page.title || plainTitle(twin) === plainTitle(page)),
  );
  return alike.length > pairs.length / 2;
}

/** Finds the pages of sites that keep several versions. `addresses` has each page's, without its language. */
export function findVersions(addresses: ReadonlyMap<Page, string>, factsOf: FactsOf): Map<Page, Versioned> {
  const folders = new Map<string, FolderMark[]>();
  const sites = new Map<string, Marked[]>();
  const standing = new Map<string, Page[]>();
  for (const [page, address] of addresses) {
    const { versions: listed = [] } = factsOf(page.source);
    if (listed === 'none') continue;
    addTo(standing, address, page);
    const folder = address.slice(0, address.lastIndexOf('/') + 1);
    const key = listed.length > 0 ? `${page.source}\n${folder}` : folder;
    if (!folders.has(key)) folders.set(key, folderMarks(folder, listed));
    for (const { name, site, unmarked, form } of folders.get(key)!) {
      addTo(sites, site, {
        name,
        site,
        unmarked,
        form,
        page,
        address: unmarked + address.slice(folder.length),
      });
    }
  }

  const found = new Map<Page, Versioned>();
  // The outermost first, so that v1/ and v2/ of an API inside one version of the docs stay two pages.
  for (const site of [...sites.keys()].sort()) {
    const marks = sites.get(site)!.filter(({ page }) => !found.has(page));
    for (const [page, versioned] of placeInSite(site, marks, standing, factsOf)) found.set(page, versioned);
  }
  return found;
}

function* placeInSite(
  site: string,
  marks: Marked[],
  standing: ReadonlyMap<string, Page[]>,
  factsOf: FactsOf,
): Generator<[Page, Versioned]> {
  const byAddress = groupBy(marks, ({ address }) => address);
  const editions = [...groupBy(marks, ({ name }) => name).values()].filter((edition) => {
    const { name, form } = edition[0]!;
    if (form === 'docusaurus' || form === 'listed') return true;
    // A crawled page such as /downloads/v2/ is no folder of pages.
    const pairs = edition.flatMap(({ page, address }): [Page, Page[]][] => {
      const others = byAddress.get(address)!.filter((other) => other.name !== name);
      const twins = [...(standing.get(address) ?? []), ...others.map((other) => other.page)];
      return twins.length > 0 && address !== site ? [[page, twins]] : [];
    });
    if (form === 'sure') return pairs.length > 0;
    const isIndex = ([{ path }]: [Page, Page[]]) => /(?:^|\/)(?:_?index|readme)\.\w+$/i.test(path);
    return pairs.length >= edition.length / 2 && !pairs.every(isIndex) && areAlike(pairs);
  });
  if (editions.length === 0) return;
  const kept = editions.flat();
  const isDocusaurus = kept.some(({ form }) => form === 'docusaurus');
  // Folders named dev/ and main/ alone are more often about environments or branches.
  if (kept.every(({ name, form }) => form === 'possible' && !/\d|^(?:latest|stable|next)$/.test(name))) {
    return;
  }

  const marked = new Set(marks.map(({ page }) => page));
  let beside = [...(isDocusaurus ? standing.keys() : new Set(kept.map(({ address }) => address)))]
    .filter((address) => address.startsWith(site))
    .flatMap((address) => (standing.get(address) ?? []).map((page) => ({ page, address })))
    .filter(({ page }) => !marked.has(page));
  const isVersion = () =>
    beside.length >= UNMARKED_SHARE * Math.max(...editions.map(({ length }) => length)) &&
    (kept.some(({ form }) => form === 'listed') ||
      areAlike(beside.map(({ page, address }) => [page, byAddress.get(address)!.map((twin) => twin.page)])));
  if (!isDocusaurus && !isVersion()) beside = [];

  const names = editions.map((edition) => edition[0]!.name);
  const facts = [...new Set(kept.map(({ page }) => page.source))].map(factsOf);
  const wanted = [
    ...facts.map(({ versions }) => versions?.[0]),
    ...(isDocusaurus ? facts.map(({ served }) => served) : []),
  ];
  const all = [...new Set([...names, ...(beside.length > 0 ? [CURRENT] : [])])].sort(byCurrency);
  if (all.length < 2) return;
  const current = wanted.map((name) => name && versionMeant(name, all)).find(Boolean) ?? all[0]!;
  const unmarked = current === CURRENT || !isDocusaurus ? CURRENT : NEXT;
  const others = new Set([...names, ...(beside.length > 0 ? [unmarked] : [])]);
  const versions = [current, ...[...others].filter((name) => name !== current).sort(byCurrency)];
  for (const { page, address, name } of kept) yield [page, { address, version: name, versions }];
  for (const { page, address } of beside) yield [page, { address, version: unmarked, versions }];
}
