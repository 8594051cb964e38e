import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  anchor,
  calendar,
  pick,
  propertyRuns,
  queryNear,
  rowsNear,
  zone,
} from '../../../testing/metrics/arbitraries.ts';
import { evaluate } from '../../../testing/metrics/plain-evaluator.ts';
import { bucketOf } from '../../../testing/metrics/plain-time.ts';
import { comparable, engines, eventsView, fixtureOf, withEvents } from '../../../testing/metrics/project.ts';

/** An honest rollup: a row for each bucket and each combination of the columns that it keeps. */
function rollUp(rows, { grain, timeZone, without }, weeks) {
  const groups = new Map();
  for (const row of rows) {
    const keys = { ...row, time: bucketOf(row.time, grain, timeZone, weeks), amount: null };
    for (const name of without) keys[name] = null;
    const group = groups.get(JSON.stringify(keys)) ?? { ...keys, peak: null, one: 0 };
    groups.set(JSON.stringify(keys), group);
    group.one++;
    if (row.amount === null) continue;
    group.amount = (group.amount ?? 0) + row.amount;
    group.peak = Math.max(group.peak ?? row.amount, row.amount);
  }
  return fixtureOf([...groups.values()], without);
}

const cases = fc.tuple(anchor, calendar, zone).chain(([centre, weeks, home]) => {
  const rollup = (...grains) =>
    fc.record({
      grain: pick(...grains),
      timeZone: pick(home, home, home, 'UTC'),
      without: pick([], [], [], ['tier'], ['tenant']),
    });
  const query = pick('hour', 'day', 'day', 'week', 'month').chain((grain) =>
    queryNear(centre, {
      additive: true,
      timeZone: fc.oneof(pick(home), pick(home), pick(home), zone),
      snap: (instant, timeZone) => bucketOf(instant, grain, timeZone, weeks),
    }),
  );
  return fc.record({
    weeks: fc.constant(weeks),
    rows: rowsNear(centre, { nullTimes: false, minLength: 1 }),
    rollups: fc.tuple(rollup('hour'), rollup('day'), rollup('week', 'month', 'quarter')),
    requests: fc.array(fc.record({ query, tenant: pick(undefined, 'a') }), { minLength: 20, maxLength: 20 }),
  });
});

test.for(engines)(
  'an answer from an honest rollup on %s is the answer from the base',
  { timeout: 0 },
  async (engine) => {
    const served = [];
    const equal = fc.asyncProperty(cases, ({ weeks, rows, rollups, requests }) => {
      const view = {
        ...eventsView(weeks),
        security: { access: true, row_filter: "{{ with .user.tenant }}tenant = '{{ . }}'{{ end }}" },
        rollups: rollups.map(({ grain, timeZone, without }) => ({
          model: grain,
          time_grain: grain,
          time_zone: timeZone,
          dimensions: without.length > 0 ? { exclude: without } : '*',
        })),
      };
      const fixtures = {
        base: fixtureOf(rows),
        ...Object.fromEntries(rollups.map((each) => [each.grain, rollUp(rows, each, weeks)])),
      };
      return withEvents(engine, { view, fixtures }, async (runtime) => {
        for (const { query, tenant } of requests) {
          const observer = (event) => event.type === 'routing' && served.push(event.table);
          const answer = await runtime.resolve({
            resolver: 'metrics',
            properties: query,
            claims: { attributes: { tenant } },
            observer,
          });
          const fromBase = evaluate(
            query,
            rows.filter((row) => !tenant || row.tenant === tenant),
            weeks,
            engine,
          );
          expect(comparable(answer.rows, query), `${served.at(-1)}: ${JSON.stringify(query)}`).toEqual(
            comparable(fromBase, query),
          );
        }
      });
    });
    await fc.assert(equal, propertyRuns(10));
    expect(served.filter((table) => table !== 'base').length / served.length).toBeGreaterThan(0.4);
    expect(new Set(served).size).toBeGreaterThanOrEqual(4);
  },
);
