import { slug } from 'github-slugger';
import type { Block } from '../../chunking/index.js';
import type { SiteGenerator } from './address.js';

const ascii = (text: string): string => text.normalize('NFKD').replace(/\P{ASCII}/gu, '');
const hyphenated = (text: string, signs: RegExp): string =>
  text.toLowerCase().split(signs).filter(Boolean).join('-');

/** Generators that do not follow GitHub's rule. */
const SLUGS: Partial<Record<SiteGenerator, (heading: string) => string>> = {
  MkDocs: (text) => hyphenated(ascii(text).replace(/[^\w\s-]/g, ''), /[-\s]+/) || slug(text),
  Sphinx: (text) => hyphenated(ascii(text), /[^a-z\d]+/).replace(/^[\d-]+/, ''),
  VitePress: (text) =>
    hyphenated(text.normalize('NFKD').replace(/[\u0300-\u036f]/g, ''), /[\s!-/:-@[-`{-~“”‘’]+/).replace(
      /^\d/,
      '_$&',
    ),
  Obsidian: (text) => text,
};

export const anchorOf = (heading: string, generator?: SiteGenerator): string =>
  ((generator && SLUGS[generator]) ?? slug)(heading.trim());

/** Gives each heading that has no anchor of its own the one that the generator would. */
export function addAnchors(blocks: readonly Block[], generator?: SiteGenerator): void {
  const seen = new Map<string, number>();
  for (const block of blocks) {
    if (block.kind !== 'heading' || block.anchor !== undefined || block.closes) continue;
    const anchor = anchorOf(block.text, generator);
    const repeats = seen.get(anchor) ?? 0;
    seen.set(anchor, repeats + 1);
    // Sphinx numbers a repeated heading among all the page's unnamed targets, which cannot be foreseen.
    if (repeats > 0 && generator === 'Sphinx') continue;
    block.anchor =
      repeats > 0 && anchor ? `${anchor}${generator === 'MkDocs' ? '_' : '-'}${repeats}` : anchor;
  }
  dropTitleAnchor(blocks);
}

/** Removes the anchor of a page's title, since the page's own address already leads there. */
export function dropTitleAnchor(blocks: readonly Block[]): void {
  const first = blocks.find((block) => block.kind === 'heading');
  if (first?.level === 1) first.anchor = undefined;
}
