// `npm test` runs these against a recording of a real Rill, and `npm run test:rill` against a Rill itself.
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, onTestFinished, test, vi } from 'vitest';
import { contentsOf, folderOf, lineOf, sqlTest, suiteOf } from '../../../testing/folder.ts';
import { realRill, testRill } from '../../../testing/rill/programs.ts';
import { runSuite } from '../../run/run-suite.ts';
import { startClickHouseListeners } from '../servers/clickhouse-listeners.ts';

async function onRill(text: string, options = {}, files = {}) {
  const { rill, starts } = testRill();
  const path = suiteOf(text, files);
  const result = await runSuite(path, { target: 'rill', rill, ...options });
  const said = result.tests.map(({ title, status, message }) => [
    title.replace(/ \[duckdb on rill]$/, ''),
    message ? `${status}: ${message}` : status,
  ]);
  return { ...result, said: Object.fromEntries(said), starts: starts(), text: readFileSync(path, 'utf8') };
}

const failed = (pattern: RegExp) => expect.stringMatching(new RegExp(`^failed: .*${pattern.source}`, 's'));
const skipped = (words: string) => expect.stringMatching(new RegExp(`^skipped: .*${words}`));

const shop = `
fixtures:
  orders:
    rows:
      - { at: 2024-03-01T10:00:00Z, country: DK, amount: 10 }
      - { at: 2024-03-02T10:00:00Z, country: US, amount: 7 }
files:
  models/orders.yaml: { type: model, connector: s3, path: 's3://lake/orders.parquet' }
  metrics/sales.yaml:
    type: metrics_view
    version: 1
    model: orders
    timeseries: at
    dimensions: [{ column: country }]
    measures: [{ name: revenue, expression: sum(amount) }]
    security: { access: "'{{ .user.country }}' != 'XX'", row_filter: "country = '{{ .user.country }}'" }
`;
const salesTest = (
  name: string,
  claims: string,
  result: string,
  sql = 'SELECT country, revenue FROM sales',
) =>
  `  ${name}: { resolver: metrics_sql, properties: { sql: "${sql}" }, claims: ${claims}, result: ${result} }\n`;
const admin = '{ skip_checks: true }';

test('claims, variables and the environment reach one Rill for each set-up', async () => {
  const { said, starts, rillVersion } = await onRill(`environment: prod
variables: { word: 'a, "b" = $c #d' }${shop}
  models/said.yaml: { type: model, sql: SELECT 'dev' AS word, prod: { sql: "SELECT '{{ .env.word }}' AS word" } }
tests:
${salesTest('partner', '{ attributes: { country: DK } }', '{ rows: [{ country: DK, revenue: 10 }] }')}
${salesTest('anonymous', '{}', '{ rows: [] }')}
${salesTest('admin', admin, '{ rows: [{ country: US, revenue: 7 }, { country: DK, revenue: 10 }] }')}
${salesTest('wrong', '{ attributes: { country: US } }', '{ rows: [{ country: US, revenue: 8 }] }')}
${salesTest('misordered', admin, '{ csv: "revenue,country\\n10,DK\\n7,US" }', 'SELECT country, revenue FROM sales ORDER BY revenue')}
${sqlTest('variable', 'SELECT word FROM said', `{ rows: [{ word: 'a, "b" = $c #d' }] }`)}
${sqlTest('own_variable', 'SELECT word FROM said', `{ rows: [{ word: '007' }] }`)}    variables: { word: 007 }
`);
  expect(said).toEqual({
    partner: 'passed',
    anonymous: 'passed',
    admin: 'passed',
    wrong: failed(/- US +8\n\+ US +7/),
    misordered: failed(/order/),
    variable: 'passed',
    own_variable: 'passed',
  });
  expect(starts).toHaveLength(2);
  expect(rillVersion).toMatch(/^Rill \S+$/);
});

