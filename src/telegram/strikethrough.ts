import type { Entity } from './update.js';

const isWordy = (character = '') => /[\p{L}\p{N}]/u.test(character);

/** Markdown sees no mark between a letter and a sign, nor beside another tilde, so a space goes there. */
const gap = (outside: string | undefined, inside: string | undefined) =>
  outside === '~' || (isWordy(outside) && !isWordy(inside)) ? ' ' : '';

/** The struck parts of a text. Unlike other styles they change its meaning, as in "~~$50~~ $20". */
export class Strikethrough {
  readonly #text: string;
  /** 1 for each character that is struck. */
  readonly #struck: Uint8Array;

  constructor(text: string, entities: readonly Entity[]) {
    this.#text = text;
    this.#struck = new Uint8Array(text.length);
    for (const { type, offset, length } of entities) {
      if (type === 'strikethrough') this.#struck.fill(1, offset, offset + length);
    }
  }

  touches(from: number, to?: number): boolean {
    return this.#struck.subarray(from, to).includes(1);
  }

  /** A part of the text, with Markdown's marks around what is struck on each line. */
  slice(from: number, to = this.#text.length, escape = (words: string) => words): string {
    const [text, struck] = [this.#text.slice(from, to), this.#struck.subarray(from, to)];
    let [marked, done] = ['', 0];
    for (let start, end = 0; (start = struck.indexOf(1, end)) >= 0;) {
      end = struck.includes(0, start) ? struck.indexOf(0, start) : text.length;
      for (const { 0: words, index } of text.slice(start, end).matchAll(/\S(?:.*\S)?/g)) {
        const at = start + index;
        marked += escape(text.slice(done, at)) + gap(text[at - 1], words[0]);
        done = at + words.length;
        marked += `~~${escape(words)}~~${gap(text[done], words.at(-1))}`;
      }
    }
    return marked + escape(text.slice(done));
  }
}
