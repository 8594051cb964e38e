# The keys of a time range, and time spines over odd ranges. Each row has its own bit of `total`.
connectors: [duckdb, clickhouse]

fixtures:
  events:
    columns: { placed: timestamp, due: date, n: integer }
    csv: |
      placed,due,n
      2024-01-24T12:00:00Z,2024-01-31,1
      2024-01-26T12:00:00Z,2024-02-01,2
      2024-02-10T12:00:00Z,2024-02-29,4
      2024-02-25T12:00:00Z,2024-03-01,8
      2024-03-12T12:00:00Z,2024-03-20,16
      2024-03-20T12:00:00Z,2024-04-02,32

files:
  plain.yaml:
    type: metrics_view
    model: events
    timeseries: placed
    dimensions: [{ column: due }]
    measures: [{ name: total, expression: sum(n) }]

x-total: &total { metrics_view: plain, measures: [{ name: total }] }
x-spine: &spine
  <<: *total
  dimensions: [{ name: month, compute: { time_floor: { dimension: due, grain: month } } }]
  spine: { time: {} }

tests:
  the_start_is_counted_back_from_the_rounded_end:
    resolver: metrics
    properties: { <<: *total, time_range: { iso_duration: P7D, end: 2024-03-13T10:30:00Z, round_to_grain: month } }
    result: { rows: [{ total: 12 }] }

  the_offset_comes_after_the_rounding:
    resolver: metrics
    properties:
      <<: *total
      time_range: { iso_duration: P1M, iso_offset: P1W, end: 2024-03-13T10:30:00Z, round_to_grain: month }
    result: { rows: [{ total: 6 }] }

  only_the_numbers_and_units_of_an_offset_count:
    resolver: metrics
    properties: { <<: *total, time_range: { iso_duration: P1D, iso_offset: -2w, end: 2024-02-25T00:00:00Z } }
    result: { rows: [{ total: 4 }] }

  all_time_ignores_the_execution_time:
    resolver: metrics
    properties: { <<: *total, time_range: { iso_duration: inf } }
    args: { execution_time: 2024-02-01T00:00:00Z }
    result: { rows: [{ total: 63 }] }

  any_expression_may_stand_for_a_duration:
    resolver: metrics
    properties: { <<: *total, time_range: { iso_duration: 2024-02 } }
    result: { rows: [{ total: 12 }] }

  a_date_dimension_cuts_the_bounds_on_duckdb:
    connectors: [duckdb]
    resolver: metrics
    properties: { <<: *total, time_zone: Asia/Tokyo, time_range: { expression: 2024-02, time_dimension: due } }
    result: { rows: [{ total: 3 }] }

  and_not_on_clickhouse:
    connectors: [clickhouse]
    resolver: metrics
    properties: { <<: *total, time_zone: Asia/Tokyo, time_range: { expression: 2024-02, time_dimension: due } }
    result: { rows: [{ total: 6 }] }

  a_spine_takes_the_bounds_of_a_range_on_another_dimension:
    resolver: metrics
    properties: { <<: *spine, time_range: { expression: 2024-02 to 2024-04 } }
    result:
      csv: |
        month,total
        2024-02-01T00:00:00Z,4
        2024-03-01T00:00:00Z,24

  a_spine_with_no_end_is_empty:
    connectors: [duckdb]
    resolver: metrics
    properties: { <<: *spine, time_range: { start: 2024-02-01T00:00:00Z } }
    result: { rows: [] }

  a_spine_with_no_start_is_too_long:
    resolver: metrics
    properties: { <<: *spine, time_range: { end: 2024-02-01T00:00:00Z } }
    result: { error: '1500' }
