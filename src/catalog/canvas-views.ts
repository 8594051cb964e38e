import { SluiceError } from '../base/errors.ts';
import { isRecord } from '../base/values/result.ts';
import { sameName } from '../project/names.ts';
import type { DisplayResource } from '../project/resources.ts';
import { metricsSqlSyntax } from '../sql/syntax.ts';
import { tablesRead } from '../sql/table-references.ts';
import { renderSql, renderTextAsync } from '../templates/go/index.ts';
import type { ResolverContext } from './resolver.ts';

/** Lists the metrics views that a canvas's components name or query. A query may depend on who is asking. */
export async function viewsOfCanvas(canvas: DisplayResource, call: ResolverContext): Promise<string[]> {
  const { definition, templates } = call.catalog;
  const context = { ...templates, user: call.claims?.attributes ?? {} };
  const placed = (text: string) => ({ text, placeAt: () => canvas.place });

  async function viewsOf(renderer: string, properties: unknown): Promise<string[]> {
    if (!isRecord(properties)) return [];
    const { metrics_view: view, metrics_sql: sql, content } = properties;
    if (view !== undefined) return typeof view === 'string' ? [view] : [];
    const queries: string[] = [];
    const noting = (answer: unknown) => async (query: string) => queries.push(query) && answer;
    try {
      if (typeof sql === 'string') queries.push(renderSql(placed(sql), context, metricsSqlSyntax));
      else if (renderer === 'markdown' && typeof content === 'string')
        await renderTextAsync(placed(content), context, { metrics_sql: noting(''), metrics_sql_rows: noting([]) });
    } catch (error) {
      // A component that does not render opens nothing, and leaves the rest of the canvas open.
      if (error instanceof SluiceError) return [];
      throw error;
    }
    return queries.flatMap((query) => tablesRead(query, metricsSqlSyntax));
  }

  const declared = (name: string) =>
    definition.resources.flatMap((each) =>
      each.kind === 'component' && sameName(each.name, name) ? [each.properties] : [],
    );
  const components = itemsOf(canvas.properties).flatMap((item) =>
    typeof item['component'] === 'string' ? declared(item['component']) : [item],
  );
  const renderers = components.flatMap((component) => Object.entries(component));
  return (await Promise.all(renderers.map(([name, properties]) => viewsOf(name, properties)))).flat();
}

type Mapping = Readonly<Record<string, unknown>>;

/** The items in the rows of a canvas or a tab, and in the tabs among those rows. */
function itemsOf({ rows }: Mapping): Mapping[] {
  const mappings = (list: unknown) => (Array.isArray(list) ? list.filter(isRecord) : []);
  return mappings(rows).flatMap(({ items, tabs }) => [...mappings(items), ...mappings(tabs).flatMap(itemsOf)]);
}
