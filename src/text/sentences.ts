/** Closing quotes, brackets and emphasis marks stay with their sentence, and so does a note mark like [3]. */
const END = /[.!?…؟।]{1,4}["'”’»)*_]{0,4}(?:\[[^\]\n]{1,20}\]){0,3}(?=\s)|[。！？]{1,4}[”’」』）]{0,2}|\n/g;
const ABBREVIATION =
  /(?:^|[\s(.])(?:\p{Lu}|e\.g|i\.e|vs|cf|ca?|approx|Mrs?|Ms|Dr|Prof|St|Mt|Rev|Fig|Vol|No|Sra?|Mme|bzw|z\. ?B|ej|EE|им|ул|см)\.$/u;
const LIST_NUMBER = /^\s*\d{1,3}\.$/;
const NEW_BLOCK = /^[ \t]*(?:\n|$|[-*+•] |\d{1,3}[.)] |[|>#]|```|~~~)/;
/** Hard-wrapped prose fills its lines, so a shorter line was ended on purpose. */
const SHORTEST_WRAPPED_LINE = 45;

/** The sentences of a text, trimmed and otherwise verbatim. A list item or a table row ends one too. */
export function sentences(text: string): string[] {
  const found: string[] = [];
  let start = 0;
  for (const { 0: mark, index } of text.matchAll(END)) {
    const end = index + mark.length;
    const before = text.slice(Math.max(start, end - SHORTEST_WRAPPED_LINE - 1), end);
    const after = text.slice(end, end + 16);
    if (!(mark === '\n' ? endsBlock(before, after) : endsSentence(before, after))) continue;
    found.push(text.slice(start, end));
    start = end;
  }
  found.push(text.slice(start));
  return found.map((sentence) => sentence.trim()).filter(Boolean);
}

function endsSentence(before: string, after: string): boolean {
  return !/^ +\p{Ll}/u.test(after) && !ABBREVIATION.test(before) && !LIST_NUMBER.test(before);
}

function endsBlock(before: string, after: string): boolean {
  if (NEW_BLOCK.test(after)) return true;
  return !/^\s*\p{Ll}/u.test(after) && (before.length <= SHORTEST_WRAPPED_LINE || /\n./.test(before));
}
