import { isNumberType } from '../../../src/base/index.ts';
import { diffCell, innerDifferences } from './diff-cell.ts';
import { valuesMatch } from '../match/fingerprint.ts';
import type { RowPairs } from '../match/match-rows.ts';
import { pairChanges } from './pair-changes.ts';
import { misplacedRows } from './misplaced-rows.ts';
import type { ComparedRow, ComparedTables } from '../compared-tables.ts';
import type { Diff, DiffRow, RowChange } from '../verdict.ts';

const maxDifferingRows = 500;
const contextRows = 2;

/** A row of the diff, by its index on each side; -1 where it has none. */
interface Line {
  readonly kind: RowChange | 'same';
  readonly expected: number;
  readonly actual: number;
}

/** Builds the diff of two tables. `onlyOrder` says that every row has a match, so only moves are shown. */
export function buildDiff(
  tables: ComparedTables,
  matched: RowPairs,
  onlyOrder: boolean,
): { diff: Diff; firstExpected: number | undefined } {
  const lines = onlyOrder ? orderLines(tables, matched) : changeLines(tables, matched);
  const counts = { same: 0, changed: 0, missing: 0, unexpected: 0, moved: 0 };
  for (const { kind } of lines) counts[kind]++;
  const columns = tables.columns.map(({ name, type, only }) => ({ name, numeric: isNumberType(type), only }));
  const first = lines.find((line) => line.kind !== 'same' && line.expected >= 0);
  return {
    diff: { labels: tables.labels, columns, rows: excerpt(tables, lines), counts },
    firstExpected: first?.expected,
  };
}

function orderLines(tables: ComparedTables, matched: RowPairs): Line[] {
  const partners = tables.expected.map(() => -1);
  for (const [actual, expected] of matched) partners[expected] = actual;
  const misplaced = misplacedRows(tables, partners);
  return tables.actual.map((_, actual) => {
    const expected = matched.get(actual) ?? -1;
    return { kind: misplaced.has(expected) ? 'moved' : 'same', expected, actual };
  });
}

/** Lines follow the expected rows. An unexpected row comes last, or where it sorts if order counts. */
function changeLines(tables: ComparedTables, matched: RowPairs): Line[] {
  const changed = pairChanges(tables, matched);
  const lines = tables.expected.map((_, expected): Line => ({ kind: 'missing', expected, actual: -1 }));
  const positions = lines.map((line) => line.expected);
  let previous = -1;
  for (const actual of tables.actual.keys()) {
    const expected = matched.get(actual) ?? changed.get(actual);
    if (expected === undefined) {
      lines.push({ kind: 'unexpected', expected: -1, actual });
      positions.push(tables.order.kind === 'none' ? tables.expected.length : previous + 0.5);
    } else {
      lines[expected] = { kind: matched.has(actual) ? 'same' : 'changed', expected, actual };
      previous = expected;
    }
  }
  const placed = lines.map((line, index) => ({ line, position: positions[index] ?? 0 }));
  return placed.sort((a, b) => a.position - b.position).map(({ line }) => line);
}

function excerpt(tables: ComparedTables, lines: readonly Line[]): DiffRow[] {
  const rows: DiffRow[] = [];
  let gap = { same: 0, different: 0 };
  let budget = maxDifferingRows;
  const closeGap = () => {
    if (gap.same + gap.different > 0) rows.push({ kind: 'gap', ...gap });
    gap = { same: 0, different: 0 };
  };
  for (const [index, line] of lines.entries()) {
    const around = lines.slice(Math.max(0, index - contextRows), index + contextRows + 1);
    if (budget > 0 && around.some(({ kind }) => kind !== 'same')) {
      closeGap();
      rows.push(diffRow(tables, line));
      if (line.kind !== 'same') budget--;
    } else {
      gap[line.kind === 'same' ? 'same' : 'different']++;
    }
  }
  closeGap();
  return rows;
}

function diffRow(tables: ComparedTables, line: Line): DiffRow {
  const expected = tables.expected[line.expected] ?? [];
  const actual = tables.actual[line.actual] ?? [];
  const cells = (row: ComparedRow) => tables.columns.map(({ index, type }) => diffCell(row[index], type));
  switch (line.kind) {
    case 'missing':
      return { kind: line.kind, expected: cells(expected) };
    case 'moved':
      return { kind: line.kind, actual: cells(actual), from: line.expected + 1, to: line.actual + 1 };
    case 'changed': {
      const differing = tables.columns.filter(
        ({ index, type }) => !valuesMatch(expected[index], actual[index], type, tables.leniency),
      );
      return {
        kind: line.kind,
        expected: cells(expected),
        actual: cells(actual),
        differing: differing.map(({ index }) => index),
        details: differing.flatMap((column) =>
          innerDifferences(expected[column.index], actual[column.index], column, tables),
        ),
      };
    }
    default:
      return { kind: line.kind, actual: cells(actual) };
  }
}
