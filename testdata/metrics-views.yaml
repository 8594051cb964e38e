# What a view can declare: fields, derived and window measures and parents.
allow_differences: [expression-comment, child-needs, window-direction, field-named-like-column, interval-frame, pivot-zeros]
connectors: [duckdb, clickhouse]

fixtures:
  orders:
    columns: { at: timestamp, country: string, amount: integer, cost: integer }
    csv: |
      at,country,amount,cost
      2024-01-01T10:00:00Z,dk,10,4
      2024-01-01T11:00:00Z,DK,20,8
      2024-01-02T10:00:00Z,DK,,3
      2024-01-03T10:00:00Z,DK,30,15
      2024-01-02T10:00:00Z,US,40,10

files:
  sales.yaml:
    type: metrics_view
    model: orders
    timeseries: at
    dimensions:
      - name: country
        display_name: Market
        expression: upper(country) -- the same name as its column
        uri: concat('https://example.com/', upper(country))
      - { name: raw_country, column: country }
      - { expression: amount > 15 }
      - { column: cost, ignore: true }
    measures:
      - { name: amount, display_name: Revenue, expression: sum(amount) }
      - { name: largest, expression: max(amount) }
      - { name: spent, expression: sum(cost) }
      - { name: or_zero, expression: sum(amount), treat_nulls_as: 0 }
      - { name: profit, expression: amount - spent, requires: [amount, spent] }
      - { name: margin, expression: profit / amount, requires: [profit, amount], treat_nulls_as: -1 }
      - { name: running, expression: sum(amount), requires: [amount], window: time }
      - { name: overall, expression: sum(amount), requires: [amount], window: all }
      - name: last_two
        expression: avg(or_zero)
        requires: [or_zero]
        window: { order: at, frame: ROWS BETWEEN 1 PRECEDING AND CURRENT ROW }
      - { expression: min(cost) }
      - name: two_days
        expression: sum(amount)
        requires: [amount]
        window: { order: at, frame: RANGE BETWEEN INTERVAL 1 DAY PRECEDING AND CURRENT ROW }
      - name: around
        expression: sum(amount)
        requires: [amount]
        window: { order: at desc, frame: "range between interval '23 hours' preceding and interval '60' minute following" }
  margins.yaml:
    type: metrics_view
    parent: sales
    parent_dimensions: { regex: ^c }
    parent_measures: [margin]
  costs.yaml:
    type: metrics_view
    parent: sales
    parent_dimensions: { exclude: [raw_country] }
    parent_measures: { expr: "* EXCLUDE (amount, margin)" }
  no_such_column.yaml:
    { type: metrics_view, model: orders, dimensions: [{ column: contry }], measures: [{ name: n, expression: count(*) }] }

x-day: &day { name: day, compute: { time_floor: { dimension: at, grain: day } } }

