import iconv from 'iconv-lite';
import type { Reader } from '../reader.js';
import { shownIn } from './dingbats.js';
import { boldMarkOf, fromOfficeHtml, labelMark, spansHtml, type Span } from './document.js';
import { equationText } from './equation.js';
import { ownTitle } from './own-title.js';
import { XmlElement } from './xml.js';

const TOKEN = /\\([a-z]{1,32})(-?\d{1,10})? ?|\\'([\da-f]{2})|\\([^])|([{}])|[\r\n]+|([^\\{}\r\n]+)/giy;
const NOT_SHOWN =
  /^(?:colortbl|stylesheet|info|pict|objdata|(?:head|foot)er[lrf]?|annotation|nonshppict|listtable|nonesttables|mmathPict|sn|sv|xe|tc)$/;
const SIGNS = new Map(
  Object.entries({
    line: '\n',
    tab: ' ',
    emdash: '—',
    endash: '–',
    bullet: '•',
    lquote: '‘',
    rquote: '’',
    ldblquote: '“',
    rdblquote: '”',
    emspace: ' ',
    enspace: ' ',
    nestcell: ' ',
    '~': ' ',
    _: '-',
    '\\': '\\',
    '{': '{',
    '}': '}',
  }),
);
/** The code page for each `\fcharset`. */
const CODE_PAGES: Record<number, string> = {
  77: 'macintosh',
  128: 'cp932',
  129: 'cp949',
  134: 'cp936',
  136: 'cp950',
  161: 'cp1253',
  162: 'cp1254',
  163: 'cp1258',
  177: 'cp1255',
  178: 'cp1256',
  186: 'cp1257',
  204: 'cp1251',
  222: 'cp874',
  238: 'cp1250',
};
const MAX_DEPTH = 500;

/** The formatting of an RTF group. An inner group starts with a copy, which is discarded when that group ends. */
interface Group extends Omit<Span, 'text'> {
  target: 'body' | 'none' | 'fonttbl' | 'title' | 'fldinst' | 'listtext' | 'footnote' | 'math';
  /** Within an equation, the element that this group is. */
  math?: XmlElement;
  font: number;
  /** How many characters after `\u` are a fallback for old readers, and must be skipped. */
  fallback: number;
  struck?: boolean;
  hidden?: boolean;
  deleted?: boolean;
}

interface Cell {
  html: string;
  /** It goes on from the cell at its left, or from the one above. */
  merged?: 'left' | 'above';
}

class RtfDocument {
  html = '';
  title = '';
  hadComments = false;
  #group: Group = { target: 'body', font: 0, fallback: 1 };
  readonly #outer: Group[] = [];
  readonly #fonts = new Map<number, { name: string; codePage?: string | undefined }>();
  #codePage = 'cp1252';
  #defaultFont = 0;
  #bytes: number[] = [];
  #toSkip = 0;
  #field = '';
  #label = '';
  readonly #notes: string[] = [];
  #spans: Span[] = [];
  #paragraph: { inTable?: boolean; level?: number; depth?: number } = {};
  #cell = '';
  #cells: string[] = [];
  /** The right edge of each cell of the row, and how it is merged. */
  #edges: { edge: number; merged: Cell['merged'] }[] = [];
  #merged: Cell['merged'];
  #rows: (Cell & { edge: number })[][] = [];

