/** A suite with its project inside, with most kinds of part, and two tests that ask very little. */
export const shop = `fixtures:
  raw_orders:
    csv: |
      id,placed,tenant,region,customer,amount,cost,status
      1,2024-01-06T10:00:00Z,acme,north,1,10,4,paid
      2,2024-01-07T10:00:00Z,acme,south,1,100,40,paid
      3,2024-01-08T10:00:00Z,zenith,north,2,30,9,void
      4,2024-02-08T10:00:00Z,zenith,north,9,70,9,paid
files:
  models/raw_orders.sql: SELECT * FROM 's3://shop/orders.parquet' WHERE id > 0
  models/orders.sql: |
    SELECT * FROM raw_orders
    WHERE status != 'void'
      {{ if dev }} AND amount > 5 {{ if .env.few }} LIMIT 1 {{ end }} {{ end }}
  models/latest.yaml:
    type: model
    incremental: true
    sql: SELECT id, amount FROM raw_orders {{ if incremental }} WHERE id >= 2 {{ end }}
    output: { incremental_strategy: merge, unique_key: id }
  metrics/sales.yaml:
    type: metrics_view
    model: orders
    timeseries: placed
    first_day_of_week: 7
    dimensions: [{ column: tenant }, { name: size, expression: "if(amount >= 100, 'large', 'small')" }]
    measures:
      - { name: revenue, expression: sum(amount) }
      - { name: spent, expression: sum(cost) }
      - name: buyers
        expression: count(DISTINCT customer)
    security:
      access: "'{{ .user.domain }}' != 'rival.example' AND {{ .user.active }}"
      row_filter: "{{ if not .user.admin }} tenant = '{{ .user.tenant }}' {{ end }}"
      exclude:
        - if: NOT {{ .user.admin }}
          names:
            - spent
            - buyers
  apis/tenants.yaml:
    type: api
    security: { access: true }
    sql: |
      SELECT DISTINCT tenant FROM orders WHERE 1=1
      {{ if .args.region }} AND region = '{{ .args.region }}' {{ end }}
      {{- if not $.user.admin }} AND tenant = '{{ .user.tenant }}' {{ end }}
users:
  pat: { email: pat@acme.example, tenant: acme, active: true }
  boss: { email: boss@acme.example, tenant: hq, active: true, admin: true }
tests:
  total:
    resolver: metrics_sql
    properties: { sql: SELECT revenue FROM sales }
    claims: { user: boss }
    result: { rows: [{ revenue: 180 }] }
  tenants:
    resolver: api
    properties: { api: tenants }
    claims: { user: boss }
    result: { rows: [{ tenant: acme }, { tenant: zenith }] }
`;
