import type { Dialect } from '../../sql/dialect.ts';
import { carried, column, type Item, type Ordering, select, type Select, sql } from '../../sql/tree.ts';
import type { Report } from '../differences/report.ts';
import { planRule } from '../plan/plan-query.ts';
import { isComparison, type QueryPlan } from '../plan/plan.ts';
import { typeOfField } from '../plan/field-types.ts';
import type { Policy } from '../context.ts';
import { calendarOf, type View } from '../view/view.ts';
import { aggregate } from './aggregate.ts';
import { selectedNames, withTotals } from './totals.ts';
import { sortedSide, withComparison } from './comparison.ts';
import { compileCondition, resultAlias } from './filter.ts';
import { scan } from './scan.ts';
import type { CompileScope } from './scope.ts';

/** Makes the scope that reads all of the base table in UTC. It takes a policy so that none can be forgotten. */
export function baseScope(view: View, policy: Policy, dialect: Dialect, report?: Report): CompileScope {
  return {
    view,
    dialect,
    calendar: calendarOf(view, 'UTC'),
    source: view.base,
    rowFilters: policy.rowFilters,
    rules: policy.filters.map((filter) => planRule(filter, { view, dialect, report })),
    range: undefined,
    comparisonRange: undefined,
    period: undefined,
    approximateComparisons: false,
    compile,
  };
}

export function compile(plan: QueryPlan, scope: CompileScope): Select {
  const side = { range: scope.range };
  // A pivot applies the limit and the offset itself, after it has made its rows.
  const page = plan.pivotOn.length > 0 ? {} : { limit: plan.limit, offset: plan.offset };
  if (plan.rawRows) return { ...scan(scope, { side, where: plan.where, items: () => '*' }), ...page };

  const rows = withComparison(scope, plan, withTotals(scope, plan, aggregate(scope, plan, side)));
  const result = ({ key }: { readonly key: string }) => column(key, resultAlias);
  const from = { relation: rows, alias: resultAlias };
  const orderBy = [...nullOrderings(plan, scope.dialect), ...orderings(plan)];
  const shown = select({
    items: [
      ...plan.outputs.map(({ label, field }) => ({ name: label, expression: result(field) })),
      ...pivotHeadings(plan, scope),
    ],
    from,
    where: plan.having && [compileCondition(plan.having, scope, result)],
    orderBy,
  });
  if (!pagesBeforeHaving(plan, scope)) return { ...shown, ...page };
  const paged = select({ items: carried(selectedNames(rows), resultAlias), from, orderBy, ...page });
  return { ...shown, from: { relation: paged, alias: resultAlias } };
}

/** As in Rill, a comparison that keeps one side cuts that side's page first, and `having` filters the page. */
export function pagesBeforeHaving(plan: QueryPlan, { approximateComparisons }: CompileScope): boolean {
  return plan.having !== undefined && approximateComparisons && sortedSide(plan) !== undefined;
}

function pivotHeadings({ pivotOn, spine }: QueryPlan, { dialect }: CompileScope): Item[] {
  return pivotOn.map(({ field }, index) => ({
    name: `__heading_${index + 1}`,
    expression: dialect.rill.pivotHeading(
      column(field.key, resultAlias),
      typeOfField(field) ?? { kind: 'unknown' },
      spine?.kind === 'time' && spine.grouping.key === field.key,
    ),
  }));
}

/** Whether Rill's SQL for this query ranks one dimension, which an engine that `approximates` does as a top N. */
export function runsAsTopN(plan: QueryPlan, dialect: Dialect): boolean {
  const { groupings, sort, metrics } = plan;
  const [grouping] = groupings;
  if (!dialect.rill.approximates || !grouping || groupings.length > 1 || sort.length !== 1) return false;
  // A comparison ranks the side that it is sorted by, before the join, if it has a limit.
  const ranksOneSide = plan.limit !== undefined && sortedSide(plan) !== undefined;
  const isJoined = plan.spine !== undefined || (metrics.some(isComparison) && !ranksOneSide);
  const isPlain = !plan.having && !plan.offset && plan.pivotOn.length === 0 && !isJoined;
  return isPlain && typeOfField(grouping)?.kind !== 'list';
}

/** A top N has its own place for NULL: first among the dimension's values, and last among a measure's. */
function nullOrderings(plan: QueryPlan, dialect: Dialect): Ordering[] {
  const [first] = plan.sort;
  if (!first || !runsAsTopN(plan, dialect)) return [];
  const { field } = first.output;
  const isDimension = field.kind === 'grouping';
  if (isDimension && plan.metrics.some(isComparison)) return [];
  if (first.desc !== isDimension || (isDimension && typeOfField(field)?.kind === 'timestamp')) return [];
  return [{ expression: sql`${column(field.key, resultAlias)} IS NULL`, desc: isDimension }];
}

/** With a limit or an offset, the dimensions break ties, so that every engine and run gives the same page. */
function orderings({ sort, groupings, limit, offset, pivotOn }: QueryPlan): Ordering[] {
  const keys = sort.map(({ output, desc }) => ({ key: output.field.key, desc }));
  if (limit !== undefined || offset || pivotOn.length > 0) {
    const last = new Set(pivotOn.map((output) => output.field.key));
    const free = groupings.filter(
      (each) => typeOfField(each)?.kind !== 'json' && !keys.some(({ key }) => key === each.key),
    );
    free.sort((a, b) => Number(last.has(a.key)) - Number(last.has(b.key)));
    keys.push(...free.map(({ key }) => ({ key, desc: false })));
  }
  return keys.map(({ key, desc }) => ({ expression: column(key, resultAlias), desc }));
}
