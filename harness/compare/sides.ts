import {
  jsonType,
  type Column,
  type LogicalType,
  type Place,
  type RowOrder,
  type Value,
} from '../../src/index.ts';
import type { Leniency } from './match/fingerprint.ts';

/** A cell is undefined where its side lacks the column. */
export type SideRow = readonly (Value | undefined)[];

export interface SideColumn extends Column {
  /** Its position in the rows of both sides. */
  readonly index: number;
  readonly only?: 'expected' | 'actual' | undefined;
}

/** Two tables laid over the same columns, and the terms on which they are compared. */
export interface Sides {
  readonly labels: readonly [string, string];
  readonly columns: readonly SideColumn[];
  readonly expected: readonly SideRow[];
  readonly actual: readonly SideRow[];
  readonly order: RowOrder;
  readonly leniency: Leniency;
  /** Where each expected row is written. */
  readonly places?: readonly Place[];
}

export interface Alignment {
  /** The actual columns, then those that only the expected side has. */
  readonly columns: readonly SideColumn[];
  /** For each of `columns`, its position among the expected names. */
  readonly sources: readonly (number | undefined)[];
}

/** Matches columns by name. Where a name repeats, first goes with first. */
export function alignColumns(names: readonly string[], actual: readonly Column[]): Alignment {
  const unused = new Map(names.entries());
  const columns: SideColumn[] = [];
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
