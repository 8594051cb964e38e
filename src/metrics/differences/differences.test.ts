import { expect, test } from 'vitest';
import { condition } from '../../../testing/metrics/arbitraries.ts';
import { eventsView, fixtureOf, withEvents } from '../../../testing/metrics/project.ts';
import { queryDifferences } from '../../base/differences/areas/queries.ts';

const rows = [
  ['2024-02-05', 'DK', 1],
  ['2024-02-06', 'SE', 2],
  ['2024-03-11', 'DK', 4],
  ['2024-03-12', 'US', 4],
  ['2024-03-13', null, 9],
].map(([day, country, amount]) => ({
  time: Date.parse(day),
  tenant: '7',
  country,
  tier: 1,
  tags: ['x'],
  amount,
}));

const view = {
  ...eventsView(),
  dimensions: [
    ...['tenant', 'country', 'tier'].map((column) => ({ column })),
    { name: 'tag', expression: 'tags', unnest: true },
    { name: 'due', expression: 'CAST(time AS DATE)' },
  ],
  measures: [
    ...eventsView().measures,
    { name: 'third', expression: 'sum(amount) / 3' },
    { name: 'grand', expression: 'sum(top)', requires: ['top'], window: 'all' },
  ],
};

const named = (...names) => names.map((name) => (typeof name === 'string' ? { name } : name));
const is = (op, name, val) => condition(op, { name }, { val });
const floor = (grain, name = 'at', dimension = 'time') => ({
  name,
  compute: { time_floor: { dimension, grain } },
});
const of = (kind, measure, name = kind) => ({ name, compute: { [kind]: { measure } } });
const delta = (measure) => of('comparison_delta', measure);
const share = (measure, name) => of('percent_of_total', measure, name);
const range = (start, end) => ({ start: `${start}T00:00:00Z`, end: `${end}T00:00:00Z` });
const subquery = (name) => ({ subquery: { dimension: { name } } });
const withField = (key, field) => ({ view: { [key]: [...view[key], field] } });
const windowed = (window) =>
  withField('measures', { name: 'w', expression: 'sum(total)', requires: ['total'], window });

const march = range('2024-03-04', '2024-04-01');
const compared = { time_range: march, comparison_time_range: range('2024-02-05', '2024-03-04') };
const byCountry = { dimensions: named('country'), sort: named('country') };
const byDay = { dimensions: [floor('day')], ...compared, measures: [delta('total')] };
const then = { name: 'then', compute: { comparison_time: { dimension: 'time' } } };
const nothing = { where: is('eq', 'tier', 9) };
const lookup = { column: 'tenant', lookup_table: 'names', lookup_key_column: 'k', lookup_value_column: 'v' };
const distinct = (dimension) => ({ measures: [{ name: 'n', compute: { count_distinct: { dimension } } }] });

