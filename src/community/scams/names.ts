import { oneSlipApart } from '../../platform/near-miss.js';
import { UNSPACED } from '../../text/analysis/scripts.js';
import { skeletons } from '../../text/confusables.js';
import type { ScamWords } from './words.js';

export interface Person {
  id: number;
  name: string;
  username?: string | undefined;
}

/** Those whom a group's members trust. */
export interface Staff {
  /** The group's admins and the bot's. */
  admins: readonly Person[];
  /** `usernames` are all that it has. */
  bot: Person & { usernames?: readonly string[] | undefined };
  /** The group itself, as which its admins may write. */
  group: Person;
}

/** `namesake` may be chance. `imitation` is not. */
export type Likeness = 'imitation' | 'namesake';

/** Where words meet without a space: AcmeSupport, support24. */
const SEAM = /(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L})(?=\d)|(?<=\d)(?=\p{L})/gu;
const NO_LETTER = /[^\p{L}\p{N}]+/gu;
/** Shorter usernames are often one letter apart by chance. */
const SHORTEST_FOR_SLIP = 8;
const LONGEST_TITLE = 30;

/** A name's words, for each way to read its letters. */
const readingsOf = (name: string): string[][] =>
  skeletons(name.normalize('NFKC').replace(SEAM, ' ')).map((text) => text.split(NO_LETTER).filter(Boolean));

const squashed = (name: string): string[] =>
  readingsOf(name)
    .map((words) => words.join(''))
    .filter(Boolean);

const looksLike = (one: string, other: string): boolean =>
  squashed(one).some((form) => squashed(other).includes(form));

/** Without what namesakes differ in: capitals, accents, spaces and emoji. */
const spelling = (name: string): string =>
  name
    .normalize('NFD')
    .toLowerCase()
    .replace(/[\p{M}\p{P}\p{S}\s\u200d]/gu, '');

/** Every run of words, joined, so that "Help Desk" and "A d m i n" are found too. */
function runsOf(words: readonly string[]): string[] {
  return words.flatMap((_, first) => {
    const runs: string[] = [];
    for (let [at, run] = [first, '']; at < words.length && run.length < LONGEST_TITLE; at++) {
      runs.push((run += words[at]));
    }
    return runs;
  });
}

function usernamesAlike(one: string | undefined, other: string | undefined): boolean {
  if (!one || !other) return false;
  const [own = '', theirs = ''] = [one, other].map((username) => squashed(username)[0]);
  const numberedApart = /\d/.test(other) && one.replace(/\d/g, '') === other.replace(/\d/g, '');
  return (
    own === theirs || (theirs.length >= SHORTEST_FOR_SLIP && !numberedApart && oneSlipApart(own, theirs))
  );
}

/** Tells whether a name or a username imitates an admin, the bot or the community's support. */
export class Names {
  readonly #titles: Record<'titles' | 'closingTitles' | 'weakTitles' | 'notTitles', string[]>;

  constructor({ titles, closingTitles, weakTitles, notTitles }: ScamWords) {
    this.#titles = {
      titles: titles.flatMap(squashed),
      closingTitles: closingTitles.flatMap(squashed),
      weakTitles: weakTitles.flatMap(squashed),
      notTitles: notTitles.flatMap(squashed),
    };
  }

  /** For someone who is not of the staff. */
  likenessOf({ name, username }: Omit<Person, 'id'>, staff: Staff): Likeness | undefined {
    const { admins, bot, group } = staff;
    const trusted = [...admins, bot, group];
    const shownAsUsername = /@(\w+)/.exec(name)?.[1];
    const sameName = trusted.filter((one) => looksLike(name, one.name));
    if (
      [name, username ?? ''].some((one) => this.#claimsTitle(one, staff)) ||
      trusted.some((one) => [username, shownAsUsername].some((own) => usernamesAlike(own, one.username))) ||
      [bot.username ?? '', `${bot.name} bot`].some((one) => looksLike(name, one)) ||
      sameName.some((one) => spelling(one.name) !== spelling(name))
    ) {
      return 'imitation';
    }
    // Many members share a first name with an admin.
    const isTelling = (one: Person) => !admins.includes(one) || /\p{L}\s+[\p{L}\p{N}]/u.test(one.name);
    return sameName.some(isTelling) ? 'namesake' : undefined;
  }

  #claimsTitle(name: string, { bot, group }: Staff): boolean {
    const { titles, closingTitles, weakTitles, notTitles } = this.#titles;
    const ours = [bot.name, group.name]
      .flatMap((one) => readingsOf(one).flatMap(runsOf))
      .filter(({ length }) => length >= 3);
    return readingsOf(name).some((words) => {
      const [runs, whole] = [new Set(runsOf(words)), words.join('')];
      if (notTitles.some((phrase) => runs.has(phrase))) return false;
      const standsBesideOurs = (title: string) =>
        whole.includes(title) && ours.some((word) => runs.has(word + title) || runs.has(title + word));
      // "Acme Support 24/7" and "Support | Jane" end in a title too.
      const parts = name.split(/[|/()[\]:,•·–—]|\s-\s|\d{2,}/u).flatMap(squashed);
      return (
        titles.some((title) => (UNSPACED.test(title) ? whole.includes(title) : runs.has(title))) ||
        closingTitles.some((title) => [whole, ...parts].some((part) => part.endsWith(title))) ||
        weakTitles.includes(whole) ||
        [...titles, ...weakTitles].some(standsBesideOurs)
      );
    });
  }
}
