import { z } from 'zod';
import type { SourceText } from '../../base/errors.ts';
import { engineOfDriver } from '../../engines/engines.ts';
import type { Declaration } from '../files/declaration.ts';
import { kindNamed } from '../files/kinds.ts';
import { parseDuration } from '../values/duration.ts';
import { readSchedule } from '../values/schedule.ts';
import type { Model, ModelTest } from '../model.ts';
import { sameName } from '../names.ts';
import {
  declaredReads,
  sqlReads,
  type ResourceDraft,
  type ProjectContext,
  type TableRead,
} from '../graph/table-reads.ts';
import { readResolverCall, type CallDraft } from '../apis/read-resolver-call.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import { analyseLeniently } from '../files/analyse-template.ts';
import { reportModelDifferences } from './differences.ts';
import { readInput } from './input.ts';
import { readOutput, readStage } from './output.ts';
import { readRetry } from './retry.ts';

const defaultTimeoutMs = 3 * 3_600_000;

export function readModel(declaration: Declaration, project: ProjectContext): ResourceDraft<Model> {
  const { name, place, section } = declaration;
  const isSource = declaration.kind === 'source';
  const incremental = section.flag('incremental') ?? false;
  const state = readNestedCall(section, 'state', project);
  const partitions = readNestedCall(section, section.spelling('partitions', 'splits'), project);
  const watermark = section.text(section.spelling('partitions_watermark', 'splits_watermark'));
  const concurrencyKey = section.spelling('partitions_concurrency', 'splits_concurrency');
  const concurrency = section.get(concurrencyKey, z.int().min(0));
  const plainName = keptPlainName(declaration, incremental, project);
  const { output, materialize } = readOutput(section, { name, plainName }, project);
  const changeMode = section.get('change_mode', z.enum(['reset', 'manual', 'patch'])) ?? 'reset';
  if (changeMode === 'patch' && !incremental)
    section.fail('"change_mode: patch" needs "incremental: true"', 'change_mode');
  reportSpellings(declaration);

  const model: Model = {
    kind: 'model',
    name,
    plainName,
    place,
    reads: [],
    variables: [],
    output,
    materialize: isSource || incremental || partitions ? true : materialize,
    hasLayeredSettings:
      declaration.isLayered ||
      (section.has('materialize') && section.at('output').has('materialize')) ||
      'rill.models.default_materialize' in project.variables,
    incremental,
    state: state?.call,
    partitions: partitions?.call,
    partitionsWatermark: watermark ?? (partitions?.call.resolver === 'glob' ? 'updated_on' : undefined),
    partitionsConcurrency: concurrency || undefined,
    changeMode,
    stage: readStage(section),
    refresh: readSchedule(section, project.environment),
    retry: readRetry(section),
    timeoutMs: readTimeout(section) || defaultTimeoutMs,
    tests: readDataTests(section),
    // A dictionary may name its source in `engine_full`.
    input: readInput(declaration, project, output.type !== 'DICTIONARY' || !output.properties.engine_full),
  };

  reportModelDifferences(model, declaration, project);

  const statements = sideStatements(model).map((each) => ({
    ...each,
    analysis: analyseLeniently(each.text, section.findings),
  }));
  const sideReads = statements.flatMap(({ text, connector, analysis }) =>
    connector === undefined ? [] : sqlReads(text, project.driverOf(connector), analysis),
  );
  const unseen = (unseenIn: string, reads: readonly TableRead[] = []) =>
    reads.map((read) => ({ ...read, unseenIn }));
  const variables = [declaration, ...statements]
    .flatMap(({ analysis }) => analysis?.variables ?? [])
    .flatMap((path) => /^(?:env|vars)\.(.+)/.exec(path)?.[1] ?? []);
  return {
    resource: { ...model, variables: [...new Set(variables)] },
    reads: [
      ...declaredReads(declaration),
      ...queryReads(model, declaration, project),
      ...dictionaryReads(model),
      ...unseen('"partitions"', partitions?.reads).map((read) => ({
        ...read,
        afterBuild: isOwnTable(model, read),
      })),
      ...[...unseen('"state"', state?.reads), ...unseen('a hook or a test', sideReads)].map((read) => ({
        ...read,
        afterBuild: true,
      })),
    ],
  };
}

/**
 * The first release ignored `namespace`, so stored tables and suites have the plain name. A model gives up a
 * name that another one shares, unless that would leave its gathered rows behind.
 */
