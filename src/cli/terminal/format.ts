import { styleText } from 'node:util';
import { decodeHTML } from 'entities';
import { markdownSpans } from '../../telegram/sending/markdown.js';

type Style = Extract<Parameters<typeof styleText>[0], string>;

const STYLES: Partial<Record<string, Style>> = {
  b: 'bold',
  i: 'italic',
  s: 'strikethrough',
  a: 'underline',
  code: 'cyan',
  pre: 'cyan',
};
/** A document could otherwise move the cursor or retitle the window. */
const CONTROL = /(?![\n\t])\p{Cc}/gu;

/** Markdown as a terminal shows it. A link's address follows its text. Without `styled`, the marks are only dropped. */
export function formatMarkdown(markdown: string, styled = process.stdout.hasColors()): string {
  const spans = markdownSpans(markdown);
  return spans
    .map(({ text, tags }, at) => {
      const styles = styled ? tags.flatMap((tag) => STYLES[tag.split(' ')[0]!] ?? []) : [];
      const shown = styles.reduce(
        (inner, style) => styleText(style, inner, { validateStream: false }),
        text.replace(CONTROL, ''),
      );
      const link = tags.find((tag) => tag.startsWith('a '));
      if (!link || spans[at + 1]?.tags.includes(link)) return shown;
      const address = decodeHTML(link.slice('a href="'.length, -1)).replace(CONTROL, '');
      return address === text ? shown : `${shown} (${address})`;
    })
    .join('');
}
