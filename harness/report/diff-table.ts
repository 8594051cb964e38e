import { cellText, contrast, describeGap, type Diff, type DiffCell, type DiffRow } from '../compare/index.ts';
import { markup, type MarkupContent, type Markup } from './markup.ts';

const longestCell = 2000;

/** Shows every row of the diff, whereas the terminal shows only the first twenty. */
export function diffTable(diff: Diff): Markup {
  const [minus, plus] = diff.labels;
  const names = diff.columns.map(({ name, numeric, only }) => {
    const sign = only && { expected: '− ', actual: '+ ' }[only];
    const classes = [numeric && 'number', only].filter(Boolean).join(' ');
    return markup`<th class="${classes}">${sign}${cellText({ kind: 'text', text: name })}</th>`;
  });
  const legend =
    diff.counts.moved === 0 &&
    markup`<p class="legend"><span class="expected">− ${minus}</span><span class="actual">+ ${plus}</span></p>`;
  const rows = diff.rows.map((row) => rowsOf(row, diff));
  return markup`${legend}<div class="scroll"><table class="cells"><tr><th></th>${names}</tr>${rows}</table></div>`;
}

function rowsOf(row: DiffRow, { columns }: Diff): MarkupContent {
  const note = (text: string) =>
    markup`<tr class="faint"><td></td><td colspan="${columns.length}">${text}</td></tr>`;

  function line(side: string, sign: string, cells: readonly DiffCell[], marked = new Map<number, string>()) {
    const shown = cells.map((cell, index) => {
      const classes = [
        columns[index]?.numeric && 'number',
        cell.kind === 'null' && 'null',
        marked.has(index) && 'differs',
      ];
      return markup`<td class="${classes.filter(Boolean).join(' ')}">${marked.get(index) ?? cellText(cell)}</td>`;
    });
    return markup`<tr class="${side}"><td>${sign}</td>${shown}</tr>`;
  }

  switch (row.kind) {
    case 'same':
      return line('faint', '', row.actual);
    case 'missing':
      return line('expected', '−', row.expected);
    case 'unexpected':
      return line('actual', '+', row.actual);
    case 'moved':
      return [line('moved', '↕', row.actual), note(`is row ${row.to}, expected as row ${row.from}`)];
    case 'gap':
      return note(describeGap(row));
    case 'changed': {
      const pairs = row.differing.map(
        (at) => [at, contrast(row.expected[at], row.actual[at], longestCell)] as const,
      );
      const marked = (side: 0 | 1) => new Map(pairs.map(([at, texts]) => [at, texts[side]]));
      return [
        line('expected', '−', row.expected, marked(0)),
        line('actual', '+', row.actual, marked(1)),
        row.details.map(note),
      ];
    }
  }
}
