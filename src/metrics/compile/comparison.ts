import type { TimeShift } from '../../sql/dialect.ts';
import {
  carried,
  column,
  type Expression,
  type Join,
  literal,
  select,
  type Select,
  sql,
} from '../../sql/tree.ts';
import { refuse } from '../plan/checks.ts';
import { bucketsBetween } from '../time/buckets.ts';
import { typeOfField } from '../plan/condition.ts';
import { finestGrouping } from '../plan/outputs.ts';
import { type Grouping, isComparison, type Metric, type QueryPlan } from '../plan/plan.ts';
import { aggregate, selectedNames, ratio } from './aggregate.ts';
import { joinedValue, withNullDefault, sameGroups } from './measure.ts';
import { shiftedTime, type CompileScope } from './scope.ts';

const base = '_base';
const compared = '_comparison';

/** Joins the comparison period's rows to the base's, and adds the metrics that compare them. */
export function withComparison(scope: CompileScope, plan: QueryPlan, rows: Select): Select {
  const { groupings, metrics } = plan;
  if (!metrics.some(isComparison)) return rows;

  const shift = positionShift(scope, groupings);
  const needed = metrics.filter((metric) => isComparison(metric) && 'measure' in metric);
  const comparison = aggregate(scope, { ...plan, metrics: needed }, { range: scope.comparisonRange, shift });
  const type = joinType(scope, plan);

  return select({
    items: [
      ...groupings.map((grouping) => ({ name: grouping.key, expression: groupValue(grouping) })),
      ...metrics.map((metric) => ({ name: metric.key, expression: metricValue(metric) })),
    ],
    from: { relation: type !== 'LEFT' && groupings.some(isNested) ? marked(rows) : rows, alias: base },
    join: {
      type,
      source: { relation: comparison, alias: compared },
      on: sameGroups(groupings, base, compared),
    },
  });

  function groupValue(grouping: Grouping): Expression {
    const [left, right] = [column(grouping.key, base), column(grouping.key, compared)];
    if (type === 'LEFT') return left;
    if (!isNested(grouping)) return sql`coalesce(${left}, ${right})`;
    return sql`CASE WHEN ${column('__present', base)} IS NULL THEN ${right} ELSE ${left} END`;
  }

  function metricValue(metric: Metric): Expression {
    if (metric.kind === 'comparison_time') {
      const { dimension, grain } = metric.grouping;
      const back =
        shift && dimension === scope.range?.dimension ? { ...shift, count: -shift.count } : undefined;
      return shiftedTime(scope, groupValue(metric.grouping), dimension.valueType, grain, back);
    }
    if (!isComparison(metric) || !('measure' in metric)) return joinedValue(column(metric.key, base), metric);

    const { measure } = metric;
    const before = withNullDefault(column(measure.name, compared), measure);
    if (metric.kind === 'comparison_value') return before;
    const isUnsigned = measure.valueType?.kind === 'integer' && !measure.valueType.signed;
    const signed = (value: Expression) => (isUnsigned ? scope.dialect.asSigned(value) : value);
    const delta = sql`${signed(withNullDefault(column(measure.name, base), measure))} - ${signed(before)}`;
    return metric.kind === 'comparison_delta' ? delta : ratio(delta, before, scope.dialect);
  }
}

/** An approximate comparison keeps only the rows of the side that it sorts by. */
function joinType({ approximateComparisons }: CompileScope, { groupings, sort }: QueryPlan): Join['type'] {
  if (groupings.length === 0) return 'CROSS';
  const sortedBy = approximateComparisons && sort.length === 1 ? sort[0]?.output.field : undefined;
  if (!sortedBy) return 'FULL';
  if (sortedBy.kind === 'comparison_value') return 'RIGHT';
  return sortedBy.kind !== 'grouping' && isComparison(sortedBy) ? 'FULL' : 'LEFT';
}

/** Finds how far the comparison's buckets must move to line up with those of the base period. */
function positionShift(
  { range, comparisonRange, calendar }: CompileScope,
  groupings: readonly Grouping[],
): TimeShift | undefined {
  const finest = range && finestGrouping(groupings, range.dimension);
  if (!finest) return undefined;
  if (range.start === undefined || comparisonRange?.start === undefined) {
    refuse('time buckets are compared by position, so both time ranges need a start');
  }
  const grain = finest.grain ?? 'millisecond';
  return { grain, count: bucketsBetween(comparisonRange.start, range.start, grain, calendar) };
}

/** An engine may give an empty list, not NULL, for the missing side of a join; a marker tells them apart. */
function isNested(grouping: Grouping): boolean {
  const kind = typeOfField(grouping)?.kind;
  return kind === 'list' || kind === 'struct' || kind === 'map';
}

function marked(rows: Select): Select {
  const items = [...carried(selectedNames(rows), '_rows'), { name: '__present', expression: literal(1) }];
  return select({ items, from: { relation: rows, alias: '_rows' } });
}
