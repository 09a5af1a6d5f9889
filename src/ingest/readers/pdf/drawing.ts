import { getResolvedPDFJS, type getDocumentProxy } from 'unpdf';

export type Pdf = Awaited<ReturnType<typeof getDocumentProxy>>;
export type Page = Awaited<ReturnType<Pdf['getPage']>>;
type Matrix = [number, number, number, number, number, number];

/** A thin horizontal line. */
export interface Rule {
  left: number;
  right: number;
  y: number;
}

export interface Borders {
  level: Rule[];
  upright: { x: number; bottom: number; top: number }[];
}

/** One sign as it is placed. Its text may be several letters, as a ligature's is. */
export interface Glyph {
  text: string;
  font: string;
  x: number;
  y: number;
  width: number;
  size: number;
}

/** A number moves the next glyph back, by thousandths of the font's size. */
type Shown = number | { unicode: string; width: number; isSpace: boolean };

const IDENTITY: Matrix = [1, 0, 0, 1, 0, 0];

const point = ([a, b, c, d, e, f]: Matrix, x: number, y: number): [number, number] => [
  a * x + c * y + e,
  b * x + d * y + f,
];

function times(outer: Matrix, [a, b, c, d, e, f]: Matrix): Matrix {
  const [p, q, r, s] = outer;
  return [p * a + r * b, q * a + s * b, p * c + r * d, q * c + s * d, ...point(outer, e, f)];
}

/** Follows a page's drawing operators for what its text content does not tell. */
export async function drawingOf(
  page: Page,
  withGlyphs: boolean,
): Promise<{ borders: Borders; glyphs: Glyph[] }> {
  const { OPS } = await getResolvedPDFJS();
  const { fnArray, argsArray } = await page.getOperatorList({ annotationMode: 0 });
  const borders: Borders = { level: [], upright: [] };
  const glyphs: Glyph[] = [];
  let state = { matrix: IDENTITY, font: '', size: 0, letterSpace: 0, wordSpace: 0, stretch: 1, leading: 0 };
  const saved: (typeof state)[] = [];
  let [line, advance] = [IDENTITY, 0];
  const startLine = (matrix: Matrix) => ([line, advance] = [matrix, 0]);
  const moveLine = (x: number, y: number) => startLine(times(line, [1, 0, 0, 1, x, y]));

  const show = (all: Shown[]) => {
    const { font, size, letterSpace, wordSpace, stretch } = state;
    const loaded = page.commonObjs.has(font) ? (page.commonObjs.get(font) as { fontMatrix?: Matrix }) : {};
    const unit = loaded.fontMatrix?.[0] ?? 0.001;
    const matrix = times(times(state.matrix, line), [stretch, 0, 0, 1, 0, 0]);
    const [a, b, c, d] = matrix;
    // Positions are taken along and across the writing. The text layer of a scan may be written in mirror image.
    const scale = (Math.hypot(a, b) || 1) * Math.sign(a * d - b * c || 1) * Math.sign(size || 1);
    const [cos, sin] = [a / scale, b / scale];
    for (const shown of all) {
      if (typeof shown === 'number') {
        advance -= (shown * size) / 1000;
        continue;
      }
      const [e, f] = point(matrix, advance, 0);
      const own = shown.width * unit * size;
      const width = own && (own + letterSpace) * scale;
      const [x, y] = [e * cos + f * sin + Math.min(width, 0), f * cos - e * sin];
      glyphs.push({
        text: shown.unicode,
        font,
        x,
        y,
        width: Math.abs(width),
        size: Math.abs(size) * Math.hypot(c, d),
      });
      advance += own + letterSpace + (shown.isSpace ? wordSpace : 0);
    }
  };

  for (const [at, operator] of fnArray.entries()) {
    const values = (argsArray[at] ?? []) as unknown[];
    const [first, second] = values as [number, number];
    if (operator === OPS.save || operator === OPS.paintFormXObjectBegin) saved.push({ ...state });
    if (operator === OPS.restore || operator === OPS.paintFormXObjectEnd) state = saved.pop() ?? state;
    if (operator === OPS.transform) state.matrix = times(state.matrix, values as Matrix);
    if (operator === OPS.paintFormXObjectBegin && values[0]) {
      state.matrix = times(state.matrix, values[0] as Matrix);
    }
    if (operator === OPS.constructPath && first !== OPS.endPath && values[2]) {
      const box = values[2] as [number, number, number, number];
      const [[x0, y0], [x1, y1]] = [point(state.matrix, box[0], box[1]), point(state.matrix, box[2], box[3])];
      if (Math.abs(y1 - y0) < 2 && Math.abs(x1 - x0) > 4) {
        borders.level.push({ left: Math.min(x0, x1), right: Math.max(x0, x1), y: (y0 + y1) / 2 });
      } else if (Math.abs(x1 - x0) < 2 && Math.abs(y1 - y0) > 4) {
        borders.upright.push({ x: (x0 + x1) / 2, bottom: Math.min(y0, y1), top: Math.max(y0, y1) });
      }
    }
    if (!withGlyphs) continue;
    if (operator === OPS.beginText) startLine(IDENTITY);
    if (operator === OPS.setTextMatrix) startLine(values[0] as Matrix);
    if (operator === OPS.moveText || operator === OPS.setLeadingMoveText) moveLine(first, second);
    if (operator === OPS.setLeadingMoveText) state.leading = -second;
    if (operator === OPS.setLeading) state.leading = first;
    if (operator === OPS.nextLine) moveLine(0, -state.leading);
    if (operator === OPS.setFont) [state.font, state.size] = [values[0] as string, second];
    if (operator === OPS.setCharSpacing) state.letterSpace = first;
    if (operator === OPS.setWordSpacing) state.wordSpace = first;
    if (operator === OPS.setHScale) state.stretch = first / 100;
    if (operator === OPS.showText) show(values[0] as Shown[]);
  }
  return { borders, glyphs };
}
