import type { Block } from '../../chunking/index.js';

export function headingOf(line: string): Block | undefined {
  const marks = /^#{1,6}(?=[ \t\xa0\u3000]|$)/.exec(line)?.[0];
  if (marks) {
    return { kind: 'heading', level: marks.length, text: line.slice(marks.length).replace(/ #+$/, '') };
  }
  const html = /^<h([1-6])(\s[^<>]*)?>(.*)<\/h\1>$/i.exec(line);
  const anchor = /\sid="([^"]+)"/.exec(html?.[2] ?? '')?.[1];
  return html ? { kind: 'heading', level: Number(html[1]), text: html[3]!, anchor } : undefined;
}

export function canBeTitle(line: string): boolean {
  return line.length <= 200 && /\p{L}/u.test(line) && !/^\s*(?:[-+*>] |<)/.test(line);
}

export function isDelimiterRow(line: string): boolean {
  return /^[\s|:-]+$/.test(line) && line.includes('|') && line.includes('-');
}

export function cellsOf(line: string): string[] {
  const inner = line.trim().replace(/^\||(?<!\\)\|$/g, '');
  return inner.split(/(?<!\\)\|/).map((cell) => cell.trim().replaceAll('\\|', '|'));
}
