# Buckets, calendars and ranges. New York's clocks went forward on 10 March 2024 and back on 3 November.
connectors: [duckdb, clickhouse]
allow_differences: [additions, hour-spine, fiscal-quarter, tied-page, bound-fraction]
now: 2024-11-10T00:00:00Z

fixtures:
  events:
    columns: { placed: timestamp, due: date, n: integer }
    csv: |
      placed,due,n
      2024-03-10T04:59:59Z,2024-03-31,1
      2024-03-10T05:00:00Z,2024-04-01,2
      2024-03-11T03:59:59Z,2024-04-02,4
      2024-03-11T04:00:00Z,2024-04-30,8
      2024-11-03T05:30:00Z,2024-12-01,16
      2024-11-03T06:30:00Z,,32

files:
  plain.yaml: &plain
    type: metrics_view
    model: events
    timeseries: placed
    dimensions: [{ column: due }, { name: next_day, expression: placed + INTERVAL 1 DAY }]
    measures: [{ name: total, expression: sum(n) }]
  fiscal.yaml: { <<: *plain, first_day_of_week: 7, first_month_of_year: 2 }
  lagging.yaml: { <<: *plain, watermark: max(placed) - INTERVAL 1 HOUR }
  timeless.yaml: { type: metrics_view, model: events, dimensions: [{ column: due }], measures: [{ name: total, expression: sum(n) }] }

x-total: &total { metrics_view: plain, measures: [{ name: total }] }

