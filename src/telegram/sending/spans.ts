/** Text with the tags around it, outermost first. A message is cut between characters of spans, never in markup. */
export interface Span {
  text: string;
  tags: readonly string[];
}

const MAX_LENGTH = 4096;
const MAX_BYTES = 32_000;
/** Telegram drops the formatting past this. */
const MAX_TAGS = 100;

export const plain = (text: string): Span => ({ text, tags: [] });
export const visibleText = (spans: readonly Span[]): string => spans.map(({ text }) => text).join('');

export const escapeHtml = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('"', '&quot;');

export function toHtml(spans: readonly Span[]): string {
  let html = '';
  let open: readonly string[] = [];
  for (const { text, tags } of [...spans.filter((span) => span.text), plain('')]) {
    let kept = 0;
    while (kept < open.length && open[kept] === tags[kept]) kept++;
    for (const tag of open.slice(kept).reverse()) html += `</${tag.split(' ')[0]}>`;
    for (const tag of tags.slice(kept)) html += `<${tag}>`;
    html += escapeHtml(text.toWellFormed());
    open = tags;
  }
  return html;
}

/** For a text that is sent without markup. Telegram would make a link of an address that was not marked as code. */
export function codeEntities(spans: readonly Span[]): { type: 'code'; offset: number; length: number }[] {
  let end = 0;
  return spans.flatMap(({ text, tags }) => {
    end += text.length;
    const isNeeded = /^(pre|code)/.test(tags[0] ?? '') && /\w\.\p{L}|\d\.\d+\.\d|@\w|:\/\//u.test(text);
    return isNeeded ? { type: 'code', offset: end - text.length, length: text.length } : [];
  });
}

/** Messages that Telegram accepts, which together hold all the text. */
export function splitSpans(spans: readonly Span[]): Span[][] {
  const text = visibleText(spans);
  let position = 0;
  const placed = spans.map((span) => ({ ...span, start: position, end: (position += span.text.length) }));
  /** The spans before this one are in earlier messages. */
  let first = 0;
  const reaching = (to: number) => {
    let last = first;
    while (last < placed.length && placed[last]!.start < to) last++;
    return placed.slice(first, last);
  };
  const slice = (from: number, to: number): Span[] =>
    reaching(to).map(({ start, end, tags }) => ({
      tags,
      text: text.slice(Math.max(start, from), Math.min(end, to)),
    }));

  const cutAfter = (from: number, room: number): number => {
    const limit = from + room;
    if (limit >= text.length) return text.length;
    const cut = lastBreak(text, from, limit);
    // Code that fits a message of its own moves there whole.
    const code = reaching(cut).find(({ tags, end }) => cut < end && /^(pre|code)/.test(tags[0] ?? ''));
    if (!code) return cut;
    if (code.end <= limit) return code.end;
    return code.start > from && code.end - code.start <= room ? code.start : cut;
  };

  const parts: Span[][] = [];
  for (let [from, room] = [0, MAX_LENGTH]; from < text.length;) {
    while (placed[first]!.end <= from) first++;
    let to = cutAfter(from, room);
    room = MAX_LENGTH;
    while (tooHeavy(toHtml(slice(from, to))) && to - from > 64) {
      // After a text that is thick with markup, the next message is first tried at about the length that just failed.
      room = to - from;
      to = cutAfter(from, room >> 1);
    }
    if (text.slice(from, to).trim()) parts.push(slice(from, to));
    from = to;
  }
  return parts;
}

const tooHeavy = (html: string): boolean =>
  Buffer.byteLength(html) > MAX_BYTES || html.split('</').length > MAX_TAGS;

const graphemes = new Intl.Segmenter();

/** After a paragraph, else a line, else a word, else a whole character as a reader sees it. */
function lastBreak(text: string, from: number, limit: number): number {
  for (const gap of ['\n\n', '\n', ' ']) {
    const at = from + text.slice(from, limit).lastIndexOf(gap);
    if (at > (from + limit) / 2) return at + gap.length;
  }
  return (
    from + (graphemes.segment(text.slice(from, limit + 2)).containing(limit - from)?.index || limit - from)
  );
}
