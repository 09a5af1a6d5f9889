export interface Token {
  kind: 'word' | 'number' | 'string' | 'sign';
  /** A string's is without its quotes. */
  text: string;
  /** The position of the bracket that it stands in, or -1. */
  inside: number;
  /** For an opening bracket, the position of the closing one. */
  closes?: number;
}

const TOKEN = new RegExp(
  [
    String.raw`(\/\/.*|\/\*[^]*?(?:\*\/|$)|(?<!\S)#.*|"""[^]*?(?:"""|$))`,
    String.raw`(?<!\w)[fbr]?("(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n]){0,500}'|\x60[^\x60]*\x60?)`,
    String.raw`([\p{L}_$][\p{L}\p{N}_$]*)`,
    String.raw`(\d[\d_]*(?:\.\d+)?)`,
    String.raw`\.\.\.|=>|->|::|:=|\?\.|[=!<>+-]=+|[^ \t\r]`,
  ].join('|'),
  'gu',
);

/** Reads the code of most languages well enough to tell what part a name plays. Comments are left out. */
export function tokensOf(code: string): Token[] {
  const tokens: Token[] = [];
  const open: number[] = [];
  for (const [text, comment, quoted, word, number] of code.matchAll(TOKEN)) {
    const inside = open.at(-1) ?? -1;
    // A line that goes on inside round brackets is one line.
    if (comment || (text === '\n' && tokens[inside]?.text === '(')) continue;
    if (quoted) tokens.push({ kind: 'string', text: quoted.slice(1, -1), inside });
    else tokens.push({ kind: word ? 'word' : number ? 'number' : 'sign', text, inside });
    if (/^[([{]$/.test(text)) open.push(tokens.length - 1);
    else if (/^[)\]}]$/.test(text) && inside >= 0) tokens[open.pop()!]!.closes = tokens.length - 1;
  }
  return tokens;
}
