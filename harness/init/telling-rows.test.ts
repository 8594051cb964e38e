// The rows and users that `init` invents must tell one measure, and one policy, from another.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runSuite } from '../index.ts';
import { textMatching } from './3-rows/text-matching.ts';
import { initialised, source, viewOf } from '../../testing/initialised.ts';

test('each conditional count has two rows or more, and a total of its own', async () => {
  const conditions = [
    "state = 'lent'",
    "state = 'lost'",
    "state = 'due'",
    'balance < 0',
    'lender = borrower',
  ];
  const measures = conditions.map((condition, at) =>
    at % 2 === 0 ? `sum(CASE WHEN ${condition} THEN 1 ELSE 0 END)` : `count(*) FILTER (WHERE ${condition})`,
  );
  const { update, totals } = await initialised({ ...source, ...viewOf('raw', ...measures, 'count(*)') });
  expect(await update()).toEqual([]);
  expect(Math.min(...totals())).toBeGreaterThanOrEqual(2);
  expect(new Set(totals()).size).toBe(6);
});

test('the times of joined rows lie apart, by gaps that differ', async () => {
  const { update, totals } = await initialised({
    'models/m.sql': `SELECT date_diff('day', lent.on_day::DATE, back.on_day::DATE) AS days
      FROM 's3://b/lent.csv' lent JOIN 's3://b/back.csv' back USING (loan)`,
    ...viewOf('m', 'min(days)', 'max(days)'),
  });
  expect(await update()).toEqual([]);
  const [least, most] = totals();
  expect(least).toBeGreaterThan(0);
  expect(most).toBeGreaterThan(least);
});

test('text holds what a pattern extracts from it', async () => {
  const { update, totals } = await initialised({
    ...source,
    ...viewOf('raw', "sum(regexp_extract(size, '([0-9]+) pages', 1)::INT)"),
  });
  expect(await update()).toEqual([]);
  expect(totals()[0]).toBeGreaterThan(0);
});

test.each([String.raw`^ISBN-(\d{3})-[A-Z]+$`, String.raw`(?:cm|mm)=(\d+\.\d*)`, '^https?://([^/]+)/'])(
  'texts that match %s differ',
  (pattern) => {
    const texts = [0, 1, 2].map((index) => textMatching(pattern, index));
    for (const text of texts) expect(text).toMatch(new RegExp(pattern));
    expect(new Set(texts).size).toBe(3);
  },
);

test('a measure that stays 0 and a dimension that stays the same get a remark', async () => {
  const { 'metrics/v.yaml': view } = viewOf('raw', 'count(*)', "count_if(md5(title) = 'x')");
  const { summary } = await initialised({
    ...source,
    'metrics/v.yaml': `${view}dimensions: [{ column: title }, { name: era, expression: year(printed_at) // 100 }]`,
  });
  expect([...summary.matchAll(/The (\w+ "\w+")/g)].map(([, field]) => field)).toEqual([
    'measure "m1"',
    'dimension "era"',
  ]);
});

test.each([
  [
    "{{ .user.admin }} OR '{{ .user.domain }}' IN ('east.example', 'west.example')",
    [
      'v_turns_away_kim',
      'v_as_admin',
      'v_as_member',
      'v_as_member_2',
      'access_of_kim',
      'access_of_admin',
      'access_of_member',
      'access_of_member_2',
    ],
  ],
  [
    '{{ if .user.email }} true {{ else }} false {{ end }}',
    ['v_as_kim', 'v_turns_away_anonymous', 'access_of_kim', 'access_of_anonymous'],
  ],
  [
    "'{{ .user.domain }}' NOT IN ('rival.example')",
    ['v_as_kim', 'v_turns_away_member', 'access_of_kim', 'access_of_member'],
  ],
])('both sides of the policy %s are tested', async (access, names) => {
  const { generatedTests, update } = await initialised({
    ...source,
    'rill.yaml': 'mock_users: [{ email: kim@north.example }]',
    'metrics/v.yaml': `${viewOf('raw')['metrics/v.yaml']}security: { access: "${access}" }`,
  });
  expect(generatedTests.slice(2).map(({ name }) => name)).toEqual(names);
  expect(await update()).toEqual([]);
});

test('a stranger gets an access test although a dashboard that they can open is of no use to them', async () => {
  const { suite } = await initialised({
    ...source,
    'rill.yaml': 'mock_users: [{ email: kim@north.example, admin: true }]',
    'metrics/v.yaml': `${viewOf('raw')['metrics/v.yaml']}security: { access: '{{ .user.admin }}' }`,
    'board.yaml': 'type: canvas\nrows: [{ items: [{ kpi: { metrics_view: v, measure: m } }] }]',
  });
  expect(Object.keys(suite.tests)).toContain('access_of_stranger');
});

test('an alert for someone who is no mock user is skipped, since Rill Cloud would know them', async () => {
  const { suite } = await initialised({
    ...source,
    'metrics/v.yaml': `${viewOf('raw')['metrics/v.yaml']}security: { access: '{{ .user.admin }}' }`,
    'a.yaml': 'type: alert\ndata: { metrics_sql: SELECT m FROM v }\nfor: { user_email: lee@north.example }',
  });
  expect(suite.tests.a_fires.skip).toContain('no mock user is lee@north.example');
});

test('a decimal measure that is always 0 gets a remark', async () => {
  const { summary } = await initialised({
    'models/m.sql': 'SELECT 0.00 AS fine',
    ...viewOf('m', 'count(*)', 'sum(fine)'),
  });
  expect(summary).toContain('"m1" is 0 or NULL in every test');
});

test('a measure that reads the clock has a test of its own, so that Rill can be asked the others', async () => {
  const { suite } = await initialised({
    ...source,
    ...viewOf('raw', 'count(*)', 'count_if(due_on < current_date)'),
  });
  expect([suite.tests.v_totals, suite.tests.v_m1].map(({ properties }) => properties.sql)).toEqual([
    'SELECT m FROM v',
    'SELECT m1 FROM v',
  ]);
});

test('rows that must lie ahead of the clock still do years later', async () => {
  const { path, update } = await initialised({
    'models/m.sql': "SELECT * FROM 's3://b/cards.csv' WHERE expires_at > now()",
    ...viewOf('m'),
  });
  expect(await update()).toEqual([]);
  writeFileSync(path, readFileSync(path, 'utf8').replace('now: 2025', 'now: 2045'));
  expect((await runSuite(path)).ok).toBe(true);
});

test('an alert gets rows that fire it and rows that do not, or a remark', async () => {
  const alert = (where) => `type: alert\ndata: { sql: "SELECT days FROM raw WHERE ${where}" }`;
  const { generatedTests, summary } = await initialised({
    ...source,
    ...viewOf('raw'),
    'alerts/overdue.yaml': alert('days > 500'),
    'alerts/odd.yaml': alert('sqrt(days) < 0'),
  });
  const answerOf = (name) => generatedTests.find((each) => each.name === name)!.answer!.rows;
  expect(answerOf('overdue_fires')).toHaveLength(2);
  expect(answerOf('v_totals')[0][0]).toBeGreaterThan(2);
  expect(summary).toContain('odd_is_quiet: No row of the fixtures fires this alert');
});
