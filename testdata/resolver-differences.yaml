# Where Rill's rollups and lesser resolvers differ. Each test's name starts with the id that it meets, or with
# "same". harness/run/named-differences.test.ts reads this file, and asserts the ids.
connectors: [duckdb, clickhouse]
allow_differences:
  [
    rollup-time, rollup-zone, rollup-policy, rollup-policy-time, rollup-needs, rollup-unlisted, rollup-coverage,
    rollup-watermark, rollup-derived, annotation-measures, annotation-rows, annotation-offset, summary-decimal,
    summary-example, text-context, additions, rollup-policy-table, annotation-date, text-number, legacy-format,
  ]

fixtures:
  orders:
    columns: { placed: timestamp, shop: string, amount: integer, cost: integer }
    csv: |
      placed,shop,amount,cost
      2024-01-01T09:00:00Z,north,1,10
      2024-02-01T18:45:00Z,south,4,40
      2024-02-01T09:00:00Z,north,2,20
  notes:
    columns: { time: date, description: string }
    csv: |
      time,description
      2024-01-02,Opening
      2024-01-20,Sale

files:
  daily.sql: SELECT date_trunc('day', o.placed) AS placed, shop, sum(o.amount) AS amount FROM orders o GROUP BY 1, 2
  hourly.sql: SELECT date_trunc('hour', o.placed) AS placed, shop, sum(o.amount) AS amount FROM orders o GROUP BY 1, 2
  by_year.sql: SELECT date_trunc('year', o.placed) AS placed, shop, sum(o.amount) AS amount FROM orders o GROUP BY 1, 2
  february.sql: SELECT * FROM daily WHERE placed >= '2024-02-01'
  sales.yaml: &view
    type: metrics_view
    model: orders
    timeseries: placed
    dimensions: [{ column: shop }]
    measures:
      - &revenue { name: revenue, expression: sum(amount) }
      - { name: spent, expression: sum(cost) }
      - { name: sold, expression: count(*) }
  fast.yaml: &fast { <<: *view, rollups: [&daily { model: daily, time_grain: day, measures: [revenue] }] }
  untimed.yaml: { <<: *view, rollups: [{ <<: *daily, dimensions: [shop] }] }
  by_hour.yaml: { <<: *view, rollups: [{ <<: *daily, model: hourly, time_grain: hour }] }
  yearly.yaml: { <<: *view, rollups: [{ <<: *daily, model: by_year, time_grain: year }] }
  recent.yaml: { <<: *view, rollups: [{ <<: *daily, model: february }] }
  cheap.yaml: { <<: *fast, security: { access: true, row_filter: cost < 30 } }
  listed.yaml: { <<: *fast, security: { access: true, row_filter: shop IN (SELECT shop FROM orders WHERE cost > 0) } }
  matched.yaml: { <<: *fast, security: { access: true, row_filter: EXISTS (SELECT 1 FROM daily WHERE cost < 30) } }
  qualified.yaml: { <<: *fast, security: { access: true, row_filter: orders.shop = 'north' } }
  late.yaml: { <<: *fast, security: { access: true, row_filter: "placed > '2024-02-01 12:00:00'" } }
  doubled.yaml: &doubled
    <<: *view
    measures: [*revenue, { name: twice, expression: revenue * 2, requires: [revenue] }]
    rollups: [{ model: daily, time_grain: day }]
  named.yaml: { <<: *doubled, rollups: [{ <<: *daily, measures: [twice] }] }
  child.yaml: { type: metrics_view, parent: fast }
  noted.yaml:
    <<: *view
    annotations: [{ model: notes, measures: [revenue, spent] }]
    security: { access: true, exclude: [{ if: '{{ hasKey .user "guest" }}', names: [spent] }] }
  priced.yaml: { <<: *view, dimensions: [{ name: price, expression: "CAST(1.5 AS DECIMAL(4, 1))" }] }
  large.yaml: { <<: *view, measures: [{ name: cents, expression: sum(amount) * 1000000 }] }
  keyed.yaml: { <<: *view, cache: { enabled: true, key_sql: SELECT max(amount) FROM orders } }

x-all: &all { table: orders, rows: [{ revenue: 7 }] }
x-total: &total { metrics_view: sales, measures: [{ name: revenue }] }
x-days: &days { <<: *total, metrics_view: by_hour, dimensions: [{ name: day, compute: { time_floor: { dimension: placed, grain: day } } }] }
x-notes: &notes { metrics_view: noted, measures: [revenue, nothing] }
x-opening: &opening { time: 2024-01-02T00:00:00Z, description: Opening, for_measures: [revenue] }
x-sale: &sale { <<: *opening, time: 2024-01-20T00:00:00Z, description: Sale }
x-placed: &placed { name: placed, data_type: CODE_TIMESTAMP, min_value: "2024-01-01T09:00:00Z", max_value: "2024-02-01T18:45:00Z" }
x-south: &south { cond: { op: eq, exprs: [{ name: shop }, { val: south }] } }

