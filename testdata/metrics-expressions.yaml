# Measures that a query computes with `compute.expression`.
connectors: [duckdb, clickhouse]

fixtures:
  orders:
    columns: { at: timestamp, country: string, amount: integer, paid_out: integer }
    csv: |
      at,country,amount,paid_out
      2024-01-10T00:00:00Z,DK,10,4
      2024-02-10T00:00:00Z,DK,20,5
      2024-02-11T00:00:00Z,US,8,3

files:
  sales.yaml:
    type: metrics_view
    model: orders
    timeseries: at
    dimensions: [{ column: country }]
    measures:
      - { name: revenue, expression: sum(amount) }
      - { name: cost, expression: sum(paid_out) }
      - { name: net revenue, expression: revenue - cost, requires: [revenue, cost] }
    security:
      access: true
      exclude: [{ if: "{{ not .user.admin }}", names: [cost] }]

x-profit: &profit { name: profit, compute: { expression: { expression: revenue - cost, display_name: Gross profit } } }
x-admin: &admin { attributes: { admin: true } }

tests:
  operators_bind_as_in_arithmetic:
    resolver: metrics
    claims: *admin
    properties:
      metrics_view: sales
      measures:
        - { name: a, compute: { expression: { expression: revenue - cost - 2 * -3 } } }
        - { name: b, compute: { expression: { expression: (revenue + 1) / cost / 2 } } }
        - { name: c, compute: { expression: { expression: '"net revenue" % 4 - (-1.5)' } } }
        - { name: d, compute: { expression: { expression: "ROUND(sqrt(coalesce(nullif(cost, 12), NULL, power(revenue, 2))) / 3, 1)" } } }
    result: { rows: [{ a: 32, b: 1.625, c: 3.5, d: 12.7 }] }

  it_can_be_filtered_sorted_and_given_a_display_name:
    resolver: metrics
    claims: *admin
    properties:
      metrics_view: sales
      dimensions: [{ name: country }]
      measures: [*profit]
      having: { cond: { op: gt, exprs: [{ name: profit }, { val: 5 }] } }
      sort: [{ name: profit }]
      use_display_names: true
    result: { rows: [{ Country: DK, Gross profit: 21 }] }

  it_can_be_compared:
    resolver: metrics
    claims: *admin
    properties:
      metrics_view: sales
      measures: [{ name: change, compute: { comparison_delta: { measure: profit } } }, *profit]
      time_range: { expression: 2024-02 }
      comparison_time_range: { expression: 2024-01 }
    result: { rows: [{ change: 14, profit: 20 }] }

  it_cannot_read_a_hidden_measure:
    resolver: metrics
    claims: { attributes: { admin: false } }
    properties: { metrics_view: sales, measures: [*profit] }
    result: { error: '"cost" is hidden from this caller' }

  it_cannot_take_the_name_of_a_field:
    resolver: metrics
    claims: *admin
    properties: { metrics_view: sales, measures: [{ <<: *profit, name: revenue }] }
    result: { error: has the name of a field of the view }
