import { posix } from 'node:path';
import { parseTemplateTag } from './tags.js';

/** A request for the text of another file. */
export interface Include {
  target: string;
  by?: 'name';
  /** A range of lines such as "3-7", or the name of a region or section. */
  part?: string | undefined;
  /** Shown as a listing, whatever the file is. */
  asCode?: boolean;
  title?: string | undefined;
  /** The attributes of a component, which its file may use. */
  values?: ReadonlyMap<string, string>;
}

const SNIPPET = /^-+8<-+ +["']([^"':]+)(?::([^"']*))?["']$/;
const VITEPRESS =
  /^(?:<!-- ?@include: ?|(<<<) +)([^\s#{}]+?)(?:#([\w-]+))?(?: ?\{([^{}]*)\})?(?: \[(.*)\])?(?: ?-->)?$/;
const TEMPLATE =
  /^\{(?:%|\{[<%])(-? ?(?:include(?:[-_](?:markdown|relative|file))?|readfile|readFile|snippet) .*?)(?:%|[>%]\})\}$/;
const EMBED = /^!\[\[([^[\]|#]+)(?:#([^[\]|]*))?(?:\|[^[\]]*)?\]\]$/;
const OTHERS = /^\{!([^{}!]+)!\}$|^\{\{#include ([^\s:{}]+)(?::(\S*))? ?\}\}$|^<Snippet file="([^"]+)" ?\/>$/;
export const MEDIA =
  /\.(?:png|jpe?g|gif|svg|webp|avif|bmp|mp[34]|mov|webm|wav|ogg|m4a|pdf|canvas|excalidraw)$/i;

/** The include that a line consists of, in any dialect. `line` has no indentation. */
export function includeOf(line: string): Include | undefined {
  if (!'-<{!'.includes(line[0] ?? ' ') || line.length > 500) return undefined;
  const [, snippet, section] = SNIPPET.exec(line) ?? [];
  if (snippet) return { target: snippet, part: section };
  const [, code, file, region, lines, title] = VITEPRESS.exec(line) ?? [];
  if (file) return { target: file, part: region ?? (code ? undefined : lines), asCode: Boolean(code), title };
  const [, note, heading] = EMBED.exec(line) ?? [];
  if (note) return MEDIA.test(note) ? undefined : { target: note.trim(), by: 'name', part: heading };
  const [, plain, book, range, mintlify] = OTHERS.exec(line) ?? [];
  const other = plain ?? book ?? (mintlify && `/snippets/${mintlify}`);
  if (other) return { target: other.trim(), part: range };
  const inside = TEMPLATE.exec(line)?.[1];
  const values = inside ? parseTemplateTag(inside).attributes : undefined;
  const target = values?.get('file') ?? values?.get('path') ?? values?.get('0');
  return target ? { target, values } : undefined;
}

export const isProse = (path: string): boolean =>
  /^(?:\.(?:mdx?|markdown|txt|html?|inc))?$/i.test(posix.extname(path));

const MARKER = /--8<-- \[(?:start|end):|#(?:end)?region\b|ANCHOR(?:_END)?:/;

/** The part of a file that an include names. A part that is not there is empty: the rest was not meant to show. */
export function partOf(text: string, part: string | undefined): string {
  const lines = text.split('\n');
  const shown = (from: number, to: number): string =>
    lines
      .slice(from, to < 0 ? undefined : to)
      .filter((line) => !MARKER.test(line))
      .join('\n')
      .trimEnd();
  if (!part) return shown(0, -1);
  const range = /^(\d*)(?:[-:,](\d*))?$/.exec(part);
  if (range) return shown(Math.max(Number(range[1]) - 1, 0), Number(range[2]) || -1);
  if (part.startsWith('^')) return text.split('\n\n').find((block) => block.trimEnd().endsWith(part)) ?? '';

  const marks = lines.flatMap((line, at) =>
    MARKER.test(line) && line.split(/[^\w-]+/).includes(part) ? at : [],
  );
  if (marks.length > 0) {
    return shown(marks[0]!, marks[1] ?? lines.findIndex((line, at) => at > marks[0]! && MARKER.test(line)));
  }
  const words = (line: string): string => line.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
  const levelOf = (line: string): number => /^#{1,6}(?= )/.exec(line)?.[0].length ?? Infinity;
  const start = lines.findIndex((line) => levelOf(line) < Infinity && words(line) === words(part));
  if (start < 0) return '';
  return shown(
    start,
    lines.findIndex((line, at) => at > start && levelOf(line) <= levelOf(lines[start]!)),
  );
}
