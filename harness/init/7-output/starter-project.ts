/** A small project with a suite that passes, for a folder that has none. */
export const starterFiles: Readonly<Record<string, string>> = {
  'rill.yaml': `display_name: Shop
ignore_paths: [/tests]

mock_users:
  - email: admin@shop.example
    admin: true
  - email: manager@shop.example
    country: DK
`,
  'models/orders.yaml': `# No test reads this bucket: the suite has a fixture in its place.
type: model
sql: SELECT * FROM read_parquet('s3://your-bucket/orders/*.parquet')
materialize: true
`,
  'metrics/sales.yaml': `type: metrics_view
model: orders
timeseries: ordered_at
dimensions:
  - column: country
measures:
  - name: revenue
    expression: sum(amount)
security:
  access: true
  row_filter: "{{ .user.admin }} OR country = '{{ .user.country }}'"
`,
  'tests/sales.sluice.yaml': `project: ..

fixtures:
  orders:
    csv: |
      ordered_at,country,amount
      2025-03-01T09:00:00Z,DK,10.50
      2025-03-02T10:00:00Z,DK,4.50
      2025-03-02T11:00:00Z,US,7.00

tests:
  an_admin_sees_every_country:
    resolver: metrics_sql
    properties:
      sql: SELECT country, revenue FROM sales
    claims: { user: admin@shop.example }
    result:
      csv: |
        country,revenue
        DK,15
        US,7

  a_manager_sees_only_their_own:
    resolver: metrics_sql
    properties:
      sql: SELECT country, revenue FROM sales
    claims: { user: manager@shop.example }
    result:
      csv: |
        country,revenue
        DK,15
`,
};
