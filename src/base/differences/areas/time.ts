import { defineDifferences } from '../difference.ts';

export const timeDifferences = defineDifferences({
  'range-text': {
    severity: 'refused',
    rill: 'Rill takes a start, an end or an execution time only with a date, a `T`, seconds, and `Z` or an offset.',
    instead: 'Write it as `2024-02-01T00:00:00Z`.',
    example: "time_range: { start: '2024-02-01' }",
  },
  'expression-lexing': {
    severity: 'refused',
    warnsOnly: true,
    rill: 'Rill cannot read a time expression with a count of four or more digits, or with a `tz` zone that starts with `P` or with the letter of a unit.',
    instead: 'Count in a coarser unit, and give such a zone as `time_zone`.',
    example: 'time_range: { expression: 1440m tz Pacific/Auckland }',
  },
  'expression-rounding': {
    severity: 'refused',
    rill: 'Rill refuses `round_to_grain` beside an `expression`.',
    instead: 'Snap in the expression, as in `7D as of now/D`.',
    example: 'time_range: { expression: 7D, round_to_grain: day }',
  },
  'iso-duration': {
    severity: 'differs',
    rill: 'Rill does not count an `iso_duration` forward from a `start`, and may give the rows of all time.',
    instead: 'Give the range an `end`.',
    example: 'time_range: { start: 2024-02-01T00:00:00Z, iso_duration: P7D }',
  },
  'iso-offset-name': {
    severity: 'refused',
    rill: 'Rill refuses a `rill-` name as an `iso_offset`.',
    instead: 'Write an ISO duration, such as `P1W`.',
    example: 'time_range: { iso_duration: P7D, iso_offset: rill-PW }',
  },
  'previous-period': {
    severity: 'differs',
    warnsOnly: true,
    rill: 'Under Rill, `offset -1P` gives a range that is one unit too short after an ISO duration, and an empty range after one such as `MTD` or `2025-01 to 2025-03`.',
    instead: 'Name the step, as in `offset -7D` or `offset -1M`.',
    example: 'comparison_time_range: { expression: P7D offset -1P }',
  },
  'clock-change': {
    severity: 'differs',
    rill: "Rill puts a range's bound or a bucket's start up to an hour out, because of a clock change in this zone.",
    instead: 'Give `start` and `end` as instants, or ask in UTC.',
    example: 'time_range: { expression: 2024-09-08 tz America/Santiago }',
  },
  'week-one': {
    severity: 'differs',
    rill: 'Rill decides which week is the first by the weekday in UTC, so in this zone its range is a week out.',
    instead: 'Name the dates of the week.',
    example: 'time_range: { expression: W1 as of 2024-03-15 tz Asia/Tokyo }',
  },
  'fiscal-quarter': {
    severity: 'differs',
    rill: "Rill floors to calendar quarters, whatever the view's `first_month_of_year`.",
    instead: 'Floor to months, or make the fiscal quarter a dimension of the view.',
    example:
      "# The view has first_month_of_year: 2.\nSELECT date_trunc('quarter', ordered_at) AS quarter, revenue FROM sales",
  },
  'hour-spine': {
    severity: 'differs',
    engine: 'duckdb',
    rill: 'Across a clock change, a time spine finer than a day loses a repeated hour under Rill, or has an hour twice.',
    instead: 'Ask in UTC, or leave out the spine.',
    example:
      'dimensions: [{ name: hour, compute: { time_floor: { dimension: ordered_at, grain: hour } } }]\ntime_range: { expression: 2024-03-10 }\ntime_zone: America/New_York\nspine: { time: {} }',
  },
  'open-spine': {
    severity: 'differs',
    rill: 'Under Rill, a time spine over an open or empty range may fail in the engine, or give other buckets.',
    instead: 'Give the time range a start and a later end.',
    example: 'time_range: { start: 2024-02-01T00:00:00Z }\nspine: { time: {} }',
  },
  'max-range': {
    severity: 'refused',
    rill: 'Rill refuses this range under `max_query_time_range`. It counts a range with no start as endless, a day as 24 hours, and a month as the current one.',
    instead: 'Give the range a start, or raise the limit by a day.',
    example: '# The view has max_query_time_range: P31D.\ntime_range: { end: 2024-02-01T00:00:00Z }',
  },
  'max-range-open-end': {
    severity: 'differs',
    rill: 'Rill does not hold a range with no end to `max_query_time_range`, and answers.',
    instead: 'Give the range an end.',
    example: '# The view has max_query_time_range: P31D.\ntime_range: { start: 2020-01-01T00:00:00Z }',
  },
});
