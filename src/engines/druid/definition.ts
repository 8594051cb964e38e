import type { EngineDefinition } from '../definition.ts';
import { druidDialect } from './dialect.ts';
import { druidSyntax } from './syntax.ts';

export const druid: EngineDefinition = {
  title: 'Druid',
  syntax: druidSyntax,
  dialect: druidDialect,
  capabilities: {
    needsServer: true,
    isOptIn: true,
    startupCost: 3,
    buildsModels: false,
    mergesByKey: false,
    hasTableEngines: false,
    hasAggregateStates: false,
    hasDictionaries: false,
    subscriptReads: 'map',
    parsedByDuckdb: false,
    rillInfersRefs: false,
  },
  fileReaders: /^(localfiles|http|s3)$/i,
  connect: async (context) => (await import('./driver.ts')).openDruid(context),
};
