import type { Lexicon } from '../../../text/lexicon.js';
import { MASK } from '../../../text/secrets.js';
import { endsExchanged, placesSwapped, rolesReversed } from './direction.js';
import { exclusiveDiffer } from './exclusive.js';
import { addressesDiffer, codeDiffers, literalFinder, numbersDiffer, unitsDiffer } from './literals.js';
import { negationDiffers, particleDiffers, prefixedOpposite, prefixesOpposed } from './polarity.js';
import { countries, hasOwnName, languageDiffers, subjectDiffers } from './subject.js';
import { wordingOf, type Differs, type Wording } from './wording.js';

const eitherWay =
  (test: Differs): Differs =>
  (a, b) =>
    test(a, b) || test(b, a);

/**
 * Differences that make two questions different whatever a model says. Each guard errs towards refusing: that
 * costs one answer's price, and the other error costs a wrong answer.
 */
export class Guards {
  readonly #guards: [name: string, differs: Differs][];
  readonly #literalsIn: (wording: Wording) => string[];

  constructor(words: Lexicon) {
    this.#literalsIn = literalFinder(words);
    this.#guards = [
      ['language', languageDiffers],
      ['number', numbersDiffer(words)],
      ['code or identifier', codeDiffers],
      ['address', addressesDiffer],
      ['unit', unitsDiffer(words)],
      ['name', (a, b) => hasOwnName(a, b) && hasOwnName(b, a)],
      ['name', exclusiveDiffer([...words.alternatives, countries()])],
      ['negation', negationDiffers(words)],
      ['opposite word', exclusiveDiffer(words.opposites)],
      ['opposite word', eitherWay(prefixedOpposite(words))],
      ['opposite word', eitherWay(prefixesOpposed(words))],
      ['opposite word', eitherWay(particleDiffers)],
      ['direction', eitherWay(rolesReversed(words))],
      ['direction', endsExchanged(words)],
      ['direction', placesSwapped(words)],
      ['subject', subjectDiffers(words)],
    ];
  }

  /** Gives a function that tells what another question differs in from this one, if any guard objects. */
  against(question: string): (other: string) => string | undefined {
    let ours: Wording | undefined;
    return (other) => {
      const [a, b] = [(ours ??= wordingOf(question)), wordingOf(other)];
      return this.#guards.find(([, differs]) => differs(a, b))?.[0];
    };
  }

  /**
   * Gives a function that tells whether this question holds every address, number and identifier of another. If not,
   * the reply to the other may be true of one person's case alone. A question with a masked secret is never covered,
   * since its value is unknown.
   */
  covering(question: string): (other: string) => boolean {
    let ours: Set<string> | undefined;
    return (other) =>
      !other.includes(MASK) &&
      this.#literalsIn(wordingOf(other)).every((literal) =>
        (ours ??= new Set(this.#literalsIn(wordingOf(question)))).has(literal),
      );
  }
}
