import { defineDifferences } from '../difference.ts';

export const resolverDifferences = defineDifferences({
  'rollup-time': {
    severity: 'differs',
    rill: 'Rill answers from this rollup although the query reads the time with no floor, so it sees only the start of each bucket.',
    instead:
      "Give the rollup a list of `dimensions` that leaves out the time, or use the query's time range.",
    example:
      "-- The view has a daily rollup. Rill loses all of 12 March.\nSELECT revenue FROM sales WHERE ordered_at > '2024-03-12'",
  },
  'rollup-zone': {
    severity: 'differs',
    rill: "Rill answers from this rollup although the query's zone cuts its buckets, so some rows count for the wrong period.",
    instead: 'Roll up by minute, or not at all, if users are in such a zone.',
    example:
      '# The view has an hourly rollup.\ndimensions: [{ name: day, compute: { time_floor: { dimension: ordered_at, grain: day } } }]\ntime_zone: Asia/Kolkata',
  },
  'rollup-policy': {
    severity: 'refused',
    warnsOnly: true,
    rill: 'Rill chooses a rollup without considering row filters, and fails if the rollup lacks a column that they read.',
    instead: 'Keep that column in the rollup.',
    example:
      "rollups: [{ model: daily, time_grain: day, dimensions: [country] }]\nsecurity:\n  access: true\n  row_filter: tenant = '{{ .user.tenant }}'",
  },
  'rollup-policy-table': {
    severity: 'refused',
    warnsOnly: true,
    rill: "Rill reads a rollup under the rollup's own name, and fails if a row filter puts the base table's name before a column.",
    instead: 'Name the column alone.',
    example:
      "model: orders\nrollups: [{ model: daily, time_grain: day }]\nsecurity: { access: true, row_filter: orders.country = 'DK' }",
  },
  'rollup-policy-time': {
    severity: 'differs',
    rill: 'Rill applies a row filter on time to the start of each bucket of this rollup, so it keeps or drops whole buckets.',
    instead: 'Filter on the bounds of whole buckets, or remove the rollup.',
    example:
      "rollups: [{ model: daily, time_grain: day }]\nsecurity:\n  access: true\n  row_filter: ordered_at >= '2024-03-12 12:00:00'",
  },
  'rollup-needs': {
    severity: 'refused',
    rill: 'Rill chooses a rollup without considering spines, most subqueries and `uri`, and fails if the rollup lacks a column that they read.',
    instead: 'Keep that column in the rollup.',
    example:
      '# The rollup has no column qty.\nspine: { where: { expr: { cond: { op: eq, exprs: [{ name: qty }, { val: 1 }] } } } }',
  },
  'rollup-unlisted': {
    severity: 'differs',
    rill: 'Rill computes a spine or a subquery on the rollup even if the rollup does not list its fields, so a count or an average there is wrong.',
    instead: 'Select that field in the query too, so that the base table answers.',
    example:
      '-- The rollup lists only country and revenue.\nSELECT country, revenue FROM sales\nHAVING country IN (SELECT country FROM sales HAVING order_count > 2)',
  },
  'rollup-coverage': {
    severity: 'differs',
    rill: 'Rill answers from this rollup although it lacks some of the rows. It does not check an open end of a time range, and misjudges the last bucket.',
    instead: 'Give the range both bounds, and keep the rollup up to date.',
    example: '# The rollup holds only this year.\ntime_range: { end: 2024-03-01T00:00:00Z }',
  },
  'rollup-derived': {
    severity: 'refused',
    rill: 'Rill does not build a view whose rollup names a derived or window measure, even to exclude it.',
    instead: 'Leave the name out. The base table then answers for that measure.',
    example:
      'measures:\n  - { name: margin, expression: revenue - spent, requires: [revenue, spent] }\nrollups: [{ model: daily, time_grain: day, measures: [margin] }]',
  },
  'rollup-watermark': {
    severity: 'differs',
    rill: "Rill's `metrics_time_range` gives no watermark for a rollup, and lists several rollups in any order.",
    instead: "Rely only on the base table's watermark.",
    example: '# The view has a rollup.\nresolver: metrics_time_range\nproperties: { metrics_view: sales }',
  },
  'annotation-rows': {
    severity: 'differs',
    rill: 'Rill finds no annotations in a range that has no end.',
    instead: 'Give the range an `end`.',
    example:
      'resolver: metrics_annotations\nproperties: { metrics_view: sales, time_range: { start: 2024-01-01T00:00:00Z } }',
  },
  'annotation-offset': {
    severity: 'differs',
    rill: 'Rill drops the offset from the bounds of a range of annotations, unless the table keeps its times with a zone.',
    instead: 'Write the bounds in UTC.',
    example:
      'resolver: metrics_annotations\nproperties:\n  metrics_view: sales\n  time_range: { start: 2024-01-10T03:00:00+05:00, end: 2024-02-01T00:00:00Z }',
  },
  'annotation-date': {
    severity: 'refused',
    engine: 'clickhouse',
    rill: 'On ClickHouse, Rill cannot read annotations whose `time` or `time_end` is a date.',
    instead: 'Cast the column to a timestamp.',
    example: "sql: SELECT toDate('2024-01-02') AS time, 'Opening' AS description",
  },
  'summary-decimal': {
    severity: 'differs',
    rill: "In a summary, Rill shows a decimal as its driver's inner parts, not as a number.",
    instead: 'Cast the dimension to a double.',
    example: 'dimensions: [{ name: price, expression: "price::DECIMAL(6, 2)" }]',
  },
  'summary-example': {
    severity: 'differs',
    rill: "In a summary, Rill's example is whichever value the engine meets first. Sluice's is from the earliest row.",
    instead: 'Sort the model by time.',
    example:
      "# The model's rows are not in the order of their times.\nresolver: metrics_summary\nproperties: { metrics_view: sales }",
  },
  'summary-nulls': {
    severity: 'differs',
    engine: 'clickhouse',
    rill: "On ClickHouse, Rill's summary never sets `has_nulls`.",
    instead: 'Find NULLs with a metrics query.',
    example: '# Some countries are NULL.\nresolver: metrics_summary\nproperties: { metrics_view: sales }',
  },
  'legacy-format': {
    severity: 'differs',
    rill: 'Under `format`, Rill shows each measure under its display name, as text in its `format_preset`. Sluice gives the plain names and numbers.',
    instead: 'Leave `format` out.',
    example: 'resolver: legacy_metrics\nargs: { format: true }',
  },
  'text-number': {
    severity: 'differs',
    rill: 'In the `text` resolver, Rill holds every number as a float, so it writes three million as 3e+06 and cannot compare one with an integer. `metrics_sql` writes a NULL as `<nil>`.',
    instead: 'Pass the value from `metrics_sql_rows` through `int`, or through `printf`.',
    example: 'resolver: text\nproperties: { text: \'{{ metrics_sql "SELECT revenue FROM sales" }}\' }',
  },
  'repeated-column': {
    severity: 'differs',
    engine: 'duckdb',
    rill: 'Rill adds `_1` to the name of a column that is repeated.',
    instead: 'Give each column its own name.',
    example: 'resolver: sql\nproperties: { sql: "SELECT a.id, b.id FROM a, b" }',
  },
  'text-context': {
    severity: 'differs',
    rill: "Rill's `text` resolver gives its template no `.args`, and no name of the environment.",
    instead: 'Read `.user` or `.env`.',
    example: 'resolver: text\nproperties: { text: "Hello, {{ .args.name }}" }',
  },
  additions: {
    severity: 'refused',
    warnsOnly: true,
    rill: 'Rill has no `grain: auto`, and no `metrics_time_ranges` resolver.',
    instead: 'That is harmless in a test. In an API, name a grain and use another resolver.',
    example:
      'dimensions: [{ name: period, compute: { time_floor: { dimension: ordered_at, grain: auto } } }]',
  },
});
