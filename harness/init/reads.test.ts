// Fixtures stand in for what a model reads, so that its own SQL is tested.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { folderOf } from '../../testing/folder.ts';
import { runSuite } from '../index.ts';
import { initialised, viewOf, withStatus } from '../../testing/initialised.ts';

test.each([
  [
    'models/m.sql',
    "SELECT b.shelf, l.hours / 24 AS n FROM read_parquet('../lake/loans.parquet') l JOIN 'https://books.example/all.csv' b USING (isbn)",
    ['../lake/loans.parquet', 'https://books.example/all.csv'],
  ],
  [
    'models/m.yaml',
    'connector: postgres\nsql: SELECT hours / 24 AS n FROM public.loans',
    ['postgres.public.loans'],
  ],
  ['models/m.yaml', 'connector: mysql\nsql: SELECT (half_hours DIV 2) / 24 AS n FROM loans', ['mysql.loans']],
  [
    'models/m.sql',
    "SELECT hours / 24 AS n FROM postgres_scan('{{ .env.dsn }}', 'town', 'loans')",
    ['postgres.town.loans'],
  ],
])('an edit to the SQL of %s goes red', async (file, text, fixtures) => {
  const { folder, path, suite, update } = await initialised({ [file]: text, ...viewOf('m', 'sum(n)') });
  expect(Object.keys(suite.fixtures)).toEqual(fixtures);
  expect(await update()).toEqual([]);
  writeFileSync(join(folder, file), text.replace('/ 24', '/ 2'));
  expect(withStatus(await runSuite(path), 'failed')).toEqual(['v_totals']);
});

test('a file that is named by its full path gets a fixture, and none of its rows', async () => {
  const path = join(folderOf({ 'loans.csv': 'n\n987654\n' }), 'loans.csv');
  const made = await initialised({ 'models/m.sql': `SELECT n FROM '${path}'`, ...viewOf('m', 'sum(n)') });
  expect(Object.keys(made.suite.fixtures)).toEqual([path]);
  expect(await made.update()).toEqual([]);
  expect(readFileSync(made.path, 'utf8')).not.toContain('987654');
});

test('a model whose SQL cannot run here is replaced whole, with a remark', async () => {
  const { suite, summary, update } = await initialised({
    'models/m.yaml': 'connector: bigquery\nsql: SELECT SAFE_CAST(a AS INT64) AS n FROM t',
    ...viewOf('m', 'sum(n)'),
  });
  expect(Object.keys(suite.fixtures)).toEqual(['m']);
  expect(summary).toMatch(/The SQL of "m" is not tested.*SAFE_CAST/);
  expect(await update()).toEqual([]);
});

test('a model whose reads cannot be made out is replaced whole, with a remark', async () => {
  const { summary } = await initialised({ 'models/m.yaml': 'connector: postgres\nsql: SELECT n FORM loans' });
  expect(summary).toContain('The SQL of "m" is not tested');
});

test('an edit to an API on an outside database goes red', async () => {
  const text =
    'type: api\nconnector: postgres\nsql: SELECT title, hours / 24 AS n FROM loans WHERE NOT returned';
  const { folder, path, suite, update } = await initialised({ 'apis/a.yaml': text });
  expect(Object.keys(suite.fixtures)).toEqual(['postgres.loans']);
  expect(await update()).toEqual([]);
  writeFileSync(join(folder, 'apis/a.yaml'), text.replace('NOT ', ''));
  expect(withStatus(await runSuite(path), 'failed')).toEqual(['a']);
});

test('types come from a Parquet or DuckDB file that is at hand, and no value does', async () => {
  const home = folderOf({
    'project/connectors/duckdb.yaml': "driver: duckdb\ninit_sql: ATTACH '../town.duckdb' AS town (READ_ONLY)",
    'project/models/a.sql': "SELECT code, fee / 2, max(shelf) OVER () FROM read_parquet('../loans.parquet')",
    'project/models/b.sql': 'SELECT code, fee / 2, max(shelf) OVER () FROM town.main.loans',
  });
  const database = await DuckDBInstance.create(join(home, 'town.duckdb'));
  const connection = await database.connect();
  await connection.run(`CREATE TABLE loans AS SELECT 'secret' AS code, 1.5::DECIMAL(9, 2) AS fee, 4 AS shelf, 1 AS unused;
    COPY loans TO '${join(home, 'loans.parquet')}'`);
  connection.closeSync();
  database.closeSync();

  const { suite, path, update } = await initialised({}, join(home, 'project'));
  const columns = { code: 'string', fee: 'decimal(9,2)', shelf: 'integer' };
  expect(suite.fixtures).toMatchObject({ '../loans.parquet': { columns }, 'town.main.loans': { columns } });
  expect(readFileSync(path, 'utf8')).not.toMatch(/guessed|secret|unused/);
  expect(await update()).toEqual([]);
});

test('on ClickHouse, file() gives its structure, and names may differ in case alone', async () => {
  const { suite, update, totals } = await initialised({
    'rill.yaml': 'olap_connector: clickhouse',
    'models/m.sql': "SELECT pages FROM file('gone/*.json', 'JSONEachRow', 'pages UInt16, note String')",
    ...viewOf('shelves', 'sum(Row)', "countIf(row = 'top')"),
  });
  expect(suite.fixtures['gone/*.json'].columns).toEqual({ pages: 'integer' });
  expect(await update()).toEqual([]);
  expect(Math.min(...totals())).toBeGreaterThan(0);
});
