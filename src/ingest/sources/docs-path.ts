import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { isRemote } from './name.js';

/**
 * The sources that DOCS_PATH names, between commas, semicolons or line breaks. Those may also stand inside one path or
 * URL, so whatever exists whole, or is among the `known` sources, is not split.
 */
export function splitDocsPath(docsPath: string | undefined, known: readonly string[] = []): string[] {
  const isWhole = (text: string) =>
    isRemote(text)
      ? !/\s/.test(text) && known.includes(URL.parse(text)?.href ?? '')
      : text !== '' && (existsSync(text) || known.includes(resolve(text)));
  if (!docsPath || isWhole(docsPath)) return docsPath ? [docsPath] : [];

  // The separators stay, at the odd places.
  const pieces = docsPath.split(/([,;\n])/);
  const joined = (from: number, to: number) =>
    pieces
      .slice(from, to + 1)
      .join('')
      .trim();
  const continuesUrl = (at: number) =>
    pieces[at - 1] !== '\n' &&
    /^(?!\.{1,2}\/|\/)\S/.test(pieces[at] ?? '') &&
    !isRemote(pieces[at]!) &&
    !isWhole(pieces[at]!);
  const locations: string[] = [];
  for (let from = 0; from < pieces.length; from += 2) {
    let to = pieces.findLastIndex((_, at) => at >= from && at % 2 === 0 && isWhole(joined(from, at)));
    if (to < 0) for (to = from; isRemote(joined(from, from)) && continuesUrl(to + 2);) to += 2;
    const location = joined(from, to);
    const words = location.split(/\s+/);
    const isList = !isWhole(location) && words.every((word) => isRemote(word) || isWhole(word));
    locations.push(...(isList ? words : [location]));
    from = to;
  }
  return [...new Set(locations.filter(Boolean))];
}
