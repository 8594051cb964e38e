import { expect, onTestFinished, test } from 'vitest';
import { druidUrl, tablesWith } from '../../../../testing/druid/server.ts';
import { sqlTest, suiteOf } from '../../../../testing/folder.ts';
import { runSuite } from '../../../run/run-suite.ts';
import { startDruidFront } from './front.ts';

const druid = await druidUrl();
const options = { druid, timeout: 180_000 };

async function isServed(table: string) {
  const query = `SELECT 1 FROM INFORMATION_SCHEMA.TABLES WHERE TABLE_NAME = '${table}'`;
  const headers = { 'content-type': 'application/json' };
  const response = await fetch(`${druid}/druid/v2/sql`, {
    method: 'POST',
    headers,
    body: JSON.stringify({ query }),
  });
  return (await response.json()).length > 0;
}

test("two runs on one server neither see nor drop each other's tables", async () => {
  const [one, two] = await Promise.all([tablesWith(1), tablesWith(2)]);
  expect((await one.query('SELECT n FROM visits')).rows).toEqual([[1]]);
  expect((await one.query('SELECT TABLE_NAME FROM INFORMATION_SCHEMA.TABLES')).rows).toEqual([['visits']]);
  await expect(one.query(`SELECT n FROM "${two.stored}"`)).rejects.toThrow('not found');

  await one.close();
  await expect.poll(() => isServed(one.stored), { timeout: 60_000 }).toBe(false);
  expect((await two.query('SELECT n FROM visits')).rows).toEqual([[2]]);
});

test("Rill's front shows a test its own tables, and only with the run's password", async () => {
  const [own, theirs] = await Promise.all([tablesWith(3), tablesWith(4)]);
  const front = await startDruidFront(druid, (sql) => own.confine(sql));
  onTestFinished(() => front.close());
  const { origin, pathname, username, password } = new URL(front.dsn);
  const ask = (query: string, login = `${username}:${password}`) =>
    fetch(origin + pathname, {
      method: 'POST',
      headers: { authorization: `Basic ${btoa(login)}` },
      body: JSON.stringify({ query }),
    });
  expect(await (await ask('SELECT n FROM visits')).json()).toEqual([{ n: 3 }]);
  expect(await (await ask(`SELECT n FROM "${theirs.stored}"`)).text()).toContain('not found');
  expect((await ask('SELECT n FROM visits', 'rill:guess')).status).toBe(401);
});

test.each([
  [
    'a failed task',
    'fixtures: { t: { columns: { __time: string }, rows: [{ __time: soon }] } }',
    /task failed: Timestamp\[soon\] is unparseable[^]*suite\.yaml:2/,
  ],
  [
    'a type that Druid lacks',
    'fixtures: { t: { sql: SELECT INTERVAL 1 DAY AS wait } }',
    /cannot hold the column "wait"[^]*suite\.yaml:2/,
  ],
  [
    'an integer past 64 bits',
    'fixtures: { t: { sql: SELECT 18446744073709551615::UBIGINT AS n } }',
    /cannot hold 18446744073709551615[^]*suite\.yaml:2/,
  ],
  ['a model', 'files: { models/t.sql: SELECT 1 AS n }', /model "t".*cannot hold models[^]*suite\.yaml:2/],
])('%s fails the test with its cause, at its own line', async (_, setup, cause) => {
  const text = `connectors: [druid]\n${setup}\ntests:\n${sqlTest('one', 'SELECT * FROM t', '{ rows: [] }')}`;
  const [{ message }] = (await runSuite(suiteOf(text), options)).tests;
  expect(message).toMatch(cause);
});
