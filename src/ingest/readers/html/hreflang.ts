import type { Hreflang } from '../../../knowledge/copies/page.js';
import { sha256 } from '../../../platform/hash.js';
import type { DomElement } from './dom.js';

/** What a page's `hreflang` links declare. `addresses` are those that the page itself may be listed under. */
export function hreflangOf(page: DomElement, addresses: (string | undefined)[]): Hreflang | undefined {
  const known = addresses.filter((address) => address !== undefined);
  const plain = (href: string) =>
    (URL.parse(href.trim(), known[0])?.href ?? href).replace(/^https?:|\/?(?:index\.html?)?(?:#.*)?$/g, '');
  const links = new Map(
    page
      .querySelectorAll('link[hreflang][href]')
      .filter((link) => !/xml|json/.test(link.getAttribute('type') ?? ''))
      .map((link) => [
        link.getAttribute('hreflang')!.trim().toLowerCase(),
        plain(link.getAttribute('href')!),
      ]),
  );
  const byDefault = links.get('x-default');
  links.delete('x-default');
  if (links.size === 0) return undefined;

  const listedAs = (address: string) => [...links].find(([, href]) => href === plain(address))?.[0];
  const stated = page.getAttribute('lang')?.toLowerCase();
  const language =
    known.map(listedAs).find(Boolean) ??
    [stated, stated?.split('-')[0]].find((tag) => tag && links.has(tag)) ??
    stated;
  if (!language) return undefined;
  // Some pages list only the others.
  if (!links.has(language) && known[0]) links.set(language, plain(known[0]));
  const group = sha256([...new Set(links.values())].sort()).slice(0, 16);
  return {
    language,
    group,
    ...(byDefault !== undefined && byDefault === links.get(language) && { main: true }),
  };
}
