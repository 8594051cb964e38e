# Where Rill reads a file otherwise than the first release did, old names still work and nothing opens.
connectors: [duckdb]
allow_differences: [model-namespace, plain-name, second-document-policy, api-policy-ignored]

fixtures:
  stock: { columns: { n: integer }, csv: "n\n5\n" }

files:
  models/orders.yaml: { namespace: shop, sql: SELECT 1 AS n }
  models/stock.yaml: { namespace: shop, output: { table: stock_v2 }, sql: SELECT 0 AS n }
  plain.yaml: { type: metrics_view, model: orders, measures: [{ name: total, expression: sum(n) }] }
  qualified.yaml: { type: metrics_view, model: "shop:orders", measures: [{ name: total, expression: sum(n) }] }
  models/copy.sql: SELECT "shop:orders".n FROM "shop:orders"
  sales.yaml: { type: metrics_view, namespace: shop, model: copy, measures: [{ name: total, expression: sum(n) }] }
  child.yaml: { type: metrics_view, parent: sales }
  board.yaml: { type: explore, namespace: shop, metrics_view: sales }
  tiles.yaml: { type: canvas, rows: [{ items: [{ kpi: { metrics_view: sales, measure: total } }] }] }
  totals.yaml: { type: api, namespace: shop, metrics_sql: SELECT total FROM sales }
  busy.yaml: { type: alert, namespace: shop, data: { api: totals } }
  connectors/side.yaml: { namespace: shop, driver: duckdb }
  models/aside.yaml: { connector: side, sql: SELECT 1 AS total, output: side }
  split.yaml: |
    type: metrics_view
    model: orders
    measures: [{ name: total, expression: sum(n) }]
    security: { access: true }
    ---
    security: { row_filter: n = 2 }
  secret.yaml: "type: api\nsql: SELECT 1 AS total\n---\nnote: x\n---\nprod: { security: { access: false } }"
  noted.yaml: "type: api\nsql: SELECT 1 AS total\n---\ndescription: security"

x-one: &one { rows: [{ total: 1 }] }
x-denied: &denied { error: action not allowed }

tests:
  SQL reads a model in a namespace by its plain name:
    { resolver: sql, properties: { sql: SELECT n AS total FROM orders }, result: *one }
  a view reads it by its plain name:
    { resolver: metrics_sql, properties: { sql: SELECT total FROM plain }, result: *one }
  a view reads it by its full name:
    { resolver: metrics_sql, properties: { sql: SELECT total FROM qualified }, result: *one }
  SQL reads it by its full name, which stays a text elsewhere:
    resolver: sql
    properties: { sql: "SELECT n, 'shop:orders' AS name FROM \"shop:orders\"" }
    result: { rows: [{ n: 1, name: "shop:orders" }] }
  a view answers to its plain name:
    { resolver: metrics_sql, properties: { sql: SELECT total FROM sales }, result: *one }
  a view answers to its full name:
    { resolver: metrics_sql, properties: { sql: 'SELECT total FROM "shop:sales"' }, result: *one }
  a child finds its parent by the plain name:
    { resolver: metrics_sql, properties: { sql: SELECT total FROM child }, result: *one }
  an API answers to its plain name: { resolver: api, properties: { api: totals }, result: *one }
  an alert answers to its plain name: { resolver: alert, properties: { alert: busy }, result: *one }
  a connector answers to its plain name:
    { resolver: sql, properties: { connector: side, sql: FROM aside }, result: *one }
  dashboards find a view by its plain name:
    { resolver: resource_status, properties: { where_error: true }, result: { rows: [] } }
  a token opens an explore by its plain name:
    resolver: metrics_sql
    properties: { sql: SELECT total FROM sales }
    claims: { rules: [{ transitive_access: [{ kind: rill.runtime.v1.Explore, name: board }] }] }
    result: *one
  a fixture and a ref take the plain name where the table has another:
    resolver: sql
    properties: { sql: 'SELECT n FROM {{ ref "stock" }}' }
    result: { rows: [{ n: 5 }] }
  a policy in a second document closes a view:
    resolver: metrics_sql
    properties: { sql: SELECT total FROM split }
    claims: { attributes: { email: ann@example.com } }
    result: *denied
  a policy in a third document closes an API:
    resolver: api
    properties: { api: secret }
    claims: { attributes: { email: ann@example.com } }
    result: *denied
  any other second document is ignored:
    resolver: api
    properties: { api: noted }
    claims: { attributes: { email: ann@example.com } }
    result: *one

  a_connector_is_one_database_under_both_of_its_names:
    steps:
      - refresh: [aside]
      - resolver: sql
        properties: { connector: "shop:side", sql: SELECT total FROM aside }
        result: { rows: [{ total: 1 }] }
