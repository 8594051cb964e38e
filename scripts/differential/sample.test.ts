import { expect, onTestFinished, test } from 'vitest';
import { builtinTarget } from '../../harness/targets/builtin/target.ts';
import { shortfallOf } from '../conformance/check.ts';
import { judging, setupOf } from './judge.ts';
import { readSample } from './sample.ts';

const rounds = readSample();

async function judgeOf(project) {
  const target = builtinTarget();
  const setup = await setupOf(project);
  const session = await target.open(setup);
  onTestFinished(() => session.close().then(() => target.close()));
  return judging(setup, session);
}

test.each(['duckdb', 'clickhouse'])(
  "random questions on %s have Rill's outcome, or a report",
  async (engine) => {
    const checks = [];
    for (const { project, answers } of rounds.filter((round) => round.project.engine === engine)) {
      const judge = await judgeOf(project);
      for (const [question, answer] of answers)
        checks.push(await judge(JSON.stringify(question), question, answer));
    }
    expect(checks.filter(({ problem }) => problem !== undefined)).toEqual([]);
    expect(checks.filter(({ skipped }) => !skipped).length).toBeGreaterThan(150);
    expect(shortfallOf(checks)).toBeUndefined();
  },
);

test('a wrong row, a missing refusal and a false report of one each count as a silent difference', async () => {
  const judge = await judgeOf(rounds[0].project);
  const problem = async (sql, answer) =>
    (await judge(sql, { resolver: 'metrics_sql', properties: { sql } }, answer)).problem;
  const none = 'SELECT sold FROM sales WHERE qty > 99';
  expect(await problem(none, { columns: ['sold'], rows: [[0]] })).toBeUndefined();
  expect(await problem(none, { columns: ['sold'], rows: [[1]] })).toMatch(/1 row changed/);
  expect(await problem(none, { refused: '' })).toMatch(/an error was expected/);
  expect(await problem(`${none} ORDER BY 1`, { refused: '' })).toBeUndefined();
  expect(await problem(`${none} ORDER BY 1`, { columns: ['sold'], rows: [[0]] })).toMatch(/sql-order-by/);
});

test('too few outcomes of Rill, or too many reports on them, fall short', () => {
  const checks = (same, noisy, reported) => [
    ...Array(same).fill({ same: true }),
    ...Array(noisy).fill({ same: true, reports: ['tied-page'] }),
    ...Array(reported).fill({ same: false, reports: ['tied-page'] }),
  ];
  expect(shortfallOf(checks(72, 8, 20))).toBeUndefined();
  expect(shortfallOf(checks(72, 7, 21))).toMatch(/under 80%/);
  expect(shortfallOf(checks(71, 9, 20))).toMatch(/one in ten/);
});
