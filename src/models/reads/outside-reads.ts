// Lists what a model reads from outside the project, from its files alone.
import { SluiceError, sourceText, type Place, type SourceText } from '../../base/errors.ts';
import { textSetting } from '../../connectors/driver.ts';
import { drivers } from '../../drivers/drivers.ts';
import { engineOfDriver, engines } from '../../engines/engines.ts';
import { dialectOf } from '../../project/dbviews/rules.ts';
import { analyseLeniently } from '../../project/files/analyse-template.ts';
import { allOf, driverOf, findValidResource } from '../../project/lookup.ts';
import type { Model } from '../../project/model.ts';
import { hooksOf } from '../../project/models/hooks.ts';
import { sameName } from '../../project/names.ts';
import type { ProjectDefinition, Resource } from '../../project/resources.ts';
import { callsOf, callText } from '../../project/texts.ts';
import { outsideSyntaxes } from '../../sql/outside-syntaxes.ts';
import { standardSyntax, type Syntax } from '../../sql/syntax.ts';
import { renderText, type TemplateContext } from '../../templates/go/index.ts';
import { systemClock } from '../../time/clock.ts';
import { fixtureOfTable, fixturesOfPath, pathName } from './fixture-names.ts';
import { readsIn, type SqlRead } from './sql-reads.ts';

export interface OutsideRead {
  /** The name of a fixture that stands in for it. */
  readonly fixture: string;
  /** `files`: a URL or a path. `table`: in an outside database. `schema`: in a schema or an attached database. */
  readonly kind: 'files' | 'table' | 'schema';
  readonly connector: string;
  /** The path, or the table as the SQL names it. */
  readonly name: string;
  readonly place: Place;
}

/** How the SQL for one connector is read. */
export interface SqlFlavour {
  readonly syntax: Syntax;
  /** The table functions that read files. An outside database has none. */
  readonly readers: readonly RegExp[];
}

export function flavourOf(project: ProjectDefinition, connector: string): SqlFlavour {
  const driver = driverOf(project, connector);
  // The SQL of a model on an object store is DuckDB's.
  const engine = drivers.get(driver)?.kind === 'store' ? engines.duckdb : engineOfDriver(driver);
  if (!engine)
    return {
      syntax: outsideSyntaxes.get(dialectOf(driver)) ?? { ...standardSyntax, name: driver },
      readers: [],
    };
  // Where a test puts another engine in the project's place, the SQL still names the readers of the project's.
  const own = sameName(connector, project.olapConnector) ? engineOfDriver(project.ownOlapDriver) : undefined;
  return { syntax: engine.syntax, readers: [engine.fileReaders, ...(own ? [own.fileReaders] : [])] };
}

