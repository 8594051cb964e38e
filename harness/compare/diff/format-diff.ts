import { columnGap, columnWidths, displayWidth, padRow } from '../../../src/base/index.ts';
import { cellText, clip, contrast } from './format-cell.ts';
import type { Diff, DiffCell, DiffRow } from '../verdict.ts';
import { count, visible } from '../../text/wording.ts';

const maxDifferingRows = 20;
const maxDetails = 5;
const cellWidth = 44;

type Style = 'faint' | 'strong' | 'expected' | 'actual' | 'mark';
export type DiffPainter = (text: string, style: Style) => string;

interface CellLine {
  readonly sign: string;
  readonly style: Style;
  readonly cells: readonly string[];
  /** The columns to underline. */
  readonly marks?: readonly number[];
  readonly remark?: string;
}
type Line = CellLine | string;

export function formatDiff(diff: Diff, width: number, paint: DiffPainter): string[] {
  const names = diff.columns.map(({ name, only }) => {
    const sign = only === 'expected' ? '-' : only === 'actual' ? '+' : '';
    return sign + clip(cellText({ kind: 'text', text: name }), cellWidth);
  });
  const lines: Line[] = [
    { sign: ' ', style: 'strong', cells: names },
    ...shorten(diff).flatMap((row) => linesOf(row, names)),
  ];
  const cellLines = lines.filter((line) => typeof line !== 'string');
  const widths = columnWidths(cellLines.map(({ cells }) => cells)).map((each) => Math.max(1, each));
  const shown = columnsThatFit(widths, new Set(cellLines.flatMap(({ marks }) => marks ?? [])), width);

  const shownWidths = shown.map((index) => widths[index] ?? 0);
  const right = shown.flatMap((index, position) => (diff.columns[index]?.numeric ? [position] : []));
  function join(cells: readonly string[]): string {
    const shownCells = shown.map((index) => cells[index] ?? '');
    return padRow(shownCells, shownWidths, right);
  }
  function draw(line: Line): string[] {
    if (typeof line === 'string') return [paint(`  ${clip(line, width * 4)}`, 'faint')];
    const { sign, style, cells, marks = [], remark } = line;
    const text = paint(`${sign} ${join(cells)}${remark ? columnGap + remark : ''}`.trimEnd(), style);
    if (marks.length === 0) return [text];
    const carets = cells.map((cell, index) =>
      marks.includes(index) ? '^'.repeat(displayWidth(cell) || 1) : '',
    );
    return [text, paint(`  ${join(carets)}`.trimEnd(), 'mark')];
  }

  const hidden = names.filter((_, index) => !shown.includes(index));
  const footer =
    hidden.length === 0 ? [] : [`… ${count(hidden.length, 'column')} not shown: ${hidden.join(', ')}`];
  const [minus, plus] = diff.labels.map(visible);
  const legend =
    diff.counts.moved > 0 ? [] : [`${paint(`- ${minus}`, 'expected')}  ${paint(`+ ${plus}`, 'actual')}`, ''];
  return [...legend, ...[...lines, ...footer].flatMap(draw)];
}

/** Keeps the first rows that differ, and folds all the rest into one gap. */
function shorten({ rows }: Diff): DiffRow[] {
  const differing = rows.filter(({ kind }) => kind !== 'same' && kind !== 'gap');
  const last = differing[maxDifferingRows - 1];
  if (!last || differing.length === maxDifferingRows) return [...rows];
  const end = rows.indexOf(last) + 1;
  const gap = { kind: 'gap' as const, same: 0, different: 0 };
  for (const row of rows.slice(end)) {
    gap.same += row.kind === 'gap' ? row.same : Number(row.kind === 'same');
    gap.different += row.kind === 'gap' ? row.different : Number(row.kind !== 'same');
  }
  return [...rows.slice(0, end), gap];
}

function linesOf(row: DiffRow, names: readonly string[]): Line[] {
  const texts = (cells: readonly DiffCell[]) => cells.map((cell) => clip(cellText(cell), cellWidth));
  // With no other row to contrast it with, any part of a cell may be the point, as in an error message.
  const cutShort = (cells: readonly DiffCell[]) =>
    cells
      .map(cellText)
      .flatMap((text, index) => (clip(text, cellWidth) === text ? [] : [`${names[index]}: ${text}`]))
      .slice(0, maxDetails);
  switch (row.kind) {
    case 'same':
      return [{ sign: ' ', style: 'faint', cells: texts(row.actual) }];
    case 'missing':
      return [{ sign: '-', style: 'expected', cells: texts(row.expected) }, ...cutShort(row.expected)];
    case 'unexpected':
      return [{ sign: '+', style: 'actual', cells: texts(row.actual) }, ...cutShort(row.actual)];
    case 'moved':
      return [
        {
          sign: '>',
          style: 'mark',
          cells: texts(row.actual),
          remark: `is row ${row.to}, expected as row ${row.from}`,
        },
      ];
    case 'gap':
      return [describeGap(row)];
    case 'changed': {
      const [expected, actual] = [texts(row.expected), texts(row.actual)];
      for (const index of row.differing) {
        [expected[index], actual[index]] = contrast(row.expected[index], row.actual[index], cellWidth);
      }
      // The header already marks a column that one side lacks.
      const marks = row.differing.filter((index) => expected[index] !== '' && actual[index] !== '');
      const more = row.details.length - maxDetails;
      return [
        { sign: '-', style: 'expected', cells: expected },
        { sign: '+', style: 'actual', cells: actual, marks },
        ...row.details.slice(0, maxDetails).map(visible),
        ...(more > 0 ? [`… ${count(more, 'more difference')} in this row`] : []),
      ];
    }
  }
}

export function describeGap({ same, different }: DiffRow & { kind: 'gap' }): string {
  const parts = [
    different > 0 && count(different, 'more differing row'),
    same > 0 && count(same, 'equal row'),
  ];
  return `… ${parts.filter(Boolean).join(', ')}`;
}

/** Picks the columns to show: the first, those that differ, and as many more as there is room for. */
function columnsThatFit(widths: readonly number[], marked: ReadonlySet<number>, width: number): number[] {
  const indexes = [...widths.keys()];
  const cost = (index: number) => (widths[index] ?? 0) + columnGap.length;
  const shown = new Set(indexes.filter((index) => index === 0 || marked.has(index)));
  let room = width - [...shown].reduce((sum, index) => sum + cost(index), 0);
  for (const index of indexes.filter((candidate) => !shown.has(candidate))) {
    room -= cost(index);
    if (room >= 0) shown.add(index);
  }
  return indexes.filter((index) => shown.has(index));
}
