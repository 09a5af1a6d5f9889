const ROMAN = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});

/** An item's number in the style whose first item is `a`, `A`, `i` or `I`. Any other style gives digits. */
export function numeral(number: number, style: string | undefined): string {
  if (!style || !/^[ai]$/i.test(style) || !(number >= 1 && number < 4000)) return String(number);
  let text = '';
  if (/a/i.test(style)) {
    text = String.fromCharCode(97 + ((number - 1) % 26)).repeat(Math.ceil(number / 26));
  } else {
    for (const [letters, value] of ROMAN) for (; number >= value; number -= value) text += letters;
  }
  return style === style.toUpperCase() ? text.toUpperCase() : text;
}
