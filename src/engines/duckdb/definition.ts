import { duckdbSyntax } from '../../sql/syntax.ts';
import type { EngineDefinition } from '../definition.ts';
import { duckdbDialect } from './dialect.ts';

export const duckdb: EngineDefinition = {
  title: 'DuckDB',
  syntax: duckdbSyntax,
  dialect: duckdbDialect,
  capabilities: {
    needsServer: false,
    isOptIn: false,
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
  connect: async (context) => (await import('./driver.ts')).openDuckDb(context),
};
