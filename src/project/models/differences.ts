// Finds what Rill would not build as Sluice does, as far as a model's own file shows it.
import { appliesTo, reportOf } from '../../base/differences/register.ts';
import type { Place, SourceText } from '../../base/errors.ts';
import { isRecord } from '../../base/values/result.ts';
import { partitionColumn } from '../../engines/table-writer.ts';
import { engineOfDriver } from '../../engines/engines.ts';
import { duckdbSyntax } from '../../sql/syntax.ts';
import { endsInComment, nameOf, significantTokens } from '../../sql/tokens.ts';
import { templateSyntaxError } from '../files/analyse-template.ts';
import type { Declaration } from '../files/declaration.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import type { ProjectContext } from '../graph/table-reads.ts';
import type { Model } from '../model.ts';
import { sameName } from '../names.ts';
import { commonShape } from '../shapes/resources.ts';
import { callsOf, callText, runTemplatesOf } from '../texts.ts';
import { firstRelativePath, readsOneFile, survivesPasting } from './file-reads.ts';
import { attachesDatabase, hooksOf, madeByHooks } from './hooks.ts';
import { inTableClauses, isBareList, type Finding } from './table-differences.ts';

/** The reserved words of SQL that a model is likely to be named after. */
const reservedNames = /^(all|case|check|column|default|end|group|limit|order|pivot|table|union|window)$/i;

const oldReaderKeys = ['csv', 'hive_partitioning', 'ingest', 'allow_schema_relaxation'];

