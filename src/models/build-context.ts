import type { Connectors } from '../drivers/connectors.ts';
import type { WritableEngine } from '../engines/engine.ts';
import type { Observer } from '../base/events.ts';
import type { Model } from '../project/model.ts';
import type { ResolverCall } from '../project/resource.ts';
import type { ProjectDefinition } from '../project/resources.ts';
import type { Clock } from '../time/clock.ts';
import { isList, isRecord } from '../base/values/result.ts';
import type { Result, Column, LogicalType, Row, Value } from '../base/values/result.ts';
import type { TableLedger } from './ledger.ts';
import type { RefreshProgress } from './progress.ts';
import type { Connection } from '../connectors/connection.ts';
import type { SourceText } from '../base/errors.ts';
import { quoteName } from '../sql/syntax.ts';
import { tablesRead } from '../sql/table-references.ts';
import { renderModelSql, type TemplateContext } from '../templates/go/index.ts';

export interface ModelsProject {
  readonly definition: ProjectDefinition;
  readonly environment: string;
  readonly clock: Clock;
  readonly connectors: Connectors;
}

export interface RunTemplateData {
  readonly state: Readonly<Record<string, unknown>>;
  readonly partition?: Readonly<Record<string, unknown>> | undefined;
  /** These two are set for `partitions` and `state`, which are rendered as an API is. */
  readonly args?: Readonly<Record<string, unknown>>;
  readonly strict?: boolean;
}

export interface BuildContext extends ModelsProject {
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
  readonly resolve: (call: ResolverCall, data: RunTemplateData) => Promise<Result>;
}

const noValue = '<no value>';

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
  connection: Connection,
  source: SourceText,
  data: RunTemplateData,
): Promise<string> {
  const isEngine = build.connectors.kindOf(connection.name) === 'engine';
  const ref = (name: string): string =>
    isEngine ? quoteName(build.tableOf(name), connection.syntax) : build.tableOf(name);
  const isLiteral = source === build.model.input.sql && !build.model.input.templating;
  const sql = isLiteral
    ? source.text
    : renderModelSql(source, { ...templateContext(build, connection.name, data), ref }, connection.syntax);
  if (sql.includes(noValue) && !source.text.includes(noValue)) {
    const message = `a value that is NULL or absent, such as the state of an empty table, is written into the SQL as ${noValue}`;
    build.observer({ type: 'warning', message, place: source.placeAt(0) });
  }
  if (isEngine) await build.loadFixtures(tablesRead(sql, connection.syntax), connection.name);
  return sql;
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
