// What a test says where a fixture is missing, or cannot make up for what a model reads.
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { suiteOf } from '../../testing/folder.ts';
import { runSuite } from '../index.ts';

function run(files, fixtures = {}, asked = { resolver: 'sql', properties: { sql: 'SELECT n FROM m' } }) {
  const tests = { t: { result: { rows: [{ n: 1 }] }, ...asked } };
  return runSuite(suiteOf(stringify({ files, fixtures, tests })));
}

const one = { rows: [{ n: 1 }] };
const onPostgres = (sql) => ({ 'm.yaml': { type: 'model', connector: 'postgres', sql } });
const attaching = (statement) => ({
  'connectors/duckdb.yaml': { type: 'connector', driver: 'duckdb', init_sql: statement },
  'm.sql': 'SELECT 1 AS n',
});

test.each([
  ['two tables', onPostgres('SELECT n FROM a, s.b'), {}, /postgres.a:\s+csv[^]*postgres.s.b:\s+csv/],
  ['a column', onPostgres('SELECT a.x FROM a'), { 'postgres.a': one }, /"postgres.a" has no column "x"/],
])('the fixture to add is named, for %s', async (_, files, fixtures, advice) => {
  expect((await run(files, fixtures)).tests[0].message).toMatch(advice);
});

test("the translator's refusal is not the database's error", async () => {
  const properties = { connector: 'postgres', sql: 'SELECT f(n) FROM a' };
  const { tests } = await run(
    {},
    { 'postgres.a': one },
    { resolver: 'sql', properties, result: { error: 'F()' } },
  );
  expect(tests[0]).toMatchObject({ status: 'failed', message: expect.stringContaining('cannot translate') });
});

test.each(["'../barn.duckbd' AS barn (READ_ONLY)", "'md:barn' AS barn"])(
  'a database that cannot be attached as %s gets a warning, unless it has a fixture',
  async (clause) => {
    const files = attaching(`ATTACH ${clause}`);
    expect(JSON.stringify((await run(files)).warnings)).toMatch(/cannot attach the database \\"barn/);
    expect(JSON.stringify((await run(files, { 'barn.crates': one })).warnings)).not.toContain('attach');
  },
);

test.each(["'../barn.duckdb' barn", "'../barn.duckdb' AS barn READ_ONLY"])(
  'ATTACH %s fails even with a fixture',
  async (clause) => {
    const { tests } = await run(attaching(`ATTACH ${clause}`), { 'barn.crates': one });
    expect(tests[0].message).toContain('syntax error');
  },
);
