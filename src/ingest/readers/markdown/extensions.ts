import { iconText } from '../icons.js';
import { anchorOf } from '../links/anchors.js';
import { componentText } from './components.js';
import type { InlineContext } from './context.js';
import { MEDIA } from './includes.js';
import { parseTemplateTag } from './tags.js';

const TOKEN = new RegExp(
  [
    String.raw`\\.|(?<!\x60)(?<ticks>\x60{1,8})(?!\x60).*?(?<!\x60)\k<ticks>(?!\x60)`,
    String.raw`\{(?:--(?<deleted>[^{}\n]{1,600})--|(?:\+\+|==|~~[^{}~\n]{0,300}~>)(?<inserted>[^{}\n]{1,600})(?:\+\+|==|~~))\}`,
    String.raw`\{%(?<liquid>(?:[^%{]|%(?!\})|\{(?!%)){1,1000})%\}`,
    String.raw`\{\{[<%](?<shortcode>[^{}]{1,1000})[>%]\}\}`,
    String.raw`\{\{ ?(?:\$frontmatter|page|include)\.(?<field>\w+) ?\}\}|\{(?:props\.|frontMatter\.|frontmatter\.)?(?<variable>\w+)\}|\{(?<space>" "|' ')\}`,
    String.raw`(?<![\w\]])(?<embed>!?)\[\[(?=[^\s\d\[\]"',-]|\d[^\[\],]{0,200}\])(?<wiki>[^\[\]\n]{1,300})\]\](?![(\[])`,
    String.raw`(?<![a-zA-Z\d:]):(?<icon>(?:material|octicons|fontawesome|simple|lucide)-[\w-]{1,60}|white_check_mark|heavy_check_mark|x):(?![a-z\d])(?:\{[^{}\n]{1,100}\})?(?<gap> ?)`,
    String.raw`(?<=[)\]*])(?<attributes>\{:? ?(?:[.#][a-z]|[a-z-]{1,20}=)[^{}\n]{0,200}\})|^ {0,8}\{[: ]{1,2}[.#][^{}\n]{1,100}\}$|^\[TOC\]$| \^(?=\d*[a-z])[a-z\d-]{4,30}$`,
    String.raw`(?<![\w+])\+\+(?<keys>[a-z][a-z\d-]{0,20}(?:\+[a-z\d-]{1,20}){0,4})\+\+(?![\w+])`,
  ].join('|'),
  'gsm',
);
/** Tags that show something, or nothing, though they have no closing tag. */
const SINGLE_TAGS = /^(?:embed|file|include\w*|raw|toc|youtube|link|post_url|swagger\S*|openapi\S*|@\S*)$/;
/** Shortcodes that stand for a word of the sentence or the heading that they are in. */
const WORD_SHORTCODE = /^(?:glossary[_-](?:tooltip|term)|tooltip|term|abbr|kbd|heading)$/;
/** The text between these depends on a condition that cannot be known here, so the condition stays in sight. */
const LOGIC = /^(?:if|ifversion|unless|elif|elsif|else|for|case|when)$/;

/** Rewrites what generators add to inline Markdown: template tags, shortcodes, CriticMarkup, wikilinks, variables and icons. */
export function withoutExtensions(text: string, context: InlineContext): string {
  if (!/[{^]|\[[[T]|\+\+|:\S+:/.test(text.length > 2000 ? '{' : text)) return text;
  return text.replace(TOKEN, (whole: string, ...rest: unknown[]) => {
    const groups = rest.at(-1) as Partial<Record<string, string>>;
    const { ticks, liquid, shortcode, field, variable, space, embed, wiki, icon, keys } = groups;
    if (ticks || whole.startsWith('\\')) return whole;
    if (groups.deleted) return `~~${groups.deleted.trim()}~~`;
    if (groups.inserted) return groups.inserted;
    if (liquid ?? shortcode) return templateText(whole, (liquid ?? shortcode)!, context);
    if (field) return context.values.get(field.toLowerCase()) ?? whole;
    if (variable) return (context.jsx ? context.values.get(variable.toLowerCase()) : undefined) ?? whole;
    if (space) return context.jsx ? ' ' : whole;
    if (wiki) return wikilink(wiki, Boolean(embed), context);
    if (icon && !context.inCell && icon.includes('-')) return '';
    if (icon) return (iconText(icon) || icon.replace(/^\w+-/, '')) + groups.gap;
    return keys ? `\`${keys}\`` : '';
  });
}

function templateText(whole: string, inside: string, context: InlineContext): string {
  const tag = parseTemplateTag(inside, whole.startsWith('{{'));
  const argument = tag.attributes.get('path') ?? tag.attributes.get('0') ?? '';
  if (/^(?:ref|relref|link)$/.test(tag.name) && !tag.closes && !context.closed.has(tag.name)) {
    const [file = '', anchor] = argument.split('#');
    const address = context.around.pageNamed(file, context.from);
    return address ? address + (anchor ? `#${anchor}` : '') : argument;
  }
  if (tag.name === 'param') return context.values.get(argument.toLowerCase()) ?? '';
  if (WORD_SHORTCODE.test(tag.name) && !context.closed.has(tag.name)) {
    return ['text', 'term', 'term_id', '0'].map((name) => tag.attributes.get(name)).find(Boolean) ?? '';
  }
  if (whole.startsWith('{%')) {
    const isKnown = context.closed.has(tag.name) || SINGLE_TAGS.test(tag.name);
    if (!isKnown || LOGIC.test(tag.name)) return whole;
  }
  return tag.closes || tag.name === 'content-ref' ? '' : componentText(tag, context.tabNames);
}

function wikilink(inside: string, embeds: boolean, { around, from }: InlineContext): string {
  if (/^_?toc_?$/i.test(inside)) return '';
  const [target = '', alias = ''] = inside.split(/\\?\|/).map((part) => part.trim());
  const [page = '', ...sections] = target.split('#').filter((part) => !part.startsWith('^'));
  if (embeds && MEDIA.test(page) && !/\.pdf$/i.test(page)) return /^\d*(?:x\d+)?$/.test(alias) ? '' : alias;
  const label = alias || [page.split('/').at(-1), ...sections].filter(Boolean).join(' > ');
  const address = around.pageNamed(page, from);
  const anchor = sections.length > 0 ? `#${anchorOf(sections.at(-1)!, around.generator)}` : '';
  return address ? `[${label}](<${address}${anchor}>)` : label;
}
