import { expect, test } from 'vitest';
import { open, projectFolder, sandboxOn } from '../../../testing/models/project.ts';
import { integerType } from '../../base/values/result.ts';
import { readProject } from '../read.ts';

const columns = ['id', 'sparse'].map((name) => ({ name, type: integerType }));
const fixtures = {
  events: { columns, rows: [[1, null]] },
  tagged: { columns: [{ name: 'tags', type: { kind: 'list', element: integerType } }], rows: [[[1]]] },
};

async function differencesOf(driver: string, settings: object, model: object): Promise<unknown[]> {
  const folder = projectFolder({
    'rill.yaml': `olap_connector: ${driver}`,
    [`connectors/${driver}.yaml`]: { type: 'connector', driver, ...settings },
    'models/m.yaml': { materialize: true, refs: ['events', 'tagged'], sql: 'SELECT 1 AS id', ...model },
  });
  const { runtime } = await open(folder, { sandbox: sandboxOn(driver, { fixtures }) });
  const met = new Set();
  await runtime.resolve({
    resolver: 'sql',
    properties: { sql: 'SELECT * FROM m' },
    observer: (event) => event.type === 'warning' && met.add(event.difference),
  });
  return [...met];
}

test.each([
  ['duckdb', { path: 'shop.db' }, ['read-only-connector']],
  ['duckdb', { path: 'shop.db', mode: 'readwrite' }, []],
  ['clickhouse', { host: '{{ .env.host }}', mode: 'read' }, ['read-only-connector']],
  ['clickhouse', { managed: true }, []],
  ['clickhouse', { mode: 'readwrite', dsn: 'https://db.example' }, ['connector-setting']],
  ['clickhouse', { mode: 'readwrite', dsn: 'https://db.example?secure=true' }, []],
  [
    'clickhouse',
    { mode: 'readwrite', dsn: 'clickhouse://db.example', database: 'shop' },
    ['connector-setting'],
  ],
  ['duckdb', { init_sql: "SET TimeZone = 'Asia/Tokyo'" }, ['init-sql-zone']],
  ['duckdb', { init_sql: "SET TimeZone = 'UTC'", conn_init_sql: "SET TimeZone = 'Asia/Tokyo'" }, []],
])('a model on %s with %j meets %j', async (driver, settings, ids) => {
  expect(await differencesOf(driver, settings, {})).toEqual(ids);
});

const recursive =
  'WITH RECURSIVE m AS (SELECT 1 AS n UNION ALL SELECT n + 1 FROM m WHERE n < 2) SELECT * FROM m';

test.each([
  ['SELECT toNullable(1) AS k', { order_by: 'k' }, ['nullable-key']],
  ['SELECT toNullable(1) AS k', { partition_by: 'k % 2' }, ['nullable-key']],
  ['SELECT toNullable(1) AS k', { order_by: 'ifNull(k, 0)' }, []],
  ['SELECT toNullable(1) AS k', { order_by: 'k', table_settings: 'allow_nullable_key = 1' }, []],
  ['SELECT * FROM events', { order_by: 'id' }, []],
  ['SELECT * FROM events', { order_by: '(id, sparse)' }, ['nullable-key']],
  ['SELECT nullIf(id, 0) AS k FROM events', { order_by: 'k' }, ['nullable-key']],
  ['SELECT arrayJoin(tags) AS k FROM tagged', { order_by: 'k' }, []],
  [recursive, { type: 'VIEW' }, ['recursive-view-name']],
  [recursive, { type: 'TABLE' }, []],
])('on ClickHouse, %s with %j meets %j', async (sql, output, ids) => {
  expect(await differencesOf('clickhouse', { managed: true }, { sql, output })).toEqual(ids);
});

test.each([
  ['lake', { driver: 'gcs', endpoint: 'http://127.0.0.1:1' }, ['store-endpoint']],
  ['s3', { driver: 's3', endpoint: 'http://127.0.0.1:1' }, []],
  ['lake', { driver: 's3' }, ['glob-connector']],
])('the store %s with %j meets %j', async (name, settings, ids) => {
  const folder = projectFolder({
    [`connectors/${name}.yaml`]: { type: 'connector', ...settings },
    'models/m.yaml': {
      incremental: true,
      partitions: { glob: { path: 's3://bucket/*.csv' } },
      sql: 'SELECT 1',
    },
  });
  const { warnings } = await readProject(folder, { environment: 'dev' });
  expect(warnings.map(({ difference }) => difference)).toEqual(ids);
});
