import { carried, column, select, type Select } from '../../sql/tree.ts';
import { spineBuckets } from '../time/buckets.ts';
import { type Grouping, type Metric, type QueryPlan, type PlannedSpine } from '../plan/plan.ts';
import { joinedItem, sameGroups, selectJoined } from './measure.ts';
import { distinctValues } from './scan.ts';
import type { CompileScope, ComparisonSide } from './scope.ts';

/** Gives the aggregated rows the spine's groups, with NULL or `treat_nulls_as` where there was no data. */
export function fillSpine(
  scope: CompileScope,
  plan: QueryPlan,
  side: ComparisonSide,
  rows: Select,
  metrics: readonly Metric[],
): Select {
  const { spine, groupings } = plan;
  const isCompared = side.range !== scope.range;
  if (!spine || groupings.length === 0 || (spine.kind === 'time' && isCompared)) return rows;

  const groups =
    spine.kind === 'time'
      ? timeSpine(scope, plan, spine)
      : distinctValues(scope, { side, groupings, where: spine.where }, groupings);
  return selectJoined(scope, groupings, {
    items: [...carried(keysOf(groupings), '_spine'), ...metrics.map((metric) => joinedItem(metric, '_data'))],
    from: { relation: groups, alias: '_spine' },
    join: {
      type: 'LEFT',
      source: { relation: rows, alias: '_data' },
      on: sameGroups(groupings, '_spine', '_data'),
    },
  });
}

/** Selects every bucket of the range, for each combination of the other dimensions that occurs in it. */
function timeSpine(
  scope: CompileScope,
  plan: QueryPlan,
  { grouping, grain }: PlannedSpine & { kind: 'time' },
): Select {
  const { range, dialect, calendar } = scope;
  const starts = spineBuckets(range, grain, calendar);

  // The engine floors the buckets again, so that they match the data even if its zone rules differ from Node's.
  const buckets = select({
    items: [{ name: grouping.key, expression: dialect.floorTime(column('__instant'), grain, calendar) }],
    from: { relation: dialect.instants(starts, '__instant') },
    groupBy: 1,
  });
  const others = plan.groupings.filter((each) => each !== grouping);
  if (others.length === 0) return buckets;

  const combinations = distinctValues(
    scope,
    { side: { range }, groupings: plan.groupings, where: plan.where },
    others,
  );
  return select({
    items: [...carried([grouping.key], '_buckets'), ...carried(keysOf(others), '_others')],
    from: { relation: buckets, alias: '_buckets' },
    join: { type: 'CROSS', source: { relation: combinations, alias: '_others' }, on: [] },
  });
}

function keysOf(groupings: readonly Grouping[]): string[] {
  return groupings.map(({ key }) => key);
}
