# This fixture stands in for the files that the source model reads, so the model's own SQL runs.
project: ..

fixtures:
  's3://parcels-lake/deliveries/*/*.parquet':
    csv: |
      log_id,tracking_code,delivered_at,merchant,carrier,country_code,transit_days,promised_days,price,cost,is_test
      1,FE-001,2025-03-01T10:00:00Z,fernery,heron,dk,2,2,8.00,5.00,false
      2,FE-002,2025-03-02T14:30:00Z,Fernery,heron,dk,3,2,8.50,5.25,false

tests:
  a_merchant_gets_their_parcels_in_any_spelling:
    resolver: metrics_sql
    properties: { sql: 'SELECT merchant, delivered FROM deliveries' }
    claims: { user: owner@fernery.example }
    result:
      rows: [{ merchant: fernery, delivered: 2 }]
