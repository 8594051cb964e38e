# The dashboards build, each user reaches what they should, and the alert fires when it should.
project: ..
connectors: [duckdb, clickhouse]

fixtures:
  delivery_log: { file: delivery_log.csv }

tests:
  everything_builds:
    resolver: resource_status
    properties: { where_error: true }
    result: { rows: [] }

  what_an_admin_reaches:
    resolver: access
    claims: { user: ops@parcels.example }
    result:
      csv: |
        type,name,allowed,hidden,row_filter
        API,carrier_scorecard,true,[],
        API,track,false,[],
        Canvas,margins,true,[],
        Explore,deliveries_explore,true,[],
        MetricsView,deliveries,true,[],

  what_a_merchant_reaches:
    resolver: access
    claims: { user: owner@fernery.example }
    result:
      csv: |
        type,name,allowed,hidden,row_filter
        API,carrier_scorecard,true,[],
        API,track,true,[],
        Canvas,margins,false,[],
        Explore,deliveries_explore,true,"[""carrier_cost"",""margin""]",merchant IN (SELECT merchant FROM memberships WHERE email = 'owner@fernery.example')
        MetricsView,deliveries,true,"[""carrier_cost"",""margin""]",merchant IN (SELECT merchant FROM memberships WHERE email = 'owner@fernery.example')

  what_a_visitor_reaches:
    resolver: access
    claims: { user: visitor@elsewhere.example }
    result:
      csv: |
        type,name,allowed,hidden,row_filter
        API,carrier_scorecard,true,[],
        API,track,false,[],
        Canvas,margins,false,[],
        Explore,deliveries_explore,false,[],
        MetricsView,deliveries,false,[],

  what_the_canvas_shows_as_the_cost:
    resolver: metrics_sql
    properties:
      sql: SELECT carrier_cost FROM deliveries
    claims: { user: ops@parcels.example }
    result:
      rows: [{ carrier_cost: 66.25 }]
      table: shipments_daily

  only_a_late_carrier_fires_the_alert:
    resolver: alert
    properties: { alert: late_parcels }
    result:
      csv: |
        carrier,late_share
        heron,0.75

  the_alert_is_quiet_a_week_after_the_last_late_parcel:
    steps:
      - fixtures:
          delivery_log:
            csv: |
              log_id,tracking_code,delivered_at,merchant,carrier,country_code,transit_days,promised_days,price,cost,is_test
              1,FE-001,2025-03-01T10:00:00Z,fernery,heron,dk,3,2,8.00,5.00,false
              2,FE-002,2025-03-08T10:00:00Z,fernery,heron,dk,2,2,8.50,5.25,false
        resolver: alert
        properties: { alert: late_parcels }
        result: { rows: [] }
