import type { LogicalType } from '../../base/values/result.ts';
import { clickhouseSyntax, quoteName, quoteString } from '../../sql/syntax.ts';
import type { EngineDefinition } from '../definition.ts';
import { clickhouseDialect } from './dialect.ts';

export const clickhouse: EngineDefinition = {
  title: 'ClickHouse',
  syntax: clickhouseSyntax,
  dialect: clickhouseDialect,
  capabilities: {
    needsServer: true,
    startupCost: 2,
    buildsModels: true,
    mergesByKey: false,
    hasTableEngines: true,
    hasAggregateStates: true,
    hasDictionaries: true,
    subscriptReads: 'map',
    parsedByDuckdb: false,
    rillInfersRefs: false,
  },
  fileReaders: /^(file|url|s3|gcs|oss|cosn|hdfs|hudi|iceberg(S3|Local)?|deltaLake(S3|Local)?)(Cluster)?$/i,
  columnFromJson: (table, column, type) =>
    `JSONExtract(ifNull(${table}.${column}, ''), ${quoteString(typeInJson(type), clickhouseSyntax)})`,
  connect: async (context) => (await import('./driver.ts')).openClickHouse(context),
};

const scalarsInJson: Partial<Record<LogicalType['kind'], string>> = {
  boolean: 'Bool',
  integer: 'Int64',
  float: 'Float64',
  decimal: 'Float64',
  date: 'Date',
  timestamp: 'DateTime64(6)',
};

function typeInJson(type: LogicalType): string {
  if (type.kind === 'list') return `Array(${typeInJson(type.element)})`;
  if (type.kind === 'map') return `Map(${typeInJson(type.key)}, ${typeInJson(type.value)})`;
  if (type.kind !== 'struct') return scalarsInJson[type.kind] ?? 'String';
  const fields = type.fields.map(
    (field) => `${quoteName(field.name, clickhouseSyntax)} ${typeInJson(field.type)}`,
  );
  return `Tuple(${fields.join(', ')})`;
}
