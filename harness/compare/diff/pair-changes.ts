import { isNumberType } from '../../../src/base/index.ts';
import { exactKey, rowFingerprint } from '../match/fingerprint.ts';
import { pairByKey, type RowPairs } from '../match/match-rows.ts';
import type { ComparedColumn, ComparedRow, ComparedTables } from '../compared-tables.ts';

/** The most cells that the costly guesses may read. They only make a diff nicer, so they can be skipped. */
const maxCellsRead = 2_000_000;

/** Among the rows that matched nothing, guesses which are one row with some cells changed. */
export function pairChanges(tables: ComparedTables, matched: RowPairs): RowPairs {
  const expected = new Map(tables.expected.entries());
  const actual = new Map(tables.actual.entries());
  const changes: RowPairs = new Map();
  const settle = (actualIndex: number, expectedIndex: number) => {
    actual.delete(actualIndex);
    expected.delete(expectedIndex);
  };
  for (const [actualIndex, expectedIndex] of matched) settle(actualIndex, expectedIndex);

  for (const columns of identities(tables, expected.size + actual.size)) {
    if (expected.size === 0 || actual.size === 0) break;
    const keys = (rows: Map<number, ComparedRow>) =>
      [...rows].map(([index, row]): [number, string] => [
        index,
        exactKey(rowFingerprint(row, columns, tables.leniency)),
      ]);
    for (const [actualIndex, expectedIndex] of pairByKey(keys(expected), keys(actual))) {
      changes.set(actualIndex, expectedIndex);
      settle(actualIndex, expectedIndex);
    }
  }
  return changes;
}

/** Sets of columns that may identify a row, the likeliest first. */
function identities(
  { columns, expected, actual }: ComparedTables,
  rowCount: number,
): (readonly ComparedColumn[])[] {
  if (expected.length === 1 && actual.length === 1) return [[]];
  const shared = columns.filter((column) => !column.only);
  const dimensions = shared.filter((column) => !isNumberType(column.type));
  const measures = shared.filter((column) => isNumberType(column.type));
  const affordable = rowCount * shared.length ** 2 <= maxCellsRead;
  const allButOneOf = (candidates: ComparedColumn[]) =>
    affordable ? candidates.toReversed().map((left) => shared.filter((column) => column !== left)) : [];
  return [
    ...(shared.length < columns.length ? [shared] : []),
    ...allButOneOf(measures),
    ...(dimensions.length > 0 ? [dimensions] : []),
    ...allButOneOf(dimensions),
    shared.slice(0, 1),
  ];
}