  constructor(source: string) {
    const token = new RegExp(TOKEN);
    let optional = false;
    for (let match; (match = token.exec(source));) {
      const [, word, number, hex, sign, brace, text] = match;
      if (hex || text) {
        const bytes = hex
          ? [Number.parseInt(hex, 16)]
          : Buffer.from(this.#group.target === 'none' ? '' : text!, 'latin1');
        for (const byte of bytes) if (this.#toSkip-- <= 0) this.#bytes.push(byte);
        continue;
      }
      if (!word && !sign && !brace) continue;
      this.#flush();
      this.#toSkip = 0;
      if (brace === '{') {
        if (this.#outer.push({ ...this.#group }) > MAX_DEPTH) throw new Error('it is nested too deeply');
      } else if (brace) {
        if (this.#outer.length <= 1) break;
        const { math } = this.#group;
        this.#group = this.#outer.pop()!;
        if (math && !this.#group.math) this.#write(equationText(math));
      } else if (word === 'bin') token.lastIndex += Math.max(Number(number) || 0, 0);
      else this.#control(word ?? sign!, number === undefined ? undefined : Number(number), optional);
      optional = sign === '*';
    }
    this.#flush();
    this.#paragraph.inTable = false;
    this.#endParagraph();
    this.html += `<ol>${this.#notes.map((text) => `<li>${spansHtml([{ text }])}</li>`).join('')}</ol>`;
  }

  #flush(): void {
    if (this.#bytes.length === 0) return;
    const codePage = this.#fonts.get(this.#group.font)?.codePage ?? this.#codePage;
    this.#write(iconv.decode(Buffer.from(this.#bytes), codePage));
    this.#bytes = [];
  }

  #write(text: string): void {
    const { target, font, struck, hidden, deleted, bold, raised, size, href, math } = this.#group;
    const face = this.#fonts.get(font);
    if (target === 'title') this.title += text;
    else if (target === 'fldinst') this.#field = (this.#field + text).slice(0, 4000);
    else if (target === 'fonttbl' && face) face.name = (face.name + text).slice(0, 100);
    else if (target === 'listtext') this.#label += text;
    else if (struck || hidden || deleted) return;
    else if (target === 'footnote') this.#notes[this.#notes.length - 1] += text;
    else if (target === 'math') math?.nodes.push(math.name === 'r' ? new XmlElement('t', {}, [text]) : text);
    else if (target === 'body') {
      this.#spans.push({ text: shownIn(face?.name, text), bold, raised, size, href });
    }
  }

  #control(word: string, value: number | undefined, optional: boolean): void {
    const group = this.#group;
    const on = value !== 0;
    if (word === 'annotation') this.hadComments = true;
    if (word === 'title' || word === 'fonttbl' || (word === 'fldinst' && group.target === 'body')) {
      group.target = word;
    } else if (word === 'listtext' && group.target === 'body') group.target = word;
    else if (word === 'footnote' && group.target === 'body') {
      this.#spans.push({ text: `[${this.#notes.push('')}]` });
      group.target = word;
    } else if (word === 'par' && group.target === 'footnote') this.#write(' ');
    else if ((word === 'moMath' || word === 'moMathPara') && group.target === 'body') {
      Object.assign(group, { target: 'math', math: new XmlElement(word.slice(1)) });
    } else if (group.target === 'math' && word.startsWith('m') && group.math === this.#outer.at(-1)?.math) {
      // The words are those of Word's own equations, with an "m" in front.
      const element = new XmlElement(word.slice(1));
      group.math?.nodes.push(element);
      group.math = element;
    } else if (word === 'shptxt') group.target = this.#outer.at(-3)?.target ?? 'body';
    else if (NOT_SHOWN.test(word) || optional) group.target = 'none';
    else if (SIGNS.has(word)) this.#write(SIGNS.get(word)!);
    else if (word === 'u') {
      this.#write(String.fromCharCode(value ?? 32));
      this.#toSkip = group.fallback;
    } else if (word === 'uc') group.fallback = value ?? 1;
    else if (word === 'ansicpg' && iconv.encodingExists(`cp${value}`)) this.#codePage = `cp${value}`;
    else if (word === 'deff') group.font = this.#defaultFont = value ?? 0;
    else if (word === 'f') {
      group.font = value ?? 0;
      if (group.target === 'fonttbl') this.#fonts.set(group.font, { name: '' });
    } else if (word === 'fcharset') {
      this.#fonts.set(group.font, { name: '', codePage: CODE_PAGES[value ?? 0] });
    } else if (word === 'b') group.bold = on;
    else if (/^(?:super|sub|nosupersub)$/.test(word)) group.raised = word === 'super';
    else if (word === 'fs') group.size = value;
    else if (word === 'strike' || word === 'striked') group.struck = on;
    else if (word === 'v') group.hidden = on;
    else if (word === 'deleted') group.deleted = on;
    else if (word === 'plain') {
      Object.assign(group, {
        bold: false,
        raised: false,
        struck: false,
        hidden: false,
        deleted: false,
        size: 24,
        font: this.#defaultFont,
      });
    } else if (word === 'field') this.#field = '';
    else if (word === 'fldrslt') group.href = /HYPERLINK +"([^"]+)"/.exec(this.#field)?.[1];
    else if (group.target === 'body') this.#structure(word, value ?? 0);
  }

  #structure(word: string, value: number): void {
    if (/^(?:par|sect|page|\n|\r)$/.test(word)) this.#endParagraph();
    else if (word === 'pard') this.#paragraph = {};
    else if (word === 'intbl') this.#paragraph.inTable = true;
    else if (word === 'outlinelevel' && value >= 0 && value < 6) this.#paragraph.level = value + 1;
    else if (word === 'ilvl') this.#paragraph.depth = Math.min(Math.max(value, 0), 8);
    else if (word === 'trowd') this.#edges = [];
    else if (word === 'clmrg' || word === 'clvmrg') this.#merged = word === 'clmrg' ? 'left' : 'above';
    else if (word === 'cellx') {
      this.#edges.push({ edge: value, merged: this.#merged });
      this.#merged = undefined;
    } else if (word === 'cell') {
      this.#cells.push(`${this.#cell}${this.#takeLabel()} ${spansHtml(this.#spans.splice(0))}`);
      this.#cell = '';
    } else if (word === 'row') {
      this.#rows.push(this.#cells.splice(0).map((html, at) => ({ html, edge: at, ...this.#edges[at] })));
    }
  }

