import type { Passage } from '../../knowledge/passage.js';
import { mapParts } from '../../text/addresses.js';
import type { Cited, Source } from './answer.js';

const MARKS = / ?\[S\d+(?:[,;] ?S?\d+)*\](?: ?\[S\d+\])*/g;

function sourceOf({ path, title, url, page }: Passage): Source {
  if (page === undefined) return { path, title, ...(url && { url }) };
  return {
    path,
    title: `${title}, page ${page}`,
    ...(url && { url: `${url.replace(/#.*/, '')}#page=${page}` }),
    page,
  };
}

/** One source for each document, or each page of one, in order. */
export function sourcesOf(passages: readonly Passage[]): Source[] {
  return [...new Map(passages.map(sourceOf).map((source) => [JSON.stringify(source), source])).values()];
}

/** Turns the model's [S1] marks into numbers of sources. A text that cites nothing rests on all the evidence. */
export function cite(marked: string, evidence: readonly Passage[]): Cited {
  const cited: Passage[] = [];
  const numberOf = (passage: Passage) => {
    cited.push(passage);
    const own = JSON.stringify(sourceOf(passage));
    return sourcesOf(cited).findIndex((source) => JSON.stringify(source) === own) + 1;
  };
  const renumber = (marks: string, at: number, part: string) => {
    const numbers = new Set(
      (marks.match(/\d+/g) ?? []).flatMap((id) => evidence[Number(id) - 1] ?? []).map(numberOf),
    );
    if (numbers.size > 0) return ` [${[...numbers].join(', ')}]`;
    // Dropping a mark must not join two halves of an address, which the filter has seen apart.
    return /^[.,;:!?]?(\s|$)/.test(part.slice(at + marks.length)) ? '' : ' ';
  };
  const text = mapParts(marked, (part, isCode) => (isCode ? part : part.replace(MARKS, renumber)));
  return { text, sources: sourcesOf(cited.length > 0 ? cited : evidence) };
}
