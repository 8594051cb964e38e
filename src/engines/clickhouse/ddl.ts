// The statements that make tables, as text: a cluster's can then be checked without a cluster.
import { SluiceError } from '../../base/errors.ts';
import { clickhouseSyntax, quoteName, quoteString } from '../../sql/syntax.ts';
import { nameOf, significantTokens } from '../../sql/tokens.ts';
import type { TableShape } from '../engine.ts';

export interface Site {
  readonly database: string | undefined;
  readonly cluster: string | undefined;
  readonly inTest: boolean;
  /** False on an engine of our own, which has other users than the project's. */
  readonly usesCredentials: boolean;
}

export const name = (text: string): string => quoteName(text, clickhouseSyntax);
export const literal = (text: string): string => quoteString(text, clickhouseSyntax);

export function onCluster({ cluster }: Site): string {
  return cluster === undefined ? '' : ` ON CLUSTER ${name(cluster)}`;
}

/** On a cluster, the rows are in a replicated table on each shard, under a distributed one. */
export function localName(table: string, { cluster }: Site): string {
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
  site: Site,
): string {
  const create = `CREATE TABLE ${name(localName(table, site))}${onCluster(site)}`;
  const engine = engineClauses(shape, site);
  return 'columns' in definition
    ? `${create} ${definition.columns}\n${engine}`
    : `${create}\n${engine}\nEMPTY AS (\n${definition.select}\n)`;
}

export function createLike(table: string, original: string, site: Site): string {
  return `CREATE TABLE ${name(localName(table, site))}${onCluster(site)} AS ${name(localName(original, site))}`;
}

export function declaredColumns({ properties }: TableShape): string | undefined {
  const columns = properties.columns?.trim();
  return columns && !columns.startsWith('(') ? `(${columns}\n)` : columns;
}

function engineClauses(shape: TableShape, site: Site): string {
  const { properties, uniqueKey } = shape;
  const written = engineOf(shape);
  const engine =
    site.usesCredentials && site.cluster === undefined
      ? written
      : withReplication(written, site.cluster !== undefined);
  if (properties.engine_full !== undefined || !/^\w*MergeTree\b/.test(engine)) return `ENGINE = ${engine}`;

  const key = shape.kind === 'dictionary' ? undefined : properties.primary_key;
  const order = properties.order_by ?? key ?? (uniqueKey.map(name).join(', ') || 'tuple()');
  // Rows from another engine are Nullable throughout, their keys too.
  const settings = [
    properties.table_settings?.includes('allow_nullable_key') ? [] : 'allow_nullable_key = 1',
    properties.table_settings ?? [],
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

/** An engine of our own stands alone, with no Keeper to replicate through. */
function withReplication(engine: string, replicated: boolean): string {
  if (replicated) return engine.replace(/^(?!Replicated|Shared)\w*MergeTree\b/, 'Replicated$&');
  return engine.replace(
    /^(?:Replicated|Shared)(\w*MergeTree)(?:(\s*\()\s*'[^']*'\s*,\s*'[^']*'\s*,?)?/,
    '$1$2',
  );
}

/** `a, b` and `(a, b)` are the same key. */
function asKey(key: string): string {
  const tokens = significantTokens(key, clickhouseSyntax);
  let depth = 0;
  const isList = tokens.some(
    ({ text }) => (depth += Number(text === '(') - Number(text === ')')) === 0 && text === ',',
  );
  return isList ? `(${key})` : key;
}

export function createDistributed(table: string, { properties }: TableShape, site: Site): string[] {
  if (site.cluster === undefined) return [];
  const local = localName(table, site);
  const target = [
    literal(site.cluster),
    site.database === undefined ? 'currentDatabase()' : literal(site.database),
    literal(local),
  ];
  const engine = `Distributed(${target.join(', ')}, ${properties.distributed_sharding_key ?? 'rand()'})`;
  const settings = properties.distributed_settings ? ` SETTINGS ${properties.distributed_settings}` : '';
  return [
    `CREATE OR REPLACE TABLE ${name(table)}${onCluster(site)} AS ${name(local)} ENGINE = ${engine}${settings}`,
  ];
}

export function createDictionary(
  table: string,
  { properties }: TableShape,
  columns: string,
  site: Site,
): string {
  const { dictionary_source_user: user, dictionary_source_password: password } = properties;
  const source = [
    site.database === undefined ? [] : `DB ${literal(site.database)}`,
    `TABLE ${literal(dictionarySource(table))}`,
    site.usesCredentials && user !== undefined
      ? `USER ${literal(user)} PASSWORD ${literal(password ?? '')}`
      : [],
  ];
  const create = `CREATE OR REPLACE DICTIONARY ${name(table)}${onCluster(site)} ${columns}`;
  const key = dictionaryKey(properties.primary_key).map(name).join(', ');
  return `${create}\nPRIMARY KEY ${key}\nSOURCE(CLICKHOUSE(${source.flat().join(' ')}))\nLAYOUT(COMPLEX_KEY_HASHED())\nLIFETIME(0)`;
}

export function dictionaryKey(primaryKey: string | undefined): string[] {
  const key = columnsIn(primaryKey ?? '');
  if (key.length === 0) throw new SluiceError('project', 'a dictionary needs output.primary_key');
  return key;
}

/** ON CLUSTER, each shard replaces the partition with its own share of the staged rows. */
export function replacePartition(table: string, staging: string, id: string, site: Site): string {
  const alter = `ALTER TABLE ${name(localName(table, site))}${onCluster(site)}`;
  return `${alter} REPLACE PARTITION ID ${literal(id)} FROM ${name(localName(staging, site))}`;
}

export function stagedPartitions(staging: string, site: Site): string {
  return `SELECT DISTINCT _partition_id FROM ${site.cluster === undefined ? name(staging) : `cluster(${literal(site.cluster)}, currentDatabase(), ${literal(localName(staging, site))})`}`;
}
