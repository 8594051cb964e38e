import { groupBy, nearest } from '../../src/base/index.ts';
import { buildDiff } from './diff/build-diff.ts';
import { rowFingerprint, fingerprintsMatch } from './match/fingerprint.ts';
import { matchRows, type RowPairs } from './match/match-rows.ts';
import { orderedColumns, type ComparedColumn, type ComparedTables } from './compared-tables.ts';
import type { Diff, Failure } from './verdict.ts';
import { count, quote } from '../text/wording.ts';

/** The bare facts of how two tables differ. `explainMismatch` turns them into words and a diff. */
export interface TableMismatch {
  readonly tables: ComparedTables;
  readonly pairs: RowPairs;
  readonly sameColumns: boolean;
  readonly sameRows: boolean;
}

export function findMismatch(tables: ComparedTables): TableMismatch | undefined {
  const { columns, leniency } = tables;
  const expected = tables.expected.map((row) => rowFingerprint(row, columns, leniency));
  const actual = tables.actual.map((row) => rowFingerprint(row, columns, leniency));
  const sameColumns = columns.every((column) => !column.only);
  const sameSize = sameColumns && expected.length === actual.length;
  if (sameSize && expected.every((row, index) => fingerprintsMatch(row, actual[index] ?? row)))
    return undefined;

  const pairs = matchRows(expected, actual);
  const sameRows = sameSize && pairs.size === actual.length;
  return sameRows && isInOrder(tables) ? undefined : { tables, pairs, sameColumns, sameRows };
}

export function explainMismatch({ tables, pairs, sameColumns, sameRows }: TableMismatch): Failure {
  const { diff, firstExpected } = buildDiff(tables, pairs, sameRows);
  const failure = !sameColumns
    ? wrongColumns(tables)
    : sameRows
      ? wrongOrder(tables)
      : wrongRows(tables, diff);
  const place = sameColumns ? tables.places?.[firstExpected ?? -1] : undefined;
  return { ok: false, ...failure, place, diff };
}

type Wording = Pick<Failure, 'reason' | 'summary' | 'notes'>;

function isInOrder({ order, columns, expected, actual, leniency }: ComparedTables): boolean {
  if (order.kind === 'keys' && order.ranks) {
    return [...groupBy([...order.ranks.entries()], ([, rank]) => rank).values()].every((tied) => {
      const within = (rows: typeof actual) =>
        tied.map(([at]) => rowFingerprint(rows[at] ?? [], columns, leniency));
      return matchRows(within(expected), within(actual)).size === tied.length;
    });
  }
  const keys = orderedColumns(order, columns);
  return expected.every((row, index) =>
    fingerprintsMatch(
      rowFingerprint(row, keys, leniency),
      rowFingerprint(actual[index] ?? [], keys, leniency),
    ),
  );
}

function wrongColumns({ columns, labels }: ComparedTables): Wording {
  const namesIn = (side: ComparedColumn['only']) =>
    columns.filter(({ only }) => only === side).map(({ name }) => name);
  const [missing, extra] = [namesIn('expected'), namesIn('actual')];
  const list = (names: string[], label: string) =>
    names.length === 0 ? [] : [`only ${label} has ${names.map(quote).join(', ')}`];
  const notes = missing.flatMap((name) => {
    const meant = nearest(name, extra);
    return meant === undefined ? [] : [`Is ${quote(name)} meant to be ${quote(meant)}?`];
  });
  const summary = `the columns differ: ${[...list(missing, labels[0]), ...list(extra, labels[1])].join('; ')}`;
  return { reason: 'columns', summary, notes };
}

function wrongOrder({ order }: ComparedTables): Wording {
  const keys =
    order.kind === 'keys' ? order.keys.map(({ name, desc }) => (desc ? `${name} desc` : name)) : [];
  const why =
    keys.length > 0 ? `The query sorts by ${keys.join(', ')}.` : 'The position of every row counts.';
  return {
    reason: 'order',
    summary: 'the rows are the same, but in another order',
    notes: [`${why} To accept any order, add \`ordered: false\` to the result.`],
  };
}

function wrongRows({ expected, actual, labels }: ComparedTables, { counts, rows }: Diff): Wording {
  const kinds = (['changed', 'missing', 'unexpected'] as const).filter((kind) => counts[kind] > 0);
  const parts = kinds.map((kind) => `${count(counts[kind], 'row')} ${kind}`).join(', ');
  const sizes = ` (${labels[0]} has ${count(expected.length, 'row')}, ${labels[1]} has ${count(actual.length, 'row')})`;
  const spellsNull = rows.some(
    (row) =>
      row.kind === 'changed' &&
      row.differing.some((index) => {
        const cell = row.expected[index];
        return (
          cell?.kind === 'text' && /^(?:null|nan)$/i.test(cell.text) && row.actual[index]?.kind === 'null'
        );
      }),
  );
  return {
    reason: 'rows',
    summary: expected.length === actual.length ? parts : parts + sizes,
    notes: spellsNull ? ['NULL is an empty cell in `csv`, and `null` with no quotes in `rows`.'] : [],
  };
}
