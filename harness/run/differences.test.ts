import { describe, expect, test } from 'vitest';
import { lineOf, suiteOf } from '../../testing/folder.ts';
import { runSuite } from './run-suite.ts';

const models = `
  codes.sql: SELECT 'dk' AS code, 'Denmark' AS name
  plain.yaml: { type: metrics_view, model: codes, measures: [{ name: n, expression: count(*) }] }
  looked_up.yaml:
    type: metrics_view
    model: codes
    measures: [{ name: n, expression: count(*) }]
    dimensions:
      - { name: country, column: code, lookup_table: codes, lookup_key_column: code, lookup_value_column: name }`;

const ask = (view, more = '') =>
  `{ ${more} resolver: metrics_sql, properties: { sql: SELECT n FROM ${view} }, result: { rows: [{ n: 1 }] } }`;
const suite = (more = '') => `
files: ${models}
tests:
  plain: ${ask('plain')}
  looked_up: ${ask('looked_up', more)}`;
const outcomes = ({ tests }) => tests.map(({ status, differences }) => [status, ...differences]);

describe('a difference that only warns', () => {
  test('is met by the tests that depend on its file, and is listed once at its line', async () => {
    const result = await runSuite(suiteOf(suite()));
    expect(outcomes(result)).toEqual([['passed'], ['passed', 'duckdb-lookup']]);
    expect(result.warnings.filter((warning) => warning.endsWith('[duckdb-lookup]'))).toEqual([
      expect.stringContaining(`:${lineOf(suite(), 'lookup_table')}: Rill does not build`),
    ]);
  });

  test('fails those tests under strict, and says how to accept it', async () => {
    const result = await runSuite(suiteOf(suite()), { strict: true });
    expect(outcomes(result)).toEqual([['passed'], ['failed', 'duckdb-lookup']]);
    expect(result.tests[1].message).toContain('allow_differences: [duckdb-lookup]');
  });

  test('fails a strict run even if no test depends on its file', async () => {
    const result = await runSuite(suiteOf(suite()), { strict: true, filter: /plain/ });
    expect([result.ok, outcomes(result)]).toEqual([false, [['passed']]]);
  });

  test('can be accepted by a test, or by the whole suite', async () => {
    const byTest = await runSuite(suiteOf(suite('allow_differences: [duckdb-lookup],')), { strict: true });
    expect(outcomes(byTest)).toEqual([['passed'], ['passed', 'duckdb-lookup']]);
    const bySuite = await runSuite(suiteOf(`allow_differences: [duckdb-lookup]${suite()}`));
    expect(bySuite.warnings.join()).not.toContain('duckdb-lookup');
  });
});

test('an unknown id is an error, with the nearest id', async () => {
  await expect(runSuite(suiteOf(suite('allow_differences: [duckdb-lookups],')))).rejects.toThrow(
    'did you mean "duckdb-lookup"',
  );
});

test("in Rill's format, what Rill refuses is refused", async () => {
  const result = await runSuite(
    suiteOf(`
project_files: ${models}
tests:
  - { name: a, resolver: metrics_sql, properties: { sql: SELECT n FROM plain }, result: [{ n: 1 }] }
  - { name: b, resolver: metrics_sql, properties: { sql: SELECT n FROM looked_up }, error_contains: lookup }`),
  );
  expect(outcomes(result)).toEqual([['passed'], ['passed']]);
});
