import { decodeText } from '../../../text/decode.js';
import type { Block } from '../../chunking/index.js';
import { addAnchors } from '../links/anchors.js';
import { Surroundings } from '../links/surroundings.js';
import { fromBlocks, leadingHeading, LeftOut, type Parsed, type Reader } from '../reader.js';
import { markdownBlocks } from './blocks.js';
import { isDraft, splitFrontMatter } from './front-matter.js';
import { Scanner, type Dialect } from './scanner.js';

export { markdownBlocks };

export const readMarkdown: Reader = (bytes, charset, around) =>
  read(decodeText(bytes, charset), 'markdown', around);
export const readMdx: Reader = (bytes, charset, around) => read(decodeText(bytes, charset), 'mdx', around);

export const readText: Reader = async (bytes, charset, around) => {
  const text = decodeText(bytes, charset);
  // Markdown is often saved as .txt; a heading above a blank line tells it from a commented listing.
  return /^# \S.*\n\n/.test(text) ? read(text, 'markdown', around) : fromBlocks(textBlocks(text));
};

async function read(text: string, dialect: Dialect, around = new Surroundings()): Promise<Parsed> {
  const matter = await splitFrontMatter(text);
  if (isDraft(around.path, matter)) throw new LeftOut('it is a draft');
  if (around.path === 'SUMMARY.md' && /GitBook|mdBook/.test(around.seenGenerator ?? '')) {
    throw new LeftOut("it is the site's menu");
  }
  around.name(matter);
  const { title, description, values, shown } = matter;
  const body = shown ? `${shown}\n\n${matter.body}` : matter.body;
  const blocks = await markdownBlocks(body, dialect, { around, values, chain: [] });
  if (description && !body.includes(description)) {
    blocks.splice(blocks[0]?.kind === 'heading' ? 1 : 0, 0, { kind: 'text', text: description });
  }
  addAnchors(blocks, around.generator);
  const parsed = await fromBlocks(blocks);
  const menuTitle = ['sidebar_label', 'sidebartitle', 'linktitle']
    .map((name) => values.get(name))
    .find(Boolean);
  return {
    title: title ?? parsed.title ?? menuTitle ?? leadingHeading(blocks),
    noindex: matter.noindex || around.saysNoindex || (matter.hidden && around.seenGenerator !== 'Hugo'),
    chunks: parsed.chunks,
  };
}

/** Text whose characters all stand for themselves. */
export function textBlocks(text: string): Block[] {
  return new Scanner(text.replaceAll('\f', '\n'), 'text').blocks.filter((block): block is Block =>
    ['heading', 'text', 'code', 'table'].includes(block.kind),
  );
}
