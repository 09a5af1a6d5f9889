import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Scope } from '../../knowledge/scope.js';
import { UsageError } from '../../platform/errors.js';
import { sha256 } from '../../platform/hash.js';
import { terms } from '../../text/analysis/terms.js';
import { fold, tidy } from '../../text/fold.js';
import { anyOf, wordPattern, type Lexicon } from '../../text/lexicon.js';
import { MASK, maskedParts, maskSecrets, type Range } from '../../text/secrets.js';
import { courtesyRemover } from './courtesies.js';
import { MessageForms, type SmallTalk } from './forms.js';

export const MAX_QUESTION_LENGTH = 8000;

export interface Question {
  /** What models see: secrets masked, courtesies dropped. It differs from the key's text in form only. */
  text: string;
  /** Equal for questions that differ in nothing that carries meaning. */
  hash: string;
}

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

/** Whether a value that looks like a secret stands in the documents that a scope sees, or else in the shared ones. */
type IsPublic = (value: string, scope: Scope | undefined) => boolean;

/** Turns what people type into questions. */
export class QuestionReader {
  readonly forms: MessageForms;
  readonly #withoutCourtesies: (text: string) => string;
  readonly #isPublic: IsPublic | undefined;
  readonly #continues: RegExp;
  readonly #refersBack: RegExp;
  readonly #aspects: Set<string>;
  /** Reading takes several times as long as the rest of a cache hit. */
  readonly #recent = new LRUCache<string, Message>({ max: 2000 });

  constructor(words: Lexicon, isPublic?: IsPublic) {
    this.forms = new MessageForms(words);
    this.#isPublic = isPublic;
    this.#withoutCourtesies = courtesyRemover(words);
    this.#continues = wordPattern(`^¿?${anyOf(words.followUpOpeners)}`);
    this.#refersBack = wordPattern(anyOf(words.followUpWords));
    this.#aspects = new Set(terms(words.aspects.join(' '), 'en'));
  }

  /** Throws QuestionRefused. */
  read(raw: string, scope?: Scope): Message {
    const known = this.#recent.get(raw);
    if (known) return known;
    const message = this.#read(raw, scope);
    // What is masked depends on the documents, which change.
    if (raw.length <= 300 && maskSecrets(tidy(raw)) === tidy(raw) && !raw.includes(MASK)) {
      this.#recent.set(raw, message);
    }
    return message;
  }

  #read(raw: string, scope: Scope | undefined): Message {
    const text = checkedText(raw);
    const question = this.question(text, scope);
    const smallTalk = this.forms.smallTalkIn(text) ?? (this.forms.isAboutBot(question.text) && 'about');
    if (smallTalk) return { kind: smallTalk, text: smallTalk === 'about' ? question.text : text };
    return { kind: 'question', question, masked: question.text.split(MASK).length > text.split(MASK).length };
  }

  /** For text that is a question for certain: one that was stored, or that a model wrote. */
  question(raw: string, scope?: Scope): Question {
    const typed = this.#withoutCourtesies(tidy(raw));
    const text = this.mask(typed, scope);
    // The text arrived already masked, so two such questions may hide different values. Each gets a key of its own.
    if (typed.includes(MASK)) return { text, hash: sha256(randomUUID()) };
    return { text, hash: text === typed ? sha256(fold(text)) : sha256(PEPPER, typed) };
  }

  mask(text: string, scope?: Scope): string {
    return maskSecrets(text, (value) => this.#isPublic?.(value, scope) ?? false);
  }

  /** For a text that is too long to mask whole. */
  maskParts(text: string, parts: readonly Range[]): string[] {
    return maskedParts(text, parts, (value) => this.#isPublic?.(value, undefined) ?? false);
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
}
