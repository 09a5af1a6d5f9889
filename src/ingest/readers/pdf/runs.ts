import { checkBox } from '../icons.js';
import { shownIn } from '../office/dingbats.js';
import { drawingOf, type Borders, type Glyph, type Page, type Rule } from './drawing.js';
import type { Run } from './lines.js';
import { hasRightToLeft, reordered, wordsOf } from './right-to-left.js';

const BOLD = /bold|black|heavy|demi|-medi(?:ital)?$|(?:cm|sf)bx|[-,]bd?$/i;
/** Reading a page's drawing doubles the work, so in a long file it is done only where a font is new. */
const PAGES_WITH_DRAWING = 200;
const MAX_RULES = 500;
const MAX_BORDERS = 3000;

// PDF.js needs this to hand over a font, and Node 20 lacks it.
if (!('transferToFixedLength' in ArrayBuffer.prototype)) {
  Object.defineProperty(ArrayBuffer.prototype, 'transferToFixedLength', {
    configurable: true,
    writable: true,
    value(this: ArrayBuffer, length = this.byteLength) {
      const copy = new Uint8Array(length);
      copy.set(new Uint8Array(this, 0, Math.min(length, this.byteLength)));
      return copy.buffer;
    },
  });
}

/** The text of a page as it is drawn, so each run is spelled from left to right. `fonts` holds the names of those met so far, and is updated. */
export async function runsOf(
  page: Page,
  fonts: Map<string, string>,
): Promise<{ runs: Run[]; borders: Borders | undefined }> {
  const { items, styles } = await page.getTextContent();
  const unknown = Object.keys(styles).filter((id) => !fonts.has(id));
  const isTurned = items.some((item) => 'str' in item && hasRightToLeft(item.str));
  const wanted =
    items.length > 0 && (isTurned || unknown.length > 0 || page.pageNumber <= PAGES_WITH_DRAWING);
  const { borders, glyphs = [] } = (wanted && (await drawingOf(page, isTurned).catch(() => undefined))) || {};
  for (const id of unknown) {
    const font = page.commonObjs.has(id) ? (page.commonObjs.get(id) as { name?: string } | null) : null;
    fonts.set(id, font?.name ?? '');
  }
  const given = items.flatMap((item): Glyph[] => {
    if (!('str' in item)) return [];
    const [a = 1, b = 0, c = 0, d = 0, e = 0, f = 0] = item.transform as number[];
    // Positions are taken along and across the writing, so that a rotated page reads like any other.
    const [cos, sin] = [a / (Math.hypot(a, b) || 1), b / (Math.hypot(a, b) || 1)];
    const place = { x: e * cos + f * sin, y: f * cos - e * sin, width: item.width, size: Math.hypot(c, d) };
    const text = isTurned && hasRightToLeft(item.str) ? reordered(item.str, 'rtl') : item.str;
    return [{ text, font: item.fontName, ...place }];
  });
  const runs = (isTurned && coverSameArea(glyphs, given) ? wordsOf(glyphs) : given).map(
    ({ text, font, ...place }): Run => {
      const name = fonts.get(font) ?? '';
      const monospace = styles[font]?.fontFamily === 'monospace';
      return { text: shownIn(name, text), monospace, bold: BOLD.test(name), ...place };
    },
  );
  const rules = borders?.level ?? [];
  if (rules.length <= MAX_RULES) for (const rule of rules) markStruck(runs, rule);
  await addCheckBoxes(page, runs);
  const isPlain = borders && rules.length + borders.upright.length <= MAX_BORDERS;
  return { runs, borders: isPlain ? borders : undefined };
}

/**
 * Whether the drawn glyphs cover about the same area as PDF.js's text. They do not where a font is scaled in an unusual
 * way.
 */
function coverSameArea(glyphs: Glyph[], given: Glyph[]): boolean {
  const areaOf = (all: Glyph[]) =>
    all.reduce((sum, { text, width, size }) => sum + (text.trim() ? width * size : 0), 0);
  const ratio = areaOf(glyphs) / areaOf(given);
  return ratio > 0.5 && ratio < 1.5;
}

/** Puts `~~` around the words that a line goes through. One that reaches beyond the text belongs to a drawing. */
function markStruck(runs: Run[], { left, right, y }: Rule): void {
  const crossed = runs.filter((run) => {
    const height = (y - run.y) / run.size;
    return height > 0.15 && height < 0.5 && run.x < right && run.x + run.width > left && run.text.trim();
  });
  const [first, last] = [crossed[0], crossed.at(-1)];
  if (!first || !last || left < first.x - first.size / 2 || right > last.x + last.width + last.size / 2) {
    return;
  }
  for (const run of crossed) {
    const { text, x, width } = run;
    const isUnder = (at: number, word: string) => {
      const middle = x + (width * (at + word.length / 2)) / text.length;
      return middle > left && middle < right;
    };
    run.text = text.replace(/\S+/g, (word, at: number) =>
      isUnder(at, word) && !word.includes('~~') ? `~~${word}~~` : word,
    );
  }
}

/** The boxes of a form are not part of its text. Each goes beside the nearest words on its line. */
async function addCheckBoxes(page: Page, runs: Run[]): Promise<void> {
  type Widget = {
    checkBox?: boolean;
    radioButton?: boolean;
    fieldValue?: unknown;
    exportValue?: unknown;
    buttonValue?: unknown;
    rect: number[];
  };
  const widgets = (await page.getAnnotations().catch(() => [])) as Widget[];
  for (const box of widgets.filter((widget) => widget.checkBox || widget.radioButton).slice(0, MAX_RULES)) {
    const [x = 0, bottom = 0, right = 0, top = 0] = box.rect;
    const line = runs.filter((run) => run.text.trim() && run.y > bottom - run.size / 2 && run.y < top);
    const after = line.find((run) => run.x >= x);
    const beside = after ?? line.at(-1);
    if (!beside) continue;
    const checked =
      !!box.fieldValue && box.fieldValue !== 'Off' && box.fieldValue === (box.exportValue ?? box.buttonValue);
    runs.splice(runs.indexOf(beside) + (after ? 0 : 1), 0, {
      ...beside,
      text: checkBox(checked),
      x,
      width: right - x,
    });
  }
}
