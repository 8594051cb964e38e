import type { Expression, Scalar } from '../../sql/tree.ts';
import type { Grain } from '../../time/grain.ts';
import type { LogicalType } from '../../base/values/result.ts';
import type { ComparisonOperator } from '../query.ts';
import { type ViewDimension, type ViewMeasure, withInputs } from '../view/view.ts';

/**
 * A query whose names have all been resolved to fields that the caller may see. Inside the SQL, a column is
 * named by its `key`, which comes from the view. The caller's names appear only in the outermost SELECT.
 */
export interface QueryPlan {
  readonly groupings: readonly Grouping[];
  readonly metrics: readonly Metric[];
  readonly outputs: readonly PlannedColumn[];
  readonly where: PlannedCondition | undefined;
  readonly having: PlannedCondition | undefined;
  readonly sort: readonly { readonly output: PlannedColumn; readonly desc: boolean }[];
  readonly limit: number | undefined;
  readonly offset: number | undefined;
  readonly spine: PlannedSpine | undefined;
  readonly pivotOn: readonly PlannedColumn[];
  readonly rawRows: boolean;
}

export interface Grouping {
  readonly kind: 'grouping';
  readonly key: string;
  readonly dimension: ViewDimension;
  readonly grain: Grain | undefined;
}

/** A value that is computed for each group: a measure, or something derived from a measure or a dimension. */
export type Metric = { readonly key: string } & (
  | { readonly kind: 'count' }
  | { readonly kind: 'count_distinct' | 'uri'; readonly dimension: ViewDimension }
  | { readonly kind: 'comparison_time'; readonly grouping: Grouping }
  | {
      readonly kind:
        'measure' | 'percent_of_total' | 'comparison_value' | 'comparison_delta' | 'comparison_ratio';
      readonly measure: ViewMeasure;
    }
);

/** A measure that a query defines with `compute.expression`. */
export interface FormulaMeasure extends ViewMeasure {
  readonly formula: Expression;
}

export interface PlannedColumn {
  /** The name by which the query sorts and filters on this column. */
  readonly name: string;
  /** The column's heading in the result, which may be a display name. */
  readonly label: string;
  readonly field: Grouping | Metric;
}

export type PlannedSpine =
  | { readonly kind: 'time'; readonly grouping: Grouping; readonly grain: Grain }
  | { readonly kind: 'where'; readonly where: PlannedCondition | undefined };

/** A filter whose names have been resolved, and whose values have been given their types. */
export type PlannedCondition =
  { readonly kind: 'and' | 'or'; readonly conditions: readonly PlannedCondition[] } | Predicate;

/** A single test in a condition, with no `and` or `or` in it. */
export type Predicate = { readonly subject: PlannedOperand } & (
  | {
      readonly kind: 'compare';
      readonly op: ComparisonOperator;
      readonly other: PlannedOperand;
      /** Set where `other` holds a list, and the test is whether the subject is among its elements. */
      readonly searchesList?: boolean | undefined;
    }
  | { readonly kind: 'like'; readonly negated: boolean; readonly other: PlannedOperand }
  | { readonly kind: 'in'; readonly negated: boolean; readonly values: readonly Constant[] }
  | { readonly kind: 'in_subquery'; readonly negated: boolean; readonly subquery: QueryPlan }
);

export type PlannedOperand =
  | Constant
  /** A dimension that the query selects, and the name under which it does. */
  | (Grouping & { readonly alias: string })
  /** A dimension that the query does not select. */
  | { readonly kind: 'dimension'; readonly dimension: ViewDimension }
  /** A column of the aggregated rows, in `having`. */
  | { readonly kind: 'result'; readonly key: string; readonly type: LogicalType | undefined }
  | { readonly kind: 'condition'; readonly condition: PlannedCondition }
  /** A subquery that must give at most one value. */
  | { readonly kind: 'subquery'; readonly subquery: QueryPlan };

export type Constant = ConstantValue & {
  /** The value as Rill sends it, where Sluice has converted it because the engine would not. */
  readonly original?: Scalar;
};

type ConstantValue =
  /** With `convertsText`, the value is a number or a boolean, and the text field is converted to match it. */
  | { readonly kind: 'value'; readonly value: Scalar; readonly convertsText?: true }
  /** If there is a `text`, the engine is given that, and reads it by the type of the field. */
  | {
      readonly kind: 'time';
      readonly instant: number;
      readonly microseconds: number;
      readonly text?: string | undefined;
    }
  /** A text that the engine casts to a timestamp. */
  | { readonly kind: 'cast'; readonly text: string }
  | { readonly kind: 'list'; readonly elements: readonly Constant[] };

export const emptyPlan: QueryPlan = {
  groupings: [],
  metrics: [],
  outputs: [],
  where: undefined,
  having: undefined,
  sort: [],
  limit: undefined,
  offset: undefined,
  spine: undefined,
  pivotOn: [],
  rawRows: false,
};

export function isComparison(metric: Metric): boolean {
  return metric.kind.startsWith('comparison_');
}

/** The measures that these metrics read, with all that those require. */
export function measuresOf(metrics: readonly Metric[]): ViewMeasure[] {
  return withInputs(metrics.flatMap((metric) => ('measure' in metric ? metric.measure : [])));
}

export function measureMetric(measure: ViewMeasure): Metric {
  return { kind: 'measure', key: measure.name, measure };
}

/** Everything that a plan or a condition reads, its subqueries included. */
export interface PlanUsage {
  readonly groupings: Grouping[];
  readonly metrics: Metric[];
  readonly predicates: Predicate[];
}

export function usageOfPlan(plan: QueryPlan): PlanUsage {
  const plans = [plan, ...subqueriesOf(plan)];
  return {
    groupings: plans.flatMap((each) => each.groupings),
    metrics: plans.flatMap((each) => each.metrics),
    predicates: plans.flatMap(predicatesOfPlan),
  };
}

/** The subqueries in a plan's filters, at any depth. */
export function subqueriesOf(plan: QueryPlan): QueryPlan[] {
  return predicatesOfPlan(plan)
    .flatMap((predicate) => [predicate, ...operandsOf(predicate)])
    .flatMap((part) => ('subquery' in part ? [part.subquery, ...subqueriesOf(part.subquery)] : []));
}

function predicatesOfPlan({ where, having, spine }: QueryPlan): Predicate[] {
  return [where, having, spine?.kind === 'where' ? spine.where : undefined].flatMap(predicatesOf);
}

/** A condition's predicates, without those inside its subqueries. */
export function predicatesOf(condition: PlannedCondition | undefined): Predicate[] {
  if (!condition) return [];
  if ('conditions' in condition) return condition.conditions.flatMap(predicatesOf);
  const inner = operandsOf(condition).map((each) => (each.kind === 'condition' ? each.condition : undefined));
  return [condition, ...inner.flatMap(predicatesOf)];
}

export function operandsOf(predicate: Predicate): readonly PlannedOperand[] {
  if (predicate.kind === 'in') return [predicate.subject, ...predicate.values];
  return 'other' in predicate ? [predicate.subject, predicate.other] : [predicate.subject];
}

/** The dimensions that a predicate reads and the query does not select. */
export function filteredDimensions(predicate: Predicate): ViewDimension[] {
  return operandsOf(predicate).flatMap((operand) =>
    operand.kind === 'dimension' ? [operand.dimension] : [],
  );
}
