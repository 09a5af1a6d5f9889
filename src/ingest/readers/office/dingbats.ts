import { checkBox } from '../icons.js';

const [ON, OFF] = [checkBox(true), checkBox(false)];

/** The ticks, crosses and boxes of symbol fonts, by the letter that stores each. */
const FONTS: [name: RegExp, signs: Record<string, string>][] = [
  [/wingdings.?2/i, { P: '✓', O: '✗', R: ON, S: ON, T: ON, Q: ON, '£': OFF, '*': OFF }],
  [/wingdings(?!.?3)/i, { ü: '✓', û: '✗', þ: ON, ý: ON, x: ON, '¨': OFF, o: OFF }],
  [/webdings|marlett/i, { a: '✓', r: '✗' }],
];

/** Text as its font shows it. Symbol fonts store a sign as a letter, or as that letter plus U+F000. */
export function shownIn(font: string | undefined, text: string): string {
  const signs = font ? FONTS.find(([name]) => name.test(font))?.[1] : undefined;
  if (!signs) return text;
  return text.replace(
    /[!-\xff\uf021-\uf0ff]/g,
    (sign) => signs[String.fromCharCode(sign.charCodeAt(0) & 0xff)] ?? sign,
  );
}