tests:
  a_day_of_23_hours:
    resolver: metrics
    properties:
      <<: *total
      dimensions: [{ name: day, compute: { time_floor: { dimension: placed, grain: day } } }]
      time_zone: America/New_York
      time_range: { expression: 2024-03 }
    result:
      csv: |
        day,total
        2024-03-09T05:00:00Z,1
        2024-03-10T05:00:00Z,6
        2024-03-11T04:00:00Z,8

  a_repeated_hour_is_two_buckets:
    resolver: metrics
    properties:
      <<: *total
      dimensions: [{ name: hour, compute: { time_floor: { dimension: placed, grain: hour } } }]
      time_zone: America/New_York
      time_range: { start: 2024-11-03T04:00:00Z, end: 2024-11-03T08:00:00Z }
      spine: { time: {} }
    result:
      csv: |
        hour,total
        2024-11-03T04:00:00Z,
        2024-11-03T05:00:00Z,16
        2024-11-03T06:00:00Z,32
        2024-11-03T07:00:00Z,

  hours_are_local:
    resolver: metrics
    properties:
      <<: *total
      dimensions: [{ name: hour, compute: { time_floor: { dimension: placed, grain: hour } } }]
      time_zone: Asia/Kathmandu
      time_range: { expression: 2024-11 }
    result:
      csv: |
        hour,total
        2024-11-03T05:15:00Z,16
        2024-11-03T06:15:00Z,32

  minutes_and_seconds:
    resolver: metrics
    properties:
      <<: *total
      dimensions:
        - { name: minute, compute: { time_floor: { dimension: placed, grain: minute } } }
        - { name: second, compute: { time_floor: { dimension: placed, grain: second } } }
        - { name: millisecond, compute: { time_floor: { dimension: placed, grain: millisecond } } }
      time_zone: Asia/Kolkata
      time_range: { end: 2024-03-10T05:00:00Z }
    result:
      csv: |
        minute,second,millisecond,total
        2024-03-10T04:59:00Z,2024-03-10T04:59:59Z,2024-03-10T04:59:59Z,1

  sunday_weeks_in_a_spine:
    resolver: metrics
    properties:
      <<: *total
      metrics_view: fiscal
      dimensions: [{ name: week, compute: { time_floor: { dimension: placed, grain: week } } }]
      time_zone: America/New_York
      time_range: { expression: 2024-03-05 to 2024-03-20 }
      spine: { time: {} }
    result:
      csv: |
        week,total
        2024-03-03T05:00:00Z,1
        2024-03-10T05:00:00Z,14
        2024-03-17T04:00:00Z,

  fiscal_quarters_in_a_spine:
    resolver: metrics
    properties:
      <<: *total
      metrics_view: fiscal
      dimensions: [{ name: quarter, compute: { time_floor: { dimension: placed, grain: quarter } } }]
      time_range: { expression: "2024" }
      spine: { time: {} }
    result:
      csv: |
        quarter,total
        2023-11-01T00:00:00Z,
        2024-02-01T00:00:00Z,15
        2024-05-01T00:00:00Z,
        2024-08-01T00:00:00Z,
        2024-11-01T00:00:00Z,48

  a_second_time_dimension:
    resolver: metrics
    properties:
      <<: *total
      dimensions: [{ name: month, compute: { time_floor: { dimension: due, grain: month } } }]
      time_range: { time_dimension: due, start: 2024-04-01, end: 2024-12-01 }
    result: { rows: [{ month: 2024-04-01T00:00:00Z, total: 14 }] }

  a_time_dimension_made_by_an_expression:
    resolver: metrics
    properties: { <<: *total, time_range: { time_dimension: next_day, expression: 2024-03-12 } }
    result: { rows: [{ total: 12 }] }

  a_view_with_no_timeseries_can_name_one:
    resolver: metrics
    properties: { <<: *total, metrics_view: timeless, time_range: { time_dimension: due, expression: 1M as of latest } }
    result: { rows: [{ total: null }] }

  or_else_its_range_is_ignored:
    resolver: metrics
    properties: { <<: *total, metrics_view: timeless, time_range: { expression: 1M } }
    result: { rows: [{ total: 63 }] }

  an_expression_counts_from_now:
    resolver: metrics
    properties: { <<: *total, time_range: { expression: 6D18h } }
    result: { rows: [{ total: 32 }] }

  an_iso_duration_counts_back_from_the_watermark:
    resolver: metrics
    properties: { <<: *total, time_range: { iso_duration: PT1H } }
    result: { rows: [{ total: 16 }] }

  with_an_offset_and_rounding:
    resolver: metrics
    properties: { <<: *total, time_range: { end: 2024-03-12T12:00:00Z, iso_duration: P1D, iso_offset: P1D, round_to_grain: day } }
    result: { rows: [{ total: 3 }] }

  execution_time_replaces_the_watermark:
    resolver: metrics
    properties: { <<: *total, time_range: { expression: 1D as of watermark } }
    args: { execution_time: 2024-03-11T04:00:00Z }
    result: { rows: [{ total: 7 }] }

  the_bounds_and_a_custom_watermark:
    resolver: metrics_time_range
    properties: { metrics_view: lagging }
    result:
      csv: |
        table,min,max,watermark
        "",2024-03-10T04:59:59Z,2024-11-03T06:30:00Z,2024-11-03T05:30:00Z

  the_bounds_of_another_dimension:
    resolver: metrics_time_range
    properties: { metrics_view: lagging }
    args: { time_dimension: due }
    result:
      csv: |
        table,min,max,watermark
        "",2024-03-31T00:00:00Z,2024-12-01T00:00:00Z,2024-11-03T05:30:00Z

  auto_takes_the_finest_grain_that_the_guard_allows:
    resolver: metrics
    properties:
      <<: *total
      dimensions: [{ name: bucket, compute: { time_floor: { dimension: placed, grain: auto } } }]
      time_range: { expression: 36M as of latest/d+1d }
    result:
      csv: |
        bucket,total
        2024-03-04T00:00:00Z,3
        2024-03-11T00:00:00Z,12
        2024-10-28T00:00:00Z,48

  an_explicit_grain_is_never_changed:
    resolver: metrics
    properties:
      <<: *total
      dimensions: [{ name: bucket, compute: { time_floor: { dimension: placed, grain: day } } }]
      time_range: { expression: 36M as of latest/d+1d }
    result:
      csv: |
        bucket,total
        2024-03-10T00:00:00Z,3
        2024-03-11T00:00:00Z,12
        2024-11-03T00:00:00Z,48

  an_unlisted_time_dimension_gets_a_display_name_like_any_other:
    resolver: metrics
    properties: { metrics_view: plain, dimensions: [{ name: placed }], use_display_names: true, limit: 1 }
    result: { rows: [{ Placed: 2024-03-10T04:59:59Z }] }

  # The range asks for months. "due" has no range, and its 245 days are few enough to come by day.
  auto_is_guarded_for_each_dimension:
    resolver: metrics
    properties:
      <<: *total
      dimensions:
        - { name: month, compute: { time_floor: { dimension: placed, grain: auto } } }
        - { name: day, compute: { time_floor: { dimension: due, grain: auto } } }
      time_range: { expression: 2024-03 }
    result:
      csv: |
        month,day,total
        2024-03-01T00:00:00Z,2024-03-31T00:00:00Z,1
        2024-03-01T00:00:00Z,2024-04-01T00:00:00Z,2
        2024-03-01T00:00:00Z,2024-04-02T00:00:00Z,4
        2024-03-01T00:00:00Z,2024-04-30T00:00:00Z,8

  a_range_keeps_its_microseconds:
    resolver: metrics
    properties: { <<: *total, time_range: { start: 2024-03-10T04:59:59.000001Z, end: 2024-03-11T03:59:59.000001Z } }
    result: { rows: [{ total: 6 }] }
