// What can be tested without a Druid. The server here is a stand-in that gives one answer.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { runSuite } from '../../../harness/index.ts';
import { folderOf, sqlTest, suiteOf } from '../../../testing/folder.ts';
import { checkProject } from '../../index.ts';
import { addressOf } from './address.ts';
import { isolate } from './isolation.ts';
import { readResult } from './values.ts';

const own = { tables: new Map([['a', 'p_a']]), isEmpty: () => false, prefix: 'p_' };

test.each([
  ['SELECT a.x FROM a WHERE a > 1', 'SELECT a.x FROM "p_a" AS "a" WHERE a > 1'],
  ['SELECT 1 FROM druid."a" t JOIN other ON TRUE', 'SELECT 1 FROM "p_a" t JOIN "p_other" AS "other" ON TRUE'],
  ['WITH a AS (SELECT * FROM a) SELECT * FROM a', 'WITH a AS (SELECT * FROM "p_a" AS "a") SELECT * FROM a'],
  ["SELECT LOOKUP(f(x, 'y'), 'a') FROM lookup.a", `SELECT LOOKUP(f(x, 'y'), 'p_a') FROM lookup."p_a" AS "a"`],
])("%s reads only the test's tables", (sql, rewritten) => expect(isolate(sql, own)).toBe(rewritten));

test.each([
  'SELECT * FROM sys.tasks',
  "SELECT * FROM TABLE(APPEND('theirs'))",
  "SELECT LOOKUP(x, ('theirs')) FROM a",
])('%s is refused', (sql) => {
  expect(() => isolate(sql, own)).toThrow('reads only its own fixtures');
});

test.each([
  { dsn: 'https://ann:p%40ss@druid.example:8888/druid/v2/sql' },
  { dsn: 'https://druid.example:8888/druid/v2/sql/avatica-protobuf?avaticaUser=ann&avaticaPassword=p%40ss' },
  { host: 'druid.example', port: 8888, ssl: true, username: 'ann', password: 'p@ss' },
])("Rill's settings give the address: %o", (settings) => {
  expect(addressOf(settings)).toEqual({
    url: 'https://druid.example:8888',
    username: 'ann',
    password: 'p@ss',
  });
});

test("a DSN without the path of Druid's SQL is refused, since Rill cannot use it", () => {
  expect(() => addressOf({ dsn: 'https://druid.example:8888' })).toThrow('must be like');
});

test('an answer that stops midway is no result', () => {
  expect(() => readResult('["n"]\n["LONG"]\n["BIGINT"]\n[1]\n')).toThrow('cut short');
});

test('a wrong login and a Druid that is down fail the test, and never pass for its error', async () => {
  let body = '{"errorMessage":"Unknown user"}';
  const server = createServer((_, response) => response.writeHead(401).end(body));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const druid = `http://ann:secret9@127.0.0.1:${server.address().port}`;
  const path = suiteOf(`connectors: [druid]\ntests:\n${sqlTest('one', 'SELECT 1', '{ error: Druid }')}`);

  const [refused] = (await runSuite(path, { druid })).tests;
  expect(refused.message).toMatch(/refused the login \(Unknown user\)[^]*suite\.yaml:6/);
  body = '<html><head><title>Error 401 Bad password</title></head></html>';
  expect((await runSuite(path, { druid })).tests[0].message).toContain('refused the login (Bad password)');
  server.close().closeAllConnections();
  await once(server, 'close');
  const [down] = (await runSuite(path, { druid })).tests;
  expect(down.message).toContain('cannot reach Druid for the connector "druid"');
  expect(down.message).not.toContain('secret9');
});

test('a table is dropped if its task succeeds and the Broker then fails', async () => {
  const dropped = [];
  const server = createServer(({ method, url }, response) => {
    if (method === 'DELETE') dropped.push(url);
    if (url === '/druid/v2/sql') response.writeHead(503).end('{"errorMessage":"Too busy"}');
    else response.end('{"task":"t","status":{"status":"SUCCESS"}}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const fixtures = 'fixtures: { visits: { rows: [{ n: 1 }] } }';
  const path = suiteOf(
    `connectors: [druid]\n${fixtures}\ntests:\n${sqlTest('one', 'SELECT n FROM visits', '{ rows: [] }')}`,
  );
  const { tests } = await runSuite(path, { druid: `http://127.0.0.1:${server.address().port}` });
  expect(tests[0].message).toContain('Too busy');
  expect(dropped).toEqual([expect.stringMatching(/datasources\/sluice_\w+_visits$/)]);
});

test.each([
  ['olap_connector: druid', 'write "connectors: [druid]" to run them there'],
  ['olap_connector: pinot', 'Sluice has no such engine'],
  ['prod: { olap_connector: druid }', "the project's OLAP is druid"],
])('a suite that names no engine stays on DuckDB under "%s", and says so', async (settings, advice) => {
  const text = `files:\n  rill.yaml: { ${settings} }\ntests:\n${sqlTest('one', 'SELECT 1 / 2 AS n', '{ rows: [{ n: 0.5 }] }')}`;
  const { ok, warnings } = await runSuite(suiteOf(text));
  expect(ok).toBe(true);
  expect(warnings).toEqual([expect.stringContaining(advice)]);
  expect((await runSuite(suiteOf(`connectors: [duckdb]\n${text}`))).warnings).toEqual([]);
});

test('a check warns of an OLAP that Sluice lacks, and refuses a model on Druid', async () => {
  const problems = async (driver) => {
    const folder = folderOf({
      'rill.yaml': 'olap_connector: main',
      'connectors/main.yaml': `type: connector\ndriver: ${driver}`,
      'models/a.sql': 'SELECT 1 AS n',
    });
    return (await checkProject(folder)).problems.map(({ severity, message }) => `${severity}: ${message}`);
  };
  expect(await problems('pinot')).toContainEqual(
    expect.stringMatching(/^warning: the project's OLAP is pinot/),
  );
  expect(await problems('druid')).toContainEqual(
    expect.stringMatching(/^error: .*builds no models on Druid/),
  );
});

test('a check warns of a view on an engine that Sluice lacks, and of annotations and a sort on Druid', async () => {
  const view = 'type: metrics_view\ntable: t\nmeasures: [{ name: n, expression: count(*) }]';
  const folder = folderOf({
    'rill.yaml': 'olap_connector: druid',
    'connectors/other.yaml': 'type: connector\ndriver: pinot',
    'sorted.yaml': 'type: api\nsql: SELECT n FROM t GROUP BY 1 ORDER BY 1',
    'elsewhere.yaml': `${view}\nconnector: other`,
    'noted.yaml': `${view}\nannotations: [{ table: notes, measures: '*' }]`,
  });
  expect((await checkProject(folder)).problems.map(({ message }) => message)).toEqual([
    expect.stringContaining('the view is on pinot, which Sluice does not have'),
    expect.stringContaining('Rill cannot read annotations from Druid'),
    expect.stringContaining('[druid-sql-order]'),
  ]);
});
