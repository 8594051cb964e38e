import { toJson, type Answer, type Row, type RowOrder, type Value } from '../../../src/base/index.ts';
import { rowFingerprint, valuesMatch } from '../../compare/match/fingerprint.ts';
import { matchRows } from '../../compare/match/match-rows.ts';
import { isNumeric, toDouble } from '../../compare/match/numbers.ts';
import { pairChanges } from '../../compare/diff/pair-changes.ts';
import { tieRanks } from '../../compare/diff/misplaced-rows.ts';
import type { ComparedTables } from '../../compare/compared-tables.ts';

/** A row of the new answer, matched with the row of the old result that it replaces. */
export interface ArrangedRow {
  readonly values: Row;
  /** The index of the old row that this one replaces. */
  readonly was: number | undefined;
  /** For each of the answer's columns, whether the old row's cell still holds. */
  readonly holds: readonly boolean[];
}

/** Sorts the rows that the query left in no set order, so that every engine writes the same result. */
export function inStableOrder(answer: Answer, order: RowOrder): Answer {
  const ranks = tieRanks(answer.rows, answer.columns, order);
  const ranked = answer.rows.map((row, index) => ({ row, rank: ranks[index] ?? 0 }));
  ranked.sort((a, b) => a.rank - b.rank || compareRows(a.row, b.row));
  return { ...answer, rows: ranked.map(({ row }) => row) };
}

/** Keeps each row where the old result had it, as far as the query's order allows, so that diffs are small. */
export function arrangeLikeOld(answer: Answer, old: ComparedTables | undefined): ArrangedRow[] {
  if (!old) return answer.rows.map((values) => ({ values, was: undefined, holds: [] }));
  const prints = (rows: ComparedTables['expected']) =>
    rows.map((row) => rowFingerprint(row, old.columns, old.leniency));
  const matched = matchRows(prints(old.expected), prints(old.actual));
  const changed = pairChanges(old, matched);
  const ranks = tieRanks(answer.rows, answer.columns, old.order);
  let position = -1;
  const rows = answer.rows.map((values, index) => {
    const was = matched.get(index) ?? changed.get(index);
    const before = old.expected[was ?? -1];
    const holds = answer.columns.map(({ type }, column) =>
      valuesMatch(before?.[column], values[column], type, old.leniency),
    );
    position = was ?? Math.floor(position) + 0.5;
    return { values, was, holds, position, rank: ranks[index] ?? 0 };
  });
  return rows.sort((a, b) => a.rank - b.rank || a.position - b.position);
}

function compareRows(a: Row, b: Row): number {
  for (const [index, value] of a.entries()) {
    const difference = compareValues(value, b[index] ?? null);
    if (difference !== 0) return difference;
  }
  return 0;
}

/** Sorts numbers by size, then other values by code unit rather than by any locale, and NULL last. */
function compareValues(a: Value, b: Value): number {
  const kind = (value: Value) =>
    isNumeric(value) ? 0 : typeof value === 'string' ? 1 : value === null ? 3 : 2;
  const bySize = isNumeric(a) && isNumeric(b) ? toDouble(a) - toDouble(b) : kind(a) - kind(b);
  if (bySize) return bySize;
  const [x, y] = typeof a === 'string' && typeof b === 'string' ? [a, b] : [toJson(a), toJson(b)];
  return x < y ? -1 : Number(x > y);
}
