import { readFileSync, writeFileSync } from 'node:fs';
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

const leaking = `type: metrics_view
model: codes
measures: [{ name: n, expression: count(*) }, { name: secret, expression: count(*) }]
security:
  access: true
  exclude: [{ if: "true", names: [Secret] }]
`;
const project = {
  'project/rill.yaml': '',
  'project/codes.sql': 'SELECT 1 AS code',
  'project/plain.yaml': 'type: metrics_view\nmodel: codes\nmeasures: [{ name: n, expression: count(*) }]',
  'project/leaking.yaml': leaking,
  'project/child.yaml': 'type: metrics_view\nparent: leaking',
  'project/count.yaml': 'type: api\nmetrics_sql: SELECT n FROM leaking',
};
const onProject = (tests, more = '') => suiteOf(`project: project\n${more}tests:\n${tests}\n`, project);

describe('a difference that is an error', () => {
  test('fails only the tests that depend on its file in a project folder', async () => {
    const result = await runSuite(
      onProject(`
  plain: ${ask('plain')}
  leaking: ${ask('leaking')}
  child: ${ask('child')}
  api: { resolver: api, properties: { api: count }, result: { rows: [{ n: 1 }] } }
  allowed: ${ask('leaking', 'allow_differences: [policy-name-case],')}`),
    );
    const failed = ['failed', 'policy-name-case'];
    expect(outcomes(result)).toEqual([['passed'], failed, failed, failed, ['passed', 'policy-name-case']]);
    expect(result.tests[1].message).toContain(`leaking.yaml:${lineOf(leaking, 'Secret')}`);
  });

  test('only warns in a suite of inline files', async () => {
    const files = { 'codes.sql': project['project/codes.sql'], 'leaking.yaml': leaking };
    const result = await runSuite(suiteOf(`files: ${JSON.stringify(files)}\ntests:\n  a: ${ask('leaking')}`));
    expect(outcomes(result)).toEqual([['passed', 'policy-name-case']]);
    expect(result.warnings).toEqual([expect.stringContaining('[policy-name-case]')]);
  });

  test("only warns in a test's own question", async () => {
    const claims = 'claims: { rules: [{ transitive_access: { kind: metrics_view, name: plain } }] },';
    const result = await runSuite(onProject(`  a: ${ask('plain', claims)}`));
    expect(outcomes(result)).toEqual([['passed', 'transitive-target']]);
  });

  test.for([
    ['duckdb', 'clickhouse', 'failed'],
    ['clickhouse', 'duckdb', 'passed'],
  ])('is judged on the engine that the project names: %s, run on %s', async ([own, other, status]) => {
    // Rill refuses a final semicolon on DuckDB alone.
    const files = {
      ...project,
      'project/rill.yaml': `olap_connector: ${own}`,
      'project/codes.sql': 'SELECT 1 AS code;',
    };
    const { tests } = await runSuite(
      suiteOf(`project: project\nconnectors: [${other}]\ntests:\n  a: ${ask('plain')}`, files),
    );
    expect(tests.map((each) => each.status)).toEqual([status]);
    expect(tests[0].differences.includes('final-semicolon')).toBe(status === 'failed');
  });

  test('stays red under update, though its rows are written', async () => {
    const path = onProject('  a:\n    resolver: metrics_sql\n    properties: { sql: SELECT n FROM leaking }');
    const result = await runSuite(path, { update: true });
    expect([result.ok, outcomes(result)]).toEqual([false, [['failed', 'policy-name-case']]]);
    writeFileSync(path, `allow_differences: [policy-name-case]\n${readFileSync(path, 'utf8')}`);
    expect(outcomes(await runSuite(path))).toEqual([['passed', 'policy-name-case']]);
  });
});
