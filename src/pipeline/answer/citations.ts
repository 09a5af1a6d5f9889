import type { Passage } from '../../knowledge/passage.js';
import type { Cited, Source } from './answer.js';
import { MARK } from './marks.js';

function sourceOf({ path, title, url, page, postedAt }: Passage): Source {
  if (postedAt) return { path, title: `${title} (${postedAt.slice(0, 10)})`, ...(url && { url }) };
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

/** Marks that stand together, which the reader sees as one. */
const MARKS = new RegExp(` ?${MARK.source}(?:[,;，、]? ?${MARK.source})*`, 'g');

/** Turns the marks in a reply into the numbers of its sources. */
export function cite(marked: string, evidence: readonly Passage[]): Cited {
  const cited: Passage[] = [];
  const numberOf = (passage: Passage) => {
    cited.push(passage);
    const own = JSON.stringify(sourceOf(passage));
    return sourcesOf(cited).findIndex((source) => JSON.stringify(source) === own) + 1;
  };
  const text = marked.replace(MARKS, (marks: string, ...rest: unknown[]) => {
    const numbers = new Set(passagesCited(marks, evidence).map(numberOf));
    const opensLine = /^\n?$/.test(marked.charAt((rest.at(-2) as number) - 1));
    return `${opensLine ? '' : ' '}[${[...numbers].join(', ')}]`;
  });
  return { text, sources: sourcesOf(cited) };
}

export const passagesCited = <T>(marked: string, evidence: readonly T[]): T[] =>
  [...marked.matchAll(MARK)].flatMap(([, number]) => evidence[Number(number) - 1] ?? []);
