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
  'multi-value-top-n': {
    severity: 'differs',
    engine: 'druid',
    rill: 'When Druid ranks a multi-value dimension, it leaves out the rows whose list is empty. Beside a comparison, a percent or a window, Sluice counts them under NULL.',
    instead: 'Filter NULL out, or sort by a second field.',
    example:
      'dimensions: [{ name: tags }]\nmeasures: [{ name: share, compute: { percent_of_total: { measure: visits } } }]\nsort: [{ name: share }]',
  },
  'druid-boolean': {
    severity: 'refused',
    engine: 'druid',
    rill: 'Druid stores a boolean as a number. It refuses a number that stands alone as a condition, and compares one with true or false only by `eq` and `neq`.',
    instead: 'Compare it with 1 or 0.',
    example: 'where: { cond: { op: in, exprs: [{ name: paid }, { val: [true] }] } }',
  },
  'druid-comparison': {
    severity: 'differs',
    engine: 'druid',
    rill: 'On Druid, Rill moves the compared weeks by hours and the compared quarters by months, so the buckets do not line up. It fails on milliseconds, and on two floors of a time that is an expression.',
    instead: 'Compare by hour, day, month or year, with one floor.',
    example:
      "dimensions: [{ name: week, compute: { time_floor: { dimension: __time, grain: week } } }]\ncomparison_time_range: { expression: '2024-02' }",
  },
  'druid-leaderboard': {
    severity: 'refused',
    engine: 'druid',
    rill: 'On Druid, Rill fails on a comparison that ranks one dimension of integers with a limit of 250 or less.',
    instead: 'Cast the dimension to VARCHAR.',
    example:
      "dimensions: [{ name: floor_number }]\nsort: [{ name: visits, desc: true }]\nlimit: 10\ncomparison_time_range: { expression: '2024-02' }",
  },
  'druid-limit-zero': {
    severity: 'differs',
    engine: 'druid',
    rill: 'Druid fails on some sorted queries whose limit is 0. Sluice gives no rows.',
    instead: 'Leave the sort out.',
    example: 'sql: SELECT town, visits FROM traffic ORDER BY visits DESC LIMIT 0',
  },
  'druid-spine': {
    severity: 'differs',
    engine: 'druid',
    rill: 'If a spine has one bucket, or holds a dimension to one value, Rill gives NULL for that dimension in the rows that the spine fills in.',
    instead: 'Give the spine at least two buckets or values.',
    example:
      "dimensions: [{ name: month, compute: { time_floor: { dimension: __time, grain: month } } }]\nspine: { time: {} }\ntime_range: { expression: '2024-02' }",
  },
  'druid-sql-order': {
    severity: 'differs',
    engine: 'druid',
    rill: 'Rill runs this SQL as a subquery, where Druid ignores an ORDER BY that has no LIMIT.',
    instead: 'Add a LIMIT.',
    example: 'sql: SELECT town, count(*) AS visits FROM visits GROUP BY 1 ORDER BY 2 DESC',
  },
  'druid-window-order': {
    severity: 'differs',
    engine: 'druid',
    rill: "Under Rill, Druid leaves the rows in the order of a measure's window, although the query sorts them otherwise. It can fail if the sort is by a distinct count.",
    instead:
      'Sort by the other dimensions and then by the time, all ascending, or leave the windowed measure out.',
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
