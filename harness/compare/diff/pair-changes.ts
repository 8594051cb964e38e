import { isNumberType } from '../../../src/index.ts';
import { exactKey, fingerprint } from '../match/fingerprint.ts';
import { pairByKey, type Pairs } from '../match/match-rows.ts';
import { type SideColumn, type SideRow, type Sides } from '../sides.ts';

/** The cells that the finer ways of pairing may read. They only make a diff nicer. */
const EFFORT = 2_000_000;

/** Among the rows that matched nothing, guesses which are one row with some cells changed. */
export function pairChanges(sides: Sides, matched: Pairs): Pairs {
  const expected = new Map(sides.expected.entries());
  const actual = new Map(sides.actual.entries());
  const changes: Pairs = new Map();
  const settle = (actualIndex: number, expectedIndex: number) =>
    actual.delete(actualIndex) && expected.delete(expectedIndex);
  for (const [actualIndex, expectedIndex] of matched) settle(actualIndex, expectedIndex);

  for (const columns of identities(sides, expected.size + actual.size)) {
    if (expected.size === 0 || actual.size === 0) break;
    const keys = (rows: Map<number, SideRow>) =>
      [...rows].map(([index, row]): [number, string] => [
        index,
        exactKey(fingerprint(row, columns, sides.leniency)),
      ]);
    for (const [actualIndex, expectedIndex] of pairByKey(keys(expected), keys(actual))) {
      changes.set(actualIndex, expectedIndex);
      settle(actualIndex, expectedIndex);
    }
  }
  return changes;
}

/** Sets of columns that may identify a row, the likeliest first. */
function identities({ columns, expected, actual }: Sides, rowCount: number): (readonly SideColumn[])[] {
  if (expected.length === 1 && actual.length === 1) return [[]];
  const shared = columns.filter((column) => !column.only);
  const dimensions = shared.filter((column) => !isNumberType(column.type));
  const measures = shared.filter((column) => isNumberType(column.type));
  const affordable = rowCount * shared.length ** 2 <= EFFORT;
  const allButOneOf = (candidates: SideColumn[]) =>
    affordable ? candidates.toReversed().map((left) => shared.filter((column) => column !== left)) : [];
  return [
    ...(shared.length < columns.length ? [shared] : []),
    ...allButOneOf(measures),
    ...(dimensions.length > 0 ? [dimensions] : []),
    ...allButOneOf(dimensions),
    shared.slice(0, 1),
  ];
}
