import { engineNames, engines, type EngineName, type EngineServer } from '../../../src/index.ts';
import type { TargetOptions } from '../target.ts';
import { provideClickHouse } from './clickhouse.ts';
import { provideDruid } from './druid/provide.ts';

const providers: Readonly<Record<EngineName, (options: TargetOptions) => Promise<EngineServer>>> = {
  duckdb: () => Promise.resolve({ kind: 'embedded' }),
  clickhouse: ({ clickhouse }) => provideClickHouse(clickhouse),
  druid: async (options) => ({ kind: 'url', url: await provideDruid(options) }),
};

/** Where a test finds an engine. A server is started, or fails to start, once in a process. */
export function provideServer(engine: EngineName, options: TargetOptions): Promise<EngineServer> {
  return providers[engine](options);
}

/** The opt-in engines that a test does without. `own` is its engine, which a suite in Rill's format does not name. */
export function unaskedEngines(own: EngineName | undefined, options: TargetOptions): EngineName[] {
  const isAsked = (name: EngineName) =>
    name === own || (own === undefined && options.connectors?.includes(name));
  return engineNames.filter((name) => engines[name].capabilities.isOptIn && !isAsked(name));
}
