// Each row has a test's own question that meets a difference from Rill, and one that just avoids it.
import { expect, test } from 'vitest';
import { open, projectFolder, sandboxOn } from '../../testing/models/project.ts';

const view = { type: 'metrics_view', model: 'rows', measures: [{ name: 'n', expression: 'count(*)' }] };
const files = {
  'rows.sql': "SELECT 1 AS id, ['new'] AS tags",
  'closed.yaml': { ...view, security: { access: false } },
  'tagged.yaml': {
    ...view,
    dimensions: [{ column: 'tags', unnest: true }],
    security: { access: true, row_filter: 'len(tags) > 0' },
  },
  'echo.yaml': { type: 'api', sql: "SELECT '{{ .args.v }}' AS v" },
  'skips.yaml': { type: 'api', metrics_sql: 'SELECT n FROM closed', skip_nested_security: true },
};

const sql = (text) => ({ resolver: 'sql', properties: { sql: text } });
const select = (value) => sql(`SELECT ${value} AS v`);
const metricsSql = (text) => ({ resolver: 'metrics_sql', properties: { sql: text } });
const api = (name, args) => ({ resolver: 'api', properties: { api: name, args } });
const union = (...members) => ({
  resolver: 'union',
  properties: { resolvers: members.map(({ resolver, properties }) => ({ name: resolver, properties })) },
});
const statuses = { resolver: 'resource_status', properties: { where_error: true } };

async function askerOn(engine, project) {
  const { runtime } = await open(projectFolder(project), { sandbox: sandboxOn(engine) });
  return async (request) => {
    const ids = new Set();
    const observer = ({ difference }) => difference && ids.add(difference);
    await runtime
      .resolve({ ...request, claims: { attributes: {} }, probesDifferences: true, observer })
      .catch(() => ids.add('fails'));
    return [...ids].join(' ');
  };
}

test('on DuckDB', async () => {
  const ask = await askerOn('duckdb', files);
  const echo = select("'{{ .args.v }}'");
  const keys = 'keys (dict "a" 1 "b" 2)';
  for (const [expected, meets, avoids] of [
    ['value-refused', select('(1, 2)'), select('{ a: 0.1::FLOAT, b: 12345678901234567.891 }')],
    ['value-refused', select("'infinity'::TIMESTAMP"), select('NULL::TIMESTAMP')],
    ['value-format', select("INTERVAL '1500 microseconds'"), select("INTERVAL '1 second'")],
    ['repeated-column', sql('SELECT 1 AS a, 2 AS a'), sql('SELECT 1 AS a, 2 AS b')],
    ['api-pivot', sql('PIVOT rows ON id'), sql('PIVOT rows ON id IN (1)')],
    ['map-order', select(`'{{ ${keys} }}'`), select(`'{{ ${keys} | sortAlpha }}'`)],
    ['garbled-initials', select(`'{{ initials "Åse" }}'`), select(`'{{ initials "Søren" }}'`)],
    ['empty-union', union(), union(echo)],
    ['union-repeats-api', union(api('echo'), api('echo')), union(api('echo'), echo)],
    ['union-shares-arguments', union(api('echo', { v: 'a' }), echo), union(echo, api('echo', { v: 'a' }))],
    ['nested-skip-ignored', union(api('skips')), api('skips')],
    ['fails', { ...api('skips'), isInRillFormat: true }, { ...api('echo'), isInRillFormat: true }],
    ['local-glob', { resolver: 'glob', properties: { path: '*.sql' } }, select("(FROM glob('*.sql'))")],
    ['unnest-row-filter', metricsSql('SELECT tags FROM tagged'), metricsSql('SELECT n FROM tagged')],
    [
      'sql-comment',
      ...['HASH_AGG', 'FAST'].map((hint) => metricsSql(`SELECT /*+ ${hint}() */ n FROM tagged`)),
    ],
  ]) {
    expect.soft([meets, await ask(meets), await ask(avoids)]).toEqual([meets, expected, '']);
  }
});

test('on ClickHouse', async () => {
  const ask = await askerOn('clickhouse', {});
  for (const value of ['CAST((1, 2) AS Tuple(a Int8, b Int8))', '1::Dynamic', 'toBFloat16(1)'])
    expect(await ask(select(value))).toBe('value-refused');
  expect(await ask(select('(1, 2)'))).toBe('');
});

test.for([
  ['SELECT nothing', 'connector-script'],
  ["ATTACH 'absent.db' (READ_ONLY)", ''],
  ['SELECT 1', ''],
])('the statuses tell of an unused connector that runs %s', async ([script, expected]) => {
  const ask = await askerOn('duckdb', {
    'connectors/side.yaml': { type: 'connector', driver: 'duckdb', init_sql: script },
  });
  expect(await ask(statuses)).toBe(expected);
});

test('a dbview is reported only in a project that is meant for Rill', async () => {
  const dbviews = {
    'squirrels.yml': 'connections: [{ name: default, type: duckdb, uri: "duckdb:///:memory:" }]',
    'models/dbviews/top.sql': 'SELECT 1 AS n',
  };
  const request = { resolver: 'dbview', properties: { dbview: 'top' } };
  expect(await (await askerOn('duckdb', { ...dbviews, 'rill.yaml': '' }))(request)).toBe('dbview-api');
  expect(await (await askerOn('duckdb', dbviews))(request)).toBe('');
});
