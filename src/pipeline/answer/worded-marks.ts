const LABEL = String.raw`(?:(?:d:)?[SС]|(?:[Pp]assages?|[Ss]ources?) S?)\d{1,2}(?![A-Za-z\d]|[.,]\d)`;
const BETWEEN = String.raw` ?(?:[,;，、،&/]|(?:, )?(?:and|y|и|und|et|和)|[-–—]) ?`;
const LABELS = new RegExp(
  String.raw`(?<![A-Za-z\d_/^-])${LABEL}(?:${BETWEEN}(?:${LABEL}|\d{1,2}(?=$|[,;:]| and))){0,20}`,
  'gu',
);
const BRACKET =
  / ?(?:\\?\[(?<square>[^[\]\n]{2,200}?)\\?\](?<target>\([^\s()]{0,300}\))?|[【〔［{](?<wide>[^【〔［{}］〕】\n]{2,200})[}］〕】]|[(（](?<round>[^()（）[\]\n]{2,200})[)）])/gu;

const POINTER = String.raw`see(?: also)?|cf|per|from|in|according to|sources?|ref(?:erence)?s?|ver|véase|voir|siehe|vgl|según|fuentes?|fontes?|quellen?|см|див|источники?|джерело|参?见|来源`;
/** Words that only lead to the label: "see", or any one word with a colon. */
const LEADS = new RegExp(String.raw`^(?:(?:${POINTER})[.:：]?|\p{L}+ ?[:：])?$`, 'iu');
const PLACE = /(?<!\p{L})(?:sections?|pages?|pp?\.|lines?|para(?:graph|\.)?|step|table|§|L) ?\d[\d.–-]*/giu;
const EDGES = /^[\s,;:：，|†>*_–—-]+|(?<![\s,;，|*_–—-])[\s,;，|*_–—-]+$/gu;

const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{N}]+(?:[./_-][\p{L}\p{N}]+)*/gu) ?? [];

export interface Citable {
  /** The passages that a list of labels names. */
  numbersIn: (labels: string) => number[];
  /** The words of the passages' files and headings, in lower case. */
  names: ReadonlySet<string>;
  /** The question and the passages. */
  known: string;
}

/**
 * Reads the brackets that hold words beside a label, such as [S1 - Billing] and (see: S1). Words that only point to the
 * passage or name it go. Others may be a part of the answer, and stay.
 */
export function withWordedMarks(prose: string, { numbersIn, names, known }: Citable): string {
  const marksOf = (labels: string) =>
    numbersIn(labels)
      .map((number) => ` [^S${number}]`)
      .join('');
  const isName = (word: string) => names.has(word.toLowerCase()) || /\.[a-z]{2,4}$/.test(word);
  const isTitle = (text: string) =>
    wordsOf(text.replace(PLACE, '')).every(
      (word, at) => isName(word) || /^\p{Lu}/u.test(word) || (at > 0 && /^(?:and|of|the|&)$/.test(word)),
    );

  return prose.replace(
    BRACKET,
    (whole: string, square?: string, target?: string, wide?: string, round?: string) => {
      const inside = (square ?? wide ?? round)!;
      const labels = inside.match(LABELS) ?? [];
      const [before = '', ...after] = inside.split(LABELS).map((words) => words.replace(EDGES, ''));
      const marks = labels.map(marksOf).join('');
      // A label with no words has been read already, unless it is a link's or stands in a rare bracket.
      const isRead = !before && !after.join('') && !target && !wide;
      if (!marks || isRead || known.includes(whole.trim())) return whole;

      const leads = LEADS.test(before);
      const isSetOff =
        round === undefined ? !/\d \p{L}/u.test(inside.slice(0, 5)) : before !== '' && !after[0];
      // "(stored in Amazon S3)", "(S3 buckets)"
      const isSubject = labels.some(
        (label) => /^\w\d+$/.test(label) && new RegExp(`\\b${label}\\b`).test(known),
      );
      if (isSubject && !(leads && isSetOff && !/^(?:in|from|per)$/i.test(before))) return whole;
      const followsName = /(?<!\p{L})\p{Lu}\p{L}* $/u.test(inside.slice(0, inside.search(LABELS)));
      if (!leads && followsName && !wordsOf(before).every(isName)) return whole;

      const opens = leads || wordsOf(before).every(isName);
      const said = after.filter((words) => !isTitle(words) && !LEADS.test(words));
      if (opens && said.length === 0) return marks;
      if (target) return whole + marks;
      if (!before && after.length === 1 && /^[,;:\s]*[,;:–—-]/.test(inside.split(LABELS)[1]!)) {
        return ` (${said[0]})${marks}`;
      }
      return ` (${inside.replace(LABELS, (one) => marksOf(one).trim() || one)})`;
    },
  );
}