  #endParagraph(): void {
    const spans = this.#spans.splice(0);
    const { inTable, level, depth = 0 } = this.#paragraph;
    const label = this.#takeLabel();
    // The bullet of a list is stored as text, often in a symbol font.
    const html = spansHtml(spans).replace(/^[·•\uf0b7\uf0a7]\s*/, '- ');
    if (inTable) return void (this.#cell += `${label} ${html}<br>`);
    if (this.#rows.length > 0) this.html += tableHtml(this.#rows.splice(0));
    this.html += [...this.#cells.splice(0), this.#cell].map((cell) => cell && `<p>${cell}</p>`).join('');
    this.#cell = '';
    if (level) this.html += `<h${level}>${label} ${html}</h${level}>`;
    else if (!label) this.html += `<p>${boldMarkOf(spans)}${html}</p>`;
    else {
      const marks = label === '-' ? '' : boldMarkOf(spans) + labelMark(label);
      this.html += `${'<ul>'.repeat(depth + 1)}<li>${marks}${html}</li>${'</ul>'.repeat(depth + 1)}`;
    }
  }

  /** The number of a list's item as HTML, or a dash for any bullet. */
  #takeLabel(): string {
    const text = this.#label.trim();
    this.#label = '';
    return /^\D$/.test(text) ? '-' : spansHtml([{ text }]);
  }
}

/** A row with fewer cells than the widest has merged some, and the edges tell which. */
function tableHtml(rows: (Cell & { edge: number })[][]): string {
  const columns = rows.reduce((widest, row) => (row.length > widest.length ? row : widest)).slice(0, 64);
  let above: string[] = [];
  const lines = rows.map((row) => {
    const covering = columns.map(({ edge }) => row.find((cell) => cell.edge >= edge - 30));
    const cells =
      row.length >= columns.length || row.length === 1 || !row.every((cell) => covering.includes(cell))
        ? row
        : covering;
    const texts: string[] = [];
    for (const [at, cell] of cells.entries()) {
      texts.push((cell?.merged === 'left' ? texts[at - 1] : cell?.merged ? above[at] : cell?.html) ?? '');
    }
    above = texts;
    return `<tr>${texts.map((text) => `<td>${text}</td>`).join('')}</tr>`;
  });
  return `<table>${lines.join('')}</table>`;
}

export const readRtf: Reader = async (bytes, _, around) => {
  const source = Buffer.from(bytes)
    .toString('latin1')
    .replace(/^(?:\xef\xbb\xbf)?\s*/, '');
  if (!source.startsWith('{\\rtf')) throw new Error('broken RTF file: it does not start with {\\rtf');
  const { html, title, hadComments } = new RtfDocument(source);
  if (around && hadComments) around.hadComments = true;
  return fromOfficeHtml(html, ownTitle(title));
};
