description: A weekly rollup reaches seven days past its latest row, on whichever day the view's weeks start.
connectors: [duckdb, clickhouse]

fixtures:
  visits:
    columns: { seen: timestamp }
    rows: [{ seen: 2024-03-25T10:00:00Z, n: 1 }, { seen: 2024-03-31T22:00:00Z, n: 2 }] # a Monday and a Sunday
  by_week:
    columns: { seen: timestamp }
    rows: [{ seen: 2024-03-25T00:00:00Z, n: 3 }]

files:
  traffic.yaml:
    type: metrics_view
    model: visits
    timeseries: seen
    first_day_of_week: 7
    measures: [{ name: total, expression: sum(n) }]
    rollups: [{ model: by_week, time_grain: week }]

tests:
  weeks_from_monday_cover_a_view_whose_weeks_start_on_sunday:
    resolver: metrics_sql
    properties: { sql: SELECT total FROM traffic }
    result: { table: by_week, rows: [{ total: 3 }] }
