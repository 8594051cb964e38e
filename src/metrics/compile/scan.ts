import { authored, type Expression, type Item, select, type Select, sql } from '../../sql/tree.ts';
import { floor, utcCalendar } from '../../time/calendar.ts';
import type { PlannedCondition, Grouping } from '../plan/plan.ts';
import { compileCondition } from './filter.ts';
import { instantLiteral, shiftedTime } from './scope.ts';
import type { CompileScope, ComparisonSide, TimeRange } from './scope.ts';

export interface Scan {
  readonly side: ComparisonSide;
  readonly where?: PlannedCondition | undefined;
  /** These must be all the groupings of the query, since its filter may name any of them. */
  readonly groupings?: readonly Grouping[];
  /** Gives the items to select. `valueOf` gives a grouping's value in a row. */
  readonly items: (valueOf: (grouping: Grouping) => Expression) => readonly Item[] | '*';
  readonly groupBy?: number;
}

/** This is the only function that reads a view's table, so row filters are applied here and nowhere else. */
export function scan(scope: CompileScope, { side, where, groupings = [], items, groupBy }: Scan): Select {
  const { view, source, dialect } = scope;
  const unnests = new Map(
    groupings
      .filter((grouping) => grouping.dimension.unnest)
      .map(({ key, dimension }, index) => [key, dialect.unnest(dimension.sql, `__element_${index + 1}`)]),
  );
  const valueOf = ({ key, dimension, grain }: Grouping, shifted: boolean): Expression => {
    const shift = shifted && dimension === side.range?.dimension ? side.shift : undefined;
    return unnests.get(key)?.element ?? shiftedTime(scope, dimension.sql, dimension.valueType, grain, shift);
  };
  const condition = (each: PlannedCondition, inner: CompileScope) =>
    compileCondition(each, inner, (grouping) => valueOf(grouping, false));

  // A caller's extra rule is trusted, so its subqueries read every row of the base table, never a rollup.
  const anyTime = { range: undefined, comparisonRange: undefined, period: undefined };
  const trusted: CompileScope = { ...scope, ...anyTime, source: view.base, rowFilters: [], rules: [] };
  return select({
    items: items((grouping) => valueOf(grouping, true)),
    // Authors may qualify a column with the base table's name.
    from: { relation: source.table, alias: source === view.base ? undefined : view.base.table.path.at(-1) },
    unnests: [...unnests.values()].map((unnest) => unnest.clause),
    where: [
      ...scope.rowFilters.map((filter) => authored(filter)),
      ...scope.rules.map((rule) => condition(rule, trusted)),
      ...within(scope, side.range),
      ...within(scope, scope.period),
      ...(where ? [condition(where, scope)] : []),
    ],
    groupBy,
  });
}

function within({ dialect }: CompileScope, range: TimeRange | undefined): Expression[] {
  if (!range) return [];
  const { dimension, start, end } = range;
  const asDates = dialect.rill.cutsBoundsToDates && dimension.valueType.kind === 'date';
  const bound = (instant: number) =>
    instantLiteral(asDates ? floor(instant, 'day', utcCalendar) : instant, dialect);
  return [
    ...(start === undefined ? [] : [sql`${dimension.sql} >= ${bound(start)}`]),
    ...(end === undefined ? [] : [sql`${dimension.sql} < ${bound(end)}`]),
  ];
}

/** The distinct values of some of the groupings, among the rows that a scan finds. */
export function distinctValues(
  scope: CompileScope,
  rows: Omit<Scan, 'items'>,
  wanted: readonly Grouping[],
): Select {
  const items: Scan['items'] = (valueOf) =>
    wanted.map((each) => ({ name: each.key, expression: valueOf(each) }));
  return scan(scope, { ...rows, items, groupBy: wanted.length });
}
