import type { Place, SourceText } from '../base/errors.ts';
import { engineOfDriver } from '../engines/engines.ts';
import { driverOfView, engineOfConnector, exists, findValidResource, lineageOf } from '../project/lookup.ts';
import type { MetricsView } from '../project/metrics-view.ts';
import type { Model } from '../project/model.ts';
import type { ProjectDefinition, Resource } from '../project/resources.ts';
import { callsOf, callText, scriptsOf } from '../project/texts.ts';
import { splitStatements } from '../connectors/statements.ts';
import { duckdbSyntax } from '../sql/syntax.ts';
import { significantTokens } from '../sql/tokens.ts';
import type { Inspection } from './inspection.ts';
import { placeInTemplate, renderWithStandIns } from './stand-ins.ts';

interface SqlToParse {
  readonly source: SourceText | undefined;
  readonly form: 'statement' | 'expression';
  readonly isTemplate: boolean;
}

/** Checks the syntax of all that DuckDB will run. Names and types need the data, and are left to a test. */
export async function checkSql(resource: Resource, inspection: Inspection): Promise<void> {
  if (resource.kind === 'model') checkStatements(resource, inspection);
  for (const { source, form, isTemplate } of sqlForDuckdb(resource, inspection)) {
    if (!source) continue;
    const [open, close] = form === 'statement' ? ['', ''] : ['SELECT (', '\n)'];
    for (const sql of isTemplate ? renderWithStandIns(source, inspection, duckdbSyntax) : [source.text]) {
      if (significantTokens(sql, duckdbSyntax).length === 0) continue;
      const { fault } = await inspection.parser.parse(open + sql + close);
      if (!fault) continue;
      const offset = Math.max(0, fault.offset - open.length);
      const place = placeInTemplate(source, sql, offset);
      const message = offset >= sql.length ? 'syntax error at end of input' : fault.message.split('\n')[0];
      if (place) inspection.fail(place, `DuckDB cannot parse this: ${message}`);
    }
  }
}

function checkStatements({ input: { sql, templating, connector } }: Model, inspection: Inspection): void {
  if (!sql) return;
  if (significantTokens(sql.text, duckdbSyntax).length === 0)
    inspection.fail(sql.placeAt(0), 'the query is empty');
  if (!engineOfConnector(inspection.project, connector)?.capabilities.parsedByDuckdb) return;
  for (const text of templating ? renderWithStandIns(sql, inspection, duckdbSyntax) : [sql.text]) {
    const { length } = splitStatements(text, duckdbSyntax);
    const { path } = sql.placeAt(0);
    const ignoring = `; if this file is not a model, add "/${path.split('/')[0]}" to "ignore_paths" in rill.yaml`;
    const hint = /^(models|sources)/.test(path) ? '' : ignoring;
    if (length > 1)
      inspection.fail(sql.placeAt(0), `a query must be one statement, but this has ${length}${hint}`);
  }
}

function sqlForDuckdb(resource: Resource, { project }: Inspection): SqlToParse[] {
  const onDuckdb = (connector: string | undefined) =>
    engineOfConnector(project, connector)?.capabilities.parsedByDuckdb;
  const pieces = callsOf(resource)
    .filter((call) => call.resolver === 'sql' && onDuckdb(callText(call, 'connector')?.text))
    .map((call): SqlToParse => ({ source: callText(call, 'sql'), form: 'statement', isTemplate: true }));
  if (resource.kind === 'model' && onDuckdb(resource.input.connector)) {
    pieces.push({ source: resource.input.sql, form: 'statement', isTemplate: resource.input.templating });
  }
  if (resource.kind === 'connector' && onDuckdb(resource.name))
    return scriptsOf(resource).map((source) => ({ source, form: 'statement', isTemplate: true }));
  if (resource.kind !== 'metrics_view' && resource.kind !== 'api') return pieces;

  const view =
    resource.kind === 'metrics_view' &&
    !hasBrokenSource(resource, project) &&
    engineOfDriver(driverOfView(project, resource))?.capabilities.parsedByDuckdb &&
    resource;
  const rules = (resource.security ?? [])
    .flatMap((rule) => [rule.condition, view && 'sql' in rule ? rule.sql : undefined])
    .map((source): SqlToParse => ({ source, form: 'expression', isTemplate: true }));
  return [...pieces, ...rules, ...(view ? expressionsOf(view) : [])];
}

/** The engine of a view is unknown while its model, or a parent, cannot be read. */
function hasBrokenSource(view: MetricsView, project: ProjectDefinition): boolean {
  const { source, parent } = lineageOf(project, view).at(-1) ?? view;
  if (!source) return parent !== undefined;
  return (
    !source.connector &&
    exists(project, 'model', source.name) &&
    !findValidResource(project, 'model', source.name)
  );
}

function expressionsOf({ dimensions, measures }: MetricsView): SqlToParse[] {
  const piece = (text: string, place: Place): SqlToParse => ({
    source: { text, placeAt: () => place },
    form: 'expression',
    isTemplate: false,
  });
  return [...dimensions, ...measures].flatMap(({ expression, place }) =>
    expression ? piece(expression, place) : [],
  );
}
