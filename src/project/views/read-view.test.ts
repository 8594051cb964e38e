import { expect, test } from 'vitest';
import { readFiles } from '../testing/read-files.ts';

const read = (yaml) => readFiles({ 'v.yaml': `type: metrics_view\n${yaml}` });
const problems = async (yaml) => (await read(yaml)).problems.map((problem) => problem.replace('v.yaml:', ''));

test('reads old and new spellings, and leaves display keys alone', async () => {
  const project = await read(`
version: 1
title: Sales
table: orders
timeseries: ordered_at
smallest_time_grain: ""
default_time_range: P7D
cache: {enabled: true, timestamps_ttl: 1m}
dimensions:
  - {property: country, label: Land, description: ""}
  - {column: gone, ignore: true}
  - {expression: upper(city), uri: true, tags: [geo]}
measures:
  - {expression: count(*), format_preset: humanize, treat_nulls_as: 0}
  - {name: net_ROI, expression: sum(n), treat_nulls_as: 1.10, valid_percent_of_total: true}`);
  expect(project.view('v')).toMatchObject({
    source: { name: 'orders' },
    smallestTimeGrain: undefined,
    timestampsTtlMs: 60_000,
    security: undefined,
    dimensions: [
      { name: 'country', column: 'country', displayName: 'Land' },
      { name: 'dimension_2', uri: 'true' },
    ],
    measures: [
      { name: 'measure_0', treatNullsAs: '0' },
      { name: 'net_ROI', displayName: 'Net Roi', treatNullsAs: '1.10' },
    ],
  });
});

test('reads requires and windows', async () => {
  const project = await read(`
model: m
timeseries: t
dimensions: [{column: c}]
measures:
  - {name: a, expression: sum(n), window: time}
  - {name: b, expression: a, requires: A, window: all}
  - name: d
    expression: avg(b)
    requires: [b, {name: t, time_grain: day}]
    window: {partition: false, order: [c desc, {name: t, time_grain: d}], frame: ROWS 1 PRECEDING}`);
  expect(project.view('v').measures).toMatchObject([
    { window: { partition: true, order: undefined } },
    { requires: ['a'], window: { partition: false, order: [] } },
    {
      requires: ['b'],
      requiredDimensions: [{ name: 't', grain: 'day' }],
      window: {
        partition: false,
        frame: 'ROWS 1 PRECEDING',
        order: [
          { name: 'c', desc: true },
          { name: 't', desc: false, grain: 'day' },
        ],
      },
    },
  ]);
});

test.each([
  [`'*'`, { kind: 'all' }],
  ['a', { kind: 'names', names: ['a'] }],
  ['[]', { kind: 'names', names: [] }],
  ['{regex: ^a}', { kind: 'regex', pattern: '^a' }],
  [`{expr: '* EXCLUDE a'}`, { kind: 'expr', expression: '* EXCLUDE a' }],
  ['{exclude: [a]}', { kind: 'exclude', selector: { kind: 'names', names: ['a'] } }],
])('reads the selector %s', async (selector, expected) => {
  const project = await readFiles({
    'dashboards/p.yaml': 'model: m\ndimensions: [{column: a}]',
    'dashboards/v.yaml': `parent: p\nparent_dimensions: ${selector}`,
  });
  expect(project.view('v').parent!.dimensions).toEqual(expected);
});

test('collects the problems of its fields', async () => {
  expect(
    await problems(`model: m
first_day_of_week: 8
dimensions:
  - {name: a, colum: a}
  - {column: b, expression: b}
  - {column: B}
  - {column: c, lookup_table: d}
measures:
  - {name: x, expression: y, requires: [y]}
  - {name: y, expression: x, requires: [x]}
  - {name: total, expression: z, requires: [totl], per: a}`),
  ).toEqual([
    '3: "first_day_of_week" must be at most 7, not 8',
    '5: unknown key "colum" in "dimensions[0]"; did you mean "column"?',
    '6: dimension "b" takes "column" or "expression", not both',
    '7: the name "B" is taken by the field on line 6',
    '8: the lookup of dimension "c" also needs "lookup_key_column" and "lookup_value_column"',
    '10: measures require each other in a cycle: x -> y -> x',
    '12: measure "total": "per" is not supported, here or in Rill',
    '12: the view has no dimension or measure "totl"; did you mean "total"?',
  ]);
});

test('checks rollups', async () => {
  expect(
    await problems(`model: m
timeseries: t
dimensions: [{column: country}]
rollups:
  - {model: r}
  - {model: r, time_grain: dy}
  - {model: r, time_grain: day, time_zone: Mars/Olympus}
  - {model: r, time_grain: day, dimensions: [t, contry], measures: {exclude: revenue}}
  - {model: r, time_grain: day, data_time_range: whenever}`),
  ).toEqual([
    '6: a rollup needs a "time_grain", such as day',
    '7: "rollups[1].time_grain": unknown time grain "dy"; did you mean "day"?',
    expect.stringMatching(/^8: .*Mars\/Olympus/),
    '9: the view has no dimension "contry"; did you mean "country"?',
    '9: the view has no measure "revenue"',
    expect.stringMatching(/^10: "rollups\[4\].data_time_range"/),
  ]);
});

test('needs a table or a parent', async () => {
  expect(await problems('timeseries: t')).toEqual(['1: a metrics view needs "model", "table" or "parent"']);
});