test('values keep their types', async () => {
  const sql = `SELECT 0.1::FLOAT AS f, 10.50::DECIMAL(9,2) AS d, DATE '2024-01-02' AS day, TIME '10:00:01.5' AS t, TIMESTAMP '2024-01-02 03:04:05.25' AS ts, 'a'::BLOB AS b, [1, 2] AS l, {'x': true} AS s, '007' AS code`;
  const row = `{ rows: [{ f: 0.1, d: 10.5, day: 2024-01-02, t: '10:00:01.5', ts: 2024-01-02 03:04:05.25, b: YQ==, l: [1, 2], s: { x: true }, code: '007' }] }`;
  const { said } = await onRill(`files:
  all.yaml: { type: api, sql: "${sql}" }
  large.yaml: { type: api, sql: SELECT 9007199254740993 AS n }
  none.yaml: { type: api, sql: SELECT 1 AS n WHERE false }
tests:
${sqlTest('resolver', sql, row)}
  api: { resolver: api, properties: { api: all }, result: ${row} }
  large: { resolver: api, properties: { api: large }, result: { rows: [{ n: 9007199254740993 }] } }
  none: { resolver: api, properties: { api: none }, result: { csv: n } }
`);
  expect(said).toEqual({ resolver: 'passed', api: 'passed', large: 'passed', none: 'passed' });
});

const closedApi = `files:
  salaries.yaml: { type: api, sql: SELECT 90000 AS salary, security: { access: false } }
tests:
  closed: { resolver: api, properties: { api: salaries }, result: { error: action not allowed } }
`;

test('a closed API that Rill serves is red, and shows the rows', async ({ skip }) => {
  const { said, rillVersion } = await onRill(closedApi);
  skip(realRill !== undefined && said.closed === 'passed', `${rillVersion} applies an API's security`);
  expect(said.closed).toEqual(failed(/an error was expected.*salary\n\+ +90000/));
});

test('an expected error holds in other words only if the built-in runtime gives it, and of the same kind', async () => {
  const { said } = await onRill(`${shop}
  models/broken.sql: SELECT nothing FROM orders
  models/tested.yaml: { type: model, sql: SELECT 1 AS n, tests: [{ name: large, assert: n > 1 }] }
tests:
${salesTest('same_words', '{ attributes: { country: XX } }', '{ error: action not allowed }')}
${salesTest('other_words', admin, `{ error: 'metrics view "sale" not found; did you mean' }`, 'SELECT revenue FROM sale')}
${salesTest('nobodys_words', admin, '{ error: out of cheese }', 'SELECT revenue FROM sale')}
  other_kind:
    resolver: metrics
    properties: { metrics_view: sales, dimensions: [{ name: day, compute: { time_floor: { dimension: country, grain: day } } }] }
    claims: ${admin}
    result: { error: not a time dimension }
${sqlTest('data_test', 'SELECT n FROM tested', '{ rows: [{ n: 1 }] }')}
${sqlTest('build_error', 'SELECT * FROM broken', '{ error: broken }')}`);
  expect(said).toEqual({
    same_words: 'passed',
    other_words: 'passed',
    nobodys_words: failed(/not with the expected error/),
    other_kind: failed(/not with the expected error.*Conversion Error/),
    data_test: failed(/does not build.*model "tested".*large/),
    build_error: failed(/does not build.*model "broken".*Binder Error.*suite\.yaml:18/),
  });
});

test('what Rill cannot be asked is skipped with its reason', async () => {
  const range = (name: string, expression: string) =>
    `  ${name}: { resolver: metrics, properties: { metrics_view: sales, measures: [{ name: revenue }], time_range: { expression: ${expression} } }, claims: ${admin}, result: { table: orders, rows: [{ revenue: 7 }] } }\n`;
  const { said, warnings } = await onRill(`now: 2024-03-03T00:00:00Z${shop}
  models/stamped.sql: SELECT 1 AS n, year(now()) AS year
tests:
${salesTest('rules', '{ rules: [{ row_filter: "country = \'DK\'" }] }', '{ rows: [] }')}
  own_resolver: { resolver: metrics_time_ranges, properties: { metrics_view: sales, expressions: [1D] } }
${range('as_of_now', '1D as of now')}${range('as_of_latest', '1D as of latest/D+1D')}
${sqlTest('clock_in_sql', "SELECT now() > '2000-01-01' AS late", '{ rows: [{ late: true }] }')}
${sqlTest('clock_in_a_model', 'SELECT year FROM stamped', '{ rows: [{ year: 2024 }] }')}
${sqlTest('beside_the_clock', 'SELECT n FROM stamped', '{ rows: [{ n: 1 }] }')}
${sqlTest('digits', 'SELECT 9007199254740993 AS n', '{ rows: [{ n: 9007199254740992 }] }')}
${sqlTest('decimals', 'SELECT 0.10000000000000000001 AS n', '{ rows: [{ n: 0.10000000000000000001 }] }')}`);
  expect(said).toEqual({
    rules: skipped('its claims have `rules`'),
    own_resolver: skipped("Sluice's own"),
    as_of_now: skipped('clock'),
    as_of_latest: 'passed',
    clock_in_sql: skipped('clock'),
    clock_in_a_model: skipped('clock'),
    beside_the_clock: 'passed',
    digits: skipped('digits'),
    decimals: skipped('digits'),
  });
  expect(warnings).toEqual([expect.stringContaining('"table" is not checked')]);
});

