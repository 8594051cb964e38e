# Who sees what. Every line of every policy has a test here that fails without it.
project: ..
connectors: [duckdb, clickhouse]
# Some versions of Rill ignore the policy of an API. Check yours with `--target rill`.
allow_differences: [api-policy-ignored]

fixtures:
  delivery_log: { file: delivery_log.csv }

tests:
  an_admin_sees_every_merchant_and_the_costs:
    resolver: metrics_sql
    properties:
      sql: SELECT merchant, carrier_cost, margin FROM deliveries
    claims: { user: ops@parcels.example }
    result:
      csv: |
        merchant,carrier_cost,margin
        fernery,23.75,14.75
        inkwell,16.5,10.5
        kiln,26,12

  a_merchant_sees_only_its_own_parcels:
    resolver: metrics_sql
    properties:
      sql: SELECT merchant, delivered, billed FROM deliveries
    claims: { user: owner@fernery.example }
    result:
      csv: |
        merchant,delivered,billed
        fernery,4,38.5

  an_agency_sees_each_of_its_merchants:
    resolver: metrics_sql
    properties:
      sql: SELECT merchant, country, delivered FROM deliveries
    claims: { user: analyst@agency.example }
    result:
      csv: |
        merchant,country,delivered
        inkwell,NO,1
        inkwell,SE,1
        kiln,DK,1
        kiln,SE,1

  a_visitor_is_turned_away:
    resolver: metrics_sql
    properties:
      sql: SELECT delivered FROM deliveries
    claims: { user: visitor@elsewhere.example }
    result: { error: action not allowed }

  a_merchant_cannot_read_what_carriers_charge:
    resolver: metrics
    properties: { metrics_view: deliveries, measures: [{ name: carrier_cost }] }
    claims: { user: owner@fernery.example }
    result: { error: action not allowed }

  a_merchant_cannot_read_the_margin:
    resolver: metrics
    properties: { metrics_view: deliveries, measures: [{ name: margin }] }
    claims: { user: owner@fernery.example }
    result: { error: action not allowed }

  the_scorecard_counts_only_the_callers_parcels:
    resolver: api
    properties: { api: carrier_scorecard }
    claims: { user: owner@fernery.example }
    result:
      csv: |
        carrier,delivered,late_share
        heron,2,0.5
        swift,2,0

  a_merchant_tracks_its_own_parcel:
    resolver: api
    properties: { api: track }
    args: { code: FE-002 }
    claims: { user: owner@fernery.example }
    result:
      csv: |
        tracking_code,carrier,delivered_at
        FE-002,heron,2025-03-02T14:30:00Z

  a_merchant_cannot_track_the_parcel_of_another:
    resolver: api
    properties: { api: track }
    args: { code: KI-001 }
    claims: { user: owner@fernery.example }
    result: { rows: [] }

  a_visitor_cannot_track:
    resolver: api
    properties: { api: track }
    args: { code: FE-002 }
    claims: { user: visitor@elsewhere.example }
    result: { error: action not allowed }
