import { LANGUAGES } from '../../text/analysis/language-table.js';
import { detectLanguage, likelyLanguages } from '../../text/analysis/language.js';
import { baseOf, languageMarks, languageTag, type LanguageMark } from './language-marks.js';
import { addressOf, addTo, groupBy, type FactsOf, type Page } from './page.js';

/** A page's place among its translations. */
export interface Translation {
  /** The address that they share. */
  address: string;
  language: string;
  /** The site's main language. */
  main: string;
  /** It stands among the translations, and still has the original's text. */
  untranslated?: boolean;
}

interface Marked extends Omit<LanguageMark, 'unmarked'> {
  page: Page;
  address: string;
}

/** How many pages of a folder are read to learn its language. */
const SAMPLED = 12;
/** With no unmarked original, the language with most pages is the main one, and English counts this much more. */
const ENGLISH_LEAD = 1.25;

/** The most frequent value. Ties go to the one that comes first. */
function commonest(values: (string | undefined)[]): string | undefined {
  const lists = groupBy(values.filter(Boolean), (value) => value);
  return [...lists].sort((a, b) => b[1].length - a[1].length)[0]?.[0];
}

const spread = <T>(all: T[]): T[] => all.filter((_, at) => at % Math.ceil(all.length / SAMPLED) === 0);

const languagesRead = new WeakMap<Page, string | undefined>();

function writtenIn(page: Page): string | undefined {
  if (!languagesRead.has(page)) {
    const texts = page.sample();
    const detected = commonest(texts.map(detectLanguage));
    const likely = detected ? [detected] : likelyLanguages(texts.join('\n'));
    languagesRead.set(page, likely.length === 1 ? likely[0] : undefined);
  }
  return languagesRead.get(page);
}

/** A text whose language is hard to tell is indexed as English, and may still be a translation. */
const readAlike = (one: Page, other: Page): boolean =>
  one.sample()[0] === other.sample()[0] || writtenIn(one) === writtenIn(other);

/** Whether the texts bear out that these pages are in `language`, and their twins in another. */
function isBorneOut(language: string, pages: Marked[], twinsOf: (marked: Marked) => Page[]): boolean {
  if (Object.hasOwn(LANGUAGES, language)) {
    // A site may have translated few of its pages.
    const likely = pages.filter(({ page }) => page.indexedIn.includes(language));
    return spread(likely.length > 0 ? likely : pages).some(
      (one) => writtenIn(one.page) === language && twinsOf(one).some((twin) => writtenIn(twin) !== language),
    );
  }
  // The detector does not know this language, and takes it for a related one or for none.
  const sample = spread(pages);
  const foreign = sample.filter((one) => {
    const own = writtenIn(one.page);
    const looksForeign = own ? own !== 'en' : /(?![a-z])\p{L}/iu.test(one.page.sample().join());
    return looksForeign && twinsOf(one).some((twin) => (writtenIn(twin) ?? own) !== own);
  });
  return foreign.length > sample.length / 2;
}

/** The pages that `hreflang` links join. Links that join two pages of one language lead to home pages, and are void. */
function linked(pages: Page[]): Marked[] {
  const declaring = pages.filter(({ hreflang }) => hreflang);
  return [...groupBy(declaring, ({ hreflang }) => hreflang!.group).values()].flatMap((group) => {
    const tags = group.map(({ hreflang }) => languageTag(hreflang!.language) ?? hreflang!.language);
    if (group.length < 2 || new Set(tags).size < group.length) return [];
    // The same language's page in every group, so that the groups of a site's versions meet.
    const first = group[tags.indexOf(tags.toSorted()[0]!)]!;
    const [site, address] = [first.source, addressOf(first)];
    return group.map((page, at) => ({
      page,
      address,
      site,
      tag: tags[at]!,
      edition: `${site}\n\n${tags[at]}`,
    }));
  });
}

