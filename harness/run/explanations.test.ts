// A red test explains itself: it gives the cause once, with its file and line.
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { suiteOf } from '../../testing/folder.ts';
import { runSuite } from '../index.ts';

const builds = { resolver: 'resource_status', properties: { where_error: true }, result: { rows: [] } };
const readsModel = { resolver: 'sql', properties: { sql: 'FROM m' }, result: { rows: [] } };
const view = (more = {}) => ({
  version: 1,
  type: 'metrics_view',
  model: 'm',
  dimensions: [{ column: 'site' }],
  measures: [{ name: 'n', expression: 'count(*)' }],
  ...more,
});

async function run(files, t, more = {}) {
  const text = stringify({ files, tests: { t }, ...more }, { lineWidth: 0 });
  const { tests, warnings } = await runSuite(suiteOf(text));
  const at = (part) => `suite.yaml:${text.split('\n').findIndex((line) => line.includes(part)) + 1}`;
  return { ...tests[0], warnings: JSON.stringify(warnings), at };
}

describe('a project that does not build', () => {
  const board = { type: 'explore', metrics_view: 'v' };

  test('has its error told once, before what depends on it', async () => {
    const files = { 'm.sql': 'SELECT 1 AS site,\n  absent', 'v.yaml': view(), 'board.yaml': board };
    const { message, at } = await run(files, builds);
    expect(message.match(/Binder Error/g)).toHaveLength(1);
    expect(message).toMatch(/has 1 error\n\nmodel "m": [^]*"absent"[^]*do not build: board, m, v\./);
    expect(message).toMatch(new RegExp(`See .*${at('absent')}$`, 'm'));
  });

  test('has each of several errors on its line, and no report on the rows of Rill', async () => {
    const files = { 'm.sql': 'SELECT absent', 'v.yaml': view({ securty: {} }), 'board.yaml': board };
    const { message, warnings, at } = await run(files, builds);
    expect(message).toContain('has 2 errors');
    expect(message).toContain(`${at('absent')}: model "m"`);
    expect(message).toContain(`${at('securty')}: unknown key`);
    expect(warnings).not.toContain('status-rows');
  });

  test('still has a diff if the test expects other errors', async () => {
    const result = { rows: [{ type: 'Model', name: 'other', status: 'Idle', error: 'x' }] };
    expect((await run({ 'm.sql': 'SELECT absent' }, { ...builds, result })).message).toContain('- expected');
  });
});

test.each(['duckdb', 'clickhouse'])(
  'an unknown column behind an alias has its line on %s',
  async (engine) => {
    const sql = "SELECT a.town,\n  b.town AS far\nFROM (SELECT 'x' AS town) a, (SELECT 1 AS n) b";
    const { message, at } = await run({ 'm.sql': sql }, readsModel, { connectors: [engine] });
    expect(message).toMatch(new RegExp(`See .*${at('b.town')}$`, 'm'));
  },
);

test.each(['{{ .state.last }}', "'{{ .state.last }}'"])('an empty state is blamed for %s', async (value) => {
  const model = {
    type: 'model',
    incremental: true,
    state: { sql: 'SELECT max(n) AS last FROM m' },
    sql: `FROM source\n{{ if incremental }} WHERE n > ${value} {{ end }}`,
  };
  const steps = [
    { refresh: ['m'] },
    { fixtures: { source: { rows: [{ n: 1 }] } }, refresh: ['m'], ...readsModel },
  ];
  const fixtures = { source: { columns: { n: 'integer' }, rows: [] } };
  const { message, at } = await run({ 'm.yaml': model }, { steps }, { fixtures });
  expect(message).toContain('The state "last" is NULL');
  expect(message).toMatch(new RegExp(`See .*${at('.state.last')}$`, 'm'));
});

test('a misspelt fixture is pointed out, and one that is in use is not', async () => {
  const model = {
    type: 'model',
    connector: 'postgres',
    sql: 'SELECT n FROM stations JOIN nations USING (n)',
  };
  const one = { rows: [{ n: 1 }] };
  const fixtures = { 'postgres.station': one, 'postgres.nations': one };
  const { message } = await run({ 'm.yaml': model }, readsModel, { fixtures });
  expect(message.match(/No model reads.*/g)).toEqual([
    'No model reads the fixture "postgres.station". Is it meant to be "postgres.stations"?',
  ]);
});

const signedIn = { email: 'a@b.example', admin: false, groups: [] };

test.each([
  ['=', { groups: ['hosts'] }, /no attribute ..site.*matches no value/],
  ['!=', signedIn, /no attribute ..site.*differs from every value/],
  ['=', signedIn, /^\[]$/],
  ['=', {}, /^\[]$/],
  ['!=', { site: null }, /^\[]$/],
])('a missing attribute in quotes after %s, for %j', async (operator, attributes, warning) => {
  const security = { access: true, row_filter: `site ${operator} '{{ .user.site }}'` };
  const { status, warnings } = await run(
    { 'm.sql': "SELECT 'x' AS site", 'v.yaml': view({ security }) },
    {
      resolver: 'metrics_sql',
      properties: { sql: 'SELECT n FROM v' },
      claims: { attributes },
      result: { rows: [{ n: operator === '=' ? 0 : 1 }] },
    },
  );
  expect([status, warnings]).toEqual(['passed', expect.stringMatching(warning)]);
});

test('a value that the engine cannot convert is named, with the type of its field', async () => {
  const { warnings } = await run(
    { 'm.sql': "SELECT 'x' AS site", 'v.yaml': view() },
    { resolver: 'metrics_sql', properties: { sql: 'SELECT n FROM v WHERE site = 7' } },
  );
  expect(warnings).toMatch(/compares the string field ..site.. with the value 7: .*\[value-type]/);
});

test('CSV in one quoted line is blamed on that line', async () => {
  const asking = (csv) =>
    `tests:\n  t:\n    resolver: sql\n    properties: { sql: SELECT 1 AS n }\n    result:\n      csv: ${csv}\n`;
  const { tests } = await runSuite(suiteOf(asking('"n\\n1\\n2,3"')));
  expect(tests[0].message).toMatch(/See .*suite.yaml:6\n/);
  const fixture = 'fixtures:\n  f:\n    columns: { n: integer }\n    csv: "n\\n1\\nx"\n';
  await expect(runSuite(suiteOf(fixture + asking('"n\\n1"')))).rejects.toThrow(/suite.yaml:4\b/);
});
