import type { Filter, MetricsQuery } from '../query.ts';
import { columnFor, queryDimension, selectedColumns } from './columns.ts';
import { lookUpAt } from './error.ts';
import { filterOf, filtersOf } from './filter.ts';
import { parseFilter, parseStatement } from './parse.ts';
import type { Compilation, MetricsSqlScope } from './scope.ts';

export { prefixed } from './error.ts';
export type { MetricsSqlScope, VisibleFields } from './scope.ts';

/** Turns `SELECT country, revenue FROM sales` into the query that YAML properties would give. */
export async function compileMetricsSql(sql: string, scope: MetricsSqlScope): Promise<MetricsQuery> {
  const select = parseStatement(sql, scope.differs);
  const view = await lookUpAt(sql, select.view.at, () => scope.fieldsOf(select.view.name));
  const compilation: Compilation = { sql, scope, view };
  const columns = selectedColumns(select, compilation);
  const { where, having } = await filtersOf(select, columns, compilation);
  return {
    view: view.name,
    dimensions: columns.filter(({ role }) => role === 'dimension').map(queryDimension),
    measures: columns.filter(({ role }) => role === 'measure').map(({ name }) => ({ name })),
    where,
    having,
    sort: select.orderBy.map(({ key, desc }) => ({
      name: columnFor('ORDER BY', key, columns, compilation).name,
      desc,
    })),
    limit: select.limit,
    offset: select.offset,
  };
}

/** Compiles the row filter of a caller's extra rule, such as `country IN ('DK', 'SE')`. */
export async function compileMetricsFilter(
  sql: string,
  viewName: string,
  scope: MetricsSqlScope,
): Promise<Filter> {
  const filter = parseFilter(sql, scope.differs);
  const view = await scope.fieldsOf(viewName);
  const compilation = { sql, scope, view, isRule: true };
  return filterOf(filter, {
    ...compilation,
    keyword: 'WHERE',
    isSubquery: false,
    columns: [],
    measures: new Set(),
  });
}
