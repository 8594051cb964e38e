import type { MeasureWindow } from '../../project/metrics-view.ts';
import { sameName } from '../../project/names.ts';
import { sortKey } from '../../sql/print.ts';
import { authored, column, type Expression, type Item, type Select, select, sql } from '../../sql/tree.ts';
import { windowOrder } from '../plan/checks.ts';
import { type Grouping, measuresOf, type Metric, type QueryPlan } from '../plan/plan.ts';
import { isFormula } from '../plan/field-types.ts';
import type { View, ViewMeasure } from '../view/view.ts';
import type { CompileScope } from './scope.ts';
import { SluiceError } from '../../base/errors.ts';
import type { Dialect } from '../../sql/dialect.ts';
import { compareGrains, grainLength, isGrain } from '../../time/grain.ts';

export function measureExpression(
  { view, dialect }: CompileScope,
  measure: ViewMeasure,
  groupings: readonly Grouping[],
  valueOf: (grouping: Grouping) => Expression,
): Expression {
  if (isFormula(measure)) return measure.formula;
  const { window } = measure;
  if (!window) return withNullDefault(authored(measure.expression), measure);

  const order = windowKeys(view, window, groupings);
  const partition = groupings.filter(
    (grouping) => window.partition && !order.some((key) => key.grouping === grouping),
  );
  const inSeconds = frameInSeconds(window.frame, dialect);
  const keys = order.map(({ grouping, desc }) => {
    const key = inSeconds ? dialect.asSeconds(valueOf(grouping)) : valueOf(grouping);
    return sortKey({ expression: key, desc }, dialect);
  });
  const partitionBy = partition.length > 0 ? sql`PARTITION BY ${partition.map(valueOf)} ` : sql``;
  const orderBy = keys.length > 0 ? sql`ORDER BY ${keys} ` : sql``;
  const frame = authored(inSeconds ?? window.frame ?? '', { bare: true });
  return withNullDefault(
    sql`${authored(measure.expression, { bare: true })} OVER (${partitionBy}${orderBy}${frame})`,
    measure,
  );
}

export function hasWindow({ metrics }: QueryPlan): boolean {
  return measuresOf(metrics).some(({ window }) => window);
}

/** The groupings that order a window. Of two floors of one dimension, the first does, and the other partitions. */
export function windowKeys(view: View, window: MeasureWindow, groupings: readonly Grouping[]) {
  return windowOrder(view, window).flatMap(({ name, grain, desc }) => {
    const grouping = groupings.find(
      (each) => sameName(each.dimension.name, name) && (!grain || each.grain === grain),
    );
    return grouping ? [{ grouping, desc }] : [];
  });
}

export function withNullDefault(value: Expression, measure: ViewMeasure): Expression {
  return measure.treatNullsAs === undefined
    ? value
    : sql`coalesce(${value}, ${authored(measure.treatNullsAs)})`;
}

/** An item of a join. If it reads a measure from a side whose row may be missing, `filled` is that measure. */
export interface JoinedItem extends Item {
  readonly filled?: ViewMeasure | undefined;
}

/** Reads a metric from the side of an outer join where its row may be missing. */
export function joinedItem(metric: Metric, side: string): JoinedItem {
  const filled = metric.kind === 'measure' ? metric.measure : undefined;
  return { name: metric.key, expression: column(metric.key, side), filled };
}

/** Builds the condition that joins two sets of rows on their groupings. A NULL group matches a NULL group. */
export function sameGroups(groupings: readonly Grouping[], left: string, right: string): Expression[] {
  return groupings.map(({ key }) => sql`${column(key, left)} IS NOT DISTINCT FROM ${column(key, right)}`);
}

/** Selects from a join, whose leading items are the groupings. Each group is one row, so grouping changes nothing. */
export function selectJoined(
  { dialect }: CompileScope,
  { length: groupBy }: readonly Grouping[],
  clauses: Omit<Select, 'kind' | 'items'> & { readonly items: readonly JoinedItem[] },
): Select {
  const items = clauses.items.map(({ name, expression, filled }, index) => {
    const value = dialect.sortsOnlyGroups && index >= groupBy ? sql`ANY_VALUE(${expression})` : expression;
    // Inside the aggregate, Druid would apply the default before the join, and so not to a missing row.
    return { name, expression: filled ? withNullDefault(value, filled) : value };
  });
  return select({ ...clauses, items, ...(dialect.sortsOnlyGroups && { groupBy }) });
}

/** Matches `INTERVAL 2 DAY`, `INTERVAL '2' DAYS` or `INTERVAL '2 days'` as the bound of a window frame. */
const interval = /\bINTERVAL\s*'?\s*(\d+)\s*'?\s*([a-z]+?)s?\b'?(?=\s*(?:PRECEDING|FOLLOWING)\b)/gi;

export function hasIntervalFrame(frame: string | undefined): boolean {
  return frame !== undefined && frame.search(interval) >= 0;
}

/**
 * Rewrites a window frame in seconds, for an engine that has no `RANGE … INTERVAL`. It gives undefined if the
 * frame can run as it is written.
 */
function frameInSeconds(frame: string | undefined, dialect: Dialect): string | undefined {
  if (frame === undefined || dialect.hasIntervalFrames) return undefined;
  const rewritten = frame.replace(interval, (written, count: string, word: string) => {
    const unit = word.toLowerCase();
    if (isGrain(unit) && compareGrains(unit, 'second') >= 0 && compareGrains(unit, 'week') <= 0)
      return `${(Number(count) * grainLength[unit]) / 1000} `;
    throw new SluiceError(
      'request',
      `on ${dialect.syntax.name} a frame's interval is in seconds to weeks, not ${written}; use ROWS, with a time spine`,
    );
  });
  return rewritten === frame ? undefined : rewritten;
}