export function reportModelDifferences(
  model: Model,
  { section, kind }: Declaration,
  project: ProjectContext,
): void {
  // A test may put another engine in the place of the project's own, which is the one that Rill will use.
  const stated = (block: YamlSection, connector: string) =>
    block.has('connector') || connector !== project.olapConnector ? connector : project.ownOlapConnector;
  const input = stated(section, model.input.connector);
  const output = stated(section.at('output'), model.output.connector);
  const needsTable = model.incremental || model.partitions !== undefined || !sameName(input, output);
  const isLocalFile = project.driverOf(input) === 'local_file';

  const report = (connector: string, findings: readonly Finding[]): void => {
    for (const [id, place] of findings) {
      if (place && appliesTo(id, project.driverOf(connector)))
        section.findings.warnings.push(reportOf(id, place));
    }
  };
  if (engineOfDriver(project.driverOf(input))?.capabilities.parsedByDuckdb)
    report(input, [
      ...inDuckdbQuery(model),
      [
        'path-without-sql',
        kind !== 'source' &&
          section.has('connector') &&
          !model.input.sql &&
          section.has('path') &&
          section.place('path'),
      ],
    ]);
  // These keys and hooks are written for one engine, so they are judged also where it only stands in.
  const hasTableEngines = engineOfDriver(project.driverOf(output))?.capabilities.hasTableEngines === true;
  report(model.output.connector, inTableClauses(model, section.at('output'), hasTableEngines));
  report(output, [
    ...inOutput(model, section),
    ['must-be-a-table', kind !== 'source' && needsTable && placeOfViewRequest(section)],
    ...inRuns(model, section),
    ...inUnusedTexts(section),
    ['blank-hook', !isLocalFile && hooksOf(model).length === 0 && placeOfSpaceAsHook(section)],
    ...inReaderOptions(model, section),
    ...(isLocalFile ? inLocalFile(model, section) : []),
  ]);
  const watches = isLocalFile ? model.input.properties.invalidate_on_change : undefined;
  if (typeof watches === 'string' && !/^([01tf]?|true|false)$|\{\{/i.test(watches))
    section.differs('wrong-type', ['invalidate_on_change'], '"invalidate_on_change" must be true or false');
  warnOfUnsetState(model, section);
}

function inDuckdbQuery(model: Model): Finding[] {
  const { sql, preExec } = model.input;
  if (!sql) return [];
  const tokens = significantTokens(sql.text, duckdbSyntax);
  const last = tokens.at(-1);
  // Rill prints such a query anew, with the file's full path and without a semicolon.
  const isRewritten = readsOneFile(sql) && firstRelativePath(sql) !== undefined;
  const isView = !model.materialize && sameName(model.input.connector, model.output.connector);
  const made = madeByHooks(model);
  const use = isView && tokens.find((token) => made.some((name) => sameName(name, nameOf(token) ?? '')));
  return [
    ['final-semicolon', last?.text === ';' && !isRewritten && sql.placeAt(last.offset)],
    ['relative-path', !isRewritten && firstRelativePath(sql)],
    ['attached-view', isView && attachesDatabase(model) && preExec?.placeAt(0)],
    ['made-by-hook', use && sql.placeAt(use.offset)],
  ];
}

function inOutput(model: Model, section: YamlSection): Finding[] {
  const { incrementalStrategy: strategy, partitionBy, uniqueKey, table } = model.output;
  const block = section.at('output');
  const isDefault = model.partitions !== undefined && strategy === undefined && uniqueKey.length === 0;
  const { columns, engine_full } = model.output.properties;
  const lacksColumn = columns !== undefined && !columns.text.includes(partitionColumn);
  const isBareName = sameName(table, model.name) && /^[a-z_]\w*$/i.test(table) && !reservedNames.test(table);
  return [
    [
      'overwrite-without-column',
      strategy === 'partition_overwrite' && !partitionBy && block.place('incremental_strategy'),
    ],
    ['partition-by-ignored', isDefault && partitionBy !== undefined && block.place('partition_by')],
    ['partition-column', isDefault && (engine_full !== undefined || lacksColumn) && block.place()],
    [
      'key-list',
      strategy === 'partition_overwrite' && isBareList(partitionBy) && block.place('partition_by'),
    ],
    [
      'expression-comment',
      model.tests.find(({ assert }) => endsInComment(assert?.text ?? '', duckdbSyntax))?.place,
    ],
    ['assert-on-model-name', !isBareName && model.tests.find((test) => test.assert)?.place],
  ];
}

function placeOfViewRequest(section: YamlSection): Place | false {
  const owner = section.has('materialize') ? section : section.at('output');
  return owner.raw('materialize') === false && owner.place('materialize');
}

/** Sluice reads a hook of white space as none, so no run meets it. */
function placeOfSpaceAsHook(section: YamlSection): Place | undefined {
  const owners = [section, section.at('output')];
  return owners
    .find((each) => typeof each.raw('post_exec') === 'string' && !each.sourceText('post_exec'))
    ?.place('post_exec');
}

function inRuns(model: Model, section: YamlSection): Finding[] {
  const { partitions, partitionsWatermark: watermark, partitionsConcurrency = 1 } = model;
  const { sql, templating } = model.input;
  const concurrencyKey = section.spelling('partitions_concurrency', 'splits_concurrency');
  const mentions =
    partitions && watermark ? runTemplatesOf(model).map((text) => partitionMention(text, watermark)) : [];
  return [
    ['templating-off', sql && !templating && placeOfMatch(sql, /\{\{/)],
    ['first-build-by-hand', model.changeMode !== 'reset' && section.place('change_mode')],
    ['partitions-concurrency', partitions && partitionsConcurrency > 1 && section.place(concurrencyKey)],
    ['watermark-in-template', mentions.find((place) => place !== undefined)],
  ];
}

/** Finds the faulty templates under the keys that Sluice does not read. */
function inUnusedTexts(section: YamlSection): Finding[] {
  const keys = section.otherKeys().filter((key) => !Object.hasOwn(commonShape, key));
  // Reading them through another section leaves them unknown to this one.
  const texts = keys.filter((key) => typeof section.at().raw(key) === 'string');
  return texts.map((key) => {
    const text = section.at().sourceText(key);
    return ['template-in-text', text && templateSyntaxError(text) && section.place(key)];
  });
}

function inReaderOptions({ input }: Model, section: YamlSection): Finding[] {
  const options = isRecord(input.properties.duckdb) ? Object.entries(input.properties.duckdb) : [];
  return options.map(([key, value]) => [
    'reader-option',
    !survivesPasting(value) && section.place('duckdb', key),
  ]);
}

function inLocalFile(model: Model, section: YamlSection): Finding[] {
  const pathKey = section.spelling('path', 'uri', 'url');
  return [
    ['local-file-spelling', section.raw('connector') === 'file' && section.place('connector')],
    ['local-file-spelling', pathKey !== 'path' && section.place(pathKey)],
    ['local-file-incremental', model.incremental ? section.place('incremental') : model.partitions?.place],
    ['local-file-hooks', hooksOf(model)[0]?.placeAt(0)],
    ...oldReaderKeys.map((key): Finding => [
      'old-reader-option',
      key in model.input.properties && section.place(key),
    ]),
  ];
}

/** Rill and Sluice agree on this, but it is rarely what the author meant. */
function warnOfUnsetState(model: Model, section: YamlSection): void {
  for (const sql of callsOf(model).flatMap((call) => callText(call, 'sql') ?? [])) {
    const place = placeOfMatch(sql, /\{\{[^}]*[\s({](?:\.state|incremental)\b/);
    const message =
      'here `.state` is empty and `incremental` is false; the partitions query has the state as `.args.state`';
    if (place) section.findings.warnings.push({ message, place });
  }
  if (model.state && !model.incremental)
    section.warn('"state" has no effect unless the model is incremental', 'state');
}

/** Where a template reads this column of its partition. */
export function partitionMention(source: SourceText, column: string): Place | undefined {
  const mentions = source.text.matchAll(/\.(?:partition|split)\.(\w+)/g);
  const found = [...mentions].find(([, name]) => name === column);
  return found && source.placeAt(found.index);
}

function placeOfMatch(source: SourceText, pattern: RegExp): Place | undefined {
  const found = pattern.exec(source.text);
  return found ? source.placeAt(found.index) : undefined;
}
