import { copyFileSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import sqlite from 'node-sqlite3-wasm';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { Decimal } from '../../../base/values/result.ts';
import { drain, keepsTheContract } from '../../../../testing/databases/contract.ts';
import {
  modelOf,
  openDatabaseProject,
  openSource,
  typedColumns,
} from '../../../../testing/databases/subject.ts';
import { openConnectors, frozenAt } from '../../../../testing/open-connectors.ts';

const root = mkdtempSync(join(tmpdir(), 'sluice-sqlite-test-'));
afterAll(() => rmSync(root, { recursive: true }));

function createDatabase(script: string) {
  const folder = mkdtempSync(join(root, 'é '));
  const path = join(folder, 'shop.db');
  const database = new sqlite.Database(path);
  database.exec(script);
  database.close();
  return { folder, path };
}

const columns = {
  flag: ['BOOLEAN DEFAULT 0', 'boolean', false],
  big: ['INTEGER DEFAULT 9223372036854775807', 'integer', 9223372036854775807n],
  whole: ['REAL DEFAULT 2', 'float', 2],
  wide: ['DOUBLE DEFAULT 0.30000000000000004', 'float', 0.30000000000000004],
  money: ['DECIMAL(12, 2) DEFAULT -1234567.5', 'decimal', new Decimal('-1234567.5')],
  words: ["VARCHAR(9) DEFAULT 'é😀'", 'string', 'é😀'],
  digits: ["TEXT DEFAULT '007'", 'string', '007'],
  raw: ["BLOB DEFAULT x'00ff10'", 'bytes', 'AP8Q'],
  leap: ["DATE DEFAULT '2024-02-29'", 'date', '2024-02-29'],
  midnight: ["DATETIME DEFAULT '2024-03-01'", 'timestamp', '2024-03-01T00:00:00Z'],
  wall: ["DATETIME DEFAULT '2024-03-01 12:00:00.000456'", 'timestamp', '2024-03-01T12:00:00.000456Z'],
  zoned: ["TIMESTAMP DEFAULT '2024-03-01T05:45+05:45'", 'timestamp', '2024-03-01T00:00:00Z'],
} as const;

const definitions = Object.entries(columns).map(([name, [definition]]) => `${name} ${definition}`);
const { path } = createDatabase(`
  CREATE TABLE typed (${definitions.join(', ')});
  INSERT INTO typed DEFAULT VALUES;
  INSERT INTO typed VALUES (${definitions.map(() => 'NULL').join(', ')});
  CREATE TABLE t AS SELECT 1 AS n;
  CREATE TABLE "odd name" AS SELECT 7 AS n;
  CREATE TABLE misfits (flag BOOLEAN, day DATE, moment DATETIME, money DECIMAL(4, 2), n INTEGER);
  INSERT INTO misfits VALUES (1, '2024-02-28', '2024-02-28', 1.5, 1), (2, '2024-02-30', 1709078400, 1.125, 'n/a')`);

const counting = 'WITH RECURSIVE counted(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM counted)';
const open = (dsn = path) => openSource('sqlite', { dsn });
const typesAndRows = ({ columns, rows }) => [columns.map(({ type }) => type.kind), ...rows];

keepsTheContract({
  driver: 'sqlite',
  settings: () => ({ dsn: path }),
  typed: typedColumns(columns).typed,
  sql: {
    typed: 'SELECT * FROM typed',
    numbers: (count) => `${counting} SELECT CAST(i AS INTEGER) AS n FROM counted LIMIT ${count}`,
    bad: 'SELECT * FROM missing',
    breaking: `${counting} SELECT iif(i < 30000, i, json('{')) AS n FROM counted`,
    slow: `${counting} SELECT count(*) FROM counted`,
  },
});

test('a value that does not fit its declared type is kept as it is', async () => {
  expect(typesAndRows(await (await open()).query('SELECT * FROM misfits'))).toEqual([
    ['integer', 'string', 'string', 'float', 'string'],
    [1, '2024-02-28', '2024-02-28', 1.5, '1'],
    [2, '2024-02-30', '1709078400', 1.125, 'n/a'],
  ]);
});

test('expressions are typed by their values, and may share a name', async () => {
  const result = await (
    await open()
  ).query(
    'SELECT 2 AS a, 2.0 AS a, 1 AS "0", 9007199254740993 AS __proto__, NULL UNION ALL SELECT 3, 3.0, 0.5, 0.5, NULL',
  );
  expect(result.columns.map(({ name }) => name)).toEqual(['a', 'a', '0', '__proto__', 'NULL']);
  expect(typesAndRows(result)).toEqual([
    ['integer', 'float', 'float', 'string', 'unknown'],
    [2, 2, 1, '9007199254740993', null],
    [3, 3, 0.5, '0.5', null],
  ]);
});

test('the last row has a say in the type of a stream', async () => {
  const stream = await (
    await open()
  ).stream(`${counting} SELECT iif(i = 20500, 0.5, i) FROM counted LIMIT 20501`);
  expect(stream.columns[0]!.type.kind).toBe('float');
  expect((await drain(stream)).slice(-2)).toEqual([[20499], [0.5]]);
});

test('a query without end stops at the rows that are asked for', async () => {
  const { rows } = await (await open()).query(`${counting} SELECT i FROM counted`, { maxRows: 10_001 });
  expect([rows.length, rows.at(-1)]).toEqual([10_001, [10_000]]);
});

test('parameters are bound with their types', async () => {
  const parameters = {
    id: 2n ** 60n,
    price: new Decimal('0.5'),
    ids: [1, 2],
    yes: true,
    none: null,
    count: 1,
  };
  const sql = 'SELECT :id + 1, :price + 1, 2 IN :ids, :yes, :none, 7 / :count LIMIT :count';
  expect((await (await open()).query(sql, { parameters })).rows).toEqual([
    [2n ** 60n + 1n, 1.5, 1, 1, null, 7],
  ]);
});

test.each([':n', '$n', '@n', '?'])(
  '%s with no value is an error, where SQLite takes NULL',
  async (parameter) => {
    await expect((await open()).query(`SELECT ${parameter}`)).rejects.toThrow(parameter);
  },
);

test('a parameter is never cut short', async () => {
  await expect((await open()).query('SELECT :a', { parameters: { a: 'x\0y' } })).rejects.toThrow('NUL');
});

test("a frozen clock is 'now', and only for its own project", async () => {
  const { connectors, close } = openConnectors({ live: ['sqlite'] }, {}, { 'connector.sqlite.dsn': path });
  onTestFinished(close);
  connectors.update({ clock: frozenAt('2001-02-03T04:05:06Z') });
  const sql = "SELECT datetime('now'), date(), CURRENT_TIME, unixepoch()";
  const frozen = ['2001-02-03 04:05:06', '2001-02-03', '04:05:06', 981173106];
  expect((await (await connectors.open('sqlite')).query(sql)).rows).toEqual([frozen]);
  expect((await (await open()).query(sql)).rows[0]![3]).toBeGreaterThan(1_700_000_000);
});

test('reads a database in WAL mode, with or without its log, and touches nothing', async () => {
  const { folder, path: original } = createDatabase('');
  const writer = new sqlite.Database(original);
  writer.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; CREATE TABLE t AS SELECT 5 AS n');
  for (const suffix of ['', '-wal']) copyFileSync(original + suffix, join(folder, `logged.db${suffix}`));
  writer.close();
  for (const name of ['shop.db', 'logged.db']) {
    expect((await (await open(join(folder, name))).query('SELECT n FROM t')).rows).toEqual([[5]]);
  }
  expect(readdirSync(folder).sort()).toEqual(['logged.db', 'logged.db-wal', 'shop.db']);
});

test('a file that changes while it is read gives an error, not a mixture', async () => {
  const changing = createDatabase('CREATE TABLE t (n)').path;
  const writer = new sqlite.Database(changing);
  const timer = setInterval(() => writer.run('INSERT INTO t VALUES (zeroblob(5000))'), 1);
  const reading = (await open(changing)).query(`${counting} SELECT i FROM counted LIMIT 100000`);
  await expect(reading.finally(() => clearInterval(timer))).rejects.toThrow('being written');
  writer.close();
});

test('a missing file, or one that is no database, names the connector and the cause', async () => {
  writeFileSync(join(root, 'text.db'), 'plain text, and long enough to pass for a header. '.repeat(9));
  for (const [settings, cause] of [
    [{ db: join(root, 'absent.db') }, 'there is no database file at .*absent.db'],
    [{ db: join(root, 'text.db') }, 'file is not a database'],
    [{}, 'set `dsn` or `db`'],
  ] as const) {
    await expect((await openSource('sqlite', settings)).query('SELECT * FROM t')).rejects.toMatchObject({
      kind: 'unavailable',
      message: expect.stringMatching(new RegExp(`^the connector "source" .*${cause}`)),
    });
  }
});

test.each([`file:${path}?mode=ro`, pathToFileURL(path).href])(
  'the dsn may be a file: URI (%#)',
  async (dsn) => {
    expect((await (await open(dsn)).query('SELECT n FROM t')).rows).toEqual([[1]]);
  },
);

test('a model may name its own file and table, with no connector file', async () => {
  const files = { 'models/m.yaml': { type: 'model', connector: 'sqlite', db: path, table: 'odd name' } };
  const { select } = await openDatabaseProject('sqlite', {}, files, { live: ['sqlite'] });
  expect((await select('SELECT n FROM m')).rows).toEqual([[7]]);
});

test('a test does not open the file unless it is live', async () => {
  const files = { 'models/m.yaml': modelOf('SELECT n FROM t') };
  const { select } = await openDatabaseProject('sqlite', { dsn: path }, files, { live: [] });
  await expect(select('SELECT n FROM m')).rejects.toThrow('live: [source]');
});