/** For each id: a query that meets the difference, and the change to it that avoids the difference. */
const cases = {
  'name-case': [{ measures: named('Total') }, { measures: named('total') }],
  'keyword-case': [{ dimensions: [floor('DAY')] }, { dimensions: [floor('day')] }],
  'computed-name': [{ dimensions: [floor('day', 'due')] }, { dimensions: [floor('day', 'time')] }],
  'empty-select': [{ spine: { where: {} } }, byCountry],
  'having-unselected': [{ having: is('gt', 'top', 1) }, { measures: named('top') }],
  'null-operand': [{ where: is('lt', 'tier', null) }, { where: is('neq', 'tier', null) }],
  'field-on-the-right': [
    { where: condition('eq', { val: 1 }, { name: 'tier' }) },
    { where: condition('lte', { val: 1 }, { name: 'tier' }) },
  ],
  'filter-shape': [{ where: condition('and', condition('or')) }, { where: condition('or') }],
  'value-type': [{ where: is('eq', 'country', 7) }, { where: is('eq', 'tenant', 7) }],
  'big-number': [{ where: is('eq', 'tier', 2n ** 53n + 1n) }, { where: is('eq', 'tier', 2n ** 53n - 1n) }],
  'list-subquery': [
    { where: condition('in', { name: 'tag' }, subquery('tag')) },
    { dimensions: named('tag') },
  ],
  'page-text': [{ limit: '' }, { limit: '0x2' }],
  'tied-page': [
    { ...byCountry, sort: named('total'), limit: 3, time_range: march, offset: 1 },
    { offset: 2 },
  ],
  'window-limit': [
    { dimensions: [floor('day')], measures: named('running'), sort: [{ name: 'at', desc: true }], limit: 2 },
    { sort: named('at') },
  ],
  'lost-offset': [
    { ...byCountry, measures: [share('mean')], where: is('lt', 'tier', 2), offset: 1 },
    { measures: [share('total')] },
  ],
  'spine-limit': [
    {
      ...byCountry,
      dimensions: named('country', floor('year')),
      time_range: march,
      spine: { time: {} },
      limit: 1,
    },
    { sort: named('country', 'at') },
  ],
  leaderboard: [
    { ...byCountry, ...compared, measures: named('top', delta('total')), limit: 250 },
    { limit: 251 },
  ],
  'leaderboard-rows': [
    { ...byCountry, ...compared, measures: named('top', of('comparison_value', 'grand')), limit: 9 },
    { sort: named('country', 'top') },
  ],
  'comparison-cte': [
    {
      ...byCountry,
      ...compared,
      measures: [of('comparison_value', 'grand')],
      variables: { 'rill.metrics.approximate_comparisons_cte': 'true' },
    },
    { variables: {} },
  ],
  'comparison-range': [{ ...compared, time_range: { ...march, time_dimension: 'time' } }, compared],
  'comparison-start': [
    { ...compared, dimensions: [floor('day')], time_range: { end: march.end } },
    byCountry,
  ],
  'comparison-time': [{ ...byDay, measures: [then], sort: named('then') }, { sort: named('at') }],
  'comparison-buckets': [{ ...byDay, time_zone: 'America/New_York' }, { time_zone: 'Asia/Tokyo' }],
  'where-spine-comparison': [{ ...byDay, spine: { where: {} } }, { spine: { time: {} } }],
  'nulls-as-comparison': [
    { ...compared, dimensions: named('country'), measures: [delta('filled')] },
    byCountry,
  ],
  'nulls-as-order': [
    { ...nothing, measures: named('mean', 'filled', share('filled')) },
    { measures: named('filled', 'mean', share('filled')) },
  ],
  'null-total': [{ ...nothing, measures: [share('total')] }, { measures: [share('filled')] }],
  'total-rounding': [{ measures: [share('third')] }, { where: is('eq', 'country', null) }],
  'percent-limits': [
    { measures: [share('top', 'a'), share('top', 'b')] },
    { measures: [share('top', 'a'), share('total', 'b')] },
  ],
  'percent-floor': [
    { dimensions: [floor('day', 'time')], measures: [share('top')], where: is('gte', 'time', '2024-03-12') },
    { dimensions: [floor('day')] },
  ],
  'window-unpartitioned': [
    { ...windowed({ partition: false, order: 'country' }), ...byCountry, measures: named('w') },
    windowed({ order: 'country' }),
  ],
  'time-of-day': [
    {
      ...withField('dimensions', { name: 'clock', expression: 'CAST(time AS TIME)' }),
      dimensions: named('clock'),
    },
    { dimensions: named('due') },
  ],
  'wide-pivot': [
    {
      ...withField('dimensions', { name: 'n', expression: 'range(7501)', unnest: true }),
      dimensions: named('tier', 'n'),
      measures: named('total', 'top'),
      pivot_on: ['n'],
    },
    { where: is('gt', 'n', 0) },
  ],
  'empty-pivot': [
    { ...nothing, dimensions: named('tier'), pivot_on: ['tier'] },
    { dimensions: named('tier', 'due') },
  ],

  'list-filter-rows': [{ where: is('eq', 'tag', 'x') }, { where: is('in', 'tag', ['x']) }],
  'field-named-like-column': [withField('measures', { name: 'peak', expression: 'count(*)' }), { view: {} }],
  'alias-hides-column': [{ dimensions: [floor('day', 'amount')] }, { dimensions: [floor('day', 'time')] }],
  'question-mark': [
    withField('dimensions', { name: 'q', expression: "concat(tenant, '?')" }),
    withField('dimensions', { name: 'q', expression: "concat(tenant, '\\x3F')" }),
  ],
  'lookup-filter': [
    { ...withField('dimensions', { name: 'who', ...lookup }), where: is('neq', 'who', 'Ann') },
    { where: is('eq', 'who', 'Ann') },
  ],
  'lookup-distinct': [
    { ...withField('dimensions', { name: 'who', ...lookup }), ...distinct('who') },
    distinct('tenant'),
  ],
  'interval-frame': [
    windowed({ frame: 'RANGE INTERVAL 1 DAY PRECEDING' }),
    windowed({ frame: 'ROWS 1 PRECEDING' }),
  ],
  'leaderboard-booleans': [
    {
      ...withField('dimensions', { name: 'big', expression: 'toBool(amount > 2)' }),
      ...compared,
      dimensions: named('big'),
      measures: named('top', delta('top')),
      sort: named('big'),
      limit: 9,
    },
    { limit: 251 },
  ],
  'decimal-condition': [
    {
      ...withField('dimensions', { name: 'price', expression: 'toDecimal64(tier, 2)' }),
      where: { name: 'price' },
    },
    { where: { name: 'tier' } },
  ],
  'decimal-in': [
    {
      ...withField('dimensions', { name: 'price', expression: 'toDecimal64(tier, 2)' }),
      where: is('in', 'price', [34.05]),
    },
    { where: is('in', 'price', [150.3, 2]) },
  ],
  'date-floor': [{ dimensions: [floor('hour', 'at', 'due')] }, { time_zone: 'Asia/Tokyo' }],
  'column-zone': [
    {
      ...withField('dimensions', { name: 'local', expression: "toTimeZone(time, 'Asia/Tokyo')" }),
      dimensions: [floor('day', 'at', 'local')],
    },
    { time_zone: 'Europe/Oslo' },
  ],
  'bound-fraction': [
    { time_range: { ...march, end: '2024-03-12T00:00:00.5Z' } },
    { time_range: { ...march, end: '2024-03-12T00:00:01.5Z' } },
  ],
  'pivot-zeros': [
    { dimensions: named('country'), pivot_on: ['country'] },
    { where: is('neq', 'country', null) },
  ],
};

