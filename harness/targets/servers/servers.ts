import type { EngineName, EngineServer } from '../../../src/index.ts';
import type { TargetOptions } from '../target.ts';
import { provideClickHouse } from './clickhouse.ts';

const providers: Readonly<Record<EngineName, (options: TargetOptions) => Promise<EngineServer>>> = {
  duckdb: () => Promise.resolve({ kind: 'embedded' }),
  clickhouse: ({ clickhouse }) => provideClickHouse(clickhouse),
};

/** Where a test finds an engine. A server is started, or fails to start, once in a process. */
export function provideServer(engine: EngineName, options: TargetOptions): Promise<EngineServer> {
  return providers[engine](options);
}
