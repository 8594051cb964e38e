import { authored, column, type Expression, sql } from '../../sql/tree.ts';
import { windowOrder } from '../plan/checks.ts';
import { finestGrouping } from '../plan/outputs.ts';
import type { Grouping, Metric } from '../plan/plan.ts';
import type { ViewMeasure } from '../view/view.ts';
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

/** Matches `INTERVAL 2 DAY`, `INTERVAL '2' DAYS` or `INTERVAL '2 days'` as the bound of a window frame. */
const interval = /\bINTERVAL\s*'?\s*(\d+)\s*'?\s*([a-z]+?)s?\b'?(?=\s*(?:PRECEDING|FOLLOWING)\b)/gi;

/**
 * Rewrites a window frame in seconds, for an engine that has no `RANGE … INTERVAL`. It gives undefined if the
 * frame can run as it is written.
 */
export function frameInSeconds(frame: string | undefined, dialect: Dialect): string | undefined {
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
