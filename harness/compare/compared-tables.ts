import { jsonType } from '../../src/base/index.ts';
import type { Column, LogicalType, Place, RowOrder, Value } from '../../src/base/index.ts';
import type { MatchLeniency } from './match/fingerprint.ts';

/** A row of either table in a comparison. A cell is undefined where its table lacks the column. */
export type ComparedRow = readonly (Value | undefined)[];

/** A column of a comparison. `only` is set where just one of the two tables has it. */
export interface ComparedColumn extends Column {
  /** Its position in the rows of both sides. */
  readonly index: number;
  readonly only?: 'expected' | 'actual' | undefined;
}

/** The expected and the actual table, aligned on the same columns, with the rules for comparing them. */
export interface ComparedTables {
  readonly labels: readonly [string, string];
  readonly columns: readonly ComparedColumn[];
  readonly expected: readonly ComparedRow[];
  readonly actual: readonly ComparedRow[];
  readonly order: RowOrder;
  readonly leniency: MatchLeniency;
  /** Where each expected row is written. */
  readonly places?: readonly Place[];
}

export interface ColumnAlignment {
  /** The actual columns, then those that only the expected side has. */
  readonly columns: readonly ComparedColumn[];
  /** For each of `columns`, its position among the expected names. */
  readonly sources: readonly (number | undefined)[];
}

/** Matches columns by name. Where a name repeats, first goes with first. */
export function alignColumns(names: readonly string[], actual: readonly Column[]): ColumnAlignment {
  const unused = new Map(names.entries());
  const columns: ComparedColumn[] = [];
  const sources: (number | undefined)[] = [];
  for (const { name, type } of actual) {
    let source = names.indexOf(name);
    while (source >= 0 && !unused.delete(source)) source = names.indexOf(name, source + 1);
    columns.push({ name, type, index: columns.length, only: source < 0 ? 'actual' : undefined });
    sources.push(source < 0 ? undefined : source);
  }
  for (const [source, name] of unused) {
    columns.push({ name, type: jsonType, index: columns.length, only: 'expected' });
    sources.push(source);
  }
  return { columns, sources };
}

/** The query's order, unless the test's `ordered` says otherwise. */
export function orderToCheck(order: RowOrder, ordered: boolean | undefined): RowOrder {
  return ordered === undefined ? order : { kind: ordered ? 'total' : 'none' };
}

/** The columns whose values must agree position by position. */
export function orderedColumns<C extends Column>(order: RowOrder, columns: readonly C[]): readonly C[] {
  if (order.kind !== 'keys') return order.kind === 'total' ? columns : [];
  const keys = order.keys.flatMap((key) => columns.find((column) => column.name === key.name) ?? []);
  return keys.length === order.keys.length ? keys : columns;
}

/** The type by which to compare values that two engines typed differently. */
export function commonType(a: LogicalType, b: LogicalType): LogicalType {
  if (a.kind === 'list' && b.kind === 'list') return { ...a, element: commonType(a.element, b.element) };
  if (a.kind === 'map' && b.kind === 'map') return { ...a, value: commonType(a.value, b.value) };
  if (a.kind === 'struct' && b.kind === 'struct') {
    const fields = a.fields.map(({ name, type }) => ({
      name,
      type: commonType(type, b.fields.find((field) => field.name === name)?.type ?? type),
    }));
    return { ...a, fields };
  }
  if (a.kind === 'float' && b.kind === 'float') return a.bits < b.bits ? a : b;
  return a.kind === 'float' || a.kind === 'boolean' || b.kind === 'unknown' ? a : b;
}
