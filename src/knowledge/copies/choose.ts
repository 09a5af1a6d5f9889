import { baseOf } from './language-marks.js';
import type { Copy } from './recognise.js';

/** What decides which copy an asker gets. */
export interface Wishes {
  /** Such as `pt-br`. Empty for the site's main language. */
  language: string;
  /** The versions that are wanted of a site that has these. None means the current one. */
  versionsOf(all: readonly string[]): readonly string[];
}

/**
 * The copies of one page that are shown. That is one, unless a question names several versions, or the page comes in
 * two formats. The version is settled first, because an old page in the asker's language would be a wrong answer.
 */
export function choose<C extends Copy>(group: readonly C[], wishes: Wishes): C[] {
  const all = group[0]!.versioned?.versions ?? [];
  const inVersion = (name: string) => group.filter(({ versioned }) => versioned?.version === name);
  const wanted = wishes
    .versionsOf(all)
    .map(inVersion)
    .filter(({ length }) => length > 0);
  const versions =
    wanted.length > 0 ? wanted : [all.map(inVersion).find(({ length }) => length > 0) ?? group];
  return versions.flatMap((copies) => {
    const ranks = copies.map((copy) => rankOf(copy, wishes.language));
    const best = ranks.reduce((least, rank) => (rank < least ? rank : least));
    return copies.filter((_, at) => ranks[at] === best);
  });
}

/** Sorts as text, the best first. */
function rankOf({ translation }: Copy, wanted: string): string {
  if (!translation) return '';
  const { language, main, untranslated } = translation;
  const merits = [
    !untranslated,
    language === wanted,
    baseOf(language) === baseOf(wanted),
    language === main,
    baseOf(language) === baseOf(main),
    baseOf(language) === 'en',
  ];
  return merits.map((has) => (has ? 0 : 1)).join('') + language;
}
