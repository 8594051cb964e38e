import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isRecord, listOf, stringType, toJson, toText } from '../../../src/base/index.ts';
import type { LogicalType, Result, Value } from '../../../src/base/index.ts';
import { allOf, duckdbSyntax, engines, quoteName, templatesOf, lineageOf } from '../../../src/index.ts';
import type { ProjectDefinition } from '../../../src/index.ts';
import { escapeRegExp } from '../../text/display.ts';
import type { ExternalSource } from '../1-sources/external-source.ts';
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
  /** True if `result` holds only new columns, for a fixture that the suite has. */
  readonly isAddition?: boolean;
}

/**
 * A fixture holds no aggregate states or names that differ only in case, and cannot be read with
 * FINAL. Where the project needs that, the rows go under another name, and the model is replaced by one that makes the right table of them.
 */
export function buildFixture(
  external: ExternalSource,
  result: Result,
  comment: string,
  notes: GeneratedFixture['notes'],
  scratch: ScratchProject,
): GeneratedFixture {
  const portable = portableResult(result);
  const isRenamed = portable.columns.some(({ name }, at) => name !== result.columns[at]?.name);
  const { capabilities } = engines[scratch.engine];
  const needsFinal = capabilities.hasTableEngines && isReadWithFinal(external.name, scratch.project);
  const states = capabilities.hasAggregateStates ? statesIn(scratch.project) : new Map<string, string>();
  const hasStates = result.columns.some((column) => states.has(column.name));
  if (!needsFinal && !hasStates && !isRenamed)
    return { name: external.name, comment, result: portable, notes, files: {} };

  const name = `${external.name}_rows`;
  const quoted = result.columns.map((column) => quoteName(column.name, duckdbSyntax));
  const items = result.columns.map((column, at) => {
    const [own = '', state] = [quoted[at], states.get(column.name)];
    const stored = portable.columns[at]?.name ?? column.name;
    if (stored !== column.name) return `${quoteName(stored, duckdbSyntax)} AS ${own}`;
    if (state) return `initializeAggregation('${state}', assumeNotNull(fixture.${own})) AS ${own}`;
    return own;
  });
  const order = quoted.filter((_, at) => !states.has(result.columns[at]?.name ?? '')).join(', ');
  const output = `{ engine: ReplacingMergeTree, order_by: ${JSON.stringify(`toString(tuple(${order}))`)} }`;
  const settings = `type: model\nname: ${JSON.stringify(external.name)}\n${needsFinal ? `materialize: true\noutput: ${output}\n` : ''}`;
  const sql = `SELECT\n  ${items.join(',\n  ')}\nFROM {{ ref ${JSON.stringify(name)} }} AS fixture\n`;
  const stem = external.model?.place.path.replace(/\.\w+$/, '') ?? `models/${external.name}`;
  const yaml = [`${stem}.yml`, `${stem}.yaml`].find((path) => existsSync(join(scratch.folder, path)));
  const files = { ...((yaml ?? needsFinal) && { [yaml ?? `${stem}.yaml`]: settings }), [`${stem}.sql`]: sql };
  const made = hasStates ? 'turns them into aggregate states' : 'restores the names that differ only in case';
  const reason = needsFinal ? 'puts them in a table that allows FINAL' : made;
  return { name, comment: `${comment} A model under "files" ${reason}.`, result: portable, notes, files };
}

/** A fixture loads as a dictionary only in place of a model that makes one, so this adds such a model. */
export function asDictionaryIfNeeded(
  fixture: GeneratedFixture,
  { name, model, read }: ExternalSource,
  { key }: SourceTable,
  { engine }: ScratchProject,
): GeneratedFixture {
  if (model || read || !key || !engines[engine].capabilities.hasDictionaries) return fixture;
  const output = `output: { type: DICTIONARY, primary_key: ${JSON.stringify(key.name)} }`;
  const settings = `type: model\nname: ${JSON.stringify(name)}\n${output}\n`;
  const sql = fixture.files[`models/${name}.sql`] ? '' : 'sql: SELECT 1 # the fixture gives the rows\n';
  return {
    ...fixture,
    comment: `${fixture.comment} A model under "files" makes them a dictionary.`,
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

/** The rows under the names and types that a fixture can have on every engine. */
export function portableResult({ columns, rows }: Result): Result {
  const nameOf = (name: string, at: number) =>
    columns.slice(0, at).some((earlier) => earlier.name.toLowerCase() === name.toLowerCase())
      ? `${name}_${at + 1}`
      : name;
  return {
    columns: columns.map(({ name, type }, at) => ({ name: nameOf(name, at), type: portableType(type) })),
    rows: rows.map((row) => columns.map(({ type }, at) => portableValue(row[at] ?? null, type))),
  };
}

function portableType(type: LogicalType): LogicalType {
  if (type.kind === 'struct')
    return {
      kind: 'struct',
      fields: type.fields.map((field) => ({ name: field.name, type: portableType(field.type) })),
    };
  if (type.kind === 'map')
    return {
      kind: 'map',
      key: type.key.kind === 'integer' ? type.key : stringType,
      value: portableType(type.value),
    };
  if (type.kind === 'list') return listOf(portableType(type.element));
  if (type.kind === 'integer' && (type.bits > 64 || (type.bits === 64 && !type.signed)))
    return { kind: 'decimal', precision: 38, scale: 0 };
  if (type.kind === 'decimal') return type.precision <= 38 ? type : stringType;
  return ['boolean', 'integer', 'float', 'date', 'timestamp'].includes(type.kind) ? type : stringType;
}

function portableValue(value: Value, type: LogicalType): Value {
  if (value === null) return null;
  if (type.kind === 'json') return toJson(value);
  if ((type.kind === 'struct' || type.kind === 'map') && isRecord(value)) {
    const typeOf = (key: string) =>
      (type.kind === 'map' ? type.value : type.fields.find(({ name }) => name === key)?.type) ?? stringType;
    return Object.fromEntries(
      Object.entries(value).map(([key, member]) => [key, portableValue(member, typeOf(key))]),
    );
  }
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
      return external &&
        !external.knownRows &&
        !external.existingRows &&
        base !== undefined &&
        base !== source.name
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
  const comment = `A rollup, in place of ${external.origin}. It has the same rows as ${base}, so change both together.`;
  return result ? [buildFixture(external, result, comment, new Map(), scratch)] : [];
}
