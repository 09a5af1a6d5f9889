import { parse, serialize } from 'parse5';

/** Parsing and searching cost the square of the depth. Browsers flatten what lies deeper, too. */
const MAX_DEPTH = 200;
const MAX_SAME_INLINE = 12;
const TAG =
  /<!--[^]*?(?:-->|$)|<(script|style)(?=[\s>])(?![^<>]*\/>)[^]*?(?:<\/\1\s*>|$)|<(\/?)([a-z][\w:-]*)(?:[\s/][^<>]*)?>/gi;
const VOID = /^(?:area|base|br|col|embed|frame|hr|img|input|link|meta|param|source|track|wbr)$/;
const ENDS_ITSELF = /^(?:body|dd|dt|head|html|li|option|p|tbody|td|tfoot|th|thead|tr)$/;
const INLINE = /^(?:a|b|big|code|del|em|font|i|nobr|s|small|span|strike|strong|tt|u)$/;
const STRUCTURE = /^(?:h[1-6]|pre|table|[ou]l)$/;

/** The page with its unclosed tags closed as a browser would close them, and with a bounded depth. */
export function repaired(html: string): string {
  const open: string[] = [];
  const counts = new Map<string, number>();
  const count = (name: string, by: number) => counts.set(name, (counts.get(name) ?? 0) + by);
  let isSound = true;

  const bounded = html.replace(TAG, (tag, _raw, slash?: string, written?: string) => {
    const name = written?.toLowerCase();
    if (!name || VOID.test(name)) return tag;
    // XHTML closes any tag so, and an HTML parser would take the rest of the page for its content.
    if (/["'\s]\/>$|^<\w+\/>$/.test(tag)) return `${tag.slice(0, -2)}></${name}>`;
    if (ENDS_ITSELF.test(name)) {
      if (!/^(?:html|head|body)$/.test(name)) count(name, slash ? -1 : 1);
      return tag;
    }
    if (slash) {
      if (!counts.get(name)) return '';
      isSound &&= open.at(-1) === name;
      for (const closed of open.splice(open.lastIndexOf(name))) count(closed, -1);
      return tag;
    }
    const isInline = INLINE.test(name);
    if (isInline && (counts.get(name) ?? 0) >= MAX_SAME_INLINE) return '';
    if (open.length >= MAX_DEPTH * (isInline || STRUCTURE.test(name) ? 1.5 : 1)) {
      return isInline ? '' : '<hr>';
    }
    open.push(name);
    count(name, 1);
    return tag;
  });
  return isSound && [...counts.values()].every((left) => left === 0) ? bounded : serialize(parse(bounded));
}