const steps = `
fixtures:
  arrivals: { rows: [{ id: 1 }] }
files:
  models/log.yaml: { type: model, incremental: true, sql: 'SELECT id FROM {{ ref "arrivals" }}', output: { order_by: id } }
  models/latest.yaml: { type: model, materialize: true, sql: SELECT max(id) AS id FROM arrivals }
  apis/now_in.yaml: { type: api, sql: 'SELECT id FROM {{ ref "arrivals" }}' }
x-log: &log { resolver: sql, properties: { sql: SELECT id FROM log } }
x-latest: &latest { resolver: sql, properties: { sql: SELECT id FROM latest } }
x-api: &api { resolver: api, properties: { api: now_in } }
tests:
  steps:
    steps:
      - refresh: [log, latest]
      - { <<: *api, result: { rows: [{ id: 1 }] } }
      - { fixtures: { arrivals: { rows: [{ id: 2 }] } }, <<: *log, result: { rows: [{ id: 1 }] } }
      - { <<: *latest, result: { rows: [{ id: 2 }] } }
      - { <<: *api, result: { rows: [{ id: 2 }] } }
      - { refresh: [log], <<: *log, result: { rows: [{ id: 1 }, { id: 2 }] } }
      - { full_refresh: [log], <<: *log, result: { rows: [{ id: 2 }] } }
      - { files: { models/latest.yaml: { type: model, sql: SELECT 9 AS id } }, <<: *latest, result: { rows: [{ id: 9 }] } }
      - { files: { apis/now_in.yaml: null }, <<: *api, result: { error: not found } }
`;

test.for(['duckdb', 'clickhouse'])(
  'a new fixture is new data, and resets no incremental model, on %s',
  async (engine) => {
    const { tests, starts } = await onRill(`connectors: [${engine}]${steps}`);
    expect(tests).toMatchObject([
      { title: `steps [${engine} on rill]`, message: undefined, status: 'passed' },
    ]);
    expect(starts).toHaveLength(1);
  },
);

test('a new fixture brings new partitions, and a patch model gets its first build', async () => {
  const { said } = await onRill(`fixtures:
  sales: { rows: [{ day: 1 }] }
files:
  models/daily.yaml:
    type: model
    incremental: true
    change_mode: patch
    partitions: { sql: SELECT day FROM sales }
    sql: SELECT day FROM sales WHERE day = {{ .partition.day }}
tests:
  grows:
    steps:
      - refresh: [daily]
      - fixtures: { sales: { rows: [{ day: 1 }, { day: 2 }] } }
        refresh: [daily]
        resolver: sql
        properties: { sql: SELECT day FROM daily }
        result: { rows: [{ day: 1 }, { day: 2 }] }
`);
  expect(said).toEqual({ grows: 'passed' });
});

test("resource_status has the files that Rill cannot parse, and an error points at the user's file", async () => {
  const view = 'type: metrics_view\nmodel: one\nmeasures: [{ name: n, expression: count(*) }]\ncolour: red\n';
  const { said } = await onRill(
    `project: p
tests:
  status: { resolver: resource_status, properties: { where_error: true }, result: { rows: [] } }
  query: { resolver: metrics_sql, properties: { sql: SELECT n FROM counts }, result: { error: not found } }
`,
    {},
    {
      'p/rill.yaml': 'ignore_paths: [/notes]',
      'p/notes/a.yaml': 'driver: x',
      'p/one.sql': 'SELECT 1 AS a',
      'p/counts.yaml': view,
    },
  );
  expect(said).toEqual({
    status: failed(/has 1 error.*field colour not found.*p\/counts.yaml/),
    query: failed(
      new RegExp(`does not build.*field colour not found.*p/counts.yaml:${lineOf(view, 'colour')}`),
    ),
  });
});

