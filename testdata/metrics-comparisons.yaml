# February against January. SE sells only in January, NO only in February.
connectors: [duckdb, clickhouse]
allow_differences: [range-text, comparison-buckets, nulls-as-comparison]

fixtures:
  orders:
    columns: { at: timestamp, country: string, amount: integer }
    csv: |
      at,country,amount
      2024-01-01T00:00:00Z,DK,10
      2024-01-02T00:00:00Z,,4
      2024-01-03T00:00:00Z,SE,7
      2024-01-03T00:00:00Z,US,0
      2024-02-01T00:00:00Z,DK,15
      2024-02-02T00:00:00Z,,1
      2024-02-04T00:00:00Z,NO,3
      2024-02-04T00:00:00Z,US,5

files:
  sales.yaml:
    type: metrics_view
    model: orders
    timeseries: at
    dimensions: [{ column: country }]
    measures:
      - { name: revenue, expression: sum(amount) }
      - { name: or_zero, expression: sum(amount), treat_nulls_as: 0 }

x-months: &months
  metrics_view: sales
  dimensions: [{ name: country }]
  measures: [{ name: revenue }, { name: before, compute: { comparison_value: { measure: revenue } } }]
  time_range: { expression: 2024-02 }
  comparison_time_range: { expression: 2024-02 offset -1M }

tests:
  the_join_is_full_and_the_null_group_finds_its_twin:
    resolver: metrics
    properties:
      <<: *months
      measures:
        - { name: revenue }
        - { name: before, compute: { comparison_value: { measure: revenue } } }
        - { name: delta, compute: { comparison_delta: { measure: revenue } } }
        - { name: ratio, compute: { comparison_ratio: { measure: revenue } } }
    result:
      csv: |
        country,revenue,before,delta,ratio
        DK,15,10,5,0.5
        NO,3,,,
        SE,,7,,
        US,5,0,5,
        ,1,4,-3,-0.75

  sorting_by_the_base_keeps_only_its_rows:
    resolver: metrics
    properties: { <<: *months, sort: [{ name: revenue, desc: true }] }
    result:
      csv: |
        country,revenue,before
        DK,15,10
        US,5,0
        NO,3,
        ,1,4

  sorting_by_the_comparison_keeps_only_its_rows:
    resolver: metrics
    properties: { <<: *months, sort: [{ name: before, desc: true }] }
    result:
      csv: |
        country,revenue,before
        DK,15,10
        SE,,7
        ,1,4
        US,5,0

  an_exact_comparison_keeps_both:
    variables: { rill.metrics.approximate_comparisons: false }
    resolver: metrics
    properties: { <<: *months, sort: [{ name: revenue, desc: true }] }
    result:
      csv: |
        country,revenue,before
        DK,15,10
        US,5,0
        NO,3,
        ,1,4
        SE,,7

  treat_nulls_as_fills_both_sides:
    resolver: metrics
    properties:
      <<: *months
      measures: [{ name: or_zero }, { name: delta, compute: { comparison_delta: { measure: or_zero } } }]
      where: { cond: { op: in, exprs: [{ name: country }, { val: ["NO", SE] }] } }
    result:
      csv: |
        country,or_zero,delta
        NO,3,3
        SE,0,-7

  totals:
    resolver: metrics
    properties: { <<: *months, dimensions: [] }
    result: { rows: [{ revenue: 24, before: 21 }] }

  buckets_join_by_position:
    resolver: metrics
    properties:
      <<: *months
      dimensions: [{ name: day, compute: { time_floor: { dimension: at, grain: day } } }]
      measures:
        - { name: revenue }
        - { name: before, compute: { comparison_value: { measure: revenue } } }
        - { name: then, compute: { comparison_time: { dimension: at } } }
    result:
      csv: |
        day,revenue,before,then
        2024-02-01T00:00:00Z,15,10,2024-01-01T00:00:00Z
        2024-02-02T00:00:00Z,1,4,2024-01-02T00:00:00Z
        2024-02-03T00:00:00Z,,7,2024-01-03T00:00:00Z
        2024-02-04T00:00:00Z,8,,2024-01-04T00:00:00Z

  so_do_times_with_no_floor:
    resolver: metrics
    properties: { <<: *months, dimensions: [{ name: at }], sort: [{ name: at }], limit: 1 }
    result: { rows: [{ at: 2024-02-01T00:00:00Z, revenue: 15, before: 10 }] }

  a_time_spine_fills_each_group_that_occurs:
    resolver: metrics
    properties:
      metrics_view: sales
      dimensions: [{ name: country }, { name: day, compute: { time_floor: { dimension: at, grain: day } } }]
      measures: [{ name: revenue }, { name: or_zero }]
      time_range: { start: 2024-02-01, end: 2024-02-03 }
      spine: { time: {} }
    result:
      csv: |
        country,day,revenue,or_zero
        DK,2024-02-01T00:00:00Z,15,15
        DK,2024-02-02T00:00:00Z,,0
        ,2024-02-01T00:00:00Z,,0
        ,2024-02-02T00:00:00Z,1,1

  a_where_spine_gives_rows_that_the_filter_drops:
    resolver: metrics
    properties:
      metrics_view: sales
      dimensions: [{ name: country }]
      measures: [{ name: revenue }]
      where: { cond: { op: eq, exprs: [{ name: country }, { val: DK }] } }
      spine: { where: { expr: { cond: { op: in, exprs: [{ name: country }, { val: [DK, SE] }] } } } }
    result: { rows: [{ country: DK, revenue: 25 }, { country: SE, revenue: null }] }

  a_subquery_may_pick_by_a_comparison:
    resolver: metrics
    properties:
      <<: *months
      where:
        cond:
          op: in
          exprs:
            - name: country
            - subquery:
                dimension: { name: country }
                measures: [{ name: growth, compute: { comparison_delta: { measure: revenue } } }]
                having: { cond: { op: gt, exprs: [{ name: growth }, { val: 0 }] } }
    result:
      csv: |
        country,revenue,before
        DK,15,10
        US,5,0
