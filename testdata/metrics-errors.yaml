# Queries that cannot be answered say why.
connectors: [duckdb, clickhouse]
allow_differences: [range-text, iso-duration, max-range-open-end]

fixtures:
  orders:
    csv: |
      at,country,amount
      2024-01-01T00:00:00Z,DK,1
      2024-02-01T00:00:00Z,US,2
      2024-03-01T00:00:00Z,SE,3

files:
  sales.yaml: &sales
    type: metrics_view
    model: orders
    timeseries: at
    dimensions: [{ column: country }]
    measures:
      - { name: revenue, expression: sum(amount) }
      - { name: running, expression: sum(revenue), requires: [revenue], window: time }
  recent.yaml: { <<: *sales, max_query_time_range: P31D }

x-revenue: &revenue { metrics_view: sales, measures: [{ name: revenue }] }
x-daily: &daily [{ name: day, compute: { time_floor: { dimension: at, grain: day } } }]

tests:
  unknown_view:
    resolver: metrics
    properties: { <<: *revenue, metrics_view: sale }
    result: { error: 'metrics view "sale" not found; did you mean "sales"?' }

  unknown_measure:
    resolver: metrics
    properties: { metrics_view: sales, measures: [{ name: revenu }] }
    result: { error: 'measure "revenu" not found in metrics view "sales"; did you mean "revenue"?' }

  a_measure_in_where:
    resolver: metrics
    properties: { <<: *revenue, where: { cond: { op: gt, exprs: [{ name: revenue }, { val: 1 }] } } }
    result: { error: 'dimension "revenue" not found in metrics view "sales"; it is a measure' }

  unknown_zone:
    resolver: metrics
    properties: { <<: *revenue, time_zone: Europe/Copenhagn }
    result: { error: 'unknown time zone "Europe/Copenhagn"' }

  unknown_grain:
    resolver: metrics
    properties: { <<: *revenue, dimensions: [{ name: d, compute: { time_floor: { dimension: at, grain: days } } }] }
    result: { error: 'unknown grain "days"; did you mean "day"?' }

  unknown_operator:
    resolver: metrics
    properties: { <<: *revenue, where: { cond: { op: like, exprs: [{ name: country }, { val: D% }] } } }
    result: { error: 'unknown operator "like"; did you mean "ilike"?' }

  a_floor_on_text:
    resolver: metrics
    properties: { <<: *revenue, dimensions: [{ name: d, compute: { time_floor: { dimension: country, grain: day } } }] }
    result: { error: 'dimension "country" is not a time dimension' }

  a_value_that_is_no_time:
    resolver: metrics
    properties: { <<: *revenue, where: { cond: { op: gt, exprs: [{ name: at }, { val: yesterday }] } } }
    result: { error: 'the filter on "at": "yesterday" is not a time' }

  a_comparison_with_no_time_range:
    resolver: metrics
    properties: { <<: *revenue, comparison_time_range: { expression: "2023" } }
    result: { error: a comparison_time_range needs a time_range }

  a_comparison_measure_with_no_comparison:
    resolver: metrics
    properties: { metrics_view: sales, measures: [{ name: before, compute: { comparison_value: { measure: revenue } } }] }
    result: { error: needs a time_range and a comparison_time_range }

  a_window_without_its_dimension:
    resolver: metrics
    properties: { metrics_view: sales, measures: [{ name: running }] }
    result: { error: 'measure "running" needs the dimension "at"' }

  sort_by_what_is_not_selected:
    resolver: metrics
    properties: { <<: *revenue, sort: [{ name: country }] }
    result: { error: 'cannot sort by "country"' }

  raw_rows_with_a_measure:
    resolver: metrics
    properties: { <<: *revenue, rows: true }
    result: { error: 'cannot be combined with "measures"' }

  a_spine_of_1500_buckets_is_allowed:
    resolver: metrics
    properties:
      <<: *revenue
      dimensions: *daily
      time_range: { start: 2020-01-01, iso_duration: P1500D }
      spine: { time: {} }
      sort: [{ name: day, desc: true }]
      limit: 1
    result: { rows: [{ day: 2024-02-08T00:00:00Z, revenue: null }] }

  a_spine_of_1501_is_not:
    resolver: metrics
    properties: { <<: *revenue, dimensions: *daily, time_range: { start: 2020-01-01, iso_duration: P1501D }, spine: { time: {} } }
    result: { error: "1501 buckets, over the limit of 1500" }

  a_result_at_the_row_cap:
    variables: { rill.interactive_sql_row_limit: "3" }
    resolver: metrics
    properties: { metrics_view: sales, dimensions: [{ name: country }] }
    result: { rows: [{ country: DK }, { country: SE }, { country: US }] }

  a_result_over_the_row_cap:
    variables: { rill.interactive_sql_row_limit: "2" }
    resolver: metrics
    properties: { metrics_view: sales, dimensions: [{ name: country }] }
    result: { error: exceeds the row cap of 2 rows }

  sql_over_the_row_cap:
    variables: { rill.interactive_sql_row_limit: "2" }
    resolver: sql
    properties: { sql: SELECT * FROM orders }
    result: { error: exceeds the row cap of 2 rows }

  a_limit_over_the_row_cap:
    resolver: metrics
    properties: { <<: *revenue, limit: 10001 }
    result: { error: limit 10001 exceeds the row cap of 10000 }

  zero_lifts_the_row_cap:
    variables: { rill.interactive_sql_row_limit: "0" }
    resolver: metrics
    properties: { <<: *revenue, limit: 10001 }
    result: { rows: [{ revenue: 6 }] }

  a_range_at_max_query_time_range:
    resolver: metrics
    properties: { <<: *revenue, metrics_view: recent, time_range: { expression: 2024-01 } }
    result: { rows: [{ revenue: 1 }] }

  a_range_past_max_query_time_range:
    resolver: metrics
    properties: { <<: *revenue, metrics_view: recent, time_range: { start: 2024-01-01, end: 2024-02-01T00:00:01Z } }
    result: { error: exceeds the view's max_query_time_range of P31D }

  an_open_range_runs_to_the_end_of_the_data:
    resolver: metrics
    properties: { <<: *revenue, metrics_view: recent, time_range: { start: 2024-01-01 } }
    result: { error: 2024-01-01T00:00:00Z to 2024-03-01T00:00:00Z exceeds }

  metrics_sql_errors_start_alike_wherever_they_are_found:
    resolver: metrics_sql
    properties: { sql: "SELECT country, running FROM sales" }
    result: { error_matches: '^metrics sql: measure "running" needs the dimension "at"' }

  subqueries_at_their_limit:
    resolver: metrics_sql
    properties:
      sql: >
        SELECT revenue FROM sales {{ repeat 5 "WHERE country IN (SELECT country FROM sales " }}
        WHERE country = 'US' {{ repeat 5 ")" }}
    result: { rows: [{ revenue: 2 }] }

  subqueries_past_their_limit:
    resolver: metrics_sql
    properties:
      sql: >
        SELECT revenue FROM sales {{ repeat 6 "WHERE country NOT IN (SELECT country FROM sales " }}
        {{ repeat 6 ")" }}
    result: { error: subqueries are nested past the limit of 5 levels }

  a_pivot_sorted_by_a_measure:
    resolver: metrics
    properties: { <<: *revenue, dimensions: [{ name: country }], pivot_on: [country], sort: [{ name: revenue }] }
    result: { error: 'cannot sort by "revenue"; a pivot is on dimensions, and sorts by the remaining ones' }
