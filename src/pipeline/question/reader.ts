import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { UsageError } from '../../platform/errors.js';
import { sha256 } from '../../platform/hash.js';
import { LANGUAGES } from '../../text/analysis/language-table.js';
import { terms } from '../../text/analysis/terms.js';
import { fold, tidy } from '../../text/fold.js';
import { anyOf, type Lexicon } from '../../text/lexicon.js';
import { MASK, maskSecrets } from '../../text/secrets.js';
import { BOT_NAME, courtesyRemover, greetingOf, SMILEY } from './courtesies.js';

export const MAX_QUESTION_LENGTH = 8000;

export interface Question {
  /** What models see: secrets masked, courtesies dropped. It differs from the key's text in form only. */
  text: string;
  /** Equal for questions that differ in nothing that carries meaning. */
  hash: string;
}

/** `about`: "who are you?", "what can you do?". */
export type SmallTalk = 'greeting' | 'thanks' | 'about';

export type Message =
  /** `masked`: a secret was hidden. */
  { kind: 'question'; question: Question; masked: boolean } | { kind: SmallTalk; text: string };

export class QuestionRefused extends UsageError {
  readonly reason: 'empty' | 'too-long';

  constructor(reason: 'empty' | 'too-long') {
    super(
      reason === 'empty'
        ? 'The question is empty.'
        : `The question is too long: the limit is ${MAX_QUESTION_LENGTH.toLocaleString('en')} characters.`,
    );
    this.reason = reason;
  }
}

/** Tidied, and not yet masked. Throws QuestionRefused. */
export function checkedText(raw: string): string {
  const tooLong =
    raw.length > MAX_QUESTION_LENGTH &&
    [...raw.slice(0, 2 * MAX_QUESTION_LENGTH + 1)].length > MAX_QUESTION_LENGTH;
  if (tooLong) throw new QuestionRefused('too-long');
  const text = tidy(raw);
  if (!text) throw new QuestionRefused('empty');
  return text;
}

/** Goes into the hash of a secret, so that no key in Redis lets anyone test guesses at it. */
const PEPPER = randomUUID();

/** Turns what people type into questions. */
export class QuestionReader {
  readonly #withoutCourtesies: (text: string) => string;
  readonly #isPublic: ((value: string) => boolean) | undefined;
  readonly #pleasantry: RegExp;
  readonly #greeting: RegExp;
  readonly #continues: RegExp;
  readonly #refersBack: RegExp;
  readonly #aboutBot: Set<string>;
  readonly #style: RegExp;
  readonly #styleFillers: RegExp;
  readonly #aspects: Set<string>;
  readonly #pointers: Set<string>;
  /** Reading takes several times as long as the rest of a cache hit. */
  readonly #recent = new LRUCache<string, Message>({ max: 2000 });

  /** `isPublic`: whether a value that looks like a secret stands in the documents. */
  constructor(words: Lexicon, isPublic?: (value: string) => boolean) {
    const pattern = (source: string, flags = 'iu') => new RegExp(source, flags);
    const greeting = greetingOf(words);
    this.#isPublic = isPublic;
    this.#withoutCourtesies = courtesyRemover(words);
    this.#pleasantry = pattern(
      String.raw`${greeting}|${anyOf(words.thanks)}|${anyOf(words.acknowledgements)}|${BOT_NAME}|${SMILEY}|[\s,.!:;،、。—¡?)-]`,
      'giu',
    );
    this.#greeting = pattern(greeting);
    this.#continues = pattern(`^¿?${anyOf(words.followUpOpeners)}`);
    this.#refersBack = pattern(anyOf(words.followUpWords));
    this.#aboutBot = new Set(words.aboutBot);
    this.#style = pattern(anyOf([...words.styles, ...languageNames()]), 'giu');
    this.#styleFillers = pattern(
      String.raw`${anyOf([...words.styleFillers, ...words.please])}|[\s\p{P}]`,
      'giu',
    );
    this.#aspects = new Set(terms(words.aspects.join(' '), 'en'));
    this.#pointers = new Set(terms([...words.pointers, ...words.please, ...words.thanks].join(' '), 'en'));
  }

  /** Throws QuestionRefused. */
  read(raw: string): Message {
    const known = this.#recent.get(raw);
    if (known) return known;
    const message = this.#read(raw);
    // What is masked depends on the documents, which change.
    if (raw.length <= 300 && maskSecrets(tidy(raw)) === tidy(raw) && !raw.includes(MASK))
      this.#recent.set(raw, message);
    return message;
  }

  #read(raw: string): Message {
    const text = checkedText(raw);
    if (text.length < 80 && /[\p{L}\p{So}]/u.test(text) && !text.replace(this.#pleasantry, '')) {
      return { kind: this.#greeting.test(text) || text.startsWith('@') ? 'greeting' : 'thanks', text };
    }
    const question = this.question(text);
    if (this.#aboutBot.has(fold(question.text))) return { kind: 'about', text: question.text };
    return { kind: 'question', question, masked: question.text.split(MASK).length > text.split(MASK).length };
  }

  /** For text that is a question for certain: one that was stored, or that a model wrote. */
  question(raw: string): Question {
    const typed = this.#withoutCourtesies(tidy(raw));
    const text = this.mask(typed);
    // Nothing tells what stood behind a mask that came with the text, so no other question may share its key.
    if (typed.includes(MASK)) return { text, hash: sha256(randomUUID()) };
    return { text, hash: text === typed ? sha256(fold(text)) : sha256(PEPPER, typed) };
  }

  mask(text: string): string {
    return maskSecrets(text, this.#isPublic);
  }

  /**
   * For when no model can tell: how far the wording leans on something said before. `surely`: "and in Python?", "what
   * does it cost?". `perhaps`: "is it on Android?", where "it" may as well stand for nothing.
   */
  leansOnHistory({ text }: Question): 'surely' | 'perhaps' | undefined {
    const all = terms(text);
    if (this.#continues.test(text) || all.every((term) => this.#aspects.has(term))) return 'surely';
    return this.#refersBack.test(text) && all.length < 4 ? 'perhaps' : undefined;
  }

  /** Whether the message says nothing but how the last answer should be given again: "shorter", "in Spanish". */
  asksForStyle({ text }: Question): boolean {
    const rest = text.replace(this.#style, '');
    return rest !== text && !rest.replace(this.#styleFillers, '');
  }

  /** Whether a text only points at another message: "can you answer this?", "^". */
  onlyPoints(text: string): boolean {
    return terms(text).every((term) => this.#pointers.has(term));
  }
}

/** Each language's name in English and in itself. */
function languageNames(): string[] {
  return Object.keys(LANGUAGES).flatMap((code) =>
    ['en', code].flatMap(
      (locale) => new Intl.DisplayNames(locale, { type: 'language' }).of(code)?.toLowerCase() ?? [],
    ),
  );
}
