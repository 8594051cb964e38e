# The forms that Metrics SQL takes from MySQL, and its times. Each row has its own bit of `total`.
connectors: [duckdb, clickhouse]

fixtures:
  orders:
    columns: { ordered_at: timestamp, due_on: date, country: string, qty: integer, n: integer }
    csv: |
      ordered_at,due_on,country,qty,n
      2024-01-31T20:00:00Z,2024-02-01,DK,1,1
      2024-02-01T02:00:00Z,2024-02-02,US,2,2
      2024-03-01T12:00:00Z,2024-03-02,DK,3,4
      2024-03-09T12:00:00Z,2024-03-10,,0,8

files:
  sales.yaml:
    type: metrics_view
    model: orders
    timeseries: ordered_at
    dimensions: [{ column: due_on }, { column: country }, { column: qty }]
    measures: [{ name: total, expression: sum(n) }, { name: 7d_peak, expression: max(n) }]

tests:
  options_a_schema_an_alias_and_a_hint_change_nothing:
    resolver: metrics_sql
    properties: { sql: ';SELECT ALL SQL_NO_CACHE total, 7d_peak FROM (main.sales AS s USE INDEX (a));;' }
    result: { rows: [{ total: 15, 7d_peak: 8 }] }

  fetch_first_is_a_limit:
    resolver: metrics_sql
    properties: { sql: SELECT qty FROM sales GROUP BY qty DESC ORDER BY qty FETCH NEXT ROW ONLY }
    result: { rows: [{ qty: 0 }] }

  an_executable_comment_is_run:
    resolver: metrics_sql
    properties: { sql: 'SELECT total FROM sales /*!50000 WHERE qty = 2 */' }
    result: { rows: [{ total: 2 }] }

  signs_for_and_and_or:
    resolver: metrics_sql
    properties: { sql: "SELECT total FROM sales WHERE country IS UNKNOWN || country = 'D' 'K' && (qty = 2) | (qty = 3)" }
    result: { rows: [{ total: 12 }] }

  only_1_is_true:
    resolver: metrics_sql
    properties: { sql: SELECT total FROM sales WHERE qty IS TRUE }
    result: { rows: [{ total: 1 }] }

  a_condition_is_an_operand:
    resolver: metrics_sql
    properties: { sql: SELECT total FROM sales WHERE (country = 'DK') IS NOT TRUE }
    result: { rows: [{ total: 10 }] }

  a_date_under_a_cast_is_compared_as_a_time:
    resolver: metrics_sql
    properties: { sql: "SELECT total FROM sales WHERE CONVERT(due_on, DATETIME) >= '2024-02-02 05:00:00'" }
    result: { rows: [{ total: 12 }] }

  a_subquery_ignores_its_alias:
    resolver: metrics_sql
    properties: { sql: SELECT total FROM sales WHERE country IN (SELECT country AS c FROM sales s WHERE qty = 3) }
    result: { rows: [{ total: 5 }] }

  a_month_runs_past_the_end_of_february:
    resolver: metrics_sql
    properties: { sql: "SELECT total FROM sales WHERE ordered_at < date_add('Jan 31, 2024', INTERVAL 1 MONTH)" }
    result: { rows: [{ total: 7 }] }

  a_range_ignores_the_time_zone_and_the_execution_time:
    resolver: metrics_sql
    properties:
      sql: SELECT total FROM sales WHERE ordered_at >= time_range_start('P2M')
      time_zone: Asia/Tokyo
    args: { execution_time: 2024-01-01T00:00:00Z }
    result: { rows: [{ total: 14 }] }
