# ClickHouse compiles an expression once it has run three times. The same question must still get the same answer.
connectors: [duckdb, clickhouse]
fixtures:
  raw:
    columns: { tags: 'string[]' }
    rows:
      - { ordered_at: '2024-02-10T00:00:00Z', tenant: acme, amount: 5, tags: [new] }
      - { ordered_at: '2024-03-10T00:00:00Z', tenant: zenith, amount: 7, tags: [bulk] }
files:
  # The fault needs a table whose columns cannot be NULL.
  orders.sql: |
    -- @materialize: true
    SELECT coalesce(ordered_at, CAST('2024-01-01' AS TIMESTAMP)) AS ordered_at, coalesce(tenant, '') AS tenant, amount, tags FROM raw
  sales.yaml:
    type: metrics_view
    model: orders
    timeseries: ordered_at
    dimensions: [{ column: tenant }, { name: tag, expression: tags, unnest: true }]
    measures: [{ name: revenue, expression: sum(amount) }]
    security:
      access: true
      row_filter: "{{ .user.admin }} OR tenant = '{{ .user.tenant }}'"
tests:
  a_filter_that_matches_no_row_gives_no_rows_each_time:
    steps:
      - &question
        resolver: metrics_sql
        properties:
          sql: |
            SELECT date_trunc('month', ordered_at) AS ordered_at, tag FROM sales
            WHERE tenant IN (SELECT tenant FROM sales HAVING revenue < 0)
              AND ordered_at >= '2024-02-01T00:00:00Z' AND ordered_at < '2024-02-01T00:00:00Z'
        claims: { attributes: { admin: true, tenant: zenith } }
        result: { rows: [] }
      - *question
      - *question
      - *question
      - *question
