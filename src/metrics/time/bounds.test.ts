import { expect, test } from 'vitest';
import { condition } from '../../../testing/metrics/arbitraries.ts';
import { eventsView, fixtureOf, withEvents } from '../../../testing/metrics/project.ts';

const rowOn = (date) => ({
  time: Date.parse(date),
  tenant: 'a',
  country: 'DK',
  tier: 1,
  tags: [],
  amount: 5,
});
const fixtures = { base: fixtureOf([rowOn('2024-01-01')]), daily: fixtureOf([rowOn('2024-01-01')]) };
const view = {
  ...eventsView(),
  rollups: [{ model: 'daily', time_grain: 'day' }],
  cache: { timestamps_ttl: '1m' },
};
const total = { metrics_view: 'events', measures: [{ name: 'total' }] };

async function statementsFor(runtime, properties) {
  const statements = [];
  const observer = (event) => event.type === 'statement' && statements.push(event.sql);
  const outcome = await runtime
    .resolve({ resolver: 'metrics', properties, observer })
    .catch((error) => error);
  return {
    outcome,
    bounds: statements.filter((sql) => sql.includes('__watermark')).length,
    all: statements.length,
  };
}

test('bounds are read once a rollup is eligible, and kept until their time is up or a table changes', async () => {
  let now = 0;
  const clock = { now: () => now, frozen: false, sleep: async () => {} };
  await withEvents('duckdb', { view, fixtures, clock }, async (runtime) => {
    const reads = async (properties = total) => (await statementsFor(runtime, properties)).bounds;
    expect(await reads({ ...total, time_zone: 'Asia/Tokyo' })).toBe(0);
    expect(await reads()).toBe(2);
    now = 59_999;
    expect(await reads()).toBe(0);
    now = 60_000;
    expect(await reads()).toBe(2);

    await runtime.reload({
      fixtures: { ...fixtures, base: fixtureOf([rowOn('2024-01-01'), rowOn('2024-01-05')]) },
    });
    await runtime.refresh({ models: ['base'] });
    expect((await statementsFor(runtime, total)).outcome.rows).toEqual([[10]]);
  });
});

test('a query that is wrong in itself runs no SQL, not even for its time range', async () => {
  const leaf = condition('eq', { name: 'tier' }, { val: 1 });
  const nested = (depth) => (depth === 0 ? leaf : condition('and', nested(depth - 1)));
  const wrong = [
    [{ measures: [{ name: 'totl' }] }, 'did you mean "total"?'],
    [{ time_zone: 'Mars/Olympus' }, 'unknown time zone'],
    [{ where: condition('between', leaf) }, 'unknown operator'],
    [{ where: nested(101) }, 'nested past the limit of 100'],
    [{ where: nested(2000) }, 'nested past the limit'],
    [{ comparison_time_range: { expression: '7D', iso_offset: 'P1D' } }, 'takes no start'],
    [{ comparison_time_range: { expression: '7 days' } }, '^'],
  ];
  await withEvents('duckdb', { view, fixtures }, async (runtime) => {
    for (const [change, message] of wrong) {
      const { outcome, all } = await statementsFor(runtime, {
        ...total,
        time_range: { expression: '7D as of latest' },
        ...change,
      });
      expect(outcome.message).toContain(message);
      expect(all).toBe(0);
    }
    expect((await statementsFor(runtime, { ...total, where: nested(100) })).outcome.rows).toEqual([[5]]);
  });
});
