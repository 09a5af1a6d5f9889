/** A word of four letters or more. In Chinese, a run of characters. */
const WORD = /(?<![\p{L}\p{N}_])\p{L}{4,}(?![\p{L}\p{N}_])/gu;

/**
 * Mistypes so many different words, or all if there are fewer. A slip adds, drops, replaces or swaps a letter at any
 * place, each as often as the others. A new letter is one of the question's own in the same script.
 */
export function withSlips(question: string, count: number, random: () => number): string {
  const below = (limit: number) => Math.floor(random() * limit);
  const starts = [...question.matchAll(WORD)].map(({ index }) => index);
  const chosen = Array.from({ length: count }).flatMap(() => starts.splice(below(starts.length), 1));
  return question.replace(WORD, (word, start: number) => {
    if (!chosen.includes(start)) return word;
    const isLatin = (text: string) => /\p{sc=Latin}/u.test(text);
    const letters = question
      .toLowerCase()
      .match(/\p{L}/gu)!
      .filter((one) => isLatin(one) === isLatin(word));
    for (;;) {
      const [at, letter] = [below(word.length), letters[below(letters.length)]!];
      const [before, own, after] = [word.slice(0, at), word[at]!, word.slice(at + 1)];
      const slips = [letter + own + after, after, letter + after, after.slice(0, 1) + own + after.slice(1)];
      const slipped = before + slips[below(slips.length)]!;
      if (slipped.toLowerCase() !== word.toLowerCase()) return slipped;
    }
  });
}
