import { expect, test } from 'vitest';
import { eventsView, fixtureOf, withEvents } from '../../../testing/metrics/project.ts';

const row = { time: 0, tenant: 'a', country: 'DK', tier: 1, tags: ['x'], amount: 1 };

/** What one request warns of, in a project whose API `report` is the given one. */
function warningsOf(request, { engine = 'duckdb', view = {}, api = { sql: 'SELECT 1' } } = {}) {
  const project = {
    view: { ...eventsView(), ...view },
    files: { 'report.yaml': { type: 'api', ...api } },
    fixtures: { base: fixtureOf([row]) },
  };
  return withEvents(engine, project, async (runtime) => {
    const warnings = [];
    const observer = (event) => event.type === 'warning' && warnings.push(event.message);
    await runtime.resolve({ ...request, observer });
    return warnings;
  });
}

const report = { resolver: 'api', properties: { api: 'report' } };
const asking = (sql) => ({ resolver: 'metrics_sql', properties: { sql } });
const since = (expression) => `SELECT total FROM events WHERE time >= time_range_start('${expression}')`;

test.for([
  ['1440m', '[expression-lexing]'],
  ['7D tz Pacific/Auckland', '[expression-lexing]'],
  ['P7D offset -1P', '[previous-period]'],
  ['MTD offset -1P', '[previous-period]'],
  ['999m tz Europe/Paris offset -1P', undefined],
])('an API with the time expression %s', async ([expression, warning]) => {
  const warnings = await warningsOf(report, { api: { metrics_sql: since(expression) } });
  expect(warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
});

test("a view's data_time_range warns whoever asks", async () => {
  const warnings = await warningsOf(asking(since('P1D')), { view: { data_time_range: '1000D' } });
  expect(warnings).toEqual([expect.stringContaining('four or more digits')]);
});

test('a negative number warns in an API and in a rule', async () => {
  const negative = [expect.stringContaining('[sql-negative]')];
  const api = { metrics_sql: 'SELECT total FROM events WHERE tier > {{ .args.least }}' };
  expect(await warningsOf({ ...report, args: { least: -1 } }, { api })).toEqual(negative);
  expect(await warningsOf({ ...report, args: { least: 1 } }, { api })).toEqual([]);

  const claims = { rules: [{ type: 'metrics_filter', sql: 'tier > -1' }] };
  expect(await warningsOf({ ...asking('SELECT total FROM events'), claims })).toEqual(negative);
});

test('an API warns of the columns that a double would round', async () => {
  const sql = `SELECT 9007199254740993 AS id, 1000000000000000000000000 AS round,
    0.1234567890123456789 AS fine, 0.0000001 AS small, 10.50 AS price`;
  const warnings = await warningsOf(report, { api: { sql } });
  expect(warnings).toEqual([expect.stringMatching(/"fine".*\[number-rounded\]/)]);
});
