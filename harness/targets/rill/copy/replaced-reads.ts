// Rill knows nothing of a fixture for a file or an outside table. So each becomes a plain fixture, and the SQL
// in Rill's copy reads that instead. The isolation then judges the project as Rill will get it.
import { isMap, isScalar, parseDocument, visit, type YAMLMap } from 'yaml';
import type { Result } from '../../../../src/base/index.ts';
import {
  allOf,
  engineOfConnector,
  exists,
  fixturesOfRead,
  mayNameRead,
  outsideReads,
  outsideTables,
  readsOfSql,
} from '../../../../src/index.ts';
import { duckdbSyntax, quoteName, standInTable, templateWithStandIns } from '../../../../src/index.ts';
import type {
  Model,
  OutsideRead,
  ProjectDefinition,
  Request,
  StandInContext,
} from '../../../../src/index.ts';
import { UnsupportedError, type SessionSetup } from '../../target.ts';
import type { Witness } from '../witness.ts';
import type { ProjectGraph } from './project-graph.ts';
import { originOf, partId } from './project-parts.ts';

const sqlKeys = ['sql', 'pre_exec', 'post_exec', 'row_filter', 'expression'];

/** What the fixtures of a setup stand in for, or undefined if each is a plain table. */
export function standInContext(
  { fixtures, environment }: SessionSetup,
  project: ProjectDefinition,
): StandInContext | undefined {
  const entries = Object.entries(fixtures).filter(
    ([name]) => mayNameRead(name) && !exists(project, 'model', name),
  );
  return entries.length === 0 ? undefined : { project, environment, fixtures: Object.fromEntries(entries) };
}

export function requestWithStandIns(request: Request, context: StandInContext | undefined): Request {
  const { sql, connector = context?.project.olapConnector } = request.properties;
  if (!context || request.resolver !== 'sql' || typeof sql !== 'string') return request;
  const reads = engineOfConnector(context.project, String(connector))
    ? []
    : readsOfSql(context.project, sql, String(connector));
  if (reads.some((read) => hasFixture(read, context)))
    throw new UnsupportedError('it asks an outside database, which Rill cannot answer from fixtures');
  return {
    ...request,
    properties: { ...request.properties, sql: templateWithStandIns(sql, String(connector), context) },
  };
}

/**
 * The setup with plain fixtures only. Rill cannot run SQL for an outside database or a store on a fixture, so
 * `builtin` builds such a model, and its rows become the model's fixture. `failures` are by the part's id.
 */
export async function withPlainFixtures(
  setup: SessionSetup,
  graph: ProjectGraph,
  context: StandInContext,
  builtin: Witness,
): Promise<{ setup: SessionSetup; failures: Map<string, Error> }> {
  const { project } = context;
  const fixtures: Record<string, Result> = Object.fromEntries(
    Object.entries(setup.fixtures).map(([name, rows]) => [
      Object.hasOwn(context.fixtures, name) ? standInTable(name) : name,
      rows,
    ]),
  );
  const failures = new Map<string, Error>();
  for (const model of modelsWithStandIns(graph, context)) {
    const { name, input, output } = model;
    if ((input.sql && engineOfConnector(project, input.connector)) || model.incremental) continue;
    const table = quoteName(
      output.table,
      engineOfConnector(project, output.connector)?.syntax ?? duckdbSyntax,
    );
    const outcome = await builtin.ask({
      resolver: 'sql',
      properties: { connector: output.connector, sql: `SELECT * FROM ${table}` },
    });
    if ('answer' in outcome) fixtures[name] = { columns: outcome.answer.columns, rows: outcome.answer.rows };
    else failures.set(partId('model', name), outcome.error);
  }

  const files = new Map(setup.files);
  for (const resource of project.resources) {
    const connector = resource.kind === 'model' ? resource.input.connector : project.olapConnector;
    const own = resource.kind === 'connector' ? [] : (graph.find(resource.kind, resource.name)?.paths ?? []);
    for (const path of own) {
      const before = graph.texts.get(path) ?? '';
      const text = path.endsWith('.sql')
        ? templateWithStandIns(before, connector, context)
        : yamlWithStandIns(before, connector, context, setup.live);
      if (text !== before) files.set(path, { text, placeAt: (line) => originOf(setup, { path, line }) });
    }
  }
  return { setup: { ...setup, files, fixtures }, failures };
}

/** The errors for the models, APIs and alerts of Rill's copy that would still read what a fixture stands in for. */
export function unreplacedReads(graph: ProjectGraph, context: StandInContext): [string, Error][] {
  const { definition } = graph;
  const askers = [...allOf(definition, 'api'), ...allOf(definition, 'alert')].filter((resource) =>
    outsideTables(definition, resource, context.environment).some((read) => hasFixture(read, context)),
  );
  return [
    ...modelsWithStandIns(graph, context).map(({ name }): [string, Error] => [
      partId('model', name),
      new UnsupportedError(
        `Rill cannot be given the fixtures for what "${name}" reads, which changes from run to run`,
      ),
    ]),
    ...askers.map(({ kind, name }): [string, Error] => [
      partId(kind, name),
      new UnsupportedError(`"${name}" asks an outside database, which Rill cannot answer from fixtures`),
    ]),
  ];
}

function hasFixture(read: Omit<OutsideRead, 'place'>, { fixtures }: StandInContext): boolean {
  return fixturesOfRead(read, Object.keys(fixtures)).length > 0;
}

function modelsWithStandIns(graph: ProjectGraph, context: StandInContext): Model[] {
  return allOf(graph.definition, 'model').filter(
    (model) =>
      !graph.find('model', model.name)?.fixture &&
      outsideReads(graph.definition, model, context.environment).some((read) => hasFixture(read, context)),
  );
}

function yamlWithStandIns(
  text: string,
  connector: string,
  context: StandInContext,
  live: readonly string[],
): string {
  // The failsafe schema keeps every spelling, such as `007`.
  const document = parseDocument(text, { schema: 'failsafe', uniqueKeys: false });
  if (document.errors.length > 0) return text;
  const print = () => document.toString({ lineWidth: 0, verifyAliasOrder: false });
  const before = print();
  visit(document, {
    Pair(_, { key, value }) {
      if (
        isScalar(key) &&
        sqlKeys.includes(String(key.value)) &&
        isScalar(value) &&
        typeof value.value === 'string'
      )
        value.value = templateWithStandIns(value.value, connector, context);
    },
  });
  if (isMap(document.contents)) replaceViewSource(document.contents, connector, context);
  if (print() === before) return text;
  // Rill fails a model that names a connector which it was not given, and it is given only live ones.
  if (live.length === 0) document.delete('create_secrets_from_connectors');
  return print();
}

function replaceViewSource(view: YAMLMap, connector: string, { fixtures }: StandInContext): void {
  const key = view.has('table') ? 'table' : 'model';
  const parts = ['database', 'database_schema', key]
    .map((each) => view.get(each))
    .filter((each) => typeof each === 'string');
  const [fixture] =
    parts.length > 1 && view.has(key)
      ? fixturesOfRead({ kind: 'schema', connector, name: parts.join('.') }, Object.keys(fixtures))
      : [];
  if (fixture === undefined) return;
  for (const each of ['database', 'database_schema', key]) view.delete(each);
  view.set('model', standInTable(fixture));
}
