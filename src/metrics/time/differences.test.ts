import { expect, test } from 'vitest';
import { eventsView, fixtureOf, withEvents } from '../../../testing/metrics/project.ts';

const row = { time: Date.UTC(2024, 2, 10), tenant: 'a', country: 'DK', tier: 1, tags: ['x'], amount: 1 };
const view = eventsView();
const project = {
  view,
  files: {
    'fiscal.yaml': { ...view, first_month_of_year: 2 },
    'april.yaml': { ...view, first_month_of_year: 4 },
    'capped.yaml': { ...view, max_query_time_range: 'P31D' },
  },
  fixtures: { base: fixtureOf([row]) },
};

const [start, end] = ['2024-03-01T00:00:00Z', '2024-04-01T00:00:00Z'];
const range = (time_range, more = {}) => ({ time_range, ...more });
const by = (grain, ...others) => ({
  dimensions: [{ name: 'at', compute: { time_floor: { dimension: 'time', grain } } }, ...others],
});
const spine = (grain, expression, time_zone) =>
  range({ expression }, { ...by(grain), spine: { time: {} }, time_zone });
const capped = (time_range, time_zone) => range(time_range, { metrics_view: 'capped', time_zone });

// Each row has an id, a query that meets it, and a near miss.
const cases = [
  ['range-text', range({ start: '2024-03-01' }), range({ start: '2024-03-01T00:00:00.5+01:00' })],
  ['range-text', range({ start, end: '' }), range({ start, end: null })],
  [
    'expression-rounding',
    range({ expression: 'P7D', round_to_grain: 'day' }),
    range({ iso_duration: 'P7D', round_to_grain: 'day' }),
  ],
  ['iso-duration', range({ start, iso_duration: 'P7D' }), range({ end, iso_duration: 'P7D' })],
  [
    'iso-offset-name',
    range({ iso_duration: 'P7D', iso_offset: 'rill-PP' }),
    range({ iso_duration: 'rill-PW', iso_offset: 'P1W' }),
  ],
  [
    'fiscal-quarter',
    { ...by('quarter'), metrics_view: 'fiscal' },
    { ...by('quarter'), metrics_view: 'april' },
  ],
  [
    'hour-spine',
    spine('hour', '2024-03-10', 'America/New_York'),
    spine('hour', '2024-03-11', 'America/New_York'),
  ],
  [
    'clock-change',
    spine('day', '2024-03-31 to 2024-04-03', 'Asia/Beirut'),
    spine('day', '2024-03-30 to 2024-04-03', 'Asia/Beirut'),
  ],
  [
    'clock-change',
    spine('day', '2024-11-03', 'America/Havana'),
    spine('day', '2024-11-03', 'America/New_York'),
  ],
  [
    'open-spine',
    range({ start }, { ...by('day', { name: 'tier' }), spine: { time: {} } }),
    range({ start }, { ...by('day'), spine: { time: {} } }),
  ],
  ['max-range', capped({ end }), capped({ start, end })],
  [
    'max-range',
    capped({ expression: '2024-10' }, 'Europe/Paris'),
    capped({ expression: '2024-03' }, 'Europe/Paris'),
  ],
  ['max-range-open-end', capped({ start: '2024-01-01T00:00:00Z' }), capped({ start })],
];

function warningsOf(runtime, query, args) {
  const warnings = [];
  const observer = (event) => event.type === 'warning' && warnings.push(event.difference ?? event.message);
  const properties = { metrics_view: 'events', measures: [{ name: 'total' }], ...query };
  return runtime.resolve({ resolver: 'metrics', properties, args, observer }).then(
    () => warnings,
    (error) => (error.kind === 'limit' ? warnings : [error.message]),
  );
}

test('each difference on time is reported where it is met, and not for a near miss', () =>
  withEvents('duckdb', project, async (runtime) => {
    const found = [];
    for (const [id, met, missed] of cases)
      found.push([id, await warningsOf(runtime, met), await warningsOf(runtime, missed)]);
    expect(found).toEqual(cases.map(([id]) => [id, [id], []]));
    expect(await warningsOf(runtime, {}, { execution_time: '2024-03-01' })).toEqual(['range-text']);
  }));

test('a likely mistake that Rill accepts is a warning', () =>
  withEvents('duckdb', project, async (runtime) => {
    for (const [query, warning] of [
      [range({ start: end, end: start }), 'before it starts'],
      [range({ start, end, iso_offset: 'P1M' }), 'do nothing'],
      [range({ start, end, iso_duration: 'P1D' }), 'ignores its start'],
    ])
      expect(await warningsOf(runtime, query)).toEqual([expect.stringContaining(warning)]);
  }));
