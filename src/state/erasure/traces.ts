import { sha256 } from '../../platform/hash.js';
import { isWebUrl } from '../../platform/url.js';
import { fold } from '../../text/fold.js';

/** Gives a text as it is stored once it has been asked: without courtesies, and with its secrets masked. */
export type AsAsked = (text: string) => string;

/** Hashes of what is to be erased. A value that was written after `until` is a new asking, and stays. */
export interface Wanted {
  marks: readonly string[];
  until: number;
}

/** Kinds keep only the start of a long text, and none keeps less than this. */
const LEAST_KEPT = 500;
const COMPARED = 300;
const READ = 2 * LEAST_KEPT;

const PAGE_FIELD = /^(?:path|url|pages)$/;
const WORDS_FIELD = /^(?:|question|text|said|matched|from)$/;
/** A page may have a question for its title, and that is not a member's. */
const NAME_FIELD = /(?:title|name|spaces?)$/i;
/** An id or a value such as `admin`, unless its field says that someone wrote it. */
const TOKEN = /^[\w.:/-]*$/;

const mark = (sort: 'question' | 'answer' | 'page' | 'hash', text: string) =>
  `${sort[0]}${sha256(sort, text).slice(0, 16)}`;

export const onOneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();
const startOf = (text: string) => fold(onOneLine(text.slice(0, READ)).slice(0, COMPARED).toLowerCase());

/** A cut text with much white space has less to compare than the whole, so both are marked. */
const marksOf = (sort: 'question' | 'answer', text: string) =>
  [text, text.slice(0, LEAST_KEPT)].map((kept) => mark(sort, startOf(kept)));

export const questionMarks = (asked: string): string[] => marksOf('question', asked);
export const answerMarks = (answer: string): string[] => marksOf('answer', answer);
/** For entries that know their question only by its `hash`. */
export const hashMark = (hash: string): string => mark('hash', hash);

/** An anchor or a closing slash makes no other page. After `#/` stands a page's own address, as on Docsify sites. */
export const pageMark = (page: string): string =>
  mark('page', isWebUrl(page) ? page.replace(/#(?![/!])[^]*/, '').replace(/\/$/, '') : page.normalize('NFC'));

export const namesPages = (marks: readonly string[]): boolean => marks.some((one) => one.startsWith('p'));

/**
 * Recognises what a page or a question has left in a stored value. It reads every string of the value and needs no
 * declaration, so a new kind is covered as soon as it stores a question, an answer or a page's `path`.
 */
export class Traces {
  readonly #until = new Map<string, number>();
  readonly #latest: number;
  readonly #asAsked: AsAsked;
  readonly #sorts = new Set<string | undefined>();

  constructor(wanted: readonly Wanted[], asAsked: AsAsked) {
    this.#asAsked = asAsked;
    this.#latest = wanted.reduce((latest, { until }) => Math.max(latest, until), -Infinity);
    for (const { marks, until } of wanted) {
      for (const one of marks) {
        this.#until.set(one, Math.max(until, this.#until.get(one) ?? 0));
        this.#sorts.add(one[0]);
      }
    }
  }

  /** `at` is when the value was written. */
  areIn(value: unknown, at: number, field = ''): boolean {
    if (at > this.#latest) return false;
    if (typeof value === 'string') {
      return this.#marksOf(value, field).some((one) => at <= (this.#until.get(one) ?? -Infinity));
    }
    if (Array.isArray(value)) return value.some((item) => this.areIn(item, at, field));
    return isObject(value) && Object.entries(value).some(([name, part]) => this.areIn(part, at, name));
  }

  /** The value without the items of its lists that hold a trace, such as turns. Undefined if a trace lies elsewhere. */
  without(value: unknown, at: number): unknown {
    if (!isObject(value) || Array.isArray(value)) return undefined;
    const isKept = (item: unknown) => !(isObject(item) && this.areIn(item, at));
    const rest = Object.fromEntries(
      Object.entries(value).map(([name, part]) => [name, Array.isArray(part) ? part.filter(isKept) : part]),
    );
    return this.areIn(rest, at) ? undefined : rest;
  }

  #marksOf(text: string, field: string): string[] {
    if (PAGE_FIELD.test(field)) return [pageMark(text)];
    if (field === 'hash') return [hashMark(text)];
    if (NAME_FIELD.test(field) || (!WORDS_FIELD.test(field) && TOKEN.test(text))) return [];
    return [
      ...(this.#sorts.has('a') ? [mark('answer', startOf(text))] : []),
      ...(this.#sorts.has('q') ? [mark('question', startOf(this.#asAsked(text.slice(0, READ))))] : []),
    ];
  }
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;
