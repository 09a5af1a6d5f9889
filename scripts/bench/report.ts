import { writeFileSync } from 'node:fs';

type Cell = string | number;

export function printTable([header = [], ...rows]: Cell[][]): void {
  console.log(
    `\n${[header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')}`,
  );
}

export const percent = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(1)}%`;
export const mean = (values: number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;
export const quantile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))]!;

export async function timed(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

const comparisons: { label: string; ratio: number }[] = [];

/** Notes askonce's cost as a share of its peer's, for the chart. */
export function compare(label: string, ours: number, theirs: number): string {
  comparisons.push({ label, ratio: ours / theirs });
  return (ours / theirs).toFixed(2);
}

export function writeChart(file: string): void {
  const [left, unit, step] = [390, 110, 26];
  const bottom = 40 + step * comparisons.length;
  const bars = comparisons.map(({ label, ratio }, at) => {
    const [y, width] = [40 + at * step, Math.round(Math.min(ratio, 3.2) * unit)];
    return `<text x="${left - 8}" y="${y + 13}" text-anchor="end">${label}</text><rect x="${left}" y="${y}" width="${width}" height="17" fill="#1663c7"/><text x="${left + width + 6}" y="${y + 13}">${ratio.toFixed(2)}</text>`;
  });
  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="780" height="${bottom + 10}" font-family="sans-serif" font-size="12" fill="#1b2029">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    `<text x="${left + unit}" y="22" text-anchor="middle">askonce's cost, with its peer's as 1. Shorter is better.</text>`,
    `<path d="M${left + unit} 32V${bottom}" stroke="#9aa4b2" stroke-dasharray="4"/>`,
    ...bars,
    '</svg>\n',
  ];
  writeFileSync(file, svg.join('\n'));
}
