import { authored, column, type Expression, sql } from '../../sql/tree.ts';
import { windowOrder } from '../plan/checks.ts';
import { finestGrouping } from '../plan/outputs.ts';
import type { Grouping, Metric } from '../plan/plan.ts';
import type { ViewMeasure } from '../view/view.ts';
import { frameInSeconds } from './frame.ts';
import type { CompileScope } from './scope.ts';

/** A measure's expression, with its window and its `treat_nulls_as`. */
export function measureExpression(
  { view, dialect }: CompileScope,
  measure: ViewMeasure,
  groupings: readonly Grouping[],
  valueOf: (grouping: Grouping) => Expression,
): Expression {
  const { window } = measure;
  if (!window) return withNullDefault(authored(measure.expression), measure);

  const order = windowOrder(view, window).flatMap((key) => {
    const grouping = finestGrouping(
      groupings.filter((each) => !key.grain || each.grain === key.grain),
      key,
    );
    return grouping ? [{ grouping, desc: key.desc }] : [];
  });
  const partition = groupings.filter(
    (grouping) => window.partition && !order.some((key) => key.grouping.dimension === grouping.dimension),
  );
  const inSeconds = frameInSeconds(window.frame, dialect);
  const keys = order.map(({ grouping, desc }) => {
    const key = inSeconds ? dialect.asSeconds(valueOf(grouping)) : valueOf(grouping);
    return sql`${key}${desc ? sql` DESC` : sql``} NULLS LAST`;
  });
  const partitionBy = partition.length > 0 ? sql`PARTITION BY ${partition.map(valueOf)} ` : sql``;
  const orderBy = keys.length > 0 ? sql`ORDER BY ${keys} ` : sql``;
  const frame = authored(inSeconds ?? window.frame ?? '', { bare: true });
  return withNullDefault(
    sql`${authored(measure.expression, { bare: true })} OVER (${partitionBy}${orderBy}${frame})`,
    measure,
  );
}

export function withNullDefault(value: Expression, measure: ViewMeasure): Expression {
  return measure.treatNullsAs === undefined
    ? value
    : sql`coalesce(${value}, ${authored(measure.treatNullsAs)})`;
}

/** Reads a metric from the side of an outer join where its row may be missing. */
export function joinedValue(value: Expression, metric: Metric): Expression {
  return metric.kind === 'measure' ? withNullDefault(value, metric.measure) : value;
}

/** Builds the condition that joins two sets of rows on their groupings. A NULL group matches a NULL group. */
export function sameGroups(groupings: readonly Grouping[], left: string, right: string): Expression[] {
  return groupings.map(({ key }) => sql`${column(key, left)} IS NOT DISTINCT FROM ${column(key, right)}`);
}
