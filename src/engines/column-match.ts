import { reportOf } from '../base/differences/register.ts';
import type { Observer } from '../base/events.ts';
import type { Column, LogicalType } from '../base/values/result.ts';
import { partitionColumn } from './table-writer.ts';

/** The columns of a query and of the table that takes its rows. */
interface InsertColumns {
  readonly given: readonly string[];
  readonly taken: readonly string[];
  /** Whether an insert by name leaves out the columns that the table lacks. Otherwise it fails on them. */
  readonly dropsSurplus?: boolean;
}

/**
 * Rill inserts by position, and so does Sluice unless that would put a column under another's name. This gives
 * the table's column for each of the query's, or else reports the difference and gives undefined.
 */
export function matchByPosition(
  { given, taken, dropsSurplus }: InsertColumns,
  observer: Observer | undefined,
): string[] | undefined {
  // An earlier release stored the partition's key as the last column, so that one goes by name.
  const own = (names: readonly string[]) => names.filter((name) => name !== partitionColumn);
  const [from, to] = [own(given), own(taken)];
  const [fromKeys, toKeys] = [from, to].map((names) => names.map((name) => name.toLowerCase()));
  const positions = fromKeys?.map((key, at) => (toKeys?.[at] === key ? at : toKeys?.indexOf(key))) ?? [];
  const subject = `the query gives (${from.join(', ')}) and the table has (${to.join(', ')})`;
  if (from.length !== to.length) {
    if (dropsSurplus || !positions.includes(-1)) observer?.(reportOf('column-count', undefined, subject));
    return undefined;
  }
  if (positions.some((position, at) => position !== -1 && position !== at)) {
    observer?.(reportOf('columns-by-position', undefined, subject));
    return undefined;
  }
  return given.map((name) => to[from.indexOf(name)] ?? name);
}

/**
 * A table keeps the types of its first rows, and the engines cast later rows to them without a word.
 * @param targets the table's column for each of those `given`
 */
export function warnOfRounding(
  given: readonly Column[],
  taken: readonly Column[],
  targets: readonly string[],
  observer: Observer | undefined,
): void {
  for (const [at, { type }] of given.entries()) {
    const column = taken.find(({ name }) => name === targets[at]);
    if (!column || !rounds(column.type, type)) continue;
    const message =
      `the column "${column.name}" keeps the ${column.type.kind} type of the table's first rows, so the ${type.kind} values of a later run are rounded to fit; ` +
      "give the first rows a wider type, in the model's SQL or in a fixture's `columns`";
    observer?.({ type: 'warning', message });
  }
}

function rounds(stored: LogicalType, given: LogicalType): boolean {
  if (stored.kind === 'list' && given.kind === 'list') return rounds(stored.element, given.element);
  if (stored.kind === 'date') return given.kind === 'timestamp';
  const [kept, needed] = [decimalPlaces(stored), decimalPlaces(given)];
  return kept !== undefined && needed !== undefined && needed > kept;
}

function decimalPlaces(type: LogicalType): number | undefined {
  if (type.kind === 'decimal') return type.scale;
  if (type.kind === 'integer') return 0;
  return type.kind === 'float' ? Infinity : undefined;
}