test('a hook that a model takes from rill.yaml cannot write outside the project', async () => {
  // The folder does not exist, so Rill would fail any model for which it ran the hook.
  const { said } = await onRill(`fixtures: { f: { rows: [{ n: 2 }] } }
files:
  rill.yaml: { models: { pre_exec: "COPY (SELECT 1) TO '/no-such-folder/a.csv'" } }
  m.sql: SELECT 1 AS n
tests:
${sqlTest('model', 'SELECT n FROM m', '{ rows: [{ n: 1 }] }')}
${sqlTest('fixture', 'SELECT n FROM f', '{ rows: [{ n: 2 }] }')}`);
  expect(said).toEqual({ model: failed(/writes only inside/), fixture: 'passed' });
});

test('Rill is given only what the tests need, and nothing that connects', async () => {
  const outside = createServer((socket) => socket.destroy());
  const connected = vi.fn();
  await once(outside.on('connection', connected).listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void outside.close());
  const address = `127.0.0.1:${outside.address().port}`;
  vi.stubEnv('A_SECRET', 'from-the-shell');
  onTestFinished(() => void vi.unstubAllEnvs());

  const { said, starts } = await onRill(
    `project: p
connectors: [duckdb]
tests:
${sqlTest('local', 'SELECT n FROM local', '{ rows: [{ n: 1 }] }')}
${sqlTest('source', 'SELECT * FROM customers', '{ error: customers }')}
${sqlTest('url_in_a_model', 'SELECT * FROM fetched', '{ error: fetched }')}
${sqlTest('url_in_a_request', `SELECT * FROM read_csv('http://${address}/a.csv')`, '{ error: IO }')}
  connector: { resolver: sql, properties: { connector: crm, sql: SELECT 1 }, result: { error: crm } }
`,
    {},
    {
      'p/rill.yaml': `connectors: [{ name: old, type: clickhouse, defaults: { dsn: 'http://${address}' } }]\nenv: { connector.duckdb.path: /elsewhere.db }`,
      'p/.env': 'password=from-the-project',
      'p/deep/.test.env': 'password=from-the-project',
      'p/connectors/crm.yaml': `type: connector\ndriver: postgres\ndsn: postgres://${address}/crm`,
      'p/models/customers.yaml': 'type: model\nconnector: crm\nsql: SELECT * FROM customers',
      'p/models/fetched.sql': `SELECT * FROM read_csv('http://${address}/a.csv')`,
      'p/models/local.sql': "SELECT n FROM read_csv('data/a.csv')",
      'p/models/unrelated.sql': 'SELECT 1',
      'p/data/a.csv': 'n\n1\n',
    },
  );
  const refused = failed(/outside this machine/);
  expect(said).toEqual({
    local: 'passed',
    source: refused,
    url_in_a_model: refused,
    url_in_a_request: refused,
    connector: refused,
  });
  expect(connected).not.toHaveBeenCalled();
  const [{ given, folder, pid }] = starts;
  expect(given).toMatch(/^\.\/models\/local.sql:/m);
  expect(given).toContain('analytics_enabled: "false"');
  expect(given).toContain(`HOME=${folder.replace(/project$/, 'home')}`);
  expect(given).not.toMatch(new RegExp(`${address}|from-the-|unrelated|elsewhere`));
  expect(existsSync(folder)).toBe(false);
  expect(() => process.kill(pid, 0)).toThrow('ESRCH');
});

test.for(['[]', '[duckdb]'])('nothing is written outside the copy, with live: %s', async (live) => {
  const out = folderOf();
  const { said } = await onRill(`live: ${live}
files:
  connectors/duckdb.yaml:
    type: connector
    driver: duckdb
    init_sql: "CREATE MACRO two() AS 2; {{ if true }} COPY (SELECT 1) TO '${out}/init.csv'; {{ end }}"
  models/copied.yaml: { type: model, sql: SELECT 1 AS n, post_exec: "COPY (SELECT 1) TO '${out}/hook.csv'" }
tests:
${sqlTest('macro', 'SELECT two() AS n', '{ rows: [{ n: 2 }] }')}
${sqlTest('hook', 'SELECT n FROM copied', '{ rows: [{ n: 1 }] }')}`);
  expect(said).toEqual({ macro: 'passed', hook: failed(/writes only inside/) });
  expect(contentsOf(out)).toEqual({});
});

test('an answer that Rill cuts at the row cap is skipped', async () => {
  const rows = '{ rows: [{ n: 1 }, { n: 1 }] }';
  const { said } = await onRill(`variables: { rill.interactive_sql_row_limit: 2 }
tests:
${sqlTest('whole', 'SELECT 1 AS n FROM range(2)', rows)}
${sqlTest('cut', 'SELECT 1 AS n FROM range(3)', rows)}`);
  expect(said).toEqual({ whole: 'passed', cut: skipped('more rows than the limit') });
});

