# Where Rill's policies differ. Each test's name starts with the id that it meets, or with "same" for a near
# miss. harness/run/named-differences.test.ts reads this file, and asserts the ids.
connectors: [duckdb, clickhouse]
allow_differences:
  [
    policy-name-case, policy-include-case, policy-unknown-field, policy-no-access, condition-type, pasted-attribute,
    row-filter-text, row-filter-comment, raw-rows, bounds-any-column, bounds-broken-filter, explore-fields,
    transitive-target, transitive-fields, transitive-api, transitive-mixed, transitive-data, short-kind, rule-number,
    replaced-policy, row-filter-brackets,
  ]

fixtures:
  orders:
    columns: { placed: timestamp, shipped: timestamp, shop: string, amount: integer, cost: integer }
    csv: |
      placed,shipped,shop,amount,cost
      2024-01-01T00:00:00Z,2024-01-03T00:00:00Z,north,1,10
      2024-02-01T00:00:00Z,2024-02-03T00:00:00Z,north,2,20
      2024-02-01T00:00:00Z,2024-02-04T00:00:00Z,o'hare,4,40

x-query: &query
  metrics_view: open
  measures: [{ name: revenue }]
  where: { cond: { op: OPERATION_EQ, exprs: [{ ident: shop }, { val: north }] } }

files:
  open.yaml: &view
    type: metrics_view
    model: orders
    timeseries: placed
    dimensions: [{ column: shop }]
    measures: [{ name: revenue, expression: sum(amount) }, { name: spent, expression: sum(cost) }]
  versioned.yaml: { <<: *view, version: 1 }
  miscased.yaml: { <<: *view, security: { access: true, exclude: [{ if: "true", names: [Spent] }] } }
  excluding.yaml: { <<: *view, security: { access: true, exclude: [{ if: "true", names: [spent] }] } }
  including.yaml: { <<: *view, security: { access: true, include: [{ if: "true", names: [revenue, SHOP] }] } }
  narrow.yaml: { type: metrics_view, parent: excluding, parent_measures: [revenue] }
  selected.yaml: { type: metrics_view, parent: excluding, parent_measures: { expr: "* EXCLUDE (spent)" } }
  kinded.yaml: { <<: *view, security: { access: true, exclude: [{ if: '{{ eq .self.kind "metrics_view" }}', names: [spent] }] } }
  coded.yaml: { <<: *view, dimensions: [{ name: code, expression: "CASE amount WHEN 1 THEN '7' ELSE '007' END" }] }
  ruled.yaml: { <<: *view, security: { rules: &allow [{ type: access, action: allow }] } }
  ruled_open.yaml: { <<: *view, security: { access: false, rules: *allow } }
  admins.yaml: { <<: *view, security: { access: "{{ .user.admin }}" } }
  own.yaml: { <<: *view, security: { access: true, row_filter: "shop = '{{ .user.shop }}'" } }
  blank.yaml: { <<: *view, security: { access: true, row_filter: "{{ if .user.small }}amount = 1{{ end }}\n" } }
  remarked.yaml: { <<: *view, security: { access: true, row_filter: amount = 1 -- small } }
  unpaired.yaml: { <<: *view, security: { access: true, row_filter: amount = 1) OR (amount = 2 } }
  capped.yaml: { <<: *view, security: { access: true, row_filter: "amount < {{ .user.most }}" } }
  board.yaml: { type: explore, metrics_view: open, dimensions: "*", measures: [revenue] }
  notes.yaml:
    type: canvas
    rows: [{ tabs: [{ label: One, rows: [{ items: [{ markdown: { content: '{{ metrics_sql "SELECT spent FROM open" }}' } }] }] }] }]
  north.yaml: { type: alert, query: { name: MetricsViewAggregation, args: *query } }
  costs.yaml: { type: alert, query: { name: MetricsViewAggregation, args: { metrics_view: including, measures: [{ name: spent }] } } }
  plain.yaml: { type: alert, data: { metrics: { metrics_view: open, measures: [{ name: revenue }] } } }
  one.yaml: { type: api, sql: SELECT 1 AS one }

x-all: &all { rows: [{ revenue: 7 }] }
x-denied: &denied { error: action not allowed }
x-board: &board { kind: rill.runtime.v1.Explore, name: board }
x-north: &north { kind: rill.runtime.v1.Alert, name: north }

