// What a model's hooks may write during a test.
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, test } from 'vitest';
import { contentsOf, folderOf } from '../../testing/folder.ts';
import { open, projectFolder, sandboxOn } from '../../testing/models/project.ts';
import { withinFolder } from './duckdb/statements/confine.ts';

async function build(engine: string, pre_exec: string, sql = 'SELECT 1 AS n') {
  const folder = projectFolder({ 'models/m.yaml': { materialize: true, pre_exec, sql } });
  return (await open(folder, { sandbox: sandboxOn(engine) })).values('SELECT * FROM m');
}

test.each([
  ['duckdb', "COPY (SELECT 1) TO '$out/kept.csv'"],
  ['duckdb', 'COPY (SELECT 1) TO "$out/kept.csv"'],
  ['duckdb', "COPY (SELECT 1) TO '../../../../../../../..$out/kept.csv'"],
  ['duckdb', "COPY (SELECT 1) TO ('$out/' || 'kept.csv')"],
  ['duckdb', "EXPLAIN ANALYZE COPY (SELECT 1) TO '$out/kept.csv'"],
  ['duckdb', "PREPARE p AS COPY (SELECT 1) TO '$out/kept.csv'; EXECUTE p"],
  ['duckdb', "EXPORT DATABASE '$out'"],
  ['clickhouse', "INSERT INTO FUNCTION file('$out/new.csv') SELECT 1"],
  ['clickhouse', "INSERT INTO TABLE FUNCTION file(concat('$out', '/new.csv')) SELECT 1"],
  ['clickhouse', "SELECT 1 INTO OUTFILE '$out/kept.csv' TRUNCATE"],
  ['clickhouse', "CREATE TABLE t (n Int8) ENGINE = File(CSV, '$out/kept.csv'); INSERT INTO t VALUES (1)"],
  ['clickhouse', "CREATE TABLE t AS file('$out/kept.csv', CSV, 'n String'); INSERT INTO t VALUES ('1')"],
])('on %s, %s is refused', async (engine, hook) => {
  const out = folderOf({ 'kept.csv': 'precious' });
  await expect(build(engine, hook.replaceAll('$out', out))).rejects.toThrow('a test writes only inside');
  expect(contentsOf(out)).toEqual({ 'kept.csv': 'precious' });
});

test.each([
  ['duckdb', "COPY (SELECT 5 AS n) TO 'own.csv'", "FROM 'own.csv'"],
  ['duckdb', "ATTACH 'own.db'; CREATE TABLE own.t AS SELECT 5", 'FROM own.t'],
  ['clickhouse', "INSERT INTO FUNCTION file('own.csv') SELECT 5", "SELECT * FROM file('own.csv')"],
])("on %s, %s writes to the test's own folder", async (engine, hook, sql) => {
  expect(await build(engine, hook, sql)).toEqual([5]);
});

describe('on DuckDB', () => {
  test.each(['', '(READ_WRITE)', '(TYPE duckdb, READ_ONLY false)'])(
    'an outside database attached with "%s" is only read',
    async (options) => {
      const out = folderOf();
      const instance = await DuckDBInstance.create(join(out, 'shop.db'));
      const connection = await instance.connect();
      await connection.run('CREATE TABLE orders AS SELECT 3 AS n');
      connection.closeSync();
      instance.closeSync();
      const attach = `ATTACH '${out}/shop.db' AS shop ${options}`;
      await expect(build('duckdb', `${attach}; DELETE FROM shop.orders`)).rejects.toThrow('read-only');
      expect(await build('duckdb', attach, 'FROM shop.orders')).toEqual([3]);
    },
  );

  test('a server is attached read-only, though its address looks like a relative path', () => {
    expect(withinFolder("ATTACH 'dbname=shop' AS pg (TYPE postgres)", '/copy')).toMatch(/READ_ONLY\)$/);
  });

  test('no profile or log is written', async () => {
    const out = folderOf();
    await build(
      'duckdb',
      `PRAGMA enable_profiling = 'json'; SET profiling_output = '${out}/p.json'; SET log_query_path = '${out}/log'`,
    );
    expect(contentsOf(out)).toEqual({});
  });
});
