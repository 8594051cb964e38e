import { clickhouseSyntax } from '../../sql/syntax.ts';
import type { EngineDefinition } from '../definition.ts';
import { clickhouseDialect } from './dialect.ts';

export const clickhouse: EngineDefinition = {
  title: 'ClickHouse',
  syntax: clickhouseSyntax,
  dialect: clickhouseDialect,
  capabilities: {
    needsServer: true,
    isOptIn: false,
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
  connect: async (context) => (await import('./driver.ts')).openClickHouse(context),
};
