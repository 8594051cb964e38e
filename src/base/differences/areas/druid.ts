import { defineDifferences } from '../difference.ts';

export const druidDifferences = defineDifferences({
  'approximate-distinct': {
    severity: 'differs',
    engine: 'druid',
    rill: 'Druid estimates a distinct count. It is exact on a small fixture, but a little off in production, and it leaves out empty text.',
    instead: 'Accept the estimate, or set `useApproximateCountDistinct` to false on the server.',
    example: 'measures:\n  - { name: users, expression: count(DISTINCT user_id) }',
  },
  'approximate-top-n': {
    severity: 'differs',
    engine: 'druid',
    rill: 'Druid ranks one dimension by keeping about 1,000 values from each segment, so in production it can miss a leader or understate its measures.',
    instead:
      'If the dimension has more than 1,000 values, sort by the dimension too, which makes the ranking exact.',
    example: 'dimensions: [{ name: user_id }]\nsort: [{ name: revenue, desc: true }]\nlimit: 10',
  },
  'multi-value-row-filter': {
    severity: 'differs',
    engine: 'druid',
    rill: 'A row filter on a multi-value dimension keeps whole rows, so the caller also sees the other values of those rows.',
    instead: 'Hide the dimension from these callers if its other values are secret.',
    example: 'security:\n  access: true\n  row_filter: "tags = \'{{ .user.team }}\'"',
  },
  'druid-window-order': {
    severity: 'differs',
    engine: 'druid',
    rill: "Under Rill, Druid can leave the rows in the order of a measure's window, although a dimension is sorted descending.",
    instead: 'Sort ascending, or leave the windowed measure out.',
    example: 'measures: [{ name: running_total }]\nsort: [{ name: country }, { name: month, desc: true }]',
  },
  'druid-calendar': {
    severity: 'differs',
    engine: 'druid',
    rill: "On Druid, Rill's quarters ignore `first_month_of_year`. Its own weeks and years are moved in UTC, so in another zone they can start at the wrong time. Sluice gives the same buckets, but may line up a spine or a comparison otherwise.",
    instead: 'Ask in UTC, or by day or month.',
    example:
      '# The view has first_day_of_week: 7.\ndimensions: [{ name: week, compute: { time_floor: { dimension: __time, grain: week } } }]\ntime_zone: America/New_York',
  },
});
