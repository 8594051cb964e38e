import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readSuite } from '../suite/read-suite.ts';
import { lineOf, suiteOf } from '../../testing/folder.ts';
import { resultsOf } from '../../testing/results.ts';
import { runSuite } from './run-suite.ts';

test('each test of testdata/rollups.yaml is turned down for the reason that its name starts with', async () => {
  const suite = await readSuite('testdata/rollups.yaml');
  const results = await resultsOf(suite);
  const seen = new Set();
  for (const { testCase, steps } of results) {
    const routing = steps[0].events.find((event) => event.type === 'routing');
    if (!routing) continue;
    const [reason] = /^\w+/.exec(testCase.title);
    expect(
      routing.rejected.map((each) => each.reason),
      testCase.title,
    ).toEqual(reason === 'served' ? [] : [reason]);
    seen.add(reason);
  }
  const documented = readFileSync('docs/reference/runtime.md', 'utf8')
    .split('| reason | when |')[1]
    .split('\n\n')[0];
  const reasons = documented.split('\n').flatMap((line) => line.split('|')[1]?.match(/\w{2,}/g) ?? []);
  expect([...seen].sort()).toEqual(['served', ...reasons].sort());
});

function suiteWith({
  expression = 'sum(amount)',
  rollup = '{ model: daily, time_grain: day }',
  daily = 15,
  result = '',
}) {
  return `connectors: [duckdb, clickhouse]
fixtures:
  orders:
    csv: |
      placed,buyer,amount
      2024-01-01T09:00:00Z,1,10
      2024-01-01T10:00:00Z,2,5
  daily:
    csv: |
      placed,buyer,amount
      2024-01-01T00:00:00Z,2,${daily}
files:
  sales.yaml:
    type: metrics_view
    model: orders
    timeseries: placed
    measures:
      - { name: honest, expression: max(buyer) }
      - { name: asked, expression: "${expression}" }
    rollups:
      - ${rollup}
tests:
  total:
    resolver: metrics_sql
    properties: { sql: "SELECT honest, asked FROM sales" }
${result && `    result: ${result}\n`}`;
}

describe('the cross-check', () => {
  test.for([
    ['a count', { expression: 'count(*)' }, 1],
    ['an average', { expression: 'avg(amount)' }, 15],
    ['a distinct count', { expression: 'count(DISTINCT buyer)' }, 1],
    ['a stale rollup', { daily: 10 }, 10],
  ])('catches %s, though the rows are as expected', async ([, change, lie]) => {
    const rows = `rows: [{ honest: 2, asked: ${lie} }]`;
    const { tests } = await runSuite(suiteOf(suiteWith({ ...change, result: `{ ${rows} }` })));
    expect(tests.map(({ status }) => status)).toEqual(['failed', 'failed']);
    for (const { message } of tests)
      expect(message).toContain('the rollup "daily" and the base table "orders" disagree on "asked"\n');

    expect(
      (await runSuite(suiteOf(suiteWith({ ...change, result: `{ ${rows}, cross_check: false }` })))).ok,
    ).toBe(true);
  });

  test('keeps --update from writing a lie, but not the truth', async () => {
    const [lying, honest] = [suiteWith({ daily: 10 }), suiteWith({})].map((text) => ({
      text,
      path: suiteOf(text),
    }));
    expect((await runSuite(lying.path, { update: true })).ok).toBe(false);
    expect(readFileSync(lying.path, 'utf8')).toBe(lying.text);
    expect((await runSuite(honest.path, { update: true })).ok).toBe(true);
    expect(readFileSync(honest.path, 'utf8')).toContain('2,15');
  });
});

test("wrong rows show the SQL that gave them, and not the cross-check's", async () => {
  const { tests } = await runSuite(suiteOf(suiteWith({ result: '{ rows: [{ honest: 2, asked: 16 }] }' })));
  expect(tests.map(({ message }) => message.match(/FROM "\w+"/g))).toEqual([
    ['FROM "daily"'],
    ['FROM "daily"'],
  ]);
});

test('the wrong table lists each rollup and its reason', async () => {
  const text = suiteWith({
    rollup: '{ model: daily, time_grain: day, measures: [honest] }',
    result: '{ table: daily, rows: [{ honest: 2, asked: 15 }] }',
  });
  const { tests } = await runSuite(suiteOf(text));
  expect(tests[0].message).toContain('daily: measure_missing (it lacks the measure "asked")');
});

test.for([
  [{ rollup: '{ model: daily }' }, 'time_grain'],
  [{ rollup: '{ model: daily, time_grain: day, measures: [askd] }' }, 'did you mean "asked"?'],
  [{ rollup: '{ model: daily, time_grain: day, time_zone: Mars/Olympus }' }, 'unknown time zone'],
  [{ rollup: '{ model: thin, time_grain: day }' }, 'rollup "thin" lacks what the measure "asked" needs'],
])('a rollup that is declared wrongly fails at its line: %j', async ([change, problem]) => {
  const text = suiteWith({ ...change, result: '{ rows: [] }' }).replace(
    'files:\n',
    'files:\n  thin.sql: SELECT placed, buyer FROM daily\n',
  );
  for (const { message } of (await runSuite(suiteOf(text))).tests) {
    expect(message).toContain(problem);
    expect(message).toContain(`suite.yaml:${lineOf(text, change.rollup)}`);
  }
});