/** Finds the pages that are translations of each other, and those that stand in a language's folder alone. */
export function findTranslations(all: readonly Page[], factsOf: FactsOf): Map<Page, Translation> {
  const pages = all.filter(({ source }) => factsOf(source).languages !== 'none');
  const marksOf = languageMarks();
  const addresses = pages.map(addressOf);
  const standing = new Map(pages.map((page, at) => [addresses[at]!, page]));
  const byPath = pages.flatMap((page, at) =>
    marksOf(addresses[at]!, page.source).map(({ unmarked, tag, edition, site }): Marked => {
      const address = unmarked.find((place) => standing.has(place)) ?? unmarked[0]!;
      return { page, address, tag, edition, site };
    }),
  );

  const accepted = new Map<Page, Marked>();
  const accept = (marks: Marked[], originalAt: (address: string) => Page | undefined) => {
    const byAddress = groupBy(marks, ({ address }) => address);
    const twinsOf = ({ page, address }: Marked) =>
      [originalAt(address), ...byAddress.get(address)!.map((other) => other.page)].filter(
        (twin): twin is Page => twin !== undefined && twin !== page,
      );
    const hasTwin = ({ address }: Marked) => originalAt(address) ?? byAddress.get(address)!.length > 1;
    for (const edition of groupBy(marks, (mark) => mark.edition).values()) {
      const { tag, page } = edition[0]!;
      const twinned = edition.filter(hasTwin);
      if (twinned.length === 0) continue;
      if (!factsOf(page.source).languages?.includes(tag) && !isBorneOut(baseOf(tag), twinned, twinsOf)) {
        continue;
      }
      for (const mark of edition) if (!accepted.has(mark.page)) accepted.set(mark.page, mark);
    }
    return twinsOf;
  };
  accept(byPath, (address) => standing.get(address));

  // Links join what paths do not: /pricing and /es/precios.
  const byAddress = groupBy(accepted.values(), ({ address }) => address);
  const originals = new Set([...byAddress.keys()].map((address) => standing.get(address)));
  const isJoined = (page: Page) => {
    const address = accepted.get(page)?.address;
    return address ? standing.has(address) || byAddress.get(address)!.length > 1 : originals.has(page);
  };
  const links = [...groupBy(linked(pages), ({ address }) => address).values()]
    .filter((group) => !group.every(({ page }) => isJoined(page)))
    .flat();
  const byFolder = new Map(links.map(({ page }) => [page, accepted.get(page)]));
  for (const { page } of links) accepted.delete(page);
  accept(links, () => undefined);
  for (const [page, mark] of byFolder) if (mark && !accepted.has(page)) accepted.set(page, mark);

  const found = new Map<Page, Translation>();
  for (const marks of groupBy(accepted.values(), ({ site }) => site).values()) {
    const originalAt = (address: string) => {
      const page = standing.get(address);
      return page && !accepted.has(page) ? page : undefined;
    };
    for (const [page, translation] of placeInSite(marks, originalAt, factsOf)) found.set(page, translation);
  }
  return found;
}

/** Settles one site's main language, and which of its marked pages are translated. */
function* placeInSite(
  marks: Marked[],
  originalAt: (address: string) => Page | undefined,
  factsOf: FactsOf,
): Generator<[Page, Translation]> {
  const originals = new Map<string, Page>();
  const byTag = new Map<string, Marked[]>();
  for (const mark of marks) {
    const original = originalAt(mark.address);
    if (original) originals.set(mark.address, original);
    addTo(byTag, mark.tag, mark);
  }
  const sizeOf = (tag: string) => byTag.get(tag)!.length * (baseOf(tag) === 'en' ? ENGLISH_LEAD : 1);
  const largest = [...byTag.keys()].sort((a, b) => sizeOf(b) - sizeOf(a) || (a < b ? -1 : 1))[0]!;
  const corrected = marks.map(({ page }) => factsOf(page.source).languages).find(Array.isArray) as
    string[] | undefined;
  const unmarked =
    commonest(spread([...originals.values()]).map(writtenIn)) ??
    corrected?.find((tag) => !byTag.has(tag)) ??
    'en';
  // A lone index page beside en/ and es/ is not the site's original.
  const hasOriginal =
    originals.size > 0 && (byTag.size === 1 || originals.size >= byTag.get(largest)!.length / 2);
  const main =
    corrected?.[0] ??
    (hasOriginal ? unmarked : (marks.find(({ page }) => page.hreflang?.main)?.tag ?? largest));

  const mainPages = new Map(byTag.get(main)?.map(({ address, page }) => [address, page]));
  for (const [address, page] of originals) yield [page, { address, language: unmarked, main }];
  for (const { page, address, tag } of marks) {
    const [language, original] = [baseOf(tag), originals.get(address) ?? mainPages.get(address)];
    const inDoubt =
      original &&
      original !== page &&
      Object.hasOwn(LANGUAGES, language) &&
      !page.indexedIn.includes(language) &&
      page.indexedIn.join() === original.indexedIn.join();
    if (inDoubt && page.title === original.title && readAlike(page, original)) {
      yield [page, { address, language: tag, main, untranslated: true }];
      continue;
    }
    // With the original's language and a title of its own, it is another page that has the same name.
    const own = inDoubt && !corrected?.includes(tag) ? writtenIn(page) : undefined;
    if (!own || own === language || own !== writtenIn(original!)) {
      yield [page, { address, language: tag, main }];
    }
  }
}
