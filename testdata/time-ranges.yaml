# Time expressions and the grain guard, on bounds that each engine reads from the data.
connectors: [duckdb, clickhouse]
allow_differences: [additions]
now: 2024-05-15T10:30:00Z # a Wednesday

fixtures:
  orders:
    columns: { ordered_at: timestamp, due_on: date, settled: boolean }
    csv: |
      ordered_at,due_on,settled
      2024-03-09T12:00:00Z,2024-04-01,true
      2024-03-10T05:00:00Z,2024-04-02,true
      2024-03-11T04:00:00Z,2024-04-03,true
      2024-05-08T08:00:00Z,2024-04-04,true
      2024-05-13T21:15:00Z,2024-04-05,false

files:
  metrics/sales.yaml: &sales
    type: metrics_view
    model: orders
    timeseries: ordered_at
    smallest_time_grain: hour
    watermark: max(CASE WHEN settled THEN ordered_at END)
    dimensions: [{ column: due_on }]
    measures: [{ name: order_count, expression: count(*) }]
  metrics/fiscal.yaml:
    <<: *sales
    smallest_time_grain: day
    first_day_of_week: 7
    first_month_of_year: 2

tests:
  each_form_has_its_own_reference:
    resolver: metrics_time_ranges
    properties:
      metrics_view: sales
      expressions: [2D, 2D as of latest/D+1D, P2D, rill-MTD, earliest to latest, inf]
    result:
      csv: |
        expression,start,end,range_grain,allowed_grains,grain
        2D,2024-05-13T10:30:00Z,2024-05-15T10:30:00Z,day,"[""hour"",""day""]",day
        2D as of latest/D+1D,2024-05-12T00:00:00Z,2024-05-14T00:00:00Z,day,"[""hour"",""day""]",day
        P2D,2024-05-07T00:00:00Z,2024-05-09T00:00:00Z,day,"[""hour"",""day""]",day
        rill-MTD,2024-05-01T00:00:00Z,2024-05-09T00:00:00Z,day,"[""hour"",""day"",""week""]",day
        earliest to latest,2024-03-09T12:00:00Z,2024-05-13T21:15:00Z,,"[""day"",""week"",""month""]",day
        inf,2024-03-09T12:00:00Z,2024-05-13T22:00:00Z,hour,"[""day"",""week"",""month""]",day

  ordinals_and_offsets:
    resolver: metrics_time_ranges
    properties:
      metrics_view: sales
      expressions: [W1, D5 of M3, 2024-03 offset -1P, MTD offset -1Y]
    result:
      csv: |
        expression,start,end,range_grain,allowed_grains,grain
        W1,2024-04-29T00:00:00Z,2024-05-06T00:00:00Z,day,"[""hour"",""day"",""week""]",week
        D5 of M3,2024-03-05T00:00:00Z,2024-03-06T00:00:00Z,hour,"[""hour"",""day""]",day
        2024-03 offset -1P,2024-02-01T00:00:00Z,2024-03-01T00:00:00Z,day,"[""hour"",""day"",""week"",""month""]",month
        MTD offset -1Y,2023-05-01T00:00:00Z,2023-05-15T10:30:00Z,day,"[""hour"",""day"",""week""]",hour

  sunday_weeks_and_a_fiscal_year:
    resolver: metrics_time_ranges
    properties: { metrics_view: fiscal, expressions: [WTD, QTD, Q1] }
    result:
      csv: |
        expression,start,end,range_grain,allowed_grains,grain
        WTD,2024-05-12T00:00:00Z,2024-05-15T10:30:00Z,day,"[""day""]",day
        QTD,2024-05-01T00:00:00Z,2024-05-15T10:30:00Z,day,"[""day"",""week""]",day
        Q1,2024-02-01T00:00:00Z,2024-05-01T00:00:00Z,month,"[""day"",""week"",""month"",""quarter""]",quarter

  the_requests_zone_beats_the_clause_and_a_short_day_is_still_a_day:
    resolver: metrics_time_ranges
    properties:
      metrics_view: sales
      time_zone: America/New_York
      expressions: [2024-03-10 tz Asia/Tokyo]
    result:
      csv: |
        expression,start,end,range_grain,allowed_grains,grain
        2024-03-10 tz Asia/Tokyo,2024-03-10T05:00:00Z,2024-03-11T04:00:00Z,hour,"[""hour"",""day""]",day

  # New York's two days end exactly at the third order. Honolulu's would hold it.
  in_a_query_the_clause_beats_the_zone:
    resolver: metrics
    properties:
      metrics_view: sales
      measures: [{ name: order_count }]
      time_zone: Pacific/Honolulu
      time_range: { expression: 2024-03-09 to 2024-03-11 tz America/New_York }
    result: { rows: [{ order_count: 2 }] }

  another_time_dimension_has_its_own_bounds:
    resolver: metrics_time_ranges
    properties: { metrics_view: fiscal, time_dimension: due_on, expressions: [inf] }
    result:
      csv: |
        expression,start,end,range_grain,allowed_grains,grain
        inf,2024-04-01T00:00:00Z,2024-04-06T00:00:00Z,day,"[""day""]",day

  the_guard_keeps_a_requested_grain_only_where_it_is_allowed:
    resolver: metrics_time_ranges
    properties:
      metrics_view: fiscal
      grain: day
      expressions: [12M as of latest/d+1d, 36M as of latest/d+1d]
    result:
      csv: |
        expression,start,end,range_grain,allowed_grains,grain
        12M as of latest/d+1d,2023-05-14T00:00:00Z,2024-05-14T00:00:00Z,month,"[""day"",""week"",""month"",""quarter"",""year""]",day
        36M as of latest/d+1d,2021-05-14T00:00:00Z,2024-05-14T00:00:00Z,month,"[""week"",""month"",""quarter"",""year""]",week

  the_guard_never_goes_below_the_smallest_grain:
    resolver: metrics_time_ranges
    properties: { metrics_view: fiscal, grain: hour, expressions: [12h as of latest/h+1h] }
    result:
      csv: |
        expression,start,end,range_grain,allowed_grains,grain
        12h as of latest/h+1h,2024-05-13T10:00:00Z,2024-05-13T22:00:00Z,hour,"[""day""]",day

  the_bucket_limit_is_a_setting:
    resolver: metrics_time_ranges
    variables: { sluice.metrics.max_time_buckets: '10' }
    properties: { metrics_view: sales, expressions: [P14D] }
    result:
      csv: |
        expression,start,end,range_grain,allowed_grains,grain
        P14D,2024-04-25T00:00:00Z,2024-05-09T00:00:00Z,day,"[""week""]",week

  grain_auto_uses_the_guard:
    resolver: metrics
    properties:
      metrics_view: sales
      dimensions: [{ name: bucket, compute: { time_floor: { dimension: ordered_at, grain: auto } } }]
      measures: [{ name: order_count }]
      time_range: { expression: 3M }
    result:
      csv: |
        bucket,order_count
        2024-03-01T00:00:00Z,3
        2024-05-01T00:00:00Z,2

  an_error_points_at_the_character:
    resolver: metrics_time_ranges
    properties: { metrics_view: sales, expressions: [7D as of lastest] }
    result:
      error: "did you mean \"latest\"?\n  at column 10:"
