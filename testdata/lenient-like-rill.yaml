# Slips that Rill lets through. It gives the same rows, and fails with a panic where a test expects an error.
connectors: [duckdb, clickhouse]

fixtures:
  orders:
    columns: { placed: timestamp, amount: integer }
    rows: [{ placed: 2024-01-01T09:00:00Z, amount: 3 }]
  notes:
    columns: { time: timestamp, description: string, for_measures: string }
    rows: [{ time: 2024-01-02T00:00:00Z, description: Opening, for_measures: own }]
  spans:
    columns: { time: timestamp, description: string, duration: string }
    rows: [{ time: 2024-01-02T00:00:00Z, description: Sale, duration: day }]

files:
  kept.sql: SELECT * FROM orders
  sales.yaml: &view
    type: metrics_view
    model: kept
    timeseries: placed
    measures: [{ name: revenue, expression: sum(amount) }]
    annotations: [{ table: notes }]
  spanned.yaml: { <<: *view, annotations: [{ table: spans }] }

tests:
  annotations with no duration ignore the grain, and their own for_measures:
    resolver: metrics_annotations
    properties: &asked
      metrics_view: sales
      time_grain: TIME_GRAIN_DAY
      time_range: { start: 2024-01-01T00:00:00Z, end: 2024-02-01T00:00:00Z }
    result: { rows: [{ time: 2024-01-02T00:00:00Z, description: Opening, for_measures: [revenue] }] }
  annotations with a duration need a known grain:
    resolver: metrics_annotations
    properties: { <<: *asked, metrics_view: spanned }
    result: { error: grain }
  the cache key of a view on a model is empty:
    resolver: metrics_cache_key
    properties: { metrics_view: sales }
    result: { rows: [{ key: "" }] }
