# Which table serves a query: a test for each reason to turn a rollup down, and for each tie-break.
# The reasons themselves are asserted in harness/run/rollups.test.ts, which reads this file.
connectors: [duckdb, clickhouse]
allow_differences: [rollup-policy, rollup-policy-table, rollup-policy-time, rollup-zone, rollup-watermark]

fixtures:
  orders:
    columns: { placed: timestamp, due: timestamp, country: string, channel: string, amount: integer }
    csv: |
      placed,due,country,channel,amount
      2024-01-01T10:15:00Z,2024-02-01T00:00:00Z,DK,web,1
      2024-01-01T18:45:00Z,2024-02-01T00:00:00Z,US,shop,2
      2024-01-31T23:00:00Z,2024-03-01T00:00:00Z,DK,web,4
      2024-02-10T08:00:00Z,2024-03-01T00:00:00Z,DK,shop,8
      2024-03-05T12:00:00Z,2024-04-01T00:00:00Z,US,web,16

files:
  hourly.sql: SELECT date_trunc('hour', o.placed) AS placed, country, sum(o.amount) AS amount FROM orders o GROUP BY 1, 2
  daily.sql: SELECT date_trunc('day', o.placed) AS placed, country, sum(o.amount) AS amount FROM orders o GROUP BY 1, 2
  daily_twin.sql: SELECT * FROM daily
  weekly.sql: SELECT date_trunc('week', o.placed) AS placed, country, sum(o.amount) AS amount FROM orders o GROUP BY 1, 2
  monthly.sql: SELECT date_trunc('month', o.placed) AS placed, country, sum(o.amount) AS amount FROM orders o GROUP BY 1, 2
  february.sql: SELECT * FROM daily WHERE placed >= '2024-02-01' AND placed < '2024-03-01'
  archive.sql: SELECT * FROM daily UNION ALL SELECT placed - INTERVAL 1 YEAR, country, amount FROM daily WHERE amount = 16

  by_day.yaml: &view
    type: metrics_view
    model: orders
    timeseries: placed
    dimensions: [{ column: country }, { column: channel }, { column: due }]
    measures:
      - { name: revenue, expression: sum(amount) }
      - { name: largest, expression: max(amount) }
    rollups: [&daily { model: daily, time_grain: day, dimensions: [country], measures: [revenue] }]
  by_day_and_time.yaml: { <<: *view, rollups: [{ <<: *daily, dimensions: [placed, country] }] }
  by_hour.yaml: { <<: *view, rollups: [{ <<: *daily, model: hourly, time_grain: hour }] }
  by_week.yaml: { <<: *view, rollups: [{ <<: *daily, model: weekly, time_grain: week }] }
  in_february.yaml: { <<: *view, rollups: [{ <<: *daily, model: february }] }
  declared.yaml: { <<: *view, rollups: [{ <<: *daily, data_time_range: 2024-02 }] }
  day_or_month.yaml: { <<: *view, rollups: [*daily, &monthly { <<: *daily, model: monthly, time_grain: month }] }
  month_or_archive.yaml: { <<: *view, rollups: [*monthly, { <<: *daily, model: archive }] }
  twins.yaml: { <<: *view, rollups: [{ <<: *daily, model: daily_twin }, *daily] }
  guarded.yaml: { <<: *view, security: { access: true, row_filter: "{{ .env.filter }}" } }

variables: { filter: orders.country = 'DK' }

x-revenue: &revenue { metrics_view: by_day, measures: [{ name: revenue }] }
x-months: &months [{ name: month, compute: { time_floor: { dimension: placed, grain: month } } }]

