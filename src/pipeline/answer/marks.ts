import { mapParts } from '../../text/addresses.js';
import { withWordedMarks } from './worded-marks.js';

/** A citation as the cache holds it: [^S2]. The caret tells it from a document's own text, such as "press [S2]". */
export const MARK = /\[\^S(\d+)\]/g;
export const withoutMarks = (text: string): string => text.replace(new RegExp(` ?${MARK.source}`, 'g'), '');
export const isCited = (text: string): boolean => withoutMarks(text) !== text;

const LABEL = String.raw`(?:d:)?(?:[sс]|(?:passages?|sources?|src|doc|ref)\.?(?: ?s)?|\^s?)\p{Zs}?`;
const BETWEEN = String.raw` ?(?:[,;，、،&]|(?:, )?(?:and|y|и|und|et|和)|[-–—]) ?`;
const LIST = String.raw` ?(?:${LABEL})?\d{1,2}(?:${BETWEEN}(?:${LABEL})?\d{1,2}){0,20}(?:†[^\]】\n]{0,30})? ?`;
const SPELLINGS = new RegExp(
  String.raw` ?(?:\\?\[{1,2}(?<square>${LIST})\\?\]{1,2}(?:\(#?[\w-]{0,12}\)|(?!\())|[【〔](?<wide>${LIST})[】〕]|[(（](?<round>(?= ?${LABEL})${LIST})[)）])`,
  'giu',
);
const MARK_AS_CODE = new RegExp(String.raw`(?<!\x60)\x60(\[(?=${LABEL})${LIST}\])\x60(?!\x60)`, 'giu');

/** What the writer was shown: each passage's text, with the lines that name it. */
export type Shown = readonly { label: string; text: string }[];

/** Rewrites the usual spellings of a citation as `MARK`, and drops the model's own list of sources. */
export function normaliseMarks(reply: string, shown: Shown, question: string): string {
  const known = [question, ...shown.map(({ text }) => text)].join('\n').replaceAll('\\', '');
  const unquoted = reply.replace(MARK_AS_CODE, (code, mark: string) => (known.includes(mark) ? code : mark));
  const marked = mapParts(unquoted, (part, isCode) =>
    isCode
      ? part
      : part.replace(SPELLINGS, (whole: string, square?: string, wide?: string, round?: string, at = 0) => {
          const list = (square ?? wide ?? round)!;
          const numbers = citedNumbers(list).filter((number) => shown[number - 1]);
          const [before, after] = [part.slice(0, at as number), part.slice((at as number) + whole.length)];
          const closes = /^ ?(?:[.,;:!?。，|[【\n]|$)/.test(after);
          const typed = whole.trim().replaceAll('\\', '');
          const isBare = !/[^\d\s,–-]/.test(list);
          const indexed =
            isBare && square !== undefined && !whole.startsWith(' ') && /\b\w+$/.exec(before.slice(-40))?.[0];
          const isText =
            // "Amazon Simple Storage Service (S3)"
            (round !== undefined &&
              (numbers.length === 0 ||
                (new RegExp(`\\b${list.match(/\w+/)?.[0]}\\b`).test(known) && /^ ?s\d/i.test(list)))) ||
            // "argv[1]"
            (indexed && (numbers.length === 0 || !closes || known.includes(indexed + typed))) ||
            // "Press switch [S2] twice", "in the range [0, 1]"
            (known.includes(typed) && (numbers.length === 0 || (!isBare && !closes))) ||
            (isBare && (/\b0\b/.test(list) || (numbers.length === 0 && !closes)));
          return isText ? whole : numbers.map((number) => ` [^S${number}]`).join('');
        }),
  );
  const citable = {
    numbersIn: (labels: string) => citedNumbers(labels).filter((number) => shown[number - 1]),
    names: namesOf(shown),
    known,
  };
  return withoutSourceList(
    mapParts(marked, (part, isCode) => (isCode ? part : withWordedMarks(part, citable))),
    shown,
  );
}

const wordsOf = (part: string): string[] => part.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
const namesOf = (shown: Shown): Set<string> => new Set(shown.flatMap(({ label }) => wordsOf(label)));

/** The passage numbers in a citation, with ranges such as 1-3 written out. */
function citedNumbers(list: string): number[] {
  return [...list.replace(/†.*/, '').matchAll(/(\d+)(?: ?[-–—] ?\D{0,10}?(\d+))?/g)].flatMap(
    ([, first, last = first]) =>
      Array.from({ length: Math.max(1, Number(last) - Number(first) + 1) }, (_, at) => Number(first) + at),
  );
}

/** Under one of these headings, closing lines that begin with a mark are a list of sources for certain. */
const TITLED_LIST =
  /\n[#* ]*(?:sources?|references|citations|fuentes|fontes|quellen|источники|джерела|kaynaklar|sumber|来源|参考资料)[*:： ]*(?:\n+[-*\d. ]*\[\^S\d+\].{0,120})+\s*$/i;

/** Drops closing lines that hold only marks and the names of their passages, with the heading above them. */
function withoutSourceList(text: string, shown: Shown): string {
  const names = namesOf(shown);
  const isEntry = (line: string) =>
    /^\s*\[\^S\d+\]:/.test(line)
      ? wordsOf(line).length < 10
      : isCited(line) &&
        wordsOf(withoutMarks(line).replace(/^\s*\d+\./, '')).every((word) => names.has(word));
  const [list] = TITLED_LIST.exec(text) ?? [];
  if (list && isCited(text.slice(0, -list.length))) return text.slice(0, -list.length).trimEnd();
  const lines = text.trimEnd().split('\n');
  let end = lines.length;
  while (
    end > 1 &&
    (!lines[end - 1]!.trim() || (/^\W*(?:\d+\. +)?\[\^S/.test(lines[end - 1]!) && isEntry(lines[end - 1]!)))
  ) {
    end--;
  }
  // One or two words and a colon, in any language, set off by a blank line.
  const hasHeading =
    end > 2 &&
    !lines[end - 2]!.trim() &&
    /^(?:#+ \p{L}+|\W{0,80}\p{L}{1,40}(?: \p{L}{1,40})?\**[:：]\**)[\s,;.]*$/u.test(
      withoutMarks(lines[end - 1]!),
    ) &&
    isCited(lines.slice(end - 1).join(''));
  const listed = lines.slice(hasHeading ? end - 1 : end).join('\n');
  if (!hasHeading && !/\p{L}/u.test(withoutMarks(listed))) return text;
  const body = lines
    .slice(0, hasHeading ? end - 1 : end)
    .join('\n')
    .trimEnd();
  return isCited(body) ? body : `${body}${body.endsWith('```') ? '\n' : ' '}${listed.match(MARK)?.join(' ')}`;
}
