import { SluiceError } from '../base/errors.ts';
import type { Canvas, Component } from '../project/dashboards/dashboard.ts';
import { componentsOf } from '../project/dashboards/lookup.ts';
import { metricsSqlSyntax } from '../sql/syntax.ts';
import { tablesRead } from '../sql/table-references.ts';
import { renderSql, renderTextAsync } from '../templates/go/index.ts';
import type { ResolverContext } from './resolver.ts';

/** Lists the metrics views that a canvas's components name or query. A query may depend on who is asking. */
export async function viewsOfCanvas(canvas: Canvas, call: ResolverContext): Promise<string[]> {
  const { definition, templates } = call.catalog;
  const context = { ...templates, user: call.claims?.attributes ?? {} };
  const placed = (text: string) => ({ text, placeAt: () => canvas.place });

  async function viewsOf({ renderer, properties }: Component): Promise<string[]> {
    const { metrics_view: view, metrics_sql: sql, content } = properties;
    if (view !== undefined) return typeof view === 'string' ? [view] : [];
    const queries: string[] = [];
    const noting = (answer: unknown) => async (query: string) => queries.push(query) && answer;
    try {
      if (typeof sql === 'string') queries.push(renderSql(placed(sql), context, metricsSqlSyntax));
      else if (renderer === 'markdown' && typeof content === 'string')
        await renderTextAsync(placed(content), context, {
          metrics_sql: noting(''),
          metrics_sql_rows: noting([]),
        });
    } catch (error) {
      // A component that does not render opens nothing, and leaves the rest of the canvas open.
      if (error instanceof SluiceError) return [];
      throw error;
    }
    return queries.flatMap((query) => tablesRead(query, metricsSqlSyntax));
  }

  return (await Promise.all(componentsOf(definition, canvas).map(viewsOf))).flat();
}
