import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { listOf, stringType, toJson, toText } from '../../../src/base/index.ts';
import type { LogicalType, Result, Value } from '../../../src/base/index.ts';
import { allOf, duckdbSyntax, engines, quoteName, templatesOf, lineageOf } from '../../../src/index.ts';
import type { ProjectDefinition } from '../../../src/index.ts';
import { escapeRegExp } from '../../text/display.ts';
import type { ExternalSource } from '../1-sources/external-sources.ts';
import type { SourceTable } from '../2-analysis/source-table.ts';
import type { ScratchProject, ScratchSession } from '../scratch-project.ts';

export interface GeneratedFixture {
  readonly name: string;
  readonly comment: string;
  /** The rows, in the types that a fixture can declare on every engine. */
  readonly result: Result;
  /** What had to be guessed about each column, by its name. */
  readonly notes: ReadonlyMap<string, string>;
  /** The texts, by path, that the suite's `files` must lay over the project for this fixture. */
  readonly files: Readonly<Record<string, string>>;
}

/**
 * A fixture holds no structs, maps or aggregate states, and cannot be read with FINAL. Where the project needs that,
 * the rows go under another name, and the model is replaced by one that makes the right table of them.
 */
export function buildFixture(
  external: ExternalSource,
  result: Result,
  comment: string,
  notes: GeneratedFixture['notes'],
  scratch: ScratchProject,
): GeneratedFixture {
  const portable = {
    columns: result.columns.map(({ name, type }) => ({ name, type: portableType(type) })),
    rows: result.rows.map((row) =>
      result.columns.map(({ type }, at) => portableValue(row[at] ?? null, type)),
    ),
  };
  const { capabilities, columnFromJson } = engines[scratch.engine];
  const needsFinal = capabilities.hasTableEngines && isReadWithFinal(external.name, scratch.project);
  const states = capabilities.hasAggregateStates ? statesIn(scratch.project) : new Map<string, string>();
  const hasStates = result.columns.some((column) => states.has(column.name));
  if (!needsFinal && !hasStates && !result.columns.some(({ type }) => isNested(type)))
    return { name: external.name, comment, result: portable, notes, files: {} };

  const name = `${external.name}_rows`;
  const quoted = result.columns.map((column) => quoteName(column.name, duckdbSyntax));
  const items = result.columns.map((column, at) => {
    const [own = '', state] = [quoted[at], states.get(column.name)];
    if (state) return `initializeAggregation('${state}', assumeNotNull(fixture.${own})) AS ${own}`;
    return isNested(column.type) ? `${columnFromJson('fixture', own, column.type)} AS ${own}` : own;
  });
  const settings = [
    'materialize: true',
    'output.engine: ReplacingMergeTree',
    `output.order_by: toString(tuple(${quoted.filter((_, at) => !states.has(result.columns[at]?.name ?? '')).join(', ')}))`,
  ];
  const head = needsFinal ? settings.map((setting) => `-- @${setting}\n`).join('') : '';
  const sql = `${head}SELECT\n  ${items.join(',\n  ')}\nFROM {{ ref ${JSON.stringify(name)} }} AS fixture\n`;
  const stem = external.model?.place.path.replace(/\.\w+$/, '') ?? `models/${external.name}`;
  const yaml = ['yaml', 'yml']
    .map((ending) => `${stem}.${ending}`)
    .filter((path) => existsSync(join(scratch.folder, path)));
  const files = {
    ...Object.fromEntries(
      yaml.map((path) => [path, `type: model\nname: ${JSON.stringify(external.name)}\n`]),
    ),
    [`${stem}.sql`]: sql,
  };
  const made = hasStates ? 'aggregate states of its values' : 'nested columns of its JSON';
  const reason = needsFinal ? 'a table that takes FINAL' : made;
  return { name, comment: `${comment} "files" makes ${reason}.`, result: portable, notes, files };
}

/** A fixture loads as a dictionary only in place of a model that makes one, so this adds such a model. */
export function asDictionaryIfNeeded(
  fixture: GeneratedFixture,
  { name, model }: ExternalSource,
  { key }: SourceTable,
  { engine }: ScratchProject,
): GeneratedFixture {
  if (model || !key || !engines[engine].capabilities.hasDictionaries) return fixture;
  const output = `output: { type: DICTIONARY, primary_key: ${JSON.stringify(key.name)} }`;
  const settings = `type: model\nname: ${JSON.stringify(name)}\n${output}\n`;
  const sql = fixture.files[`models/${name}.sql`] ? '' : 'sql: SELECT 1 # the fixture gives the rows\n';
  return {
    ...fixture,
    comment: `${fixture.comment} "files" makes it a dictionary.`,
    files: { ...fixture.files, [`models/${name}.yaml`]: settings + sql },
  };
}

/** Maps a column to `sumState` if the project reads it with `sumMerge` and never makes it, and so for any aggregate. */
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

/** Maps each rollup that is made outside the project to the name of the table that it sums up. */
export function outsideRollups(
  externals: ReadonlyMap<string, ExternalSource>,
  { project }: ScratchProject,
): Map<ExternalSource, string> {
  const pairs = allOf(project, 'metrics_view').flatMap((view) => {
    const base = lineageOf(project, view).at(-1)?.source?.name;
    return view.rollups.flatMap(({ source }) => {
      const external = externals.get(source.name.toLowerCase());
      return external && !external.knownRows && base !== undefined && base !== source.name
        ? [[external, base] as const]
        : [];
    });
  });
  return new Map(pairs);
}

/** Uses the base table's own rows as the rollup, since they agree with it whatever the measures are. */
export async function rollupFixture(
  external: ExternalSource,
  base: string,
  { ask }: ScratchSession,
  scratch: ScratchProject,
): Promise<GeneratedFixture[]> {
  const sql = `SELECT * FROM {{ ref ${JSON.stringify(base)} }}`;
  const { result } = await ask({ resolver: 'sql', properties: { sql } });
  const comment = `A rollup, in place of ${external.origin}. These are the rows of ${base}: keep the two alike.`;
  return result ? [buildFixture(external, result, comment, new Map(), scratch)] : [];
}
