import type { Dialect } from '../../sql/dialect.ts';
import { carried, column, type Item, type Ordering, select, type Select } from '../../sql/tree.ts';
import type { Report } from '../differences/report.ts';
import { planRule } from '../plan/plan-query.ts';
import type { QueryPlan } from '../plan/plan.ts';
import { typeOfField } from '../plan/field-types.ts';
import type { Policy } from '../policy.ts';
import { calendarOf, type View } from '../view/view.ts';
import { aggregate } from './aggregate.ts';
import { selectedNames, withTotals } from './totals.ts';
import { sortedSide, withComparison } from './comparison.ts';
import { compileCondition, resultAlias } from './filter.ts';
import { hasWindow, selectJoined } from './measure.ts';
import { scan } from './scan.ts';
import type { CompileScope } from './scope.ts';
import { isSameTopN, nullOrderings } from './top-n.ts';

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
  const orderBy = orderings(plan, scope.dialect);
  const where = plan.having && [compileCondition(plan.having, scope, result)];
  const all = { items: carried(selectedNames(rows), resultAlias), from };
  const shown = select({
    items: [
      ...plan.outputs.map(({ label, field }) => ({ name: label, expression: result(field) })),
      ...pivotHeadings(plan, scope),
    ],
    from,
    where,
    orderBy,
  });
  // Rill sorts a pivot on DuckDB. Druid cannot sort what `having` has left of a window, unless it is grouped again.
  if (where && plan.pivotOn.length > 0 && scope.dialect.sortsOnlyGroups && hasWindow(plan)) {
    const relation = selectJoined(scope, plan.groupings, { ...all, where });
    return { ...shown, from: { relation, alias: resultAlias }, where: undefined };
  }
  if (!pagesBeforeHaving(plan, scope)) return { ...shown, ...page };
  const paged = select({ ...all, orderBy, ...page });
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

/** With a limit or an offset, the dimensions break ties, so that every engine and run gives the same page. */
function orderings(plan: QueryPlan, dialect: Dialect): Ordering[] {
  const { sort, groupings, limit, offset, pivotOn } = plan;
  // Druid cannot plan the sort of a page that has no rows.
  if (limit === 0 && pivotOn.length === 0 && dialect.sortsOnlyGroups) return [];
  const by = ({ key }: { readonly key: string }, desc = false) => ({
    expression: column(key, resultAlias),
    desc,
  });
  const asked = sort.map(({ output, desc }) => by(output.field, desc));
  // A second key would keep Druid from running the top N that it runs for Rill, so ties stay unbroken.
  if (isSameTopN(plan, dialect)) return asked;

  const isPaged = limit !== undefined || offset || pivotOn.length > 0;
  const last = new Set(pivotOn.map((output) => output.field.key));
  const free = (isPaged ? groupings : [])
    .filter(
      (each) =>
        typeOfField(each)?.kind !== 'json' && !sort.some(({ output }) => output.field.key === each.key),
    )
    .sort((a, b) => Number(last.has(a.key)) - Number(last.has(b.key)));
  return [...nullOrderings(plan, dialect), ...asked, ...free.map((each) => by(each))];
}
