import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import sqlite from 'node-sqlite3-wasm';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { runSuite } from '../index.ts';
import { contentsOf, folderOf } from '../../testing/folder.ts';
import { initProject } from './init.ts';

const customers = Array.from({ length: 300 }, (_, id) => ({
  id,
  region: id === 277 ? 'rare' : 'usual',
  address: { city: `it's "${id}",\n` },
  password: 'hunter2',
}));

/** Orders in a SQLite file outside the project, and customers on a server that wants a token from `.env`. */
async function shop(token: string) {
  const server = createServer(({ headers }, response) =>
    headers.authorization === 'Bearer s3cret'
      ? response.end(JSON.stringify(customers))
      : response.writeHead(401).end(),
  );
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const path = join(folderOf(), 'shop.db');
  const database = new sqlite.Database(path);
  database.exec(`CREATE TABLE orders (id INTEGER, customer_id INTEGER, placed DATETIME, total REAL);
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5000)
    INSERT INTO orders SELECT i, i * 7 % 300, datetime('2023-06-01', i || ' minutes'), i / 4.0 FROM n`);
  database.close();

  const folder = folderOf({
    '.env': `token=${token}\nshop=${path}`,
    'rill.yaml': 'mock_users: [{ email: a@shop.example, region: rare }]',
    'connectors/shop.yaml': 'driver: sqlite\ndsn: "{{ .env.shop }}"',
    'connectors/crm.yaml': 'driver: https\nheaders: { Authorization: "Bearer {{ .env.token }}" }',
    'models/orders.yaml': 'connector: shop\nsql: SELECT * FROM orders; ',
    'models/customers.yaml': `connector: crm\npath: http://127.0.0.1:${(server.address() as AddressInfo).port}/customers.json`,
    'models/sales.sql':
      'SELECT placed, total, region, address.city FROM orders o JOIN customers c ON c.id = o.customer_id',
    'metrics/sales.yaml': `type: metrics_view
model: sales
timeseries: placed
dimensions: [{ column: region }, { column: city }]
measures: [{ name: revenue, expression: sum(total) }]
security: { access: true, row_filter: "region = '{{ .user.region }}'" }`,
  });
  return { folder, server };
}

test('--sample takes a few real rows that join and meet the policy, and the suite then runs offline', async () => {
  const { folder, server } = await shop('s3cret');
  const before = contentsOf(folder);
  const { paths, plan } = await initProject(folder, { sample: true, name: 'shop' });
  server.close();
  expect(Object.keys(contentsOf(folder)).filter((path) => !(path in before))).toEqual([
    'tests',
    join('tests', 'shop.sluice.yaml'),
  ]);
  expect(plan!.sections.flatMap(({ tests }) => tests).filter(({ caveat, error }) => caveat ?? error)).toEqual(
    [],
  );
  expect((await runSuite(paths[0], { update: true })).ok).toBe(true);

  const text = readFileSync(paths[0], 'utf8');
  expect(text).not.toMatch(/hunter2|s3cret/);
  const { fixtures, tests } = parse(text);
  const orders = fixtures.orders.csv
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  expect(orders.length).toBeLessThanOrEqual(10);
  for (const [customer, , total] of orders) expect((total * 4 * 7) % 300).toBe(Number(customer));
  const ids = new Set(orders.map(([customer]) => Number(customer)));
  expect(fixtures.customers.rows).toEqual(
    customers.filter(({ id }) => ids.has(id)).map(({ id, region, address }) => ({ id, region, address })),
  );
  const rare = orders
    .filter(([customer]) => customer === '277')
    .reduce((sum, [, , total]) => sum + Number(total), 0);
  expect(tests.sales_as_a.result.csv).toBe(`region,revenue\nrare,${rare}\n`);
});

test('a source that cannot be read is named, and nothing is written', async () => {
  const { folder } = await shop('wrong-token');
  const before = contentsOf(folder);
  await expect(initProject(folder, { sample: true })).rejects.toThrow(/"customers" cannot be sampled: .*401/);
  expect(contentsOf(folder)).toEqual(before);
});

test("a table that no model makes is sampled from the project's own database, which stays as it was", async () => {
  const path = join(folderOf(), 'live.duckdb');
  const database = await DuckDBInstance.create(path);
  const connection = await database.connect();
  await connection.run(`CREATE SCHEMA app; CREATE TABLE app.visits AS
    SELECT 170141183460469231731687303715884105::HUGEINT AS big, 1.10::DECIMAL(4,2) AS price, MAP {'k': 'v'} AS labels`);
  connection.closeSync();
  database.closeSync();
  const before = readFileSync(path);
  const folder = folderOf({
    'connectors/duckdb.yaml': `driver: duckdb\npath: ${path}`,
    'metrics/v.yaml': `type: metrics_view\ntable: visits\ndatabase_schema: app
dimensions: [{ column: big }, { name: label, expression: "labels['k']" }]\nmeasures: [{ name: m, expression: sum(price) }]`,
  });
  const { paths } = await initProject(folder, { sample: true });
  expect((await runSuite(paths[0], { update: true })).ok).toBe(true);
  expect(readFileSync(paths[0], 'utf8')).toContain('170141183460469231731687303715884105,v,1.1');
  expect(readFileSync(path).equals(before)).toBe(true);
});

test.each([
  ['YAML', { 'models/events.yaml': 'connector: app\nsql: SELECT * FROM events\npost_exec: FAIL' }],
  [
    'an override',
    {
      'models/events.yaml':
        'connector: app\nsql: x\ndev: { sql: SELECT * FROM events, output: duckdb, post_exec: FAIL }',
    },
  ],
  [
    'comments',
    { 'models/events.sql': '-- @connector: app\n-- @output.post_exec: FAIL\nSELECT * FROM events;' },
  ],
  [
    'defaults',
    {
      'rill.yaml': 'models: { output: { post_exec: FAIL } }',
      'models/events.sql': '-- @connector: app\nSELECT * FROM events',
    },
  ],
  [
    'partitions',
    {
      'models/events.yaml': `connector: app
partitions: { sql: "SELECT unnest(['events', 'missing']) AS name" }
sql: SELECT * FROM {{ .partition.name }}`,
    },
  ],
  [
    'a dbview source',
    { 'models/sources.yml': 'sources: [{ name: events, connection: app, load_to_vdl: true }]' },
  ],
])('a sample reads only the first rows, and runs no post_exec: %s', async (_, files) => {
  const path = join(folderOf(), 'app.db');
  const database = new sqlite.Database(path);
  // The view has no end, so only a limit lets the sample finish.
  database.exec(
    'CREATE VIEW events AS WITH RECURSIVE n(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n) SELECT id FROM n',
  );
  database.close();
  const folder = folderOf({
    'connectors/app.yaml': `driver: sqlite\ndsn: ${path}`,
    'metrics/v.yaml': 'type: metrics_view\nmodel: events\nmeasures: [{ name: m, expression: sum(id) }]',
    ...files,
  });
  const { plan } = await initProject(folder, { sample: true });
  expect(plan!.fixtures.map(({ name, result }) => [name, result.rows[0]])).toEqual([['events', [1]]]);
});
