/** No language puts this many marks on one letter. */
const MANY_MARKS = /(\p{M}{30})/u;

/** The text in NFC. That sorts a letter's marks in quadratic time, so a long run of them is taken piece by piece. */
export const composed = (text: string): string =>
  text
    .split(MANY_MARKS)
    .map((piece) => piece.normalize('NFC'))
    .join('');
