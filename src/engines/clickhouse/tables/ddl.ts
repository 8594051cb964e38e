// Builds the statements that make tables. They are plain text, so a cluster's can be tested without a cluster.
import { SluiceError } from '../../../base/errors.ts';
import { splitAtCommas } from '../../../sql/brackets.ts';
import { clickhouseSyntax, quoteName, quoteString } from '../../../sql/syntax.ts';
import { nameOf, significantTokens } from '../../../sql/tokens.ts';
import type { TableShape } from '../../table-writer.ts';

/** Where tables are made: in which database, on which cluster, and on whose server. */
export interface ClickHouseDeployment {
  readonly database: string | undefined;
  readonly cluster: string | undefined;
  /** Whether to wait for every replica to have a table's rows before they are read or moved. */
  readonly syncsReplicas: boolean;
  readonly inTest: boolean;
  /** False on a ClickHouse that Sluice provides, where the project's users do not exist. */
  readonly usesCredentials: boolean;
}

export const name = (text: string): string => quoteName(text, clickhouseSyntax);
export const literal = (text: string): string => quoteString(text, clickhouseSyntax);

export function onCluster({ cluster }: ClickHouseDeployment): string {
  return cluster === undefined ? '' : ` ON CLUSTER ${name(cluster)}`;
}

/** On a cluster, the rows are in a replicated table on each shard, under a distributed one. */
export function localName(table: string, { cluster }: ClickHouseDeployment): string {
  return cluster === undefined ? table : `${table}_local`;
}

/** A dictionary's rows are in a table of their own. */
export function dictionarySource(table: string): string {
  return `__sluice_source_${table}`;
}

export function engineOf({ properties }: TableShape): string {
  return (properties.engine_full ?? properties.engine ?? 'MergeTree').trim().replace(/^ENGINE\s*=?\s*/i, '');
}

/** @param definition `(columns)`, or a query whose columns to take */
export function createTable(
  table: string,
  shape: TableShape,
  definition: { columns: string } | { select: string },
  deployment: ClickHouseDeployment,
): string {
  const create = `CREATE TABLE ${name(localName(table, deployment))}${onCluster(deployment)}`;
  const engine = engineClauses(shape, deployment);
  return 'columns' in definition
    ? `${create} ${definition.columns}\n${engine}`
    : `${create}\n${engine}\nEMPTY AS (\n${definition.select}\n)`;
}

export function createLike(table: string, original: string, deployment: ClickHouseDeployment): string {
  return `CREATE TABLE ${name(localName(table, deployment))}${onCluster(deployment)} AS ${name(localName(original, deployment))}`;
}

/** A view keeps only the settings that stand inside its query. */
export function createView(
  table: string,
  select: string,
  { properties }: TableShape,
  deployment: ClickHouseDeployment,
): string {
  const settings = properties.query_settings?.trim();
  const query = settings ? `SELECT * FROM (\n${select}\n) SETTINGS ${settings}` : select;
  return `CREATE VIEW ${name(table)}${onCluster(deployment)} AS (\n${query}\n)`;
}

/** Waits until the replicas have fetched the table's rows: all of a cluster's, or else the one that answers. */
export function syncReplicas(table: string, database: string, deployment: ClickHouseDeployment): string {
  return `SYSTEM SYNC REPLICA${onCluster(deployment)} ${name(database)}.${name(table)}`;
}

export function declaredColumns({ properties }: TableShape): string | undefined {
  const columns = properties.columns?.trim();
  return columns && !columns.startsWith('(') ? `(${columns}\n)` : columns;
}

function engineClauses(shape: TableShape, deployment: ClickHouseDeployment): string {
  const { properties, uniqueKey } = shape;
  const written = engineOf(shape);
  const engine =
    deployment.usesCredentials && deployment.cluster === undefined
      ? written
      : withReplication(written, deployment.cluster !== undefined);
  if (properties.engine_full !== undefined || !/^\w*MergeTree\b/.test(engine)) return `ENGINE = ${engine}`;

  const key = shape.kind === 'dictionary' ? undefined : properties.primary_key;
  const order = properties.order_by ?? key ?? (uniqueKey.map(name).join(', ') || 'tuple()');
  // Rows from another engine are Nullable throughout, their keys too.
  const settings = [
    properties.table_settings?.includes('allow_nullable_key') ? [] : 'allow_nullable_key = 1',
    properties.table_settings?.replace(/^\s*SETTINGS\s/i, '') ?? [],
  ];
  const clauses = {
    'ENGINE =': engine,
    'ORDER BY': asKey(order),
    'PARTITION BY': shape.partitionBy && asKey(shape.partitionBy),
    'PRIMARY KEY': key && asKey(key),
    'SAMPLE BY': properties.sample_by,
    TTL: properties.ttl,
    SETTINGS: settings.flat().join(', '),
  };
  return Object.entries(clauses)
    .flatMap(([clause, value]) => (value ? `${clause} ${value.trim()}` : []))
    .join('\n');
}

