import type { Grain } from '../time/grain.ts';
import type { SortKey, Value } from '../base/values/result.ts';

/** A question to a metrics view. YAML properties and Metrics SQL both produce this. */
export interface MetricsQuery {
  readonly view: string;
  readonly dimensions: readonly QueryDimension[];
  readonly measures: readonly QueryMeasure[];
  readonly where?: Filter | undefined;
  readonly having?: Filter | undefined;
  readonly sort: readonly SortKey[];
  readonly limit?: number | undefined;
  readonly offset?: number | undefined;
  readonly timeRange?: QueryTimeRange | undefined;
  readonly comparisonTimeRange?: QueryTimeRange | undefined;
  readonly timeZone?: string | undefined;
  readonly spine?: Spine | undefined;
  readonly rows?: boolean | undefined;
  readonly pivotOn?: readonly string[] | undefined;
  readonly useDisplayNames?: boolean | undefined;
  readonly limits?: { readonly requireTimeRange: boolean; readonly maxTimeRangeDays: number } | undefined;
}

export interface QueryDimension {
  readonly name: string;
  readonly floor?: { readonly dimension: string; readonly grain: Grain | 'auto' } | undefined;
}

export interface QueryMeasure {
  readonly name: string;
  readonly compute?: Compute | undefined;
}

/** A value that a query derives in place of a plain measure, such as a count or a comparison. */
export type Compute =
  | { readonly kind: 'count' }
  | { readonly kind: 'expression'; readonly expression: string; readonly displayName: string | undefined }
  | { readonly kind: 'count_distinct' | 'comparison_time' | 'uri'; readonly dimension: string }
  | {
      readonly kind: 'comparison_value' | 'comparison_delta' | 'comparison_ratio' | 'percent_of_total';
      readonly measure: string;
    };

const comparisonOperators = ['eq', 'neq', 'lt', 'lte', 'gt', 'gte'] as const;
export type ComparisonOperator = (typeof comparisonOperators)[number];

export const operators = [...comparisonOperators, 'in', 'nin', 'ilike', 'nilike', 'and', 'or'] as const;

export type Operator = (typeof operators)[number];

/** A query's `where` or `having`, as a tree whose names are not yet resolved. */
export type Filter =
  | { readonly kind: 'name'; readonly name: string; readonly isTimestamp?: boolean }
  | { readonly kind: 'value'; readonly value: Value; readonly isTimestamp?: boolean }
  | { readonly kind: 'condition'; readonly op: Operator; readonly operands: readonly Filter[] }
  | Subquery;

export interface Subquery {
  readonly kind: 'subquery';
  readonly dimension: QueryDimension;
  readonly measures: readonly QueryMeasure[];
  readonly where?: Filter | undefined;
  readonly having?: Filter | undefined;
}

/** A time range as a query gives it. Instants are epoch milliseconds, with microseconds as their fraction. */
export interface QueryTimeRange {
  readonly start?: number | undefined;
  readonly end?: number | undefined;
  readonly expression?: string | undefined;
  readonly isoDuration?: string | undefined;
  readonly isoOffset?: string | undefined;
  readonly roundToGrain?: Grain | undefined;
  readonly timeDimension?: string | undefined;
  /** Set if the start or the end was not written as full RFC 3339. */
  readonly looseText?: boolean | undefined;
}

/** The groups that a result must have even where there is no data. */
export type Spine =
  { readonly kind: 'time' } | { readonly kind: 'where'; readonly filter: Filter | undefined };

/** How deep conditions and subqueries may nest. */
export const maxFilterDepth = 100;

export const maxSpineBuckets = 1500;

export const maxPivotCells = 1_000_000;

/** How deep subqueries may nest. A comparison holds its filter twice, so each level may double the SQL. */
export const maxSubqueryDepth = 5;

/** How long a `compute.expression` may be, and how deep it may nest. */
export const maxFormulaLength = 1024;
export const maxFormulaDepth = 32;
