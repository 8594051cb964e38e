import { stripVTControlCharacters } from 'node:util';
import colors from 'tinyrainbow';
import { stringWidth } from './width.ts';

/** The blocks of a bar are one column wide, so they need not load the library that measures text. */
const widthOf = (cell: string) => stringWidth(stripVTControlCharacters(cell).replace(/[█░✓✗…]/g, '.'));

/** Rows of cells as aligned lines. Columns whose index is in `right` are aligned to the right. */
export function columns(rows: readonly (readonly string[])[], right: readonly number[] = []): string[] {
  const widths: number[] = [];
  for (const row of rows)
    for (const [index, cell] of row.entries()) widths[index] = Math.max(widths[index] ?? 0, widthOf(cell));
  return rows.map((row) =>
    row
      .map((cell, index) => {
        const gap = ' '.repeat((widths[index] ?? 0) - widthOf(cell));
        return right.includes(index) ? gap + cell : cell + gap;
      })
      .join('  ')
      .trimEnd(),
  );
}

const barWidth = 20;

/** Full only at 100%. */
export function bar(percent: number, color = percent === 100 ? colors.green : colors.yellow): string {
  const filled = Math.floor((percent * barWidth) / 100);
  return color('█'.repeat(filled)) + colors.dim('░'.repeat(barWidth - filled));
}

/** A row of a table of scores, whose columns 1 and 3 are numbers. */
export function scoreRow(label: string, part: number, whole: number, percent: number): string[] {
  return [label, `${part} of ${whole}`, bar(percent), `${percent.toFixed(1)}%`];
}
