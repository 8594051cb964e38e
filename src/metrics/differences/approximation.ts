// Reports what an engine does with production's data that a small fixture cannot show, or that a test may overlook.
import { literal, namesIn, namesRead, sql } from '../../sql/tree.ts';
import { scan } from '../compile/scan.ts';
import { isSameTopN, runsAsTopN } from '../compile/top-n.ts';
import { typeOfField } from '../plan/field-types.ts';
import { measuresOf, usageOfPlan } from '../plan/plan.ts';
import type { ViewMeasure } from '../view/view.ts';
import type { DataReview, Review } from './report.ts';

export function countsDistinct({ expression }: ViewMeasure): boolean {
  return /\bcount\s*\(\s*distinct\b/i.test(expression);
}

export function reportApproximations({ plan, dialect, report }: Review): void {
  const { metrics } = usageOfPlan(plan);
  for (const metric of metrics) {
    if (metric.kind === 'count_distinct')
      report('approximate-distinct', `the count of "${metric.dimension.name}"`);
  }
  for (const { name, place } of measuresOf(metrics).filter(countsDistinct))
    report('approximate-distinct', `the measure "${name}"`, place);
  const ranks = plan.limit !== undefined && plan.sort.some(({ output }) => output.field.kind !== 'grouping');
  if (ranks && runsAsTopN(plan, dialect)) report('approximate-top-n');
}

/** Looks for a row that a row filter lets through, and that has several values in a selected column of that filter. */
export async function reportOtherValues({ plan, scope, dialect, run, report }: DataReview): Promise<void> {
  const { countValues, syntax } = dialect;
  if (!countValues) return;
  const filtered = new Set(scope.rowFilters.flatMap((filter) => namesIn(filter, syntax)));
  for (const { dimension } of plan.groupings) {
    if (dimension.valueType.kind !== 'string') continue;
    if (!namesRead(dimension.sql, syntax).some((name) => filtered.has(name))) continue;
    const items = () => [{ name: '__found', expression: literal(1) }];
    const rows = scan(scope, { side: { range: scope.range }, items });
    const where = [...(rows.where ?? []), sql`${countValues(dimension.sql)} > 1`];
    if ((await run({ ...rows, where, limit: 1 })).rows.length > 0)
      report('multi-value-row-filter', `the dimension "${dimension.name}"`);
  }
}

/** Looks for rows that Rill's top N leaves out and Sluice's SQL does not, by counting the NULL group both ways. */
export async function reportEmptyLists({ plan, scope, dialect, run, report }: DataReview): Promise<void> {
  const [grouping] = plan.groupings;
  if (!grouping || typeOfField(grouping)?.kind !== 'string') return;
  if (!runsAsTopN(plan, dialect) || isSameTopN(plan, dialect)) return;
  const { name, sql: value } = grouping.dimension;
  const count = { name: '__rows', expression: sql`count(*)` };
  const all = scan(scope, { side: { range: undefined }, items: () => [count] });
  const nulls = { ...all, where: [...(all.where ?? []), sql`${value} IS NULL`] };
  const [[total] = []] = (await run(nulls)).rows;
  if (!total) return;
  const items = [{ name: '__value', expression: value }, count];
  const [[, ranked] = []] = (await run({ ...nulls, items, groupBy: 1, limit: 1 })).rows;
  if (ranked !== total) report('multi-value-top-n', `the dimension "${name}"`);
}
