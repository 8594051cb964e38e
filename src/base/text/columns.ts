// Lines up the cells of a table that is printed as plain text.
import { createRequire } from 'node:module';
import { stripVTControlCharacters } from 'node:util';
import type stringWidth from 'string-width';

export const columnGap = '  ';

/** ASCII and the symbols that Sluice draws with are known to be one column wide. */
const narrowText = /^[ -~█░✓✗…─]*$/;

let library: { default: typeof stringWidth } | undefined;

/** How many columns of a terminal the text takes. Colour codes take none. */
export function displayWidth(text: string): number {
  const plain = stripVTControlCharacters(text);
  if (narrowText.test(plain)) return plain.length;
  // The library takes 0.1 s to load, so it is loaded only for text that needs it.
  library ??= createRequire(import.meta.url)('string-width') as { default: typeof stringWidth };
  return library.default(plain);
}

export function columnWidths(rows: readonly (readonly string[])[]): number[] {
  const widths: number[] = [];
  for (const row of rows)
    for (const [index, cell] of row.entries())
      widths[index] = Math.max(widths[index] ?? 0, displayWidth(cell));
  return widths;
}

/** One row with each cell padded to its column's width, the last too. `right` lists the right-aligned columns. */
export function padRow(
  cells: readonly string[],
  widths: readonly number[],
  right: readonly number[] = [],
): string {
  const padded = cells.map((cell, index) => {
    const padding = ' '.repeat(Math.max(0, (widths[index] ?? 0) - displayWidth(cell)));
    return right.includes(index) ? padding + cell : cell + padding;
  });
  return padded.join(columnGap);
}

/** Rows as aligned lines with no trailing spaces. `right` lists the right-aligned columns. */
export function padColumns(rows: readonly (readonly string[])[], right: readonly number[] = []): string[] {
  const widths = columnWidths(rows);
  return rows.map((row) => padRow(row, widths, right).trimEnd());
}
