import { setEntry } from '../../base/files/positioned.ts';
import { nearest } from '../../base/text/nearest.ts';
import { isRecord } from '../../base/values/result.ts';
import { outputProperties } from '../../engines/table-writer.ts';
import { connectorSettings, sqlDrivers } from '../connectors/read-connector.ts';
import { commonKeys, type Declaration } from '../files/declaration.ts';
import { kindNamed } from '../files/kinds.ts';
import type { ModelInput } from '../model.ts';
import type { ProjectContext } from '../graph/table-reads.ts';

/** The keys that Rill documents for these drivers. Any other driver takes any key. */
const documentedDrivers = [...sqlDrivers, 'local_file', 'https', 's3', 'gcs', 'azure'];
const inputKeys = [
  'path',
  'uri',
  'url',
  'headers',
  'format',
  'invalidate_on_change',
  'glob',
  'extract',
  'batch_size',
  'duckdb',
  'csv',
  'hive_partitioning',
  'ingest',
  'allow_schema_relaxation',
  'region',
  'endpoint',
  'account',
  'project_id',
  'output_location',
  'workgroup',
  'cluster_identifier',
  'role_arn',
  'database',
  'database_url',
  'dsn',
  'db',
  'table',
  'token',
];

/** The keys of `output` that say which rows an incremental run replaces. */
const strategyKeys = ['incremental_strategy', 'unique_key', 'partition_by'];

const olderDrivers = new Map([
  ['file', 'local_file'],
  ['http', 'https'],
]);

/** Reads the input last, since it takes every key that is left, and closes the model's section. */
export function readInput(
  declaration: Declaration,
  project: ProjectContext,
  needsSource: boolean,
): ModelInput {
  const { section, kind, templating } = declaration;
  const type = kind === 'source' ? section.text('type') : undefined;
  const named = section.text('connector') ?? (type === undefined || kindNamed(type) ? undefined : type);
  const connector = named === undefined ? project.olapConnector : (olderDrivers.get(named) ?? named);
  const own = {
    connector,
    templating,
    sql: section.sourceText('sql'),
    preExec: section.sourceText('pre_exec'),
    postExec: section.sourceText('post_exec'),
    createSecretsFromConnectors: section
      .names('create_secrets_from_connectors')
      ?.flatMap((names) => names.split(',').map((name) => name.trim())),
  };

  if (section.otherKeys().includes('extract'))
    section.warn('"extract" has no effect; choose the files with "path", or the rows with "sql"', 'extract');

  const remarks = remarkKeys(declaration);
  const isKnown = (key: string) => inputKeys.includes(key.split('.')[0] ?? '');
  const checked = documentedDrivers.includes(project.driverOf(connector));
  const unknown = checked ? section.otherKeys().filter((key) => !isKnown(key)) : [];
  const { settings, texts } = connectorSettings(section, [...commonKeys, ...remarks, ...unknown]);
  // An `sql` that is not text has been reported already.
  const hasBadSql = section.has('sql') && typeof section.raw('sql') !== 'string';
  if (needsSource && !own.sql && !hasBadSql && Object.keys(settings).length === 0) {
    section.lacks(`the ${kind} needs "sql", or a "connector" and its "path" or "uri"`);
  }
  const isOutputKey = (key: string) =>
    strategyKeys.includes(key) || (outputProperties.some((each) => each === key) && !remarks.includes(key));
  const misplaced = unknown.filter(isOutputKey);
  for (const key of misplaced) {
    const effect = strategyKeys.includes(key)
      ? 'an incremental run may add rows that it should replace'
      : 'the table is built without it';
    section.warn(`"${key}" belongs under "output". Here it is ignored, so ${effect}`, key);
  }
  section.close([...commonKeys, ...remarks, ...inputKeys, ...misplaced]);
  return { ...own, properties: nestDottedKeys(settings), texts };
}

/** Finds the comments that are only remarks, like `-- @author: Ada`. `-- @materialise: true` is a typo. */
function remarkKeys({ section, commentKeys }: Declaration): string[] {
  const unknown = section.otherKeys().filter((key) => !inputKeys.includes(key) && !commonKeys.includes(key));
  const settings = ['materialize', 'incremental', 'connector', 'output', 'partitions', 'refresh', 'timeout'];
  const isSlip = (key: string) => nearest(key, settings)?.slice(0, 2) === key.slice(0, 2).toLowerCase();
  return unknown.filter((key) => commentKeys.includes(key) && !isSlip(key));
}

/** Older sources write `glob.page_size: 10` for `glob: {page_size: 10}`. */
function nestDottedKeys(properties: Readonly<Record<string, unknown>>): Record<string, unknown> {
  const nested: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(properties)) {
    const [head = key, ...rest] = key.split('.');
    const [before, added] = [nested[head], rest.length > 0 ? { [rest.join('.')]: value } : value];
    setEntry(nested, head, isRecord(before) && isRecord(added) ? { ...before, ...added } : added);
  }
  return nested;
}
