import { columnGap, columnWidths, isNumberType, padRow, toText } from '../../../src/base/index.ts';
import type { Result, Value } from '../../../src/base/index.ts';
import { clip } from '../../compare/diff/format-cell.ts';
import { count, quote, visible } from '../../text/wording.ts';

const narrowest = 12;

/** Draws a result as aligned columns. Given a terminal's width, it cuts the widest text to fit. */
export function formatResultTable({ columns, rows }: Result, width = Infinity): string {
  const header = columns.map(({ name }) => visible(name));
  const body = rows.map((row) => row.map(cellOf));
  const isNumber = columns.map(({ type }) => isNumberType(type));
  const natural = columnWidths([header, ...body]);
  const widthsAt = (most: number) => natural.map((each, at) => (isNumber[at] ? each : Math.min(each, most)));
  const gaps = columnGap.length * (columns.length - 1);
  const total = (most: number) => widthsAt(most).reduce((sum, each) => sum + each, gaps);
  // A terminal that does not know its width says 0.
  let most = width || Infinity;
  while (most < Infinity && most > narrowest && total(most) > width) most--;
  const widths = widthsAt(most);

  const right = [...columns.keys()].filter((at) => isNumber[at]);
  const cut = (cell: string, at: number) => (widths[at] === natural[at] ? cell : clip(cell, widths[at] ?? 0));
  const line = (cells: readonly string[]) => padRow(cells.map(cut), widths, right).trimEnd();
  const rule = widths.map((each) => '─'.repeat(each)).join(columnGap);
  return `${[line(header), rule, ...body.map(line), `(${count(rows.length, 'row')})`].join('\n')}\n`;
}

/** Text that could be mistaken for NULL or for an empty cell is shown in quotes. */
function cellOf(value: Value): string {
  if (value === null) return 'NULL';
  return value === '' || value === 'NULL' ? quote(value) : visible(toText(value));
}
