import { writeFile } from 'node:fs/promises';
import { withFile } from 'tmp-promise';
import { expect, test } from 'vitest';
import { runSuite } from '../../harness/run/run-suite.ts';
import { randomRound } from './round.ts';
import { asSuite, shrink } from './shrink.ts';

const is = (name, val) => ({ cond: { op: 'eq', exprs: [{ name }, { val }] } });
const whileItHas = (word) => async (question) => JSON.stringify(question).includes(word);

test('a question shrinks to the part that fails', async () => {
  const where = { cond: { op: 'or', exprs: [is('qty', 1), is('country', 'DK')] } };
  const properties = { metrics_view: 'sales', measures: [{ name: 'spent' }], where, limit: 3 };
  expect((await shrink({ resolver: 'metrics', properties }, whileItHas('DK'))).properties).toEqual({
    metrics_view: 'sales',
    measures: [],
    where: is('country', 'DK'),
  });
  const sql = "SELECT spent\n, sold\nFROM sales\nWHERE country = 'DK'\nLIMIT 3";
  expect(
    (await shrink({ resolver: 'metrics_sql', properties: { sql } }, whileItHas('DK'))).properties,
  ).toEqual({
    sql: "SELECT spent\nFROM sales\nWHERE country = 'DK'",
  });
});

test("the suite of a question expects Rill's answer, and has no other view", async () => {
  const [project] = randomRound(1, 'duckdb', 0);
  const question = { resolver: 'metrics_sql', properties: { sql: 'SELECT sold FROM sales WHERE qty > 99' } };
  const suite = asSuite(project, question, { columns: ['sold'], rows: [[0]] });
  expect(suite).not.toContain('rollup');
  const { tests } = await withFile(({ path }) => writeFile(path, suite).then(() => runSuite(path)), {
    postfix: '.yaml',
  });
  expect(tests.map(({ status }) => status)).toEqual(['passed']);
});