tests:
  a_field_named_like_its_column_does_not_shadow_it:
    resolver: metrics
    properties:
      metrics_view: sales
      dimensions: [{ name: country }]
      measures: [{ name: amount }, { name: largest }]
      where: { cond: { op: neq, exprs: [{ name: raw_country }, { val: dk }] } }
    result:
      csv: |
        country,amount,largest
        DK,50,30
        US,40,40

  unnamed_fields_are_numbered:
    resolver: metrics
    properties: { metrics_view: sales, dimensions: [{ name: dimension_2 }], measures: [{ name: measure_9 }], sort: [{ name: measure_9 }] }
    result:
      csv: |
        dimension_2,measure_9
        ,3
        0,4
        1,8
    overrides:
      duckdb:
        result:
          csv: |
            dimension_2,measure_9
            ,3
            false,4
            true,8

  an_ignored_field_is_gone:
    resolver: metrics
    properties: { metrics_view: sales, dimensions: [{ name: cost }] }
    result: { error: 'dimension "cost" not found' }

  derived_measures_at_any_depth:
    resolver: metrics
    properties:
      metrics_view: sales
      dimensions: [*day]
      measures: [{ name: margin }, { name: profit }, { name: or_zero }]
      where: { cond: { op: eq, exprs: [{ name: country }, { val: DK }] } }
    result:
      csv: |
        day,margin,profit,or_zero
        2024-01-01T00:00:00Z,0.6,18,30
        2024-01-02T00:00:00Z,-1,,0
        2024-01-03T00:00:00Z,0.5,15,30

  windows_are_partitioned_by_the_other_dimensions:
    resolver: metrics
    properties:
      metrics_view: sales
      dimensions: [{ name: country }, *day]
      measures: [{ name: running }, { name: last_two }, { name: overall }]
    result:
      csv: |
        country,day,running,last_two,overall
        DK,2024-01-01T00:00:00Z,30,30,100
        DK,2024-01-02T00:00:00Z,30,15,100
        DK,2024-01-03T00:00:00Z,60,15,100
        US,2024-01-02T00:00:00Z,40,40,100

  computed_measures:
    resolver: metrics
    properties:
      metrics_view: sales
      dimensions: [{ name: country }]
      measures:
        - { name: orders, compute: { count: true } }
        - { name: spellings, compute: { count_distinct: { dimension: raw_country } } }
        - { name: share, compute: { percent_of_total: { measure: amount } } }
        - { name: link, compute: { uri: { dimension: country } } }
    result:
      csv: |
        country,orders,spellings,share,link
        DK,4,2,0.6,https://example.com/DK
        US,1,1,0.4,https://example.com/US

  the_total_follows_where_but_not_having:
    resolver: metrics
    properties:
      metrics_view: sales
      dimensions: [{ name: country }]
      measures: [{ name: share, compute: { percent_of_total: { measure: amount } } }]
      time_range: { start: 2024-01-01T11:00:00Z, end: 2024-01-03T00:00:00Z }
      having: { cond: { op: gt, exprs: [{ name: share }, { val: 0.5 }] } }
    result: { rows: [{ country: US, share: 0.6666666666666666 }] }

  display_names:
    resolver: metrics
    properties:
      metrics_view: sales
      dimensions: [{ name: country }]
      measures: [{ name: amount }]
      sort: [{ name: amount }]
      use_display_names: true
    result:
      csv: |
        Market,Revenue
        US,40
        DK,60

  pivot:
    resolver: metrics
    properties:
      metrics_view: sales
      dimensions: [*day, { name: country }]
      measures: [{ name: amount }, { name: spent }]
      pivot_on: [country]
      sort: [{ name: day, desc: true }]
      limit: 2
    result:
      csv: |
        day,DK_amount,DK_spent,US_amount,US_spent
        2024-01-03T00:00:00Z,30,15,,
        2024-01-02T00:00:00Z,,3,40,10

  a_pivot_cannot_sort_by_a_measure:
    resolver: metrics
    properties:
      { metrics_view: sales, dimensions: [*day, { name: country }], measures: [{ name: amount }], pivot_on: [country], sort: [{ name: amount }] }
    result: { error: 'cannot sort by "amount"' }

  raw_rows:
    resolver: metrics
    properties:
      metrics_view: sales
      rows: true
      time_range: { start: 2024-01-02T00:00:00Z }
      where: { cond: { op: eq, exprs: [{ name: country }, { val: DK }] } }
    result:
      csv: |
        at,country,amount,cost
        2024-01-02T10:00:00Z,DK,,3
        2024-01-03T10:00:00Z,DK,30,15

  a_child_keeps_what_its_measures_require:
    resolver: metrics_sql
    properties: { sql: "SELECT country, margin FROM margins" }
    result: { rows: [{ country: DK, margin: 0.5 }, { country: US, margin: 0.75 }] }

  but_does_not_offer_it:
    resolver: metrics
    properties: { metrics_view: margins, measures: [{ name: profit }] }
    result: { error: 'measure "profit" not found' }

  a_columns_selector_keeps_the_rest:
    resolver: metrics_sql
    properties: { sql: "SELECT country, spent FROM costs" }
    result: { rows: [{ country: DK, spent: 30 }, { country: US, spent: 10 }] }

  a_columns_selector_drops_what_it_excludes:
    resolver: metrics
    properties: { metrics_view: costs, measures: [{ name: margin }] }
    result: { error: 'measure "margin" not found' }

  a_broken_view_fails_no_other:
    resolver: text
    properties: { text: '{{ metrics_sql "SELECT amount FROM sales" }}' }
    result: { rows: [{ text: "100" }] }

  an_interval_frame_counts_time_and_not_rows:
    resolver: metrics_sql
    properties: { sql: "SELECT date_trunc('day', at) AS day, two_days FROM sales WHERE country = 'DK' AND dimension_2" }
    result:
      csv: |
        day,two_days
        2024-01-01T00:00:00Z,20
        2024-01-03T00:00:00Z,30

  # In descending order, what precedes is later: from 23 hours after each row to an hour before it.
  an_interval_frame_in_other_spellings:
    resolver: metrics_sql
    properties: { sql: "SELECT at, two_days, around FROM sales" }
    result:
      csv: |
        at,two_days,around
        2024-01-01T10:00:00Z,10,30
        2024-01-01T11:00:00Z,30,70
        2024-01-02T10:00:00Z,70,40
        2024-01-03T10:00:00Z,70,30