/** The files and outside tables that a model's path, SQL, hooks, partitions and state read, each once. */
export function outsideReads(project: ProjectDefinition, model: Model, environment: string): OutsideRead[] {
  const { input, place } = model;
  const base = { environment, variables: project.variables, clock: systemClock };
  const glob = model.partitions?.resolver === 'glob' ? callText(model.partitions, 'path') : undefined;
  // A fixture that is named by a glob is the one file that the glob lists.
  const listed = glob && rendered(glob, base);
  const isByFolder = textSetting(model.partitions?.properties ?? {}, 'partition') === 'directory';
  const uri = isByFolder ? listed?.replace(/\/[^/]*$/, '') : listed;
  const partition = uri === undefined ? {} : { uri, path: uri.replace(/^\w+:\/\/[^/]*\//, '') };
  const texts = (source: SourceText): string[] =>
    source === input.sql && !input.templating
      ? [source.text]
      : (model.incremental ? [false, true] : [false]).map((incremental) =>
          rendered(source, { ...base, partition, state: { incremental } }),
        );
  const inSql = (source: SourceText | undefined, connector: string): OutsideRead[] => {
    const { syntax, readers } = flavourOf(project, connector);
    const reads = (source ? texts(source) : []).flatMap((sql) => readsIn(sql, syntax, readers));
    return reads.flatMap((read) =>
      described(read, { project, model, connector, source: source ?? sourceText('', place) }),
    );
  };
  const files = (source: SourceText | undefined): OutsideRead[] =>
    (source ? texts(source) : []).map((name) => {
      return {
        fixture: pathName(name),
        kind: 'files',
        connector: input.connector,
        name,
        place: source?.placeAt(0) ?? place,
      };
    });
  const table = input.sql ? undefined : input.texts.table;
  const reads = [
    ...files(glob),
    ...files(pathOf(model)),
    ...(table ? texts(table) : []).map((name): OutsideRead => {
      return {
        fixture: `${input.connector}.${name}`,
        kind: 'table',
        connector: input.connector,
        name,
        place,
      };
    }),
    ...inSql(input.sql, input.connector),
    ...hooksOf(model).flatMap((hook) => inSql(hook, model.output.connector)),
    ...callsOf(model).flatMap((call) =>
      call.resolver === 'sql'
        ? inSql(call.texts?.sql, callText(call, 'connector')?.text ?? project.olapConnector)
        : [],
    ),
  ];
  return reads.filter((read, at) => reads.findIndex(({ fixture }) => sameName(fixture, read.fixture)) === at);
}

/** What a query reads that a fixture could stand in for. */
export function readsOfSql(
  project: ProjectDefinition,
  sql: string,
  connector = project.olapConnector,
): Omit<OutsideRead, 'place'>[] {
  const { syntax, readers } = flavourOf(project, connector);
  return readsIn(sql, syntax, readers).flatMap((read) =>
    read.names.map((name) => {
      const kind = readers.length > 0 ? kindOnEngine(read, name) : 'table';
      return { fixture: readers.length > 0 ? pathName(name) : `${connector}.${name}`, kind, connector, name };
    }),
  );
}

/** The tables that the SQL of an API or an alert reads on an outside database. */
export function outsideTables(
  project: ProjectDefinition,
  resource: Resource,
  environment: string,
): OutsideRead[] {
  return callsOf(resource).flatMap((call) => {
    const [source, connector] = [callText(call, 'sql'), callText(call, 'connector')?.text];
    if (call.resolver !== 'sql' || !source || connector === undefined) return [];
    if (flavourOf(project, connector).readers.length > 0) return [];
    const sql = rendered(source, { environment, variables: project.variables, clock: systemClock });
    return readsOfSql(project, sql, connector).map((read) => ({ ...read, place: source.placeAt(0) }));
  });
}

/** The `path`, `uri` or `url` of a model that has no SQL. */
export function pathOf({ input: { sql, texts } }: Model): SourceText | undefined {
  return sql ? undefined : (texts.path ?? texts.uri ?? texts.url);
}

/** Those of the named fixtures that stand in for a read. Only a glob can have several. */
export function fixturesOfRead(
  { kind, connector, name }: Pick<OutsideRead, 'kind' | 'connector' | 'name'>,
  fixtures: readonly string[],
): string[] {
  if (kind === 'files') return fixturesOfPath(name, fixtures);
  const fixture = fixtureOfTable([`${connector}.${name}`, ...(kind === 'schema' ? [name] : [])], fixtures);
  return fixture === undefined ? [] : [fixture];
}

/** The kind of read that SQL for an engine makes of a name. A bare table is one of that connector's own. */
export function kindOnEngine({ kind }: SqlRead, name: string): OutsideRead['kind'] {
  return kind === 'table' && name.includes('.') ? 'schema' : kind;
}

/** Renders a template without the secrets and the state that only a run has. */
export function rendered(source: SourceText, context: TemplateContext): string {
  try {
    return renderText(source, { ...context, strict: false, observer: undefined });
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    return analyseLeniently(source).skeleton;
  }
}

interface ReadContext {
  readonly project: ProjectDefinition;
  readonly model: Model;
  readonly connector: string;
  readonly source: SourceText;
}

function described(read: SqlRead, context: ReadContext): OutsideRead[] {
  const { project, connector, source } = context;
  const isEngine = flavourOf(project, connector).readers.length > 0;
  return read.names.flatMap((name): OutsideRead[] => {
    const kind = isEngine ? kindOnEngine(read, name) : 'table';
    if (isEngine && kind !== 'files' && isOwnTable(name, context)) return [];
    const fixture = { files: pathName(name), schema: name, table: `${connector}.${name}` }[kind];
    const offset = source.text.includes('{{') ? source.text.indexOf(name.slice(0, 8)) : read.start;
    return [{ fixture, kind, connector, name, place: source.placeAt(Math.max(offset, 0)) }];
  });
}

/** Whether an engine's table is a model's, the engine's own, or one that a fixture of its bare name makes. */
function isOwnTable(name: string, { project, model, connector }: ReadContext): boolean {
  const qualifiers = name.toLowerCase().split('.');
  const table = qualifiers.pop() ?? '';
  const database = textSetting(
    findValidResource(project, 'connector', connector)?.settings ?? {},
    'database',
  );
  const isLocal = (qualifier: string) =>
    /^(main|memory|temp|default)$/.test(qualifier) || qualifier === database?.toLowerCase();
  if (qualifiers.some((qualifier) => /^(information_schema|pg_catalog|system)$/.test(qualifier))) return true;
  if (!qualifiers.every(isLocal)) return false;
  const isModel = allOf(project, 'model').some(
    (each) => sameName(each.name, table) || sameName(each.output.table, table),
  );
  return isModel || [model.output.connector, project.olapConnector].some((own) => sameName(own, connector));
}
