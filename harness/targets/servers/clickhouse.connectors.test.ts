import { expect, test } from 'vitest';
import { serverUrl } from '../../../testing/databases/servers.ts';
import { sqlTest, suiteOf } from '../../../testing/folder.ts';
import { runSuite } from '../../run/run-suite.ts';

test('the password `test` leaves other words in a message whole', async () => {
  const suite = suiteOf(
    `connectors: [clickhouse]\ntests:\n${sqlTest('a', 'SELECT latest_status', '{ rows: [] }')}`,
  );
  const { tests } = await runSuite(suite, { clickhouse: serverUrl('clickhouse') });
  expect(tests[0].message).toMatch(/Unknown expression identifier .latest_status/);
});

test.each(['metrics-comparisons', 'metrics-time', 'connector-settings', 'models-partitions', 'security'])(
  'the suite %s passes on the oldest ClickHouse that Sluice supports',
  async (name) => {
    const options = { clickhouse: serverUrl('clickhouse-24.8'), connectors: ['clickhouse'] };
    const { tests } = await runSuite(`testdata/${name}.yaml`, options);
    expect(tests.filter(({ status }) => status === 'failed')).toEqual([]);
    expect(tests.filter(({ status }) => status === 'passed').length).toBeGreaterThan(5);
  },
);
