import { configDefaults, defineConfig } from 'vitest/config';
import { sluice } from './harness/vitest/plugin.ts';

/** These need more than npm can install, so they run only when `SLUICE_TESTS` names their kind. */
const kinds = ['connectors', 'browser', 'rill', 'druid'];
const kind = process.env.SLUICE_TESTS;

/** Where `npm run test:connectors` has started ClickHouse's listeners, the suites run again over HTTP. */
const { clickhouse } = JSON.parse(process.env.SLUICE_TEST_SERVERS ?? '{}') as { clickhouse?: string };
const overHttp = clickhouse
  ? [sluice({ include: ['testdata/*.yaml'], connectors: ['clickhouse'], clickhouse })]
  : [];

const suitesOfKind = kind === 'druid' ? [sluice({ include: ['testing/druid/*.yaml'] })] : overHttp;

export default defineConfig({
  plugins: kind ? suitesOfKind : [sluice({ include: ['testdata/*.yaml', 'examples/**/*.sluice.yaml'] })],
  test: {
    include: [
      `{src,harness,scripts}/**/*${kind ? `.${kind}` : ''}.test.ts`,
      // These run on a real Rill here, and on a recording of one otherwise.
      ...(kind === 'rill' ? ['harness/targets/rill/target.test.ts'] : []),
    ],
    exclude: [
      ...configDefaults.exclude,
      ...kinds.filter((each) => each !== kind).map((each) => `**/*.${each}.test.ts`),
    ],
    // A suite for DuckDB alone has no test to run over HTTP.
    passWithNoTests: overHttp.length > 0,
    pool: 'forks',
    // Each worker loads the runtime and starts its engines once.
    isolate: false,
    maxWorkers: '100%',
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