tests:
  rollup-time in a filter:
    { resolver: metrics_sql, properties: { sql: "SELECT revenue FROM fast WHERE placed > '2024-01-01'" }, result: *all }
  same, if the rollup does not list the time:
    { resolver: metrics_sql, properties: { sql: "SELECT revenue FROM untimed WHERE placed >= '2024-01-01'" }, result: *all }
  rollup-zone that is half an hour off:
    resolver: metrics
    properties: { <<: *days, time_zone: Asia/Kolkata }
    result: { table: orders, rows: [{ day: 2023-12-31T18:30:00Z, revenue: 1 }, { day: 2024-01-31T18:30:00Z, revenue: 2 }, { day: 2024-02-01T18:30:00Z, revenue: 4 }] }
  same, in a zone of whole hours:
    resolver: metrics
    properties: { <<: *days, time_zone: Asia/Tokyo }
    result: { table: hourly, rows: [{ day: 2023-12-31T15:00:00Z, revenue: 1 }, { day: 2024-01-31T15:00:00Z, revenue: 2 }, { day: 2024-02-01T15:00:00Z, revenue: 4 }] }
  rollup-policy on a column that it lacks:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM cheap }, result: { table: orders, rows: [{ revenue: 3 }] } }
  same, if the rollup cannot serve anyway:
    { resolver: metrics_sql, properties: { sql: SELECT spent FROM cheap }, result: { table: orders, rows: [{ spent: 30 }] } }
  same, if only a subquery's own table has that column:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM listed }, result: { table: daily, rows: [{ revenue: 7 }] } }
  rollup-policy on a column that a subquery reads from outside:
    connectors: [duckdb]
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM matched }
    result: { table: orders, rows: [{ revenue: 3 }] }
  rollup-policy-table before a column:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM qualified }, result: { table: daily, rows: [{ revenue: 3 }] } }
  rollup-policy-time inside a day:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM late }, result: { table: orders, rows: [{ revenue: 4 }] } }
  rollup-needs a column for a subquery:
    resolver: metrics_sql
    properties: { sql: SELECT shop FROM fast HAVING shop IN (SELECT shop FROM fast HAVING spent > 30) }
    result: { table: orders, rows: [{ shop: south }] }
  rollup-unlisted count in a subquery:
    resolver: metrics_sql
    properties: { sql: SELECT shop FROM yearly HAVING shop IN (SELECT shop FROM yearly HAVING sold > 1) }
    result: { table: orders, rows: [{ shop: north }] }
  rollup-coverage with no start:
    { resolver: metrics, properties: { <<: *total, metrics_view: recent, time_range: { end: 2024-03-01T00:00:00Z } }, result: *all }
  same, with both bounds:
    { resolver: metrics, properties: { <<: *total, metrics_view: recent, time_range: { expression: "2024" } }, result: *all }
  rollup-derived that it names:
    { resolver: metrics_sql, properties: { sql: SELECT twice FROM named }, result: { table: daily, rows: [{ twice: 14 }] } }
  same, as a rollup has no derived measure by default:
    { resolver: metrics_sql, properties: { sql: SELECT twice FROM doubled }, result: { table: orders, rows: [{ twice: 14 }] } }
  rollup-watermark of a daily one:
    resolver: metrics_time_range
    properties: { metrics_view: recent }
    result:
      csv: |
        table,min,max,watermark
        "",2024-01-01T09:00:00Z,2024-02-01T18:45:00Z,2024-02-01T18:45:00Z
        february,2024-02-01T00:00:00Z,2024-02-01T00:00:00Z,2024-02-01T00:00:00Z
  same, as a child inherits no rollup:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM child }, result: *all }

  same, as annotations name only the measures asked for, and cut bounds to dates:
    resolver: metrics_annotations
    properties: { <<: *notes, time_range: { start: 2024-01-02T12:00:00Z, end: 2024-01-20T12:00:00Z } }
    result: { rows: [*opening] }
  annotation-measures that are hidden:
    resolver: metrics_annotations
    properties: { metrics_view: noted }
    claims: { attributes: { guest: true } }
    result: { rows: [*opening, *sale] }
  annotation-rows with no end:
    { resolver: metrics_annotations, properties: { <<: *notes, time_range: { start: 2024-01-10T00:00:00Z } }, result: { rows: [*sale] } }
  annotation-offset in a bound:
    resolver: metrics_annotations
    properties: { <<: *notes, time_range: { start: "2024-01-03T01:00:00+05:00", end: 2024-01-10T00:00:00Z } }
    result: { rows: [*opening] }

  summary-decimal as a number:
    resolver: metrics_summary
    properties: { metrics_view: priced }
    result:
      rows: [{ time_range: *placed, dimensions: [*placed, { name: price, data_type: CODE_DECIMAL, min_value: 1.5, max_value: 1.5, example_value: 1.5 }] }]
  summary-example from rows out of order:
    resolver: metrics_summary
    properties: { metrics_view: sales }
    result:
      rows: [{ time_range: *placed, dimensions: [*placed, { name: shop, data_type: CODE_STRING, min_value: north, max_value: south, example_value: north }] }]

  text-context with arguments:
    { resolver: text, properties: { text: "{{ .args.name }}" }, args: { name: Ida }, result: { rows: [{ text: Ida }] } }
  same, with a filter for the view that it queries:
    resolver: text
    properties: { text: '{{ metrics_sql "SELECT revenue FROM sales" }}', additional_where_by_metrics_view: { sales: *south } }
    result: { rows: [{ text: "4" }] }
  text-number that is NULL:
    resolver: text
    properties: { text: '{{ metrics_sql "SELECT revenue FROM sales WHERE shop IS NULL" }}' }
    result: { rows: [{ text: "null" }] }
  text-number of a million or more:
    { resolver: text, properties: { text: '{{ metrics_sql "SELECT cents FROM large" }}' }, result: { rows: [{ text: "7000000" }] } }
  text-number compared with an integer:
    resolver: text
    properties: { text: '{{ range metrics_sql_rows "SELECT sold FROM sales" }}{{ gt .sold 2 }}{{ end }}' }
    result: { rows: [{ text: "true" }] }
  same, through int:
    resolver: text
    properties: { text: '{{ range metrics_sql_rows "SELECT cents FROM large" }}{{ int .cents }}{{ end }}' }
    result: { rows: [{ text: "7000000" }] }
  same, with format tokens around the measures:
    resolver: text
    properties:
      text: '{{ range metrics_sql_rows "SELECT shop, revenue FROM sales ORDER BY shop LIMIT 1" }}{{ .shop }} {{ .revenue }}{{ end }}'
      use_format_tokens: true
    result: { rows: [{ text: 'north __RILL__FORMAT__({"metrics_view":"sales","field":"revenue","value":3})' }] }
  additions such as a grain of auto:
    resolver: metrics
    properties: { <<: *total, dimensions: [{ name: at, compute: { time_floor: { dimension: placed, grain: auto } } }], time_range: { expression: "2023" } }
    result: { rows: [] }

  same, as query_limits may require a range:
    { resolver: metrics, properties: { <<: *total, query_limits: { require_time_range: true } }, result: { error: time_range } }
  same, and cap it:
    resolver: metrics
    properties: { <<: *total, query_limits: { max_time_range_days: 30 }, time_range: { expression: 2024-01 } }
    result: { error: "30" }
  same, for builtin_metrics:
    { resolver: builtin_metrics, args: *total, result: *all }
  same, for builtin_metrics_sql:
    { resolver: builtin_metrics_sql, args: { sql: SELECT revenue FROM sales }, claims: { attributes: { admin: true } }, result: *all }
  same, which is for admins:
    { resolver: builtin_metrics_sql, args: { sql: SELECT revenue FROM sales }, result: { error: an admin } }
  same, for a cache key:
    { resolver: metrics_cache_key, properties: { metrics_view: keyed }, result: { rows: [{ key: NA== }] } }
  same, for a legacy aggregation:
    resolver: legacy_metrics
    properties:
      query_name: MetricsViewAggregation
      query_args_json: '{"metricsView": "sales", "dimensions": [{"name": "shop"}], "measures": [{"name": "revenue"}], "sort": [{"name": "revenue", "desc": true}]}'
    args: { limit: 1 }
    result: { rows: [{ shop: south, revenue: 4 }] }
  same, for the older form of its filter:
    resolver: legacy_metrics
    properties: &older
      query_name: MetricsViewAggregation
      query_args_json: |
        {"metricsView": "sales", "measures": [{"name": "revenue"}],
         "filter": {"include": [{"name": "shop", "in": ["north"], "like": ["S%"]}], "exclude": [{"name": "shop", "like": ["%r%"]}]}}
    result: { rows: [{ revenue: 4 }] }
  legacy-format as an argument:
    { resolver: legacy_metrics, properties: *older, args: { format: true }, result: { rows: [{ revenue: 4 }] } }
  same, for a legacy comparison:
    resolver: legacy_metrics
    properties:
      query_name: MetricsViewComparison
      query_args_json: |
        {"metricsViewName": "sales", "dimension": {"name": "shop"}, "measures": [{"name": "revenue"}], "sort": [{"name": "revenue"}], "limit": 1,
         "timeRange": {"start": "2024-02-01T00:00:00Z", "end": "2024-03-01T00:00:00Z"},
         "comparisonTimeRange": {"start": "2024-01-01T00:00:00Z", "end": "2024-02-01T00:00:00Z"}}
    result: { rows: [{ shop: north, revenue: 2, revenue (prev): 1, revenue (Δ): 1, revenue (Δ%): 1 }] }