const names = {
  type: 'model',
  sql: "SELECT '7' AS k, 'Ann' AS v",
  output: { type: 'dictionary', primary_key: 'k' },
};

/** The warnings of one request, each as its id, or as its message if it has none. */
function warningsOf(engine, project, request) {
  return withEvents(engine, { view, fixtures: { base: fixtureOf(rows) }, ...project }, async (runtime) => {
    const warnings = [];
    const observer = (event) => event.type === 'warning' && warnings.push(event.difference ?? event.message);
    await runtime.resolve({ ...request, observer, probesDifferences: true });
    return warnings;
  });
}

function reportsOn(engine, { view: changes, variables, ...query }) {
  const files = engine === 'clickhouse' ? { 'names.yaml': names } : {};
  const properties = { metrics_view: 'events', measures: named('total'), ...query };
  return warningsOf(
    engine,
    {
      view: { ...view, refs: Object.keys(files).map(() => 'names'), ...changes },
      files: { ...files, 'rill.yaml': { env: variables } },
    },
    { resolver: 'metrics', properties },
  );
}

test.for(Object.entries(cases))('%s is reported, and a near miss is not', async ([id, [query, change]]) => {
  // The register names no engine for `pivot-zeros`, because Druid shares it with ClickHouse.
  const { engine = id === 'pivot-zeros' ? 'clickhouse' : 'duckdb' } = queryDifferences[id];
  expect(await reportsOn(engine, query)).toContain(id);
  expect(await reportsOn(engine, { ...query, ...change })).toEqual([]);
});

test('a pivot of no rows is reported on ClickHouse, even if it keeps a column', async () => {
  const query = { ...nothing, dimensions: named('tier', 'due'), pivot_on: ['tier'] };
  expect(await reportsOn('clickhouse', query)).toEqual(['empty-pivot']);
});

test('a query under the key "query" is reported in an API, and not in a test', async () => {
  const query = { metrics_view: 'events', measures: named('total') };
  const files = { 'totals.yaml': { type: 'api', metrics: { query } } };
  const ask = (resolver, properties) => warningsOf('duckdb', { files }, { resolver, properties });
  expect(await ask('api', { api: 'totals' })).toEqual(['query-key']);
  expect(await ask('metrics', { query })).toEqual([]);
});

test.for([
  [is('gte', 'due', '2024-03-01T00:00:00Z'), ['value-type']],
  [is('in', 'time', ['2024-03-11T00:00:00Z']), ['value-type']],
  [is('in', 'tag', [7]), ['value-type']],
  [is('gte', 'time', '2024-03-11T00:00:00Z'), []],
  [is('in', 'tenant', [7]), []],
  [is('in', 'tenant', [7.5]), []],
  [is('gt', 'time', true), []],
])('ClickHouse itself says whether it takes the value in %j', async ([where, reports]) => {
  expect(await reportsOn('clickhouse', { where })).toEqual(reports);
});

test.for([
  [['2'], ['value-type']],
  [[1.5], ['value-type']],
  [[2], []],
])('ClickHouse looks for only integers in a list of them, given %j', async ([values, reports]) => {
  const sizes = withField('dimensions', { name: 'size', expression: '[toInt64(tier)]', unnest: true });
  expect(await reportsOn('clickhouse', { ...sizes, where: is('in', 'size', values) })).toEqual(reports);
});

test('a ? in a row filter is reported only for a query that has values', async () => {
  const guarded = { view: { security: { access: true, row_filter: "tenant != 'a?'" } } };
  expect(await reportsOn('clickhouse', { ...guarded, time_range: march })).toEqual(['question-mark']);
  expect(await reportsOn('clickhouse', guarded)).toEqual([]);
});

test('a total that is NaN is not reported as NULL', async () => {
  const ratio = withField('measures', { name: 'ratio', expression: 'count(*) / count(*)' });
  expect(await reportsOn('clickhouse', { ...ratio, ...nothing, measures: [share('ratio')] })).toEqual([]);
});

test('a word in a list of numbers is reported on DuckDB', async () => {
  expect(await reportsOn('duckdb', { where: is('in', 'tenant', ['x', 7]) })).toEqual(['value-type']);
});

test('an unknown key is ignored with a warning', async () => {
  expect(await reportsOn('duckdb', { limt: 1 })).toEqual([
    'the unknown key "limt" is ignored; did you mean "limit"?',
  ]);
});