tests:
  policy-name-case keeps the field hidden:
    { resolver: metrics_sql, properties: { sql: SELECT spent FROM miscased }, result: *denied }
  same, with the name as it is spelled:
    { resolver: metrics_sql, properties: { sql: SELECT spent FROM excluding }, result: *denied }
  policy-include-case shows the field:
    { resolver: metrics_sql, properties: { sql: "SELECT revenue FROM including WHERE shop != ''" }, result: *all }
  same, if the query does not name that field:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM including }, result: *all }
  policy-unknown-field in a child that drops it:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM narrow }, result: *all }
  policy-unknown-field in a child whose selector drops it:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM selected }, result: *all }
  short-kind keeps the field hidden:
    { resolver: metrics_sql, properties: { sql: SELECT spent FROM kinded }, result: *denied }
  replaced-policy keeps the field hidden:
    steps:
      - files:
          rill.yaml:
            metrics_views: { security: { access: true, exclude: [{ if: "true", names: [spent] }] } }
            dashboards: { first_day_of_week: 7 }
        resolver: metrics_sql
        properties: { sql: SELECT spent FROM open }
        result: *denied
  rule-number opens only the text that it spells:
    connectors: [duckdb]
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM coded }
    claims: { rules: [{ row_filter: code = 7 }] }
    result: { rows: [{ revenue: 1 }] }
  same, with the number in quotes:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM coded }
    claims: { rules: [{ row_filter: code = '7' }] }
    result: { rows: [{ revenue: 1 }] }
  policy-no-access with an allow rule:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM ruled }, result: *all }
  same, with a false access:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM ruled_open }, result: *all }
  condition-type of a number:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM admins }, claims: { attributes: { admin: 1 } }, result: *all }
  same, for a boolean:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM admins }, claims: { attributes: { admin: true } }, result: *all }

  pasted-attribute with an apostrophe:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM own }
    claims: { attributes: { shop: o'hare } }
    result: { rows: [{ revenue: 4 }] }
  same, with none:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM own }
    claims: { attributes: { shop: north } }
    result: { rows: [{ revenue: 3 }] }
  row-filter-text that is a line break:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM blank }, result: *all }
  same, if it renders to a filter:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM blank }
    claims: { attributes: { small: true } }
    result: { rows: [{ revenue: 1 }] }
  row-filter-brackets that close before they open:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM unpaired }, result: { rows: [{ revenue: 3 }] } }
  row-filter-comment before a grouping:
    { resolver: metrics_sql, properties: { sql: "SELECT shop, revenue FROM remarked" }, result: { rows: [{ shop: north, revenue: 1 }] } }
  same, in a plain total:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM remarked }, result: { rows: [{ revenue: 1 }] } }

  raw-rows with a hidden field:
    { resolver: metrics, properties: { metrics_view: excluding, rows: true }, result: *denied }
  bounds-any-column under a policy:
    resolver: metrics_time_range
    properties: { metrics_view: excluding }
    args: { time_dimension: shipped }
    result: { error: not found }
  same, for a column of an open view:
    resolver: metrics_time_range
    properties: { metrics_view: open }
    args: { time_dimension: shipped }
    result: { rows: [{ table: "", min: 2024-01-03T00:00:00Z, max: 2024-02-04T00:00:00Z, watermark: 2024-02-04T00:00:00Z }] }
  bounds-broken-filter for want of an attribute:
    { resolver: metrics_time_range, properties: { metrics_view: capped }, result: { error: security policy } }

  # In February alone north has 2, which would not pass.
  same, as a subquery in a token's filter reads all times:
    resolver: metrics
    properties: { metrics_view: open, measures: [{ name: revenue }], time_range: { expression: 2024-02 } }
    claims: { rules: [{ row_filter: shop IN (SELECT shop FROM open HAVING revenue > 2) }] }
    result: { rows: [{ revenue: 6 }] }

  explore-fields that it leaves out:
    { resolver: metrics_sql, properties: { sql: SELECT spent FROM open }, claims: { rules: [{ transitive_access: [*board] }] }, result: *denied }
  same, for one that it shows:
    { resolver: metrics_sql, properties: { sql: SELECT revenue FROM open }, claims: { rules: [{ transitive_access: [*board] }] }, result: *all }
  transitive-target with a short kind:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM open }
    claims: { rules: [{ transitive_access: [{ <<: *board, kind: explore }] }] }
    result: *all
  same, for the explore that a view makes:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM open }
    claims: { rules: [{ transitive_access: [{ <<: *board, name: open }] }] }
    result: *all
  same, as a view with a version makes none:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM versioned }
    claims: { rules: [{ transitive_access: [{ <<: *board, name: versioned }] }] }
    result: *denied
  same, for a view that a canvas's markdown queries:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM open }
    claims: { rules: [{ transitive_access: [{ kind: rill.runtime.v1.Canvas, name: notes }] }] }
    result: *all
  same, as an alert opens the rows of its query:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM open }
    claims: { rules: [{ transitive_access: [*north] }] }
    result: { rows: [{ revenue: 3 }] }
  same, and only its fields:
    { resolver: metrics_sql, properties: { sql: SELECT spent FROM open }, claims: { rules: [{ transitive_access: [*north] }] }, result: *denied }
  transitive-fields that the view does not include:
    resolver: metrics_sql
    properties: { sql: SELECT spent FROM including }
    claims: { rules: [{ transitive_access: [{ <<: *north, name: costs }] }] }
    result: *denied
  transitive-mixed with an alert on another view:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM open }
    claims: { rules: [{ transitive_access: [*board, { <<: *north, name: costs }] }] }
    result: *all
  transitive-data in the alert:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM open }
    claims: { rules: [{ transitive_access: [{ <<: *north, name: plain }] }] }
    result: *all
  transitive-api that the token does not name:
    { resolver: api, properties: { api: one }, claims: { rules: [{ transitive_access: [*board] }] }, result: *denied }
