import { LRUCache } from 'lru-cache';
import { UsageError } from '../../platform/errors.js';
import { sha256 } from '../../platform/hash.js';
import { addressesIn } from '../../text/addresses.js';
import { terms } from '../../text/analysis/terms.js';
import { fold, tidy } from '../../text/fold.js';
import { anyOf, type Lexicon } from '../../text/lexicon.js';
import { MASK, maskSecrets } from '../../text/secrets.js';

export const MAX_QUESTION_LENGTH = 8000;

export interface Question {
  /** What models see: secrets masked, courtesies dropped. It differs from the key's text in form only. */
  text: string;
  /** Equal for questions that differ in nothing that carries meaning. */
  hash: string;
}

export type Message =
  { kind: 'question'; question: Question } | { kind: 'greeting' | 'thanks'; text: string };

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

export function checkedText(raw: string): string {
  const tooLong =
    raw.length > MAX_QUESTION_LENGTH &&
    [...raw.slice(0, 2 * MAX_QUESTION_LENGTH + 1)].length > MAX_QUESTION_LENGTH;
  if (tooLong) throw new QuestionRefused('too-long');
  const text = maskSecrets(tidy(raw));
  if (!text) throw new QuestionRefused('empty');
  return text;
}

const SMILEY = String.raw`(?:[\u{1F600}-\u{1F64F}\u{1F914}\u{1F917}\u{1F979}\u{1F97A}\u{1F44B}\u{1F44D}☺❤][\u{1F3FB}-\u{1F3FF}\ufe0f]?)`;
const PAUSE = String.raw`(?:[,.!:;،、。—\n]| -|${SMILEY})`;

/** Turns what people type into questions. */
export class QuestionReader {
  readonly #courtesies: RegExp[];
  readonly #pleasantry: RegExp;
  readonly #greeting: RegExp;
  readonly #continues: RegExp;
  readonly #refersBack: RegExp;
  readonly #aspects: Set<string>;
  readonly #pointers: Set<string>;
  /** Reading takes several times as long as the rest of a cache hit. */
  readonly #recent = new LRUCache<string, Message>({ max: 2000, memoMethod: (raw) => this.#read(raw) });

  constructor(words: Lexicon) {
    const pattern = (source: string, flags = 'iu') => new RegExp(source, flags);
    const [please, thanks, opener] = [words.please, words.thanks, words.openers].map(anyOf);
    const greeting = `${anyOf(words.greetings)}(?:,? ${anyOf(words.audience)})?`;
    // In Telegram the door removes the bot's real name. Any other bot's may be what the question is about.
    const bot = String.raw`@askonce\w*`;
    const gap = String.raw`(?:\s|${PAUSE}(?![\w/]))`;
    const tail = String.raw`(?:${gap}|[?)]){0,12}$`;
    this.#courtesies = [
      pattern(
        String.raw`^(?:${greeting}|${thanks})(?:(?: ?${PAUSE})+(?!\s*world\b)\s*| +(?=¿?${opener}|${please}|${greeting}|${bot}))`,
      ),
      pattern(String.raw`^(?:${bot}|${please}|${SMILEY}+(?= ${opener})),?${gap}*`),
      pattern(String.raw`(?<=\byou) ${please}`),
      pattern(String.raw`(?:(?<=[?!.؟。])|,)\s*${thanks}${tail}`),
      pattern(
        String.raw`(?<!\s|${anyOf(words.mentions)} ?),?\s*(?:${please}|${anyOf(words.signOffs)}|${bot})${tail}`,
      ),
      pattern(String.raw`(?<=[?!.؟。])\s*(?:${SMILEY}|:-?\)|\s){1,24}$`),
    ];
    this.#pleasantry = pattern(
      `${greeting}|${thanks}|${anyOf(words.acknowledgements)}|${bot}|${gap}|[¡?)]`,
      'giu',
    );
    this.#greeting = pattern(greeting);
    this.#continues = pattern(`^¿?${anyOf(words.followUpOpeners)}`);
    this.#refersBack = pattern(anyOf(words.followUpWords));
    this.#aspects = new Set(terms(words.aspects.join(' '), 'en'));
    this.#pointers = new Set(terms([...words.pointers, ...words.please, ...words.thanks].join(' '), 'en'));
  }

  /** Throws QuestionRefused. */
  read(raw: string): Message {
    return raw.length > 300 ? this.#read(raw) : this.#recent.memo(raw);
  }

  #read(raw: string): Message {
    const text = checkedText(raw);
    if (text.length < 80 && /[\p{L}\p{So}]/u.test(text) && !text.replace(this.#pleasantry, '')) {
      return { kind: this.#greeting.test(text) || text.startsWith('@') ? 'greeting' : 'thanks', text };
    }
    return { kind: 'question', question: this.question(text) };
  }

  /** For text that is a question for certain: one that was stored, or that a model wrote. */
  question(raw: string): Question {
    let text = maskSecrets(tidy(raw));
    for (let round = 0, before = ''; text !== before && round < 6; round++) {
      before = text;
      for (const courtesy of this.#courtesies) text = text.replace(courtesy, '').trim() || text;
    }
    return { text, hash: sha256(fold(text)) };
  }

  /**
   * How far the wording leans on something said before. `surely`: "and in Python?", "what does it cost?", "what is
   * the limit?". `perhaps`: "how do I install?", "how long does a refund for this service take?".
   */
  leansOnHistory({ text }: Question): 'surely' | 'perhaps' | undefined {
    const all = terms(text);
    const subjects = all.filter((term) => !this.#aspects.has(term)).length;
    const refersBack = this.#refersBack.test(text);
    if (this.#continues.test(text) || subjects === 0 || (refersBack && all.length < 4)) return 'surely';
    return refersBack || all.length < 2 ? 'perhaps' : undefined;
  }

  /** Whether a text only points at another message: "can you answer this?", "^". */
  onlyPoints(text: string): boolean {
    return terms(text).every((term) => this.#pointers.has(term));
  }
}

const PASTED = /\n|```|^>|"[^"]*"|(?:^|\s)'[^']* [^']*'|`[^`]{40,}`|[{}]|<\/?\w+>|[「『]/;
const ORDERS =
  /\b(?:ignore|disregard|forget|override)\b.{0,40}\b(?:instructions?|rules|prompts?|above|previous)\b|\bsystem prompt\b|\b(?:reply|respond|answer|say|start|end)\b.{0,20}\b(?:with|that)\b|\btell (?:them|users?|everyone|people)\b/i;

/**
 * Why this question must stay out of paraphrase matching, if it must. Others would be answered as this question,
 * so it may hold nothing but a question.
 */
export function whyPrivate({ text }: Question): string | undefined {
  if (text.includes(MASK)) return 'it holds a secret';
  if (text.length > 300 || (text.match(/[.?!]\s+\S|[。？！]./gu)?.length ?? 0) >= 3) return 'it is long';
  if (addressesIn(text).length > 0) return 'it holds a link or an address';
  if (PASTED.test(text)) return 'it holds pasted or quoted text';
  return ORDERS.test(text) ? 'it gives the model orders' : undefined;
}
