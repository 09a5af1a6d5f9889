import { skeleton, skeletons } from '../../text/confusables.js';
import { anyOf, wordPattern } from '../../text/lexicon.js';
import type { ScamWords } from './words.js';

/** `official` is an admin's, or stands in the documents. `imitation` only looks so. */
export type Account = 'official' | 'imitation' | 'unknown';

/** `report-back`: "DM me when it works". `claim`: "DM me, I am support". */
export type Invitation = 'report-back' | 'plain' | 'claim';

/** A link to a message, such as t.me/acme/12, leads to no private chat, and @acme/menu is a package. */
const ACCOUNT = /(?:(?<![\w/.@])@|(?:https?:\/\/)?\b(?:t|telegram|wa)\.me\/)(\+?\w{4,32})(?!\w|\/\w)/gi;
/** Each account is read as one of these words. */
const STANDS_FOR: Record<Account, string> = { official: 'qqgood', imitation: 'qqfake', unknown: 'qqother' };
/** Each may cost a search of the documents. */
const MOST_ACCOUNTS = 5;
const CLAUSE_END = /[.,;!?\n،؟。、]/;

const plain = (text: string) => text.replace(/[‘’ʼ]/g, "'").replace(/[^\S\n]+/g, ' ');
const phrasesOf = (phrases: readonly string[]) => anyOf(phrases.map(skeleton));

/** Tells whether a reply invites its reader into a private chat. The words are in config/scams.yaml. */
export class Invitations {
  readonly #patterns;

  constructor(words: ScamWords) {
    const { official, imitation, unknown } = STANDS_FOR;
    const [places, fillers] = [phrasesOf(words.privatePlaces), phrasesOf(words.fillers)];
    const soon = String.raw`:?(?: \S{1,20}){0,5}? ?`;
    this.#patterns = {
      direct: wordPattern(
        `${phrasesOf(words.invitations)}|${phrasesOf(words.referrals)}${soon}${unknown}|^(?:${fillers} ){0,2}${places}(?: ${fillers}){0,2}[^\\p{L}\\p{N}]{0,20}$`,
        'g',
      ),
      toPlace: wordPattern(`${phrasesOf(words.contactVerbs)}${soon}${places}`, 'g'),
      recommends: wordPattern(phrasesOf(words.recommendations), 'g'),
      falseAccount: wordPattern(imitation, 'g'),
      toOfficial: wordPattern(`${phrasesOf(words.officials)}|${official}`),
      negated: wordPattern(
        `${phrasesOf(words.negations)}(?: ${fillers}){0,2}(?: ${phrasesOf([...words.invitations, ...words.contactVerbs])})? ?$`,
      ),
      cautions: wordPattern(phrasesOf(words.cautions)),
      asides: wordPattern(phrasesOf(words.asides), 'g'),
      reportBack: wordPattern(phrasesOf(words.reportBack)),
      claims: wordPattern(phrasesOf(words.claims)),
    };
  }

  in(text: string, accountOf: (username: string) => Account): Invitation | undefined {
    let looked = 0;
    const marked = plain(text).replace(
      ACCOUNT,
      (_, username: string) => ` ${STANDS_FOR[looked++ < MOST_ACCOUNTS ? accountOf(username) : 'unknown']} `,
    );
    return skeletons(marked)
      .map((reading) => this.#in(reading))
      .find(Boolean);
  }

  #in(text: string): Invitation | undefined {
    const { direct, toPlace, recommends, falseAccount, toOfficial } = this.#patterns;
    const { negated, cautions, asides, reportBack, claims } = this.#patterns;
    const clauses = text
      .split(CLAUSE_END)
      .map((clause) => plain(clause.replace(asides, ' ')).trim())
      .filter((clause) => !cautions.test(clause));
    const holds = (clause: string, pattern: RegExp) =>
      [...clause.matchAll(pattern)].some(
        ({ index }) => !negated.test(clause.slice(Math.max(0, index - 40), index)),
      );
    const namesOther = text.includes(STANDS_FOR.unknown) || text.includes(STANDS_FOR.imitation);
    const inviting = clauses.filter(
      (clause) =>
        holds(clause, direct) ||
        holds(clause, falseAccount) ||
        (namesOther && holds(clause, recommends)) ||
        (holds(clause, toPlace) && !toOfficial.test(clause)),
    );
    if (inviting.length === 0) return undefined;
    if (claims.test(text)) return 'claim';
    return !namesOther && reportBack.test(text) ? 'report-back' : 'plain';
  }
}