function keptPlainName(
  { name, plainName, section }: Declaration,
  incremental: boolean,
  project: ProjectContext,
): string | undefined {
  const isShared = project.plainModelNames.filter((each) => sameName(each, plainName)).length > 1;
  const hasRowsThere = incremental && !section.at('output').has('table');
  return name !== plainName && (!isShared || hasRowsThere) ? plainName : undefined;
}

function readTimeout(model: YamlSection): number | undefined {
  return model.parsed('timeout', (text) => {
    if (!/^-\d/.test(text)) return parseDuration(text);
    if (parseDuration(text.slice(1)) > 0) model.warn('a negative "timeout" has no effect', 'timeout');
    return undefined;
  });
}

function reportSpellings({ kind, section }: Declaration): void {
  if (section.has('partitions') && section.has('splits'))
    section.differs('splits-and-partitions', ['splits']);
  for (const key of ['splits_watermark', 'splits_concurrency'].filter((each) => section.has(each)))
    section.differs(
      'ignored-setting',
      [key],
      `"${key}", which is now "${key.replace('splits', 'partitions')}"`,
    );
  const type = section.text('type');
  if (kind === 'source' && !section.has('connector') && (type === undefined || kindNamed(type)))
    section.differs('source-connector');
}

function readNestedCall(model: YamlSection, key: string, project: ProjectContext): CallDraft | undefined {
  const block = model.mapping(key);
  const draft = block && readResolverCall(block, project);
  block?.close();
  return draft;
}

/** The templates besides the model's query. Those that are SQL have the connector that runs them. */
function sideStatements(model: Model): { text: SourceText; connector: string | undefined }[] {
  const { input, output, tests } = model;
  const { pre_exec, post_exec, ...clauses } = output.properties;
  const on = (connector: string | undefined, ...texts: (SourceText | undefined)[]) =>
    texts.flatMap((text) => (text ? [{ text, connector }] : []));
  return [
    ...on(undefined, ...Object.values(input.texts)),
    ...on(input.connector, input.preExec, input.postExec),
    ...on(output.connector, pre_exec, post_exec, ...Object.values(clauses)),
    ...tests.flatMap((test) => on(test.connector ?? output.connector, test.assert, test.sql)),
  ];
}

function queryReads(model: Model, { analysis, section }: Declaration, project: ProjectContext): TableRead[] {
  const { sql, connector } = model.input;
  if (!sql || !analysis) return [];
  const engine = engineOfDriver(
    project.driverOf(section.has('connector') ? connector : project.ownOlapConnector),
  );
  const unparsedSql = engine && !engine.capabilities.rillInfersRefs ? `${engine.title} SQL` : undefined;
  const unseenIn = analysis.usesTemplating ? 'templated SQL' : unparsedSql;
  // A model may read its own name: its earlier rows when it is incremental, or another connector's table.
  const mayReadOwnName =
    model.incremental ||
    model.partitions !== undefined ||
    /\{\{[^}]*\bincremental\b/.test(sql.text) ||
    connector !== model.output.connector ||
    model.output.table !== model.name;
  return sqlReads(sql, project.driverOf(connector), analysis, unseenIn).filter(
    (read) => !(mayReadOwnName && isOwnTable(model, read)),
  );
}

/** The table that a dictionary with no query loads from the same ClickHouse. */
function dictionaryReads({ input, output }: Model): TableRead[] {
  const clauses = input.sql ? undefined : output.properties.engine_full;
  const source = /\bCLICKHOUSE\s*\((?![^)]*\bHOST\b)[^)]*\bTABLE\s+'([^']+)'/i.exec(clauses?.text ?? '');
  if (!clauses || !source?.[1]) return [];
  return [{ name: source[1], place: clauses.placeAt(source.index), unseenIn: "a dictionary's source" }];
}

function isOwnTable({ name, plainName = name, output }: Model, read: TableRead): boolean {
  return [name, plainName, output.table].some((own) => sameName(own, read.name));
}

function readDataTests(model: YamlSection): ModelTest[] {
  const names = new Set<string>();
  return model.items('tests').map(([item]) => {
    const test = {
      name: item.text('name') ?? '',
      assert: item.sourceText('assert'),
      sql: item.sourceText('sql'),
      connector: item.text('connector'),
      place: item.place(),
    };
    if (!item.has('name')) item.lacks('a test needs a "name"');
    else if (names.has(test.name)) item.warn(`there is already a test named "${test.name}"`, 'name');
    names.add(test.name);
    if (test.assert && test.sql) item.fail('a test takes "assert" or "sql", not both', 'sql');
    if (!test.assert && !test.sql) item.lacks('a test needs "assert" or "sql"');
    item.close(['description']);
    return test;
  });
}
