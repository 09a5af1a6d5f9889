// The contents of character classes, for regular expressions with the `u` or `v` flag.

/** The scripts that put no space between words. */
export const WITHOUT_SPACES = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;

/** Those and Korean, which has spaces but puts none before an ending. A word's end cannot be seen in them. */
export const UNSPACED_LETTERS = String.raw`${WITHOUT_SPACES}\p{sc=Hangul}`;

export const UNSPACED = new RegExp(`[${UNSPACED_LETTERS}]`, 'u');
