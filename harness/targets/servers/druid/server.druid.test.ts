import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { integerType, stringType } from '../../../../src/base/index.ts';
import { openRuntime, openScratchEngine } from '../../../../src/index.ts';
import { druidUrl } from '../../../../testing/druid/server.ts';
import { contentsOf, folderOf, sqlTest, suiteOf } from '../../../../testing/folder.ts';
import { initProject } from '../../../init/init.ts';
import { runSuite } from '../../../run/run-suite.ts';

const druid = await druidUrl();
const options = { druid, timeout: 180_000 };

async function tablesWith(n: number) {
  const tables = await openScratchEngine('druid', { server: { kind: 'url', url: druid }, folder: '.' });
  onTestFinished(() => tables.close());
  const columns = [
    { name: 'n', type: integerType },
    { name: 'town', type: stringType },
  ];
  await tables.load('visits', { columns, rows: [[n, 'Vejle']] });
  const stored = /"(sluice_\w+)"/.exec(await tables.confine('SELECT n FROM visits'))[1];
  return { ...tables, stored };
}

async function isServed(table: string) {
  const query = `SELECT 1 FROM INFORMATION_SCHEMA.TABLES WHERE TABLE_NAME = '${table}'`;
  const headers = { 'content-type': 'application/json' };
  const response = await fetch(`${druid}/druid/v2/sql`, {
    method: 'POST',
    headers,
    body: JSON.stringify({ query }),
  });
  return (await response.json()).length > 0;
}

const projectOn = (table: string) => ({
  'rill.yaml': 'olap_connector: druid',
  'connectors/druid.yaml': `type: connector\ndriver: druid\nhost: 127.0.0.1\nport: ${new URL(druid).port}`,
  'traffic.yaml': `type: metrics_view\ntable: ${table}\ntimeseries: __time\ndimensions: [{ column: town }]\nmeasures: [{ name: total, expression: sum(n) }]`,
});

test("two runs on one server neither see nor drop each other's tables", async () => {
  const [one, two] = await Promise.all([tablesWith(1), tablesWith(2)]);
  expect((await one.query('SELECT n FROM visits')).rows).toEqual([[1]]);
  expect((await one.query('SELECT TABLE_NAME FROM INFORMATION_SCHEMA.TABLES')).rows).toEqual([['visits']]);
  await expect(one.query(`SELECT n FROM "${two.stored}"`)).rejects.toThrow('not found');

  await one.close();
  await expect.poll(() => isServed(one.stored), { timeout: 60_000 }).toBe(false);
  expect((await two.query('SELECT n FROM visits')).rows).toEqual([[2]]);
});

test("a project's own connector is read outside a test, and in a test only if it is live", async () => {
  const files = projectOn((await tablesWith(7)).stored);
  const request = { resolver: 'metrics_sql', properties: { sql: 'SELECT total FROM traffic' } };
  const runtime = await openRuntime(folderOf(files), {});
  onTestFinished(() => runtime.close());
  expect((await runtime.resolve(request)).rows).toEqual([[7]]);

  const tests = { total: { ...request, result: { rows: [{ total: 7 }] } } };
  const run = (live) =>
    runSuite(suiteOf(JSON.stringify({ connectors: ['druid'], live, files, tests })), options);
  expect((await run(['druid'])).ok).toBe(true);
  expect((await run([])).tests[0].message).toContain('not found');
});

test.each([
  [
    'a failed task',
    'fixtures: { t: { columns: { __time: string }, rows: [{ __time: soon }] } }',
    /task failed.*soon/,
  ],
  [
    'a type that Druid lacks',
    'fixtures: { t: { sql: SELECT INTERVAL 1 DAY AS wait } }',
    /cannot hold the column "wait"/,
  ],
  ['a model', 'files: { models/t.sql: SELECT 1 AS n }', /model "t".*cannot hold models/],
])('%s fails the test with its cause and line', async (_, setup, cause) => {
  const text = `connectors: [druid]\n${setup}\ntests:\n${sqlTest('one', 'SELECT * FROM t', '{ rows: [] }')}`;
  const [{ message }] = (await runSuite(suiteOf(text), options)).tests;
  expect(message).toMatch(cause);
  expect(message).toMatch(/suite\.yaml:\d/);
});

test('each report comes with its cause, and with no near miss', async () => {
  const { tests } = await runSuite('testing/druid/engine.yaml', {
    ...options,
    filter: /^(a_row|a_w|in_a_top|a_list)/,
  });
  expect(
    Object.fromEntries(tests.map(({ title, differences }) => [title.split(' ')[0], differences])),
  ).toEqual({
    in_a_top_n_a_null_dimension_is_first_descending_too: [],
    in_a_top_n_a_null_measure_is_last_ascending_too: ['approximate-top-n'],
    a_list_of_text_is_a_multi_value_dimension: [],
    a_row_filter_shows_the_other_values_of_its_rows: ['multi-value-row-filter'],
    a_row_filter_reads_another_fixture: ['approximate-distinct'],
    a_window_is_sorted_as_asked: ['druid-window-order'],
    a_week_from_sunday_starts_an_hour_early_when_the_clocks_change: ['druid-calendar'],
  });
});

test('init writes a suite that Druid answers', async () => {
  const folder = folderOf(projectOn('visits'));
  await initProject(folder, { name: 'first', druid });
  expect(contentsOf(folder)['tests/first.sluice.yaml']).toMatch(/^connectors: \[ ?druid ?\]/m);
  const { tests } = await runSuite(join(folder, 'tests/first.sluice.yaml'), { ...options, update: true });
  expect(new Set(tests.map(({ status }) => status))).toEqual(new Set(['passed']));
});
