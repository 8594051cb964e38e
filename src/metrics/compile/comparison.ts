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
import { compareGrains } from '../../time/grain.ts';
import { refuse } from '../plan/checks.ts';
import { bucketsBetween } from '../time/buckets.ts';
import { type Grouping, isComparison, type Metric, type QueryPlan } from '../plan/plan.ts';
import { typeOfField } from '../plan/field-types.ts';
import { aggregate } from './aggregate.ts';
import { ratio, selectedNames } from './totals.ts';
import { type JoinedItem, joinedItem, withNullDefault, sameGroups, selectJoined } from './measure.ts';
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

  return selectJoined(scope, groupings, {
    items: [
      ...groupings.map((grouping) => ({ name: grouping.key, expression: groupValue(grouping) })),
      ...metrics.map(metricItem),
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

  function metricItem(metric: Metric): JoinedItem {
    const name = metric.key;
    if (metric.kind === 'comparison_time') {
      const { dimension, grain } = metric.grouping;
      const forward = positionShift(scope, [metric.grouping]);
      const back = forward && { ...forward, count: -forward.count };
      return {
        name,
        expression: shiftedTime(scope, groupValue(metric.grouping), dimension.valueType, grain, back),
      };
    }
    if (!isComparison(metric) || !('measure' in metric)) return joinedItem(metric, base);

    const { measure } = metric;
    const before = withNullDefault(column(measure.name, compared), measure);
    if (metric.kind === 'comparison_value') return { name, expression: before };
    const isUnsigned = measure.valueType?.kind === 'integer' && !measure.valueType.signed;
    const signed = (value: Expression) => (isUnsigned ? scope.dialect.asSigned(value) : value);
    const delta = sql`${signed(withNullDefault(column(measure.name, base), measure))} - ${signed(before)}`;
    return {
      name,
      expression: metric.kind === 'comparison_delta' ? delta : ratio(delta, before, scope.dialect),
    };
  }
}

function joinType({ approximateComparisons }: CompileScope, plan: QueryPlan): Join['type'] {
  if (plan.groupings.length === 0) return 'CROSS';
  const kept = approximateComparisons ? sortedSide(plan) : undefined;
  if (!kept) return 'FULL';
  return kept === 'base' ? 'LEFT' : 'RIGHT';
}

/** The one side of a comparison that the query sorts by, if any. An approximate comparison keeps only its rows. */
export function sortedSide({ metrics, sort, pivotOn }: QueryPlan): 'base' | 'comparison' | undefined {
  const field = sort.length === 1 ? sort[0]?.output.field : undefined;
  if (!field || pivotOn.length > 0 || !metrics.some(isComparison)) return undefined;
  if (field.kind === 'comparison_value') return 'comparison';
  return field.kind === 'grouping' || !isComparison(field) ? 'base' : undefined;
}

/** Finds how far the comparison's buckets must move to line up with those of the base period. */
export function positionShift(
  { range, comparisonRange, calendar }: CompileScope,
  groupings: readonly Grouping[],
): TimeShift | undefined {
  const times = groupings.filter((each) => each.dimension === range?.dimension);
  const [grain] = times.map((each) => each.grain ?? 'millisecond').sort(compareGrains);
  if (!grain) return undefined;
  if (range?.start !== undefined && comparisonRange?.start !== undefined)
    return { grain, count: bucketsBetween(comparisonRange.start, range.start, grain, calendar) };
  if (!times.some((each) => each.grain)) return undefined;
  refuse('time buckets are compared by position, so both time ranges need a start');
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
