/** How good a place for a cut is: the higher, the better. */
export const SEAM = { word: 0, wrap: 1, afterLeadIn: 2, sentence: 3, line: 4, block: 5 } as const;

export interface Fragment {
  text: string;
  /** The white space before the text, which a cut there drops. */
  glue: string;
  seam: number;
}

/** Each pattern captures what separates two fragments. They are tried in order, best seams first. */
const SEPARATORS: Record<'prose' | 'code', [RegExp, number][]> = {
  prose: [
    [/((?<=[.!?:;。！？؟।])\n)/, SEAM.line],
    [/((?<=[^\d\s][.!?؟।]["”')]?) +(?=[^\s\p{Ll}])|(?<=[。！？])(?![。！？”」）\s]))/u, SEAM.sentence],
    [/(\n+)/, SEAM.wrap],
    [/([ \t]+)/, SEAM.word],
  ],
  code: [
    [/(\n{2,})/, SEAM.line],
    [/(\n)/, SEAM.sentence],
    [/((?<=\S)(?=[ \t]))/, SEAM.word],
  ],
};

/** Breaks a text at its best seams until every fragment fits. Joining each `glue` and `text` gives the text back. */
export async function fragments(text: string, limit: number, kind: 'prose' | 'code'): Promise<Fragment[]> {
  const found: Fragment[] = [];
  const visit = async (fragment: Fragment, depth: number): Promise<void> => {
    const [separator, seam = SEAM.word] = SEPARATORS[kind][depth] ?? [];
    const parts = separator ? fragment.text.split(separator) : await splitRun(fragment.text, limit);
    for (let index = 0; index < parts.length; index += 2) {
      const text = parts[index] ?? '';
      const part = index === 0 ? { ...fragment, text } : { text, glue: parts[index - 1] ?? '', seam };
      if (text.length <= limit || !separator) found.push(part);
      else await visit(part, depth + 1);
    }
  };
  const whole = { text, glue: '', seam: SEAM.block };
  if (text.length <= limit) return [whole];
  await visit(whole, 0);
  return found;
}

const RUN_SEPARATORS = ['；', '，', '、', ';', ',', '&', '/'];

/** A run with no space in it (minified JSON, base64), in the form that `split` with a capture gives. */
async function splitRun(run: string, limit: number): Promise<string[]> {
  const size = Math.min(limit >> 1, 200);
  let parts = [run];
  if (!/\s/.test(run) && RUN_SEPARATORS.some((separator) => run.includes(separator))) {
    const { RecursiveCharacterTextSplitter } = await import('@langchain/textsplitters');
    const options = { chunkSize: size, chunkOverlap: 0, separators: RUN_SEPARATORS, keepSeparator: true };
    parts = await new RecursiveCharacterTextSplitter(options).splitText(run);
  }
  // The splitter's own last resort would cut a surrogate pair in two.
  const slice = new RegExp(`.{1,${size}}`, 'gsu');
  return parts
    .flatMap((part) => part.match(slice) ?? [])
    .flatMap((part, index) => (index ? ['', part] : part));
}
