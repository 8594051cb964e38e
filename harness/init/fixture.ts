import { existsSync } from 'node:fs';
import { join } from 'node:path';
import {
  allOf,
  duckdbSyntax,
  listOf,
  quoteName,
  quoteString,
  stringType,
  templatesOf,
  toJson,
  toText,
} from '../../src/index.ts';
import type { LogicalType, ProjectDefinition, Result, Value } from '../../src/index.ts';
import { escapeRegExp } from '../text/display.ts';
import type { Edge } from './edges.ts';
import type { Workbench } from './workbench.ts';

export interface Fixture {
  readonly name: string;
  readonly comment: string;
  /** In the portable types. */
  readonly result: Result;
  /** What had to be guessed of a column. */
  readonly notes: ReadonlyMap<string, string>;
  /** Project files that it needs laid over. */
  readonly files: Readonly<Record<string, string>>;
}

/**
 * A fixture holds no structs, maps or aggregate states, and cannot be read with FINAL. Where the project needs that,
 * the rows go under another name, and the model is replaced by one that makes the right table of them.
 */
export function fixtureOf(
  edge: Edge,
  result: Result,
  comment: string,
  notes: Fixture['notes'],
  bench: Workbench,
): Fixture {
  const portable = {
    columns: result.columns.map(({ name, type }) => ({ name, type: portableType(type) })),
    rows: result.rows.map((row) =>
      result.columns.map(({ type }, at) => portableValue(row[at] ?? null, type)),
    ),
  };
  const needsFinal = bench.engine === 'clickhouse' && isReadWithFinal(edge.name, bench.project);
  const states = bench.engine === 'clickhouse' ? statesIn(bench.project) : new Map<string, string>();
  const hasStates = result.columns.some((column) => states.has(column.name));
  if (!needsFinal && !hasStates && !result.columns.some(({ type }) => isNested(type)))
    return { name: edge.name, comment, result: portable, notes, files: {} };

  const name = `${edge.name}_rows`;
  const quoted = result.columns.map((column) => quoteName(column.name, duckdbSyntax));
  const items = result.columns.map((column, at) => {
    const [own = '', state] = [quoted[at], states.get(column.name)];
    return state
      ? `initializeAggregation('${state}', assumeNotNull(fixture.${own})) AS ${own}`
      : fromJson(own, column.type, bench.engine === 'clickhouse');
  });
  const settings = [
    'materialize: true',
    'output.engine: ReplacingMergeTree',
    `output.order_by: toString(tuple(${quoted.filter((_, at) => !states.has(result.columns[at]?.name ?? '')).join(', ')}))`,
  ];
  const head = needsFinal ? settings.map((setting) => `-- @${setting}\n`).join('') : '';
  const sql = `${head}SELECT\n  ${items.join(',\n  ')}\nFROM {{ ref ${JSON.stringify(name)} }} AS fixture\n`;
  const stem = edge.model?.place.path.replace(/\.\w+$/, '') ?? `models/${edge.name}`;
  const yaml = ['yaml', 'yml']
    .map((ending) => `${stem}.${ending}`)
    .filter((path) => existsSync(join(bench.path, path)));
  const files = {
    ...Object.fromEntries(yaml.map((path) => [path, `type: model\nname: ${JSON.stringify(edge.name)}\n`])),
    [`${stem}.sql`]: sql,
  };
  const made = hasStates ? 'aggregate states of its values' : 'nested columns of its JSON';
  const reason = needsFinal ? 'a table that takes FINAL' : made;
  return { name, comment: `${comment} "files" makes ${reason}.`, result: portable, notes, files };
}

/** A fixture is loaded as a dictionary only in place of a model that makes one. */
export function asDictionary(fixture: Fixture, { name }: Edge, key: string): Fixture {
  const output = `output: { type: DICTIONARY, primary_key: ${JSON.stringify(key)} }`;
  const settings = `type: model\nname: ${JSON.stringify(name)}\n${output}\n`;
  const sql = fixture.files[`models/${name}.sql`] ? '' : 'sql: SELECT 1 # the fixture gives the rows\n';
  return {
    ...fixture,
    comment: `${fixture.comment} "files" makes it a dictionary.`,
    files: { ...fixture.files, [`models/${name}.yaml`]: settings + sql },
  };
}

