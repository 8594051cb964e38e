import type { Connectors } from '../drivers/connectors.ts';
import { withoutConnecting } from '../engines/duckdb/statements/attachments.ts';
import type { Engine, WritableEngine } from '../engines/engine.ts';
import type { Observer } from '../base/events.ts';
import type { Model } from '../project/model.ts';
import type { ResolverCall } from '../project/resource.ts';
import type { ProjectDefinition } from '../project/resources.ts';
import type { Clock } from '../time/clock.ts';
import { isList, isRecord } from '../base/values/result.ts';
import type { Result, Column, LogicalType, Row, Value } from '../base/values/result.ts';
import type { ModelGraph } from './graph.ts';
import type { TableLedger } from './ledger.ts';
import type { RefreshProgress } from './progress.ts';
import type { Connection } from '../connectors/connection.ts';
import { SluiceError, type Place, type SourceText } from '../base/errors.ts';
import { noValue } from './reads/fixture-names.ts';
import type { OutsideRead } from './reads/outside-reads.ts';
import type { ReadStandIns } from './reads/stand-ins.ts';
import { quoteName } from '../sql/syntax.ts';
import { tablesRead } from '../sql/table-references.ts';
import { renderModelSql, type TemplateContext } from '../templates/go/index.ts';

export interface ModelsProject {
  readonly definition: ProjectDefinition;
  readonly environment: string;
  readonly clock: Clock;
  readonly connectors: Connectors;
}

export interface ProjectSnapshot extends ModelsProject {
  readonly graph: ModelGraph;
}

export interface RunTemplateData {
  readonly state: Readonly<Record<string, unknown>>;
  readonly partition?: Readonly<Record<string, unknown>> | undefined;
  /** These two are set for `partitions` and `state`, which are rendered as an API is. */
  readonly args?: Readonly<Record<string, unknown>>;
  readonly strict?: boolean;
}

export interface BuildContext extends ProjectSnapshot {
  readonly model: Model;
  readonly engine: WritableEngine;
  readonly ledger: TableLedger;
  /** Fires on the model's timeout, too. */
  readonly signal: AbortSignal;
  readonly report: (progress: RefreshProgress) => void;
  /** Receives the run's warnings, and the branches that its templates take. */
  readonly observer: Observer;
  /** Runs a task that keeps an engine busy, once few enough others do. */
  readonly limitWrites: <T>(task: () => Promise<T>) => Promise<T>;
  readonly tableOf: (name: string) => string;
  /** Loads those of the named tables that are fixtures without a model, on the connector that reads them. */
  readonly loadFixtures: (names: readonly string[], reader: string) => Promise<void>;
  /** Rows from a test, which this run writes in place of those of the model's input. */
  readonly earlierRows?: Result | undefined;
  readonly standIns: ReadStandIns;
  /** The model's outside reads that fixtures stand in for. Empty outside tests. */
  readonly replacedReads: readonly OutsideRead[];
  readonly resolve: (call: ResolverCall, data: RunTemplateData) => Promise<Result>;
}

export function templateContext(
  build: BuildContext,
  connector: string,
  data: RunTemplateData,
): TemplateContext {
  const { environment, clock, connectors, model, observer } = build;
  return {
    environment,
    clock,
    variables: connectors.variablesFor(connector),
    strict: true,
    self: { kind: 'rill.runtime.v1.Model', name: model.name, spec: {}, state: {} },
    ref: build.tableOf,
    observer,
    ...data,
  };
}

/** Renders SQL for a connection, and loads the fixtures that it reads there. No caller's value can reach a model. */
export async function renderSqlFor(
  build: BuildContext,
  connection: Connection | Engine,
  source: SourceText,
  data: RunTemplateData,
): Promise<string> {
  const { standIns, definition, replacedReads } = build;
  const withStandIns = async (sql: string): Promise<string> => {
    if (!('fixtures' in connection)) return sql;
    const own = build.graph.withOwnTableNames(sql, connection.syntax);
    const script = replacedReads.length > 0 ? withoutConnecting(own, standIns.names()) : own;
    return standIns.rewrite(script, connection, definition);
  };
  let sql: string;
  try {
    sql = await withStandIns(renderFor(build, connection, source, data));
  } catch (error) {
    if (replacedReads.length === 0 || !(error instanceof SluiceError)) throw error;
    // A test has no secrets, which is no fault if only the reads that have fixtures needed them.
    const lenient = renderFor(build, connection, source, { ...data, strict: false });
    sql = await withStandIns(lenient);
    if (!lenient.includes(noValue) || sql.includes(noValue)) throw error;
  }
  if (sql.includes(noValue) && !source.text.includes(noValue)) {
    const message = `a value that is NULL or absent, such as the state of an empty table, is written into the SQL as ${noValue}`;
    build.observer({
      type: 'warning',
      message,
      place: emptyStateIn(source, data)?.place ?? source.placeAt(0),
    });
  }
  if ('fixtures' in connection) await build.loadFixtures(tablesRead(sql, connection.syntax), connection.name);
  return sql;
}

/** The first column of the state that a template reads, and that is NULL or absent in a run that has a state. */
export function emptyStateIn(
  source: SourceText,
  { state }: RunTemplateData,
): { name: string; place: Place } | undefined {
  if (!state?.['incremental']) return undefined;
  const mentions = [...source.text.matchAll(/\.state\.(\w+)/g)];
  const empty = mentions.find(([, name = '']) => (state[name] ?? null) === null);
  return empty && { name: empty[1] ?? '', place: source.placeAt(empty.index) };
}

/** Renders SQL as the connector would get it in production. */
function renderFor(
  build: BuildContext,
  { name: connector, syntax }: Pick<Connection, 'name' | 'syntax'>,
  source: SourceText,
  data: RunTemplateData,
): string {
  if (source === build.model.input.sql && !build.model.input.templating) return source.text;
  const isEngine = build.connectors.kindOf(connector) === 'engine';
  const ref = (name: string): string =>
    isEngine ? quoteName(build.tableOf(name), syntax) : build.tableOf(name);
  return renderModelSql(source, { ...templateContext(build, connector, data), ref }, syntax);
}

/** A row as a template sees it. An integer stays one, so that 20240101 does not print as 2.0240101e+07. */
export function rowData(columns: readonly Column[], row: Row | undefined): Record<string, unknown> {
  return Object.fromEntries(
    row ? columns.map(({ name, type }, at) => [name, valueData(row[at] ?? null, type)]) : [],
  );
}

function valueData(value: Value, type: LogicalType): unknown {
  if (type.kind === 'integer' && typeof value === 'number') return BigInt(value);
  if (type.kind === 'list' && isList(value)) return value.map((item) => valueData(item, type.element));
  if (type.kind !== 'struct' || !isRecord(value)) return value;
  return rowData(
    type.fields,
    type.fields.map(({ name }) => (value as Record<string, Value>)[name] ?? null),
  );
}
