// `init` takes its values from the project where it can, and never blames the project for a guess.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { initialised, raw, source, viewOf } from '../../testing/initialised.ts';
import { runSuite } from '../index.ts';

const chargers = {
  'models/m.sql': `SELECT CASE WHEN kw >= 50 THEN 'fast' ELSE 'slow' END AS speed, 'kW' || kw::INT AS label, kw AS kw_peak FROM '${raw}'`,
  'metrics/v.yaml':
    'type: metrics_view\nmodel: m\ndimensions: [{ column: speed }, { name: pace, expression: reverse(speed) }]\nmeasures: [{ name: n, expression: count(*) }]',
};
const api = (text) => ({ ...chargers, 'apis/a.yaml': `type: api\n${text}` });

test.each([
  [
    'metrics_sql: SELECT n FROM v {{ if .args.x }} WHERE speed = {{ as_sql_list .args.x }} {{ end }}',
    ['fast'],
  ],
  ["metrics_sql: SELECT n FROM v WHERE pace != '{{ .args.x }}'", 'tsaf'],
  [
    "sql: FROM m WHERE speed = 'slow' AND lower(label) = lower('{{ .args.x }}')",
    expect.stringMatching(/^kW\d/),
  ],
  ["sql: FROM m WHERE CASE WHEN speed = 'fast' THEN 'dc' ELSE 'ac' END = '{{ .args.x }}'", 'dc'],
])('the argument of `%s` is a real value', async (text, x) => {
  const { summary, generatedTests, update } = await initialised(api(text));
  expect(generatedTests.findLast(({ args }) => args).args).toEqual({ x });
  expect(summary).not.toMatch(/broken|no rows/);
  expect(await update()).toEqual([]);
});

test.each([
  ['sql: SELECT "kw_{{ .args.x }}" FROM m', 'Correct its args'],
  ['sql: FROM "{{ .args.x }}"', 'Correct its args'],
  ['metrics_sql: SELECT n FROM v WHERE speed = {{ int .args.x }}', 'Correct its args'],
  ['sql: FROM m {{ if .args.x }} ORDER BY "kw_{{ .args.x }}" {{ end }}', 'Add a test that gives x'],
])('a wrong guess for `%s` is left to the user', async (text, advice) => {
  const { summary, update } = await initialised(api(text));
  expect(summary).toContain(advice);
  expect(summary).not.toContain('broken');
  expect(await update()).toEqual([]);
});

test('a failure on a guessed variable names the variable', async () => {
  const { summary } = await initialised({ 'models/m.sql': 'SELECT {{ .env.fn }}(1) AS n' });
  expect(summary).toContain('First check the variable "fn"');
  expect(summary).not.toContain('broken');
});

test("a failure on a made-up user's attribute names the attribute", async () => {
  const { summary } = await initialised({
    'apis/a.yaml': "type: api\nsql: SELECT '{{ .user.org }}'::UUID AS id",
  });
  expect(summary).toContain('First check the "org" of the user "member"');
  expect(summary).not.toContain('broken');
});

test('a column that only `max` reads is a number, as a measure must be', async () => {
  const { suite, update } = await initialised({
    ...source,
    ...viewOf('raw', 'max(volts)', 'min(lead_time)', 'count(DISTINCT site)'),
  });
  expect(suite.fixtures[raw].columns).toEqual({ volts: 'float', lead_time: 'float', site: 'string' });
  expect(await update()).toEqual([]);
});

const tested = (assert) => `sql: SELECT days FROM raw\ntests: [{ name: sane, assert: "${assert}" }]`;

test('a data test that the rows pass at first fails the suite later', async () => {
  const { folder, update } = await initialised({ ...source, 'models/m.yaml': tested('days > 0') });
  expect(await update()).toEqual([]);
  writeFileSync(join(folder, 'models/m.yaml'), tested('days > 1000'));
  expect(await update()).toEqual(['everything_builds']);
});

test('a data test that made-up rows fail stays a warning, which names its variable', async () => {
  const { path, summary } = await initialised({ ...source, 'models/m.yaml': tested('hash(days) = 1') });
  expect(summary).toMatch(/"sane" failed.*set rill.model.tests_warn_on_failure to false/);
  expect(summary).not.toContain('broken');
  const { ok, warnings } = await runSuite(path);
  expect(ok).toBe(true);
  expect(warnings.join()).toContain('`rill.model.tests_warn_on_failure` to false');
});