test('a view that Rill cannot build does not pass for one that hides nothing', async () => {
  const { said } = await onRill(`files:
  one.sql: SELECT 1 AS n
  broken.yaml: { type: metrics_view, version: 1, model: one, measures: [{ name: m, expression: sum(gone) }] }
tests:
  access: { resolver: access, result: { rows: [] } }
`);
  expect(said).toEqual({ access: failed(/does not build.*metrics view "broken"/) });
});

test('a live DuckDB reads the database that it attaches', async () => {
  const path = join(folderOf(), 'shop.db');
  const instance = await DuckDBInstance.create(path);
  const connection = await instance.connect();
  await connection.run('CREATE TABLE orders AS SELECT 3 AS n');
  connection.closeSync();
  instance.closeSync();
  const { said } = await onRill(`live: [shop]
files:
  connectors/shop.yaml: { type: connector, driver: duckdb, attach: "'${path}' AS shop" }
tests:
  reads: { resolver: sql, properties: { connector: shop, sql: SELECT n FROM orders }, result: { rows: [{ n: 3 }] } }
`);
  expect(said).toEqual({ reads: 'passed' });
});

test('an alert that posts to Slack is parsed, and never run', async () => {
  const { said, starts } = await onRill(`files:
  late.yaml:
    type: alert
    refresh: { cron: '* * * * *' }
    data: { sql: SELECT 1 AS late }
    notify: { slack: { channels: [ops] } }
tests:
  status: { resolver: resource_status, result: { rows: [{ type: Alert, name: late, status: Idle, error: '' }] } }
`);
  expect(said).toEqual({ status: 'passed' });
  expect(starts[0].given).toMatch(/^\.\/late.yaml:refresh: .*disable: true/m);
});

test('a live connector reaches its server, with a secret that no template sees', async () => {
  const server = await startClickHouseListeners({ users: { shop: '<password>hidden</password>' } });
  onTestFinished(() => server.close());
  const { said } = await onRill(
    `project: p
live: [warehouse]
tests:
  reaches: { resolver: sql, properties: { connector: warehouse, sql: SELECT currentUser() AS name }, result: { rows: [{ name: shop }] } }
${sqlTest('hides', `SELECT '{{ .env.dsn | default "unset" }}' AS dsn`, '{ rows: [{ dsn: unset }] }')}`,
    {},
    {
      'p/.env': `dsn=${server.url.replace('//', '//shop:hidden@')}`,
      'p/connectors/warehouse.yaml': 'type: connector\ndriver: clickhouse\ndsn: "{{ .env.dsn }}"',
    },
  );
  expect(said).toEqual({ reaches: 'passed', hides: 'passed' });
});

// Rill's `text` resolver does not see the arguments, and the built-in one does.
const disagreeing = `tests:
  greeting: { resolver: text, properties: { text: '{{ .args.name | default "nobody" }}' }, args: { name: ann } }
${sqlTest('sum', 'SELECT 1 + 1 AS n')}`;

test('on both targets, a failure shows the two answers', async () => {
  const suite = disagreeing.replace('ann } }', 'ann }, result: { rows: [{ text: ann }] } }');
  const { said } = await onRill(suite, { target: 'builtin,rill', filter: /greeting/ });
  expect(said).toEqual({
    'greeting [duckdb]': 'passed',
    greeting: failed(/builtin and rill disagree.*- builtin +\+ rill.*- ann\n\+ nobody/),
  });
});

test('an update writes what the targets agree on, and a result for each only if that is accepted', async () => {
  const both = { target: ['rill', 'builtin'], update: true };
  const refused = await onRill(disagreeing, both);
  expect(refused.said).toMatchObject({
    sum: 'passed',
    greeting: failed(/duckdb and duckdb on rill disagree/),
  });
  expect(refused.text).toMatch(/n\n +2/);
  expect(refused.text).not.toContain('text\n');

  const { text } = await onRill(disagreeing, { ...both, accept: ['differences'] });
  expect(text).toMatch(/duckdb on rill.*nobody/s);
  const { tests } = await onRill(text, { target: 'builtin,rill' });
  expect(tests.map(({ status }) => status)).toEqual(Array(4).fill('passed'));
});
