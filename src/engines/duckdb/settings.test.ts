import { join } from 'node:path';
import { DuckDBInstance, version } from '@duckdb/node-api';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { folderOf } from '../../../testing/folder.ts';
import { open, projectFolder, sandboxOn } from '../../../testing/models/project.ts';

async function run(path: string, sql: string) {
  const instance = await DuckDBInstance.create(path);
  const connection = await instance.connect();
  const rows = (await connection.runAndReadAll(sql)).getRows().flat();
  connection.closeSync();
  instance.closeSync();
  return rows;
}

/** A database file in which `orders` holds 1, and `sales.orders` holds 2. */
async function shopFile(): Promise<string> {
  const path = join(folderOf(), 'shop.db');
  await run(
    path,
    'CREATE TABLE orders AS SELECT 1 AS n; CREATE SCHEMA sales; CREATE TABLE sales.orders AS SELECT 2 AS n',
  );
  return path;
}

const project = (settings: object, files = {}) =>
  projectFolder({ 'connectors/duckdb.yaml': { type: 'connector', driver: 'duckdb', ...settings }, ...files });

async function refresh(settings: object, model: string, n: number): Promise<void> {
  const { runtime } = await open(
    project(settings, { [`models/${model}.yaml`]: { materialize: true, sql: `SELECT ${n} AS n` } }),
  );
  await runtime.refresh({ full: true }).finally(() => runtime.close());
}

describe('an outside database', () => {
  test("keeps others' tables unless its mode is readwrite", async () => {
    const path = await shopFile();
    for (const settings of [{ path }, { attach: `'${path}' AS shop` }])
      await expect(refresh(settings, 'orders', 7)).rejects.toThrow('`mode: readwrite`');
    expect(await run(path, 'FROM orders')).toEqual([1]);
    await refresh({ path, mode: 'readwrite' }, 'orders', 7);
    await refresh({ path }, 'orders', 8);
    expect(await run(path, 'FROM orders')).toEqual([8]);

    // That `orders` is Sluice's says nothing of the table of that name in another schema.
    await expect(refresh({ path, schema_name: 'sales' }, 'orders', 9)).rejects.toThrow('did not make');
    for (const n of [3, 4]) await refresh({ path, schema_name: 'sales' }, 'fresh', n);
    expect(await run(path, 'FROM sales.orders UNION ALL FROM sales.fresh')).toEqual([2, 4]);
  });

  test('keeps its tables where a script or a hook changes to it', async () => {
    const path = await shopFile();
    await expect(refresh({ init_sql: `ATTACH '${path}' AS shop; USE shop` }, 'orders', 7)).rejects.toThrow(
      '`mode: readwrite`',
    );
    for (const [settings, pre_exec] of [
      [{ path, schema_name: 'spare', init_sql: 'CREATE SCHEMA IF NOT EXISTS spare' }, 'USE sales'],
      [{}, `ATTACH '${path}' AS shop; USE shop`],
    ]) {
      const files = { 'models/orders.yaml': { materialize: true, pre_exec, sql: 'SELECT 7 AS n' } };
      const { runtime } = await open(project(settings, files));
      await expect(runtime.refresh()).rejects.toThrow('a table that Sluice did not make');
      await runtime.close();
    }
    expect(await run(path, 'FROM orders UNION ALL FROM sales.orders')).toEqual([1, 2]);
  });

  test('is read in the database and the schema that the connector names', async () => {
    const [path, other] = [await shopFile(), await shopFile()];
    await run(other, 'UPDATE orders SET n = 3');
    const cases = [
      [{ path, schema_name: 'sales' }, 2],
      [{ attach: `'${path}' AS shop` }, 1],
      [{ attach: `'${path}' (TYPE duckdb)`, schema_name: 'sales', mode: 'read' }, 2],
      [{ path, init_sql: `ATTACH '${other}' AS other`, database_name: 'other' }, 3],
    ] as const;
    for (const [settings, n] of cases) {
      for (const options of [{}, { sandbox: sandboxOn('duckdb', { live: ['duckdb'] }) }]) {
        const { runtime, values } = await open(project(settings), options);
        expect(await values('FROM orders')).toEqual([n]);
        await runtime.close();
      }
    }
  });

  test('names the setting that it cannot follow', async () => {
    const path = await shopFile();
    const failure = async (settings: object) =>
      (await open(project(settings))).values('SELECT 1').catch(String);
    expect(await failure({ path, schema_name: 'none' })).toContain('schema_name of the connector');
    expect(await failure({ path, database_name: 'none' })).toContain('database_name of the connector');
    expect(await failure({ path, token: 'a-token' })).toContain('has a `token`');
  });
});

test.each([
  [{ init_sql: "SET GLOBAL TimeZone = 'Asia/Tokyo'; SET old_implicit_casting = false" }, 'UTC'],
  [{ conn_init_sql: "SET TimeZone = 'Asia/Tokyo'" }, 'Asia/Tokyo'],
])('with %j, the zone is %s, as in Rill', async (settings, zone) => {
  const sql = "SELECT current_setting('TimeZone'), current_setting('old_implicit_casting')";
  const files = { 'models/m.yaml': { materialize: true, pre_exec: 'SELECT 1', sql } };
  const { values } = await open(project(settings, files), { sandbox: sandboxOn('duckdb') });
  expect(await values(`${sql}, * FROM m`)).toEqual([zone, true, zone, true]);
});

test('a test loads the spatial extension that is installed, and reads nothing remote through it', async () => {
  const plain = await open(projectFolder({}), { sandbox: sandboxOn('duckdb') });
  await expect(plain.values("FROM st_read('/vsicurl/http://127.0.0.1:1/a.json')")).rejects.toThrow(
    '/vsicurl/',
  );

  // The real extension is a download, so this only shows that DuckDB is given the installed file.
  const [platform] = await run(':memory:', 'PRAGMA platform');
  vi.stubEnv(
    'HOME',
    folderOf({
      [`.duckdb/extensions/${version()}/${String(platform)}/spatial.duckdb_extension`]: 'no library',
    }),
  );
  onTestFinished(() => void vi.unstubAllEnvs());
  const { values } = await open(projectFolder({}), { sandbox: sandboxOn('duckdb') });
  await expect(values('SELECT 1')).rejects.toThrow(/spatial.duckdb_extension' is not a DuckDB extension/);
});