tests:
  served:
    resolver: metrics
    properties: { <<: *revenue, dimensions: *months }
    result:
      table: daily
      csv: &by_month |
        month,revenue
        2024-01-01T00:00:00Z,7
        2024-02-01T00:00:00Z,8
        2024-03-01T00:00:00Z,16

  served with a comparison and a subquery:
    resolver: metrics
    properties:
      <<: *revenue
      measures: [{ name: revenue }, { name: before, compute: { comparison_value: { measure: revenue } } }]
      time_range: { expression: 2024-02 }
      comparison_time_range: { expression: 2024-01 }
      where: { cond: { op: in, exprs: [{ name: country }, { subquery: { dimension: { name: country } } }] } }
    result: { table: daily, rows: [{ revenue: 8, before: 5 }] }

  served under a row filter on a column that it has:
    resolver: metrics
    properties: { <<: *revenue, metrics_view: guarded }
    result: { table: daily, rows: [{ revenue: 13 }] }

  served when a filter on time keeps whole buckets:
    resolver: metrics_sql
    properties: { sql: "SELECT revenue FROM by_day_and_time WHERE placed >= '2024-01-02' AND placed < '2024-03-01'" }
    result: { table: daily, rows: [{ revenue: 12 }] }

  served past the end of the data, aligned or not:
    resolver: metrics
    properties: { <<: *revenue, time_range: { start: 2024-03-01, end: 2024-03-05T12:00:01Z } }
    result: { table: daily, rows: [{ revenue: 16 }] }

  served from before the start of the data:
    resolver: metrics
    properties: { <<: *revenue, time_range: { start: 2020-01-01, end: 2024-02-01 } }
    result: { table: daily, rows: [{ revenue: 7 }] }

  served by hours in a zone of whole hours:
    resolver: metrics
    properties: { <<: *revenue, metrics_view: by_hour, dimensions: *months, time_zone: Europe/Copenhagen }
    result:
      table: hourly
      csv: |
        month,revenue
        2023-12-31T23:00:00Z,3
        2024-01-31T23:00:00Z,12
        2024-02-29T23:00:00Z,16

  served within its declared range:
    resolver: metrics
    properties: { <<: *revenue, metrics_view: declared, time_range: { expression: 2024-02 } }
    result: { table: daily, rows: [{ revenue: 8 }] }

  raw_rows:
    resolver: metrics
    properties: { metrics_view: by_day, rows: true, time_range: { expression: 2024-02 } }
    result:
      table: orders
      rows: [{ placed: 2024-02-10T08:00:00Z, due: 2024-03-01T00:00:00Z, country: DK, channel: shop, amount: 8 }]

  non_primary_time_dimension:
    resolver: metrics
    properties: { <<: *revenue, time_range: { time_dimension: due, expression: 2024-03 } }
    result: { table: orders, rows: [{ revenue: 12 }] }

  grain_not_derivable, as weeks make no months:
    resolver: metrics
    properties: { <<: *revenue, metrics_view: by_week, dimensions: *months }
    result: { table: orders, csv: *by_month }

  grain_not_derivable, as the time has no floor:
    resolver: metrics
    properties: { <<: *revenue, dimensions: [{ name: placed }], time_range: { expression: 2024-02 } }
    result: { table: orders, rows: [{ placed: 2024-02-10T08:00:00Z, revenue: 8 }] }

  timezone_mismatch, for days:
    resolver: metrics
    properties: { <<: *revenue, time_zone: Europe/Copenhagen, time_range: { expression: 2024-01 } }
    result: { table: orders, rows: [{ revenue: 3 }] }

  timezone_mismatch, for hours that the zone cuts:
    resolver: metrics
    properties:
      <<: *revenue
      metrics_view: by_hour
      dimensions: [{ name: day, compute: { time_floor: { dimension: placed, grain: day } } }]
      time_zone: Asia/Kolkata
      sort: [{ name: day }]
      limit: 2
    result:
      table: orders
      csv: |
        day,revenue
        2023-12-31T18:30:00Z,1
        2024-01-01T18:30:00Z,2

  start_not_aligned:
    resolver: metrics
    properties: { <<: *revenue, time_range: { start: 2024-01-01T12:00:00Z, end: 2024-02-01 } }
    result: { table: orders, rows: [{ revenue: 6 }] }

  start_not_aligned, in the comparison:
    resolver: metrics
    properties:
      <<: *revenue
      measures: [{ name: before, compute: { comparison_value: { measure: revenue } } }]
      time_range: { expression: 2024-02 }
      comparison_time_range: { start: 2024-01-01T12:00:00Z, end: 2024-02-01 }
    result: { table: orders, rows: [{ before: 6 }] }

  end_not_aligned:
    resolver: metrics
    properties: { <<: *revenue, time_range: { start: 2024-02-01, end: 2024-03-05T12:00:00Z } }
    result: { table: orders, rows: [{ revenue: 8 }] }

  dimension_missing:
    resolver: metrics
    properties: { <<: *revenue, dimensions: [{ name: channel }] }
    result: { table: orders, rows: [{ channel: shop, revenue: 10 }, { channel: web, revenue: 21 }] }

  time_dimension_missing:
    resolver: metrics
    properties: { <<: *revenue, dimensions: [{ name: year, compute: { time_floor: { dimension: due, grain: year } } }] }
    result: { table: orders, rows: [{ year: 2024-01-01T00:00:00Z, revenue: 31 }] }

  where_dimension_missing:
    resolver: metrics_sql
    properties: { sql: "SELECT revenue FROM by_day WHERE channel = 'shop'" }
    result: { table: orders, rows: [{ revenue: 10 }] }

  where_dimension_missing, as a filter on time cuts a bucket:
    resolver: metrics_sql
    properties: { sql: "SELECT revenue FROM by_day WHERE placed > '2024-01-01'" }
    result: { table: orders, rows: [{ revenue: 31 }] }

  measure_missing:
    resolver: metrics_sql
    properties: { sql: SELECT largest FROM by_day }
    result: { table: orders, rows: [{ largest: 16 }] }

  measure_missing, in a subquery:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM by_day WHERE country IN (SELECT country FROM by_day HAVING largest > 10) }
    result: { table: orders, rows: [{ revenue: 18 }] }

  computed_measure:
    resolver: metrics
    properties: { <<: *revenue, measures: [{ name: orders, compute: { count: true } }] }
    result: { table: orders, rows: [{ orders: 5 }] }

  start_not_covered:
    resolver: metrics
    properties: { <<: *revenue, metrics_view: in_february }
    result: { table: orders, rows: [{ revenue: 31 }] }

  start_not_covered, by its declared range:
    resolver: metrics
    properties: { <<: *revenue, metrics_view: declared, time_range: { expression: 2024-01 } }
    result: { table: orders, rows: [{ revenue: 7 }] }

  end_not_covered:
    resolver: metrics
    properties: { <<: *revenue, metrics_view: in_february, time_range: { start: 2024-02-10, end: 2024-04-01 } }
    result: { table: orders, rows: [{ revenue: 24 }] }

  policy_column_missing:
    variables: { filter: channel = 'web' }
    resolver: metrics
    properties: { <<: *revenue, metrics_view: guarded }
    result: { table: orders, rows: [{ revenue: 21 }] }

  policy_column_missing, as its times are only buckets:
    variables: { filter: placed >= '2024-01-01 12:00:00' }
    resolver: metrics
    properties: { <<: *revenue, metrics_view: guarded }
    result: { table: orders, rows: [{ revenue: 30 }] }

  policy_column_missing, for an extra rule:
    resolver: metrics
    properties: *revenue
    claims: { rules: [{ row_filter: channel = 'web' }] }
    result: { table: orders, rows: [{ revenue: 21 }] }

  outranked by a wider span:
    resolver: metrics
    properties: { <<: *revenue, metrics_view: month_or_archive }
    result: { table: archive, rows: [{ revenue: 47 }] }

  outranked by a coarser grain, where the span is the same:
    resolver: metrics
    properties: { <<: *revenue, metrics_view: month_or_archive, time_range: { expression: "2024" } }
    result: { table: monthly, rows: [{ revenue: 31 }] }

  outranked by a coarser grain that comes later:
    resolver: metrics
    properties: { <<: *revenue, metrics_view: day_or_month }
    result: { table: monthly, rows: [{ revenue: 31 }] }

  outranked by its twin that comes first:
    resolver: metrics
    properties: { <<: *revenue, metrics_view: twins }
    result: { table: daily_twin, rows: [{ revenue: 31 }] }

  the bounds of each table:
    resolver: metrics_time_range
    properties: { metrics_view: month_or_archive }
    result:
      csv: |
        table,min,max,watermark
        "",2024-01-01T10:15:00Z,2024-03-05T12:00:00Z,2024-03-05T12:00:00Z
        monthly,2024-01-01T00:00:00Z,2024-03-01T00:00:00Z,2024-03-01T00:00:00Z
        archive,2023-03-05T00:00:00Z,2024-03-05T00:00:00Z,2024-03-05T00:00:00Z