/** Column -> `sumState`, for each that the project reads with `sumMerge` and does not make with `sumState`. */
function statesIn(project: ProjectDefinition): Map<string, string> {
  const measures = allOf(project, 'metrics_view').flatMap((view) => view.measures);
  const text = [
    ...project.resources.flatMap(templatesOf).map((each) => each.text),
    ...measures.map((each) => each.expression),
  ].join('\n');
  const merges = [...text.matchAll(/\b(\w+)Merge(\([\d., ]*\))?\(\s*(?:\w+\.)?["`]?(\w+)["`]?\s*\)/g)];
  return new Map(
    merges
      .filter(([, aggregate, , column]) => !new RegExp(`${aggregate}State\\b.*\\b${column}\\b`).test(text))
      .map(([, aggregate, parameters = '', column = '']) => [column, `${aggregate}State${parameters}`]),
  );
}

function isReadWithFinal(table: string, { resources }: ProjectDefinition): boolean {
  const use = new RegExp(
    `\\b${escapeRegExp(table)}["\`]?\\s*(\\}\\}\\s*)?((AS\\s+)?\\w+\\s+)?\\bFINAL\\b`,
    'i',
  );
  return resources.flatMap(templatesOf).some(({ text }) => use.test(text));
}

function fromJson(column: string, type: LogicalType, onClickHouse: boolean): string {
  if (!isNested(type)) return column;
  return onClickHouse
    ? `JSONExtract(ifNull(fixture.${column}, ''), ${quoteString(typeName(type, true), duckdbSyntax)}) AS ${column}`
    : `CAST(CAST(${column} AS JSON) AS ${typeName(type, false)}) AS ${column}`;
}

function isNested(type: LogicalType): boolean {
  return type.kind === 'list' ? isNested(type.element) : type.kind === 'struct' || type.kind === 'map';
}

function portableType(type: LogicalType): LogicalType {
  if (isNested(type)) return stringType;
  if (type.kind === 'list') return listOf(portableType(type.element));
  if (type.kind === 'integer' && (type.bits > 64 || (type.bits === 64 && !type.signed)))
    return { kind: 'decimal', precision: 38, scale: 0 };
  if (type.kind === 'decimal') return type.precision <= 38 ? type : stringType;
  return ['boolean', 'integer', 'float', 'date', 'timestamp'].includes(type.kind) ? type : stringType;
}

function portableValue(value: Value, type: LogicalType): Value {
  if (value === null) return null;
  if (isNested(type) || type.kind === 'json') return toJson(value);
  if (type.kind === 'list' && Array.isArray(value))
    return value.map((item: Value) => portableValue(item, type.element));
  if (type.kind === 'timestamp') return toText(value).replace(/(\.\d{6})\d+/, '$1');
  return portableType(type).kind === 'string' ? toText(value) : value;
}

const typeNames: Readonly<Record<string, readonly [duckdb: string, clickhouse: string]>> = {
  boolean: ['BOOLEAN', 'Bool'],
  integer: ['BIGINT', 'Int64'],
  float: ['DOUBLE', 'Float64'],
  decimal: ['DOUBLE', 'Float64'],
  date: ['DATE', 'Date'],
  timestamp: ['TIMESTAMP', 'DateTime64(6)'],
};

function typeName(type: LogicalType, onClickHouse: boolean): string {
  const of = (inner: LogicalType) => typeName(inner, onClickHouse);
  if (type.kind === 'list') return onClickHouse ? `Array(${of(type.element)})` : `${of(type.element)}[]`;
  if (type.kind === 'map') return `${onClickHouse ? 'Map' : 'MAP'}(${of(type.key)}, ${of(type.value)})`;
  if (type.kind !== 'struct')
    return (typeNames[type.kind] ?? ['VARCHAR', 'String'])[Number(onClickHouse)] ?? '';
  const fields = type.fields.map((field) => `${quoteName(field.name, duckdbSyntax)} ${of(field.type)}`);
  return `${onClickHouse ? 'Tuple' : 'STRUCT'}(${fields.join(', ')})`;
}
