import { count } from '../../accounting/describe.js';
import { Facts } from '../../knowledge/copies/facts.js';
import { groupBy, type Page } from '../../knowledge/copies/page.js';
import { recognise, type Copy } from '../../knowledge/copies/recognise.js';
import { byPlace, SAMPLED_PASSAGES, storedPages } from '../../knowledge/copies/stored-pages.js';
import { versionMeant } from '../../knowledge/copies/version-names.js';
import type { Corpus } from '../../knowledge/corpus.js';
import { detectLanguage } from '../../text/analysis/language.js';
import { nounFor } from '../../text/plural.js';
import type { Plan } from '../plan.js';

/** The languages or the versions of a source. */
interface Editions {
  /** The main language or the current version. It may stand in another source. */
  main: string;
  /** The main one first. */
  found: { name: string; pages: number }[];
}

/** What was recognised in one source. */
export interface CopiesReport {
  source: string;
  languages?: Editions;
  versions?: Editions;
  /** The names in the operator's correction that no page has. */
  unmatched?: string[];
}

/** Reports on the planned sources. In a dry run, the plans stand in for what would be stored. */
export function reportCopies(corpus: Corpus, plans: readonly Plan[], dryRun = false): CopiesReport[] {
  if (plans.length === 0) return [];
  const stored = new Facts(corpus.db);
  const sources = corpus.sourceNames();
  const facts = new Map(sources.map((source) => [source, stored.of(source)]));
  for (const { source, learnt } of plans) facts.set(source.name, learnt.facts);
  const groups = corpus.db.read(() => {
    const pages = storedPages(corpus.db, sources, stored);
    return recognise(dryRun ? asPlanned(pages, plans) : pages, (source) => facts.get(source)!);
  });
  const bySource = groupBy(groups.flat(), ({ page }) => page.source);
  const [tags, names] = [new Set<string>(), new Set<string>()];
  for (const { translation, versioned } of groups.flat()) {
    if (translation) tags.add(translation.language);
    if (versioned) names.add(versioned.version);
  }
  const listed = (correction: readonly string[] | 'none' = []) => (correction === 'none' ? [] : correction);
  return plans.flatMap(({ source: { name: source }, learnt }) => {
    const copies = bySource.get(source) ?? [];
    const languages = editionsOf(copies, ({ translation: one }) => one && [one.language, one.main]);
    const versions = editionsOf(copies, ({ versioned: one }) => one && [one.version, one.versions[0]!]);
    const unmatched = [
      ...listed(learnt.facts.languages).filter((tag) => !tags.has(tag)),
      ...listed(learnt.facts.versions).filter((name) => !versionMeant(name, [...names])),
    ];
    const report = {
      ...(languages && { languages }),
      ...(versions && { versions }),
      ...(unmatched.length > 0 && { unmatched }),
    };
    return Object.keys(report).length > 0 ? { source, ...report } : [];
  });
}

function asPlanned(stored: Page[], plans: readonly Plan[]): Page[] {
  const changed = new Map(plans.map(({ source, learnt }) => [source.name, learnt.hreflang]));
  const planned = plans.flatMap(({ source, put, learnt }) =>
    put
      .filter(({ content }) => content.chunks.length > 0)
      .map(({ path, content: { title, chunks } }): Page => {
        const texts = chunks.slice(0, SAMPLED_PASSAGES).map(({ text }) => text);
        const indexedIn = [texts.map(detectLanguage).find(Boolean) ?? 'en'];
        const hreflang = learnt.hreflang.get(path);
        return { source: source.name, path, title, indexedIn, hreflang, sample: () => texts };
      }),
  );
  return [...stored.filter(({ source, path }) => !changed.get(source)?.has(path)), ...planned].sort(byPlace);
}

function editionsOf(
  copies: Copy[],
  namesOf: (copy: Copy) => [own: string, main: string] | undefined,
): Editions | undefined {
  const named = copies.map(namesOf).filter((names) => names !== undefined);
  const tally = (at: 0 | 1) =>
    [...groupBy(named, (names) => names[at])]
      .map(([name, { length }]) => ({ name, pages: length }))
      .sort((a, b) => b.pages - a.pages || (a.name < b.name ? -1 : 1));
  const main = tally(1)[0]?.name;
  if (main === undefined) return undefined;
  return { main, found: tally(0).sort((a, b) => Number(b.name === main) - Number(a.name === main)) };
}

export function describeCopies({ source, languages, versions, unmatched }: CopiesReport): string[] {
  const list = ({ found }: Editions) =>
    found.map(({ name, pages }) => `${name} (${count(pages)} ${nounFor(pages, 'page')})`).join(', ');
  return [
    languages &&
      `Languages in ${source}: ${list(languages)}. A member gets their own, or else ${languages.main}. --languages corrects this.`,
    versions &&
      `Versions in ${source}: ${list(versions)}. A member gets the one that they name, or else ${versions.main}. --versions corrects this.`,
    unmatched && `Found no copies for ${unmatched.join(', ')} in ${source}.`,
  ].filter((line) => line !== undefined);
}