/** ClickHouse folds the rows that share a sorting key and a partition, whatever `unique_key` says. */
export function mergeMismatch({ uniqueKey, partitionBy, properties }: TableShape): string | undefined {
  const order = properties.order_by ?? properties.primary_key;
  if (uniqueKey.length === 0 || properties.engine_full !== undefined) return undefined;
  const sorted = order === undefined ? uniqueKey : columnsIn(order);
  const folded = new Set([...sorted, ...columnsIn(partitionBy ?? '')]);
  if (folded.size === new Set(uniqueKey).size && uniqueKey.every((key) => sorted.includes(key)))
    return undefined;
  return `ClickHouse merges rows by order_by and partition_by (${[...folded].join(', ')}), not by unique_key (${uniqueKey.join(', ')}), so rows may be lost or repeated`;
}

function columnsIn(clause: string): string[] {
  const tokens = significantTokens(clause, clickhouseSyntax);
  return tokens.flatMap((token, at) => (tokens[at + 1]?.text === '(' ? [] : (nameOf(token) ?? [])));
}

/** A cluster needs replicated tables. A ClickHouse that Sluice provides has no Keeper, and cannot have them. */
function withReplication(engine: string, replicated: boolean): string {
  if (replicated) return engine.replace(/^(?!Replicated|Shared)\w*MergeTree\b/, 'Replicated$&');
  return engine.replace(
    /^(?:Replicated|Shared)(\w*MergeTree)(?:(\s*\()\s*'[^']*'\s*,\s*'[^']*'\s*,?)?/,
    '$1$2',
  );
}

/** A project may write a key of several columns without the brackets that ClickHouse needs. */
function asKey(key: string): string {
  return splitAtCommas(significantTokens(key, clickhouseSyntax)).length > 1 ? `(${key})` : key;
}

export function createDistributed(
  table: string,
  { properties }: TableShape,
  deployment: ClickHouseDeployment,
): string[] {
  if (deployment.cluster === undefined) return [];
  const local = localName(table, deployment);
  const target = [
    literal(deployment.cluster),
    deployment.database === undefined ? 'currentDatabase()' : literal(deployment.database),
    literal(local),
  ];
  const engine = `Distributed(${target.join(', ')}, ${properties.distributed_sharding_key ?? 'rand()'})`;
  const settings = properties.distributed_settings ? ` SETTINGS ${properties.distributed_settings}` : '';
  return [
    `CREATE OR REPLACE TABLE ${name(table)}${onCluster(deployment)} AS ${name(local)} ENGINE = ${engine}${settings}`,
  ];
}

export function createDictionary(
  table: string,
  shape: TableShape,
  columns: string,
  deployment: ClickHouseDeployment,
): string {
  const { dictionary_source_user: user, dictionary_source_password: password } = shape.properties;
  const source = [
    deployment.database === undefined ? [] : `DB ${literal(deployment.database)}`,
    `TABLE ${literal(dictionarySource(table))}`,
    deployment.usesCredentials && user !== undefined
      ? `USER ${literal(user)} PASSWORD ${literal(password ?? '')}`
      : [],
  ];
  const create = `CREATE OR REPLACE DICTIONARY ${name(table)}${onCluster(deployment)} ${columns}`;
  const key = dictionaryKey(shape).map(name).join(', ');
  return `${create}\nPRIMARY KEY ${key}\nSOURCE(CLICKHOUSE(${source.flat().join(' ')}))\nLAYOUT(COMPLEX_KEY_HASHED())\nLIFETIME(0)`;
}

/** A dictionary with no query has its columns in `columns`, and its key, source and layout in `engine_full`. */
export function createDeclaredDictionary(
  table: string,
  shape: TableShape,
  deployment: ClickHouseDeployment,
): string {
  const [columns, clauses] = [declaredColumns(shape), shape.properties.engine_full];
  if (!columns || !clauses)
    throw new SluiceError(
      'project',
      'a dictionary with no `sql` needs output.columns and output.engine_full',
    );
  return `CREATE DICTIONARY ${name(table)}${onCluster(deployment)} ${columns}\n${clauses}`;
}

/** Where a fixture stands in for a dictionary that names its own source, only the key of that definition is kept. */
export function withKeyOnly(shape: TableShape): TableShape {
  if (shape.kind !== 'dictionary' || !/\bLAYOUT\s*\(/i.test(shape.properties.engine_full ?? '')) return shape;
  return { ...shape, properties: { primary_key: dictionaryKey(shape).map(name).join(', ') } };
}

export function dictionaryKey({ properties }: TableShape): string[] {
  const declared = /\bPRIMARY\s+KEY\b([^]*?)\b(SOURCE|LAYOUT|LIFETIME|RANGE|SETTINGS)\s*\(/i.exec(
    properties.engine_full ?? '',
  );
  const key = columnsIn(properties.primary_key ?? declared?.[1] ?? '');
  if (key.length === 0) throw new SluiceError('project', 'a dictionary needs output.primary_key');
  return key;
}

/** ON CLUSTER, each shard replaces the partition with its own share of the staged rows. */
export function replacePartition(
  table: string,
  staging: string,
  id: string,
  deployment: ClickHouseDeployment,
): string {
  const alter = `ALTER TABLE ${name(localName(table, deployment))}${onCluster(deployment)}`;
  return `${alter} REPLACE PARTITION ID ${literal(id)} FROM ${name(localName(staging, deployment))}`;
}

export function stagedPartitions(staging: string, deployment: ClickHouseDeployment): string {
  return `SELECT DISTINCT _partition_id FROM ${deployment.cluster === undefined ? name(staging) : `cluster(${literal(deployment.cluster)}, currentDatabase(), ${literal(localName(staging, deployment))})`}`;
}
