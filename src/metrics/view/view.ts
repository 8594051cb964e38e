import type { Place } from '../../base/errors.ts';
import type { Dimension, Measure, TableSource } from '../../project/metrics-view.ts';
import { findByName, type Named } from '../../project/names.ts';
import type { SecurityRule } from '../../project/resource.ts';
import type { Expression, Table } from '../../sql/tree.ts';
import type { Calendar } from '../../time/calendar.ts';
import type { Grain } from '../../time/grain.ts';
import { isTimeType, type LogicalType } from '../../base/values/result.ts';

/** A metrics view that has been checked against its engine, with its parent and its defaults settled. */
export interface View {
  readonly name: string;
  readonly place: Place;
  readonly base: ViewTable;
  readonly timeDimension: ViewDimension | undefined;
  readonly watermark: string | undefined;
  readonly smallestGrain: Grain;
  readonly firstDayOfWeek: number;
  readonly firstMonthOfYear: number;
  readonly maxQueryTimeRange: string | undefined;
  readonly timestampsTtlMs: number;
  /** The time dimension is among them. */
  readonly dimensions: readonly ViewDimension[];
  readonly measures: readonly ViewMeasure[];
  readonly security: readonly SecurityRule[] | undefined;
  /** Where the `security` block that decides its access is, if that has no `access`. */
  readonly lacksAccessAt: Place | undefined;
  /** A policy can hide any field but the time dimension. An ancestor's fields count, as raw rows show them. */
  readonly hideable: readonly string[];
  readonly rollups: readonly ViewRollup[];
  readonly annotations: readonly ViewAnnotation[];
}

/** A table that can answer for the view: its base, or a rollup. */
export interface ViewTable {
  /** The table's name as the view's file writes it. */
  readonly name: string;
  readonly table: Table;
  /** The types of the table's columns, by their names in lower case. */
  readonly columns: ReadonlyMap<string, LogicalType>;
  /** A time expression that stands in for the table's time bounds. */
  readonly dataTimeRange: string | undefined;
}

export interface ViewDimension extends Dimension {
  /** The dimension's value in a row of the table, which is a list if it has `unnest`. */
  readonly sql: Expression;
  /** The type that a query returns. With `unnest`, it is the type of the list's elements. */
  readonly valueType: LogicalType;
}

export interface ViewMeasure extends Measure {
  /** The measures that it requires, which need not be the view's own if it has a parent. */
  readonly inputs: readonly ViewMeasure[];
  /** The depth is 0 for an aggregate over the table, and otherwise one more than that of its deepest input. */
  readonly depth: number;
  /** The type is known only for a plain aggregate. */
  readonly valueType: LogicalType | undefined;
}

export interface ViewRollup extends ViewTable {
  readonly place: Place;
  readonly grain: Grain;
  readonly timeZone: string;
  readonly dimensions: ReadonlySet<string>;
  readonly measures: ReadonlySet<string>;
}

export interface ViewAnnotation {
  readonly source: TableSource;
  readonly measures: readonly string[];
}

export function calendarOf(view: View, timeZone: string): Calendar {
  return { timeZone, firstDayOfWeek: view.firstDayOfWeek, firstMonthOfYear: view.firstMonthOfYear };
}

export function holdsTimes(dimension: ViewDimension): boolean {
  return isTimeType(dimension.valueType) && !dimension.unnest;
}

/** Finds a field by its name, whatever the case. An exact match is preferred. */
export function findField<Field extends Named>(fields: readonly Field[], name: string): Field | undefined {
  return fields.find((field) => field.name === name) ?? findByName(fields, name);
}

/** Lists the measures and all the measures that they require, each once. */
export function withInputs(measures: Iterable<ViewMeasure>): ViewMeasure[] {
  const all = new Set(measures);
  for (const measure of all) for (const input of measure.inputs) all.add(input);
  return [...all];
}
