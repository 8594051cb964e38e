# Filters, with the NULLs and literals on which engines like to differ.
connectors: [duckdb, clickhouse]
allow_differences: [field-on-the-right, value-type]

fixtures:
  orders:
    columns: { id: integer, at: timestamp, due: date, country: string, code: string, price: "decimal(10,2)", paid: boolean }
    csv: |
      id,at,due,country,code,price,paid
      1,2024-01-01T09:00:00Z,2024-01-10,DK,007,0.29,true
      2,2024-01-02T09:00:00.000500Z,2024-01-11,DK,7,10.50,false
      3,2024-01-03T09:00:00Z,2024-01-12,US,a\b,-4.00,
      4,2024-01-04T09:00:00Z,,,it's,20.00,true
      9007199254740993,2024-01-05T09:00:00Z,2024-01-14,SE,"",1.00,true

files:
  orders_view.yaml:
    type: metrics_view
    model: orders
    timeseries: at
    dimensions:
      - column: id
      - column: due
      - column: country
      - column: code
      - column: price
      - column: paid
    measures:
      - { name: orders, expression: count(*) }
      - { name: revenue, expression: sum(price) }

x-ids: &ids { metrics_view: orders_view, dimensions: [{ name: id }] }
x-countries: &countries { metrics_view: orders_view, dimensions: [{ name: country }], measures: [{ name: revenue }] }

tests:
  eq_null_is_is_null:
    resolver: metrics
    properties: { <<: *ids, where: { cond: { op: eq, exprs: [{ name: country }, { val: null }] } } }
    result: { rows: [{ id: 4 }] }

  neq_drops_null_rows:
    resolver: metrics
    properties: { <<: *ids, where: { cond: { op: neq, exprs: [{ name: country }, { val: DK }] } } }
    result: { rows: [{ id: 3 }, { id: 9007199254740993 }] }

  in_takes_several_values_and_a_null:
    resolver: metrics
    properties: { <<: *ids, where: { cond: { op: in, exprs: [{ name: country }, { val: US }, { val: null }] } } }
    result: { rows: [{ id: 3 }, { id: 4 }] }

  nin_keeps_null_rows:
    resolver: metrics
    properties: { <<: *ids, where: { cond: { op: nin, exprs: [{ name: country }, { val: [DK, SE] }] } } }
    result: { rows: [{ id: 3 }, { id: 4 }] }

  nin_with_a_null_drops_them:
    resolver: metrics
    properties: { <<: *ids, where: { cond: { op: nin, exprs: [{ name: country }, { val: [DK, SE, null] }] } } }
    result: { rows: [{ id: 3 }] }

  empty_in_is_false:
    resolver: metrics
    properties: { <<: *ids, where: { cond: { op: in, exprs: [{ name: country }, { val: [] }] } } }
    result: { rows: [] }

  empty_nin_is_true:
    resolver: metrics
    properties:
      metrics_view: orders_view
      measures: [{ name: orders }]
      where: { cond: { op: nin, exprs: [{ name: country }, { val: [] }] } }
    result: { rows: [{ orders: 5 }] }

  ilike_on_a_nullable_column:
    resolver: metrics
    properties: { <<: *ids, where: { cond: { op: ilike, exprs: [{ name: country }, { val: d% }] } } }
    result: { rows: [{ id: 1 }, { id: 2 }] }

  nilike_keeps_null_rows:
    resolver: metrics
    properties: { <<: *ids, where: { cond: { op: nilike, exprs: [{ name: country }, { val: "%s%" }] } } }
    result: { rows: [{ id: 1 }, { id: 2 }, { id: 4 }] }

  ilike_reads_a_number_as_text:
    resolver: metrics
    properties: { <<: *ids, where: { cond: { op: ilike, exprs: [{ name: id }, { val: "9%3" }] } } }
    result: { rows: [{ id: 9007199254740993 }] }

  quotes_and_backslashes_stay_text:
    resolver: metrics
    properties:
      <<: *ids
      where: { cond: { op: in, exprs: [{ name: code }, { val: ['a\b', "it's", "') OR ('1'='1", 'x\'] }] } }
    result: { rows: [{ id: 3 }, { id: 4 }] }

  a_number_against_text:
    resolver: metrics
    properties: { <<: *ids, where: { cond: { op: eq, exprs: [{ name: code }, { val: 7 }] } } }
    result: { rows: [{ id: 2 }] }
    overrides:
      duckdb:
        result: { rows: [{ id: 1 }, { id: 2 }] }

  decimals_match_exactly:
    resolver: metrics
    properties: { <<: *ids, where: { cond: { op: in, exprs: [{ name: price }, { val: [0.29, -4, 10.499] }] } } }
    result: { rows: [{ id: 1 }, { id: 3 }] }

  an_integer_past_2_to_the_53_matches_only_itself:
    resolver: metrics
    properties:
      <<: *ids
      where: { cond: { op: gt, exprs: [{ name: id }, { val: "9007199254740992" }] } }
    result: { rows: [{ id: 9007199254740993 }] }

  times_keep_their_microseconds_but_duckdb_drops_an_offset:
    resolver: metrics
    properties:
      <<: *ids
      where:
        cond:
          op: in
          exprs: [{ name: at }, { val: ["2024-01-01T10:00:00+01:00", "2024-01-02T09:00:00.0005Z", "2024-01-03T09:00:00.0005Z"] }]
    result: { rows: [{ id: 1 }, { id: 2 }] }
    overrides:
      duckdb:
        result: { rows: [{ id: 2 }] }

  a_date_is_its_midnight_but_duckdb_cuts_the_text_to_a_date:
    resolver: metrics
    properties: { <<: *ids, where: { cond: { op: lt, exprs: [{ name: due }, { val: "2024-01-11T00:00:01Z" }] } } }
    result: { rows: [{ id: 1 }, { id: 2 }] }
    overrides:
      duckdb:
        result: { rows: [{ id: 1 }] }

  a_value_may_come_first:
    resolver: metrics
    properties: { <<: *ids, where: { cond: { op: lt, exprs: [{ val: 10.5 }, { name: price }] } } }
    result: { rows: [{ id: 4 }] }

  having_applies_before_limit:
    resolver: metrics
    properties:
      <<: *countries
      having: { cond: { op: lt, exprs: [{ name: revenue }, { val: 15 }] } }
      sort: [{ name: revenue, desc: true }]
      limit: 2
    result:
      csv: |
        country,revenue
        DK,10.79
        SE,1

  nulls_sort_last_in_both_directions:
    resolver: metrics
    properties: { <<: *countries, sort: [{ name: country, desc: true }], offset: 2 }
    result:
      csv: |
        country,revenue
        DK,10.79
        ,20

  a_subquery_inherits_the_time_range:
    resolver: metrics
    properties:
      <<: *countries
      time_range: { start: 2024-01-02T00:00:00Z }
      where:
        cond:
          op: in
          exprs:
            - name: country
            - subquery:
                dimension: { name: country }
                measures: [{ name: orders }]
                having: { cond: { op: eq, exprs: [{ name: orders }, { val: 1 }] } }
    result:
      csv: |
        country,revenue
        DK,10.5
        SE,1
        US,-4

  a_filter_that_matches_nothing_gives_no_rows:
    resolver: metrics
    properties: { <<: *countries, where: { cond: { op: eq, exprs: [{ name: country }, { val: dk }] } } }
    result: { rows: [] }
