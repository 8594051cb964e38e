import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  anchor,
  condition,
  pick,
  propertyRuns,
  queryNear,
  rowsNear,
} from '../../testing/metrics/arbitraries.ts';
import { comparable, engines, eventsView, fixtureOf, withEvents } from '../../testing/metrics/project.ts';

const byTenant = {
  ...eventsView(),
  security: { access: true, row_filter: "tenant = '{{ .user.tenant }}' OR tenant = 'nobody'" },
};
const callers = [
  { view: byTenant, claims: { attributes: { tenant: 'a' } } },
  { view: eventsView(), claims: { rules: [{ type: 'metrics_filter', sql: "tenant = 'a'" }] } },
];

/** Calls a column by the name that the filter reads, which on ClickHouse would shadow it. */
const disguised = (query) => JSON.parse(JSON.stringify(query).replaceAll('"bucket"', '"tenant"'));

describe.for(engines)('on %s', (engine) => {
  test('rows outside the filter change no answer', { timeout: 0 }, async () => {
    const cases = anchor.chain((centre) => {
      const query = queryNear(centre);
      const rawRows = query.map(({ metrics_view, where, time_range }) => ({
        metrics_view,
        where,
        time_range,
        rows: true,
      }));
      return fc.record({
        caller: pick(...callers),
        own: rowsNear(centre, { tenants: ['a'] }),
        others: fc.tuple(rowsNear(centre, { tenants: ['b', 'A'] }), rowsNear(centre, { tenants: ['c'] })),
        queries: fc.array(fc.oneof(query, query, query.map(disguised), rawRows), {
          minLength: 10,
          maxLength: 10,
        }),
      });
    });
    const unchanged = fc.asyncProperty(cases, async ({ caller: { view, claims }, own, others, queries }) => {
      const answers = (project, rows, asked) =>
        withEvents(engine, { view: project, fixtures: { base: fixtureOf(rows) } }, async (runtime) => {
          const all = await Promise.all(
            queries.map((properties) => runtime.resolve({ resolver: 'metrics', properties, claims: asked })),
          );
          return all.map((answer, index) => comparable(answer.rows, queries[index]));
        });
      const alone = await answers(eventsView(), own, undefined);
      for (const foreign of others) expect(await answers(view, [...foreign, ...own], claims)).toEqual(alone);
    });
    await fc.assert(unchanged, propertyRuns(5));
  });

  test('no route reaches a hidden field', async () => {
    const view = eventsView();
    view.dimensions.push(
      { name: 'secret', column: 'country', uri: 'country' },
      { name: 'secret_time', expression: 'time' },
    );
    view.measures.push({ name: 'secret_sum', expression: 'sum(amount)' });
    view.security = {
      access: true,
      exclude: [{ if: 'true', names: ['secret', 'secret_time', 'secret_sum'] }],
    };

    await withEvents(engine, { view, fixtures: { base: fixtureOf([]) } }, async (runtime) => {
      for (const spell of [(name) => name, (name) => name.toUpperCase()]) {
        for (const request of routesTo(spell('secret'), spell('secret_time'), spell('secret_sum'))) {
          const label = JSON.stringify(request);
          // The same request succeeds without the policy, so it is the policy that stops it.
          await expect(
            runtime.resolve({ ...request, claims: { skipChecks: true } }),
            label,
          ).resolves.toBeDefined();
          await expect(runtime.resolve(request), label).rejects.toThrow(/^action not allowed/);
        }
      }
      const summary = await runtime.resolve({
        resolver: 'metrics_summary',
        properties: { metrics_view: 'events' },
      });
      expect(JSON.stringify(summary.rows)).not.toContain('secret');
      const misspelt = {
        resolver: 'metrics',
        properties: { metrics_view: 'events', measures: [{ name: 'secret_sun' }] },
      };
      await expect(runtime.resolve(misspelt)).rejects.not.toThrow('secret_sum');
    });
  });
});

function routesTo(dimension, time, measure) {
  const range = { start: '2024-01-01', end: '2024-01-03' };
  const about = (name) => condition('neq', { name }, { val: null });
  const within = (subquery) =>
    condition('in', { name: 'country' }, { subquery: { dimension: { name: 'country' }, ...subquery } });
  const nested = (filter) => [
    filter,
    condition('or', about('tier'), condition('and', filter)),
    within({ where: filter }),
  ];
  const filters = [
    about(dimension),
    condition('eq', { name: 'country' }, { name: dimension }),
    within({ dimension: { name: dimension } }),
    within({ measures: [{ name: measure }] }),
    within({ having: about(measure) }),
  ].flatMap(nested);
  const computes = [
    { count_distinct: { dimension } },
    { uri: { dimension } },
    ...['percent_of_total', 'comparison_value', 'comparison_delta', 'comparison_ratio'].map((kind) => ({
      [kind]: { measure },
    })),
  ];
  const queries = [
    { dimensions: [{ name: dimension }] },
    { dimensions: [{ name: dimension }], pivot_on: [dimension] },
    { dimensions: [{ name: 'day', compute: { time_floor: { dimension: time, grain: 'day' } } }] },
    { measures: [{ name: measure }], sort: [{ name: measure }] },
    { having: about(measure) },
    { time_range: { ...range, time_dimension: time } },
    { dimensions: [], measures: [], rows: true },
    ...computes.map((compute) => ({
      measures: [{ name: 'x', compute }],
      time_range: range,
      comparison_time_range: range,
    })),
    ...filters.flatMap((filter) => [{ where: filter }, { spine: { where: { expr: filter } } }]),
  ];
  const statements = [
    `SELECT ${dimension} FROM events`,
    `SELECT date_trunc('day', ${time}) AS d FROM events`,
    `SELECT total FROM events WHERE ${dimension} = 'x'`,
    `SELECT total FROM events WHERE country IN (SELECT country FROM events HAVING ${measure} > 0)`,
  ];
  const view = { metrics_view: 'events' };
  return [
    ...queries.map((query) => ({
      resolver: 'metrics',
      properties: { ...view, dimensions: [{ name: 'country' }], measures: [{ name: 'total' }], ...query },
    })),
    ...statements.map((sql) => ({ resolver: 'metrics_sql', properties: { sql } })),
    {
      resolver: 'metrics_sql',
      properties: { sql: 'SELECT total FROM events', additional_where: about(dimension) },
    },
    { resolver: 'text', properties: { text: `{{ metrics_sql "SELECT ${measure} FROM events" }}` } },
    { resolver: 'metrics_time_range', properties: view, args: { time_dimension: time } },
    { resolver: 'metrics_time_ranges', properties: { ...view, expressions: ['inf'], time_dimension: time } },
    { resolver: 'metrics_annotations', properties: { ...view, measures: [measure] } },
  ];
}
