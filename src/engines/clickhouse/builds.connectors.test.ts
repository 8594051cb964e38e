import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { changingFront, impatientFront, laggingCluster } from '../../../testing/clickhouse/fronts.ts';
import { openOn, withShop } from '../../../testing/clickhouse/shop.ts';
import type { RefreshProgress } from '../../models/models.ts';

const server = withShop();
const shopOf = (user: 'builder' | 'admin' | 'viewer' | 'cached', port?: number) =>
  `${server().urlOf(user, port)}/shop`;
const table = (sql: string, more = {}) => ({ materialize: true, sql, ...more });

describe('a table that Sluice did not make', () => {
  const files = { 'models/orders.yaml': table('SELECT 7 AS amount') };
  const stored = () => server().sql('SELECT sum(amount) FROM shop.orders');

  test.each([{}, { mode: 'read' }, { mode: 'ReadWrite' }])('is left alone with %j', async (mode) => {
    const { runtime } = await openOn({ dsn: shopOf('builder'), ...mode }, files);
    await expect(runtime.refresh({ full: true })).rejects.toThrow(
      'only if the connector has `mode: readwrite`',
    );
    expect(await stored()).toEqual(['25']);
  });

  test('is replaced with mode: readwrite, by a full refresh', async () => {
    const { runtime } = await openOn({ dsn: shopOf('builder'), mode: 'readwrite' }, files);
    await expect(runtime.refresh()).rejects.toThrow('only in a full refresh');
    await runtime.refresh({ full: true });
    expect(await stored()).toEqual(['7']);
  });

  test("is left alone on a cluster, where it has the name of a model's local table", async () => {
    await server().sql('RENAME TABLE shop.orders TO shop.orders_local');
    const { runtime } = await openOn(
      { dsn: shopOf('admin', await laggingCluster(server())), cluster: 'main' },
      files,
    );
    await expect(runtime.refresh({ full: true })).rejects.toThrow('Sluice did not make');
    expect(await server().sql('SELECT count() FROM shop.orders_local')).toEqual(['2']);
  });
});

test.each(['builder', 'cached'] as const)(
  "with no mode, the user %s rebuilds Sluice's own table, which is reported",
  async (user) => {
    for (const n of [1, 2]) {
      const { runtime, values } = await openOn(
        { dsn: shopOf(user) },
        { 'models/m.yaml': table(`SELECT ${n} AS n`) },
      );
      const progress: RefreshProgress[] = [];
      await runtime.refresh({ full: true, onProgress: (each) => progress.push(each) });
      expect(await values('SELECT n FROM m')).toEqual([n]);
      expect(progress).toContainEqual(expect.objectContaining({ difference: 'read-only-connector' }));
    }
  },
);

test('builds go to write_dsn', async () => {
  const settings = { dsn: shopOf('viewer'), write_dsn: shopOf('builder'), mode: 'readwrite' };
  const { values } = await openOn(settings, { 'models/m.yaml': table('SELECT currentUser() AS name') });
  expect(await values('SELECT name, currentUser() FROM m')).toEqual(['builder', 'viewer']);
});

describe('behind a balancer that picks another node each time', () => {
  const open = async (model: object) => {
    const port = await changingFront(server(), (sql, parameters) => {
      if (parameters.has('session_id')) parameters.set('session_id', randomUUID());
      return sql;
    });
    return openOn({ dsn: shopOf('admin', port), mode: 'readwrite' }, { 'models/m.yaml': model });
  };

  test("Rill's settings, the model's and a hook's all hold", async () => {
    const sql = `SELECT b.n AS n, (SELECT sum(amount) FROM orders) AS total, getSetting('max_block_size') AS size
      FROM (SELECT 1 AS k) a LEFT JOIN (SELECT 2 AS k, 3 AS n) b ON a.k = b.k`;
    const { values } = await open(
      table(sql, { pre_exec: 'SET max_block_size = 777', output: { query_settings: 'final = 1' } }),
    );
    expect(await values('SELECT * FROM m')).toEqual([null, 15, 777]);
  });

  test('a lost temporary table is an error, and no table of its name is read instead', async () => {
    const { runtime } = await open(
      table('SELECT * FROM orders', { pre_exec: 'CREATE TEMPORARY TABLE orders AS SELECT 1' }),
    );
    await expect(runtime.refresh()).rejects.toThrow('lost the session');
  });
});

describe('a long build', () => {
  test('keeps its connection alive', async () => {
    const dsn = `${shopOf('admin', await impatientFront(server(), 3000))}?http_headers_progress_interval_ms=100`;
    const slow = table('SELECT sleep(0.1) AS n FROM numbers(45)', {
      output: { query_settings: 'max_block_size = 1' },
    });
    expect(await (await openOn({ dsn }, { 'models/m.yaml': slow })).values('SELECT count() FROM m')).toEqual([
      45,
    ]);
  });

  test('still fails after a thousand reports of its progress', async () => {
    const dsn = `${shopOf('admin')}?http_headers_progress_interval_ms=0&interactive_delay=0`;
    const sql = "SELECT throwIf(number = 2500, 'boom') AS n FROM numbers(3000)";
    const { runtime } = await openOn(
      { dsn },
      { 'models/m.yaml': table(sql, { output: { query_settings: 'max_block_size = 1' } }) },
    );
    await expect(runtime.refresh()).rejects.toThrow('boom');
  });
});

test.each(['append', 'partition_overwrite'])(
  'on a cluster, %s waits for a replica that lags',
  async (strategy) => {
    const settings = {
      dsn: shopOf('admin', await laggingCluster(server())),
      cluster: 'main',
      mode: 'readwrite',
    };
    const { runtime, values } = await openOn(settings, {
      'models/m.yaml': {
        incremental: true,
        sql: 'SELECT {{ if incremental }} 2 {{ else }} 1 {{ end }} AS day',
        output: { incremental_strategy: strategy, partition_by: 'day' },
      },
    });
    await runtime.refresh();
    await runtime.refresh();
    expect(await values('SELECT day FROM m ORDER BY day')).toEqual([1, 2]);
  },
);

test("a dictionary with no query is rebuilt in place, and stays Sluice's own", async () => {
  for (const [expression, expected] of [
    ['amount * 0 + 1', 1],
    ['amount * 0 + 2', 2],
  ]) {
    const source = `QUERY 'SELECT id, ${expression} AS n FROM shop.orders'`;
    const engine_full = `PRIMARY KEY id SOURCE(CLICKHOUSE(${source})) LAYOUT(HASHED()) LIFETIME(0)`;
    const model = { output: { type: 'DICTIONARY', columns: '(id UInt64, n UInt8)', engine_full } };
    const { values } = await openOn({ dsn: shopOf('admin') }, { 'models/d.yaml': model });
    expect(await values("SELECT dictGet('d', 'n', 1)")).toEqual([expected]);
  }
  expect(await server().sql('SHOW TABLES FROM shop')).toEqual(['__sluice_notes', 'd', 'orders']);
});
