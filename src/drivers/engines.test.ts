import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { systemClock } from '../time/clock.ts';
import { startServer, type TestServer } from '../../testing/clickhouse/server.ts';
import type { Engine } from '../engines/engine.ts';
import { frozenAt, openConnectors } from '../../testing/open-connectors.ts';

let listener: TestServer;
beforeAll(async () => void (listener = await startServer()));
afterAll(() => listener.close());

const duckdb = {
  numbers: (count: number) => `(SELECT range AS n FROM range(${count}))`,
  failAt: (n: number) => `CASE WHEN n = ${n} THEN error('boom') ELSE n END`,
  file: (path: string) => `read_csv('${path}')`,
  remote: (url: string) => [`SELECT * FROM '${url}'`, `SELECT * FROM read_csv('${url}')`],
};
const clickhouse = {
  numbers: (count: number) => `(SELECT number AS n FROM numbers(${count}))`,
  failAt: (n: number) => `throwIf(n = ${n}, 'boom')`,
  file: (path: string) => `file('${path}')`,
  remote: (url: string) => [
    `SELECT * FROM '${url}'`,
    `SELECT * FROM url('${url}')`,
    `SELECT 1 IN (SELECT * FROM "s3" /**/ ('${url}'))`,
  ],
};

describe.each([
  { title: 'DuckDB', driver: 'duckdb', overHttp: false, sql: duckdb },
  { title: 'embedded ClickHouse', driver: 'clickhouse', overHttp: false, sql: clickhouse },
  { title: 'ClickHouse over HTTP', driver: 'clickhouse', overHttp: true, sql: clickhouse },
])('$title', ({ driver, overHttp, sql }) => {
  const open = () =>
    openConnectors(
      overHttp ? { server: async () => ({ kind: 'url', url: listener.url }) } : {},
      { 'data/a.csv': 'id,name\n1,x\n', 'package.json': '{"name": "the project"}' },
      { api_token: 'hunter2-hunter2' },
    );
  let project: ReturnType<typeof open>;
  let engine: Engine;
  const rows = async (query: string) => (await engine.query(query)).rows;
  beforeAll(async () => {
    project = open();
    engine = await project.connectors.engine(driver);
    await engine.execute('CREATE TABLE kept AS SELECT 1 AS id');
  });
  afterAll(() => project.close());

  test('gives columns without rows, and without running', async () => {
    const columns = [{ name: 'word', type: { kind: 'string' } }];
    expect(await engine.query("SELECT 'a' AS word WHERE 1 = 0; -- none")).toEqual({ columns, rows: [] });
    expect(await engine.describe("SELECT 'a' AS word -- one")).toEqual(columns);
  });

  test('stops at maxRows, and caps no subquery', async () => {
    expect((await engine.query(`SELECT n FROM ${sql.numbers(1e12)}`, { maxRows: 3 })).rows).toHaveLength(3);
    const counted = `SELECT count(*) FROM (SELECT DISTINCT n FROM ${sql.numbers(200_000)})`;
    expect((await engine.query(counted, { maxRows: 3 })).rows).toEqual([[200_000]]);
  });

  test.each([
    ['LIMIT 2', [0, 1]],
    ['LIMIT 50', [0, 1, 2]],
    ['LIMIT 2 OFFSET 7', [7, 8]],
    ['OFFSET 5 -- LIMIT 1', [5, 6, 7]],
  ])("keeps to maxRows and to the query's own %s", async (clause, expected) => {
    const { rows } = await engine.query(`SELECT n FROM ${sql.numbers(100)} ORDER BY n ${clause}`, {
      maxRows: 3,
    });
    expect(rows.flat()).toEqual(expected);
  });

  test('a syntax error speaks of the query as it was written', async () => {
    await expect(engine.query('SELECT 1 AS n WHERE', { maxRows: 3 })).rejects.toThrow(/end of (input|query)/);
  });

  test('streams in batches, and fails instead of ending early', async () => {
    const count = async (query: string) => {
      const sizes = [];
      for await (const batch of (await engine.stream(query)).batches) sizes.push(batch.length);
      expect(Math.max(...sizes)).toBeLessThan(50_000);
      return sizes.reduce((a, b) => a + b);
    };
    expect(await count(`SELECT n, 'text' AS t FROM ${sql.numbers(150_000)}`)).toBe(150_000);
    await expect(count(`SELECT ${sql.failAt(900_000)} FROM ${sql.numbers(1e6)}`)).rejects.toMatchObject({
      kind: 'query',
      message: expect.stringContaining('boom'),
    });
  });

  test.each([
    'DROP TABLE kept',
    'SELECT 1; DROP TABLE kept',
    '/* SELECT */ INSERT INTO kept VALUES (2)',
    'WITH two AS (SELECT 2 AS id) INSERT INTO kept SELECT * FROM two',
    'EXPLAIN ANALYZE INSERT INTO kept VALUES (2)',
    "SELECT 1 INTO OUTFILE 'out.csv'",
  ])('a query cannot write: %s', async (statement) => {
    await expect(engine.query(statement)).rejects.toMatchObject({ kind: 'query' });
    expect(await rows('SELECT id FROM kept')).toEqual([[1]]);
  });

  test('cancels a query, while others go on', async () => {
    const controller = new AbortController();
    const endless = engine.query(`SELECT sum(n % 7) FROM ${sql.numbers(1e14)}`, {
      signal: controller.signal,
    });
    const others = await Promise.all(Array.from({ length: 12 }, (_, n) => rows(`SELECT ${n}`)));
    expect(others.flat(2)).toEqual([...Array(12).keys()]);
    controller.abort();
    await expect(endless).rejects.toMatchObject({ kind: 'aborted' });
  });

  test('closing cancels what runs, and drops the database', async () => {
    const before = await listener.databases();
    const other = open();
    const connection = await other.connectors.engine(driver);
    await expect(connection.query('SELECT * FROM kept')).rejects.toMatchObject({ kind: 'query' });
    const endless = connection
      .query(`SELECT sum(n % 7) FROM ${sql.numbers(1e14)}`)
      .catch((error) => error.kind);
    await connection.query('SELECT 1');
    await other.close();
    expect(await endless).toBe('aborted');
    expect(await listener.databases()).toEqual(before);
  });

  test('follows a frozen clock, also in a view', async () => {
    project.connectors.update({ clock: frozenAt('2024-02-29T10:20:30Z') });
    await engine.execute(
      'CREATE VIEW clock AS SELECT now() AS a, current_timestamp AS b, today() AS c, current_date AS d',
    );
    expect(await rows('SELECT * FROM clock')).toEqual([
      ['2024-02-29T10:20:30Z', '2024-02-29T10:20:30Z', '2024-02-29', '2024-02-29'],
    ]);
    expect((await engine.query("SELECT now(), 'now()' AS text")).columns.map(({ name }) => name)).toEqual([
      'now()',
      'text',
    ]);
    project.connectors.update({ clock: frozenAt('2025-01-01T00:00:00Z') });
    expect(await rows("SELECT a, c, 'now()' FROM clock")).toEqual([
      ['2025-01-01T00:00:00Z', '2025-01-01', 'now()'],
    ]);
    project.connectors.update({ clock: systemClock });
    expect(Date.parse((await rows('SELECT a FROM clock'))[0]![0] as string)).toBeGreaterThan(
      Date.now() - 60_000,
    );
  });

  test("reads the project's files, not the process's", async () => {
    expect(await rows(`SELECT * FROM ${sql.file('data/a.csv')}`)).toEqual([[1, 'x']]);
    const json = driver === 'duckdb' ? "'package.json'" : "file('package.json')";
    expect(await rows(`SELECT name FROM ${json}`)).toEqual([['the project']]);
  });

  test('reaches nothing outside', async () => {
    for (const query of sql.remote(`${listener.url}/data.csv`)) {
      await expect(engine.query(query)).rejects.toMatchObject({
        kind: 'unavailable',
        message: expect.stringContaining('live'),
      });
    }
  });

  test('shows no temporary folder, database name or secret', async () => {
    const failure = (query: string) => engine.query(query).then(String, (error) => error.message);
    const missing = await failure(`SELECT * FROM ${sql.file('data/none.csv')}`);
    expect(missing).toContain('data/none.csv');
    expect(missing).not.toContain(project.folder);
    expect(await failure('SELECT * FROM "default".nothing')).not.toMatch(/sluice_/);
    expect(await failure("SELECT CAST('hunter2-hunter2' AS INTEGER)")).toContain('***');
  });
});
