import { isNumberType, type Result, toText, type Value } from '../../../src/index.ts';
import { clip } from '../../compare/diff/format-cell.ts';
import { stringWidth } from '../../text/width.ts';
import { count, quote, visible } from '../../text/wording.ts';

const gap = '  ';
const narrowest = 12;

/** Draws a result as aligned columns. Given a terminal's width, it cuts the widest text to fit. */
export function formatResultTable({ columns, rows }: Result, width = Infinity): string {
  const header = columns.map(({ name }) => visible(name));
  const body = rows.map((row) => row.map(cellOf));
  const isNumber = columns.map(({ type }) => isNumberType(type));
  const natural = header.map((name, at) =>
    body.reduce((widest, cells) => Math.max(widest, stringWidth(cells[at] ?? '')), stringWidth(name)),
  );
  const widthsAt = (most: number) => natural.map((each, at) => (isNumber[at] ? each : Math.min(each, most)));
  const total = (most: number) => widthsAt(most).reduce((sum, each) => sum + each + gap.length, -gap.length);
  // A terminal that does not know its width says 0.
  let most = width || Infinity;
  while (most < Infinity && most > narrowest && total(most) > width) most--;
  const widths = widthsAt(most);

  const line = (cells: readonly string[]) =>
    cells
      .map((cell, at) => {
        const room = widths[at] ?? 0;
        const shown = room < (natural[at] ?? 0) ? clip(cell, room) : cell;
        const padding = ' '.repeat(Math.max(0, room - stringWidth(shown)));
        return isNumber[at] ? padding + shown : shown + padding;
      })
      .join(gap)
      .trimEnd();
  const rule = widths.map((each) => '─'.repeat(each)).join(gap);
  return `${[line(header), rule, ...body.map(line), `(${count(rows.length, 'row')})`].join('\n')}\n`;
}

/** Text that could be mistaken for NULL or for an empty cell is shown in quotes. */
function cellOf(value: Value): string {
  if (value === null) return 'NULL';
  return value === '' || value === 'NULL' ? quote(value) : visible(toText(value));
}
