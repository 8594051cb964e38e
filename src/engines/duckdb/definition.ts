import type { LogicalType } from '../../base/values/result.ts';
import { duckdbSyntax, quoteName } from '../../sql/syntax.ts';
import type { EngineDefinition } from '../definition.ts';
import { duckdbDialect } from './dialect.ts';

export const duckdb: EngineDefinition = {
  title: 'DuckDB',
  syntax: duckdbSyntax,
  dialect: duckdbDialect,
  capabilities: {
    needsServer: false,
    startupCost: 0,
    buildsModels: true,
    mergesByKey: true,
    hasTableEngines: false,
    hasAggregateStates: false,
    hasDictionaries: false,
    subscriptReads: 'struct',
    parsedByDuckdb: true,
    rillInfersRefs: true,
  },
  fileReaders:
    /^(read_(parquet|xlsx|avro|text|blob|(csv|(nd)?json(_objects)?)(_auto)?)|(parquet|iceberg|delta)_scan|st_read)$/i,
  columnFromJson: (_table, column, type) => `CAST(CAST(${column} AS JSON) AS ${typeInJson(type)})`,
  connect: async (context) => (await import('./driver.ts')).openDuckDb(context),
};

const scalarsInJson: Partial<Record<LogicalType['kind'], string>> = {
  boolean: 'BOOLEAN',
  integer: 'BIGINT',
  float: 'DOUBLE',
  decimal: 'DOUBLE',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
};

function typeInJson(type: LogicalType): string {
  if (type.kind === 'list') return `${typeInJson(type.element)}[]`;
  if (type.kind === 'map') return `MAP(${typeInJson(type.key)}, ${typeInJson(type.value)})`;
  if (type.kind !== 'struct') return scalarsInJson[type.kind] ?? 'VARCHAR';
  const fields = type.fields.map(
    (field) => `${quoteName(field.name, duckdbSyntax)} ${typeInJson(field.type)}`,
  );
  return `STRUCT(${fields.join(', ')})`;
}
