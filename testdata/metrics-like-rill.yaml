# Rules that come from Rill and its engines, where another answer would be just as natural.
# Each expected result was checked against Rill with `sluice test --target rill`.
connectors: [duckdb, clickhouse]

fixtures:
  orders:
    columns: { at: timestamp, due: date, country: string, paid: boolean, qty: integer, cost: float, labels: "string[]" }
    rows:
      - { at: 2023-12-20T10:00:00Z, due: 2023-12-20, country: DK, paid: true, qty: 1, cost: 1, labels: [new] }
      - { at: 2024-01-10T10:00:00Z, due: 2024-01-10, country: SE, paid: true, qty: 2, cost: 2, labels: [new, sale] }
      - { at: 2024-01-15T10:00:00Z, due: 2024-01-15, country: DK, paid: false, qty: 0, cost: 4, labels: [] }
      - { at: 2024-02-05T10:00:00Z, due: 2024-02-05, country: DK, paid: true, qty: 2, cost: 8, labels: [sale] }
      - { at: 2024-02-06T10:00:00Z, due: 2024-02-06, country: US, paid: false, qty: 3, cost: 16, labels: null }
      - { at: 2024-03-01T10:00:00Z, due: 2024-03-01, country: null, paid: true, qty: 3, cost: 32, labels: [sale] }

files:
  sales.yaml:
    type: metrics_view
    model: orders
    timeseries: at
    dimensions:
      - column: due
      - column: country
      - column: paid
      - column: qty
      - { name: label, expression: labels, unnest: true }
      - { name: all_labels, expression: labels }
    measures:
      - { name: spent, expression: sum(cost) }
      - { name: spent_or_zero, expression: sum(cost), treat_nulls_as: "0" }
      - { name: running, expression: sum(spent), requires: [spent], window: time }
  notes.sql: SELECT min(o.at) AS time, 'Opening' AS description FROM orders o
  noted.yaml:
    type: metrics_view
    model: orders
    timeseries: at
    dimensions: [{ name: size, expression: "[qty]", unnest: true }]
    measures: [{ name: spent, expression: sum(cost) }, { name: sold, expression: count(*) }]
    annotations: [{ model: notes, measures: [sold, spent] }]

x-spent: &spent { metrics_view: sales, measures: [{ name: spent }] }
x-month: &month { name: month, compute: { time_floor: { dimension: at, grain: month } } }
x-year: &year { name: year, compute: { time_floor: { dimension: at, grain: year } } }
x-before: &before { name: before, compute: { comparison_value: { measure: spent } } }
x-february: &february { start: 2024-02-01T00:00:00Z, end: 2024-03-01T00:00:00Z }
x-compared: &compared
  metrics_view: sales
  time_range: *february
  comparison_time_range: { start: 2024-01-01T00:00:00Z, end: 2024-02-01T00:00:00Z }

tests:
  an_annotation_lists_its_measures_in_its_own_order:
    resolver: metrics_annotations
    properties: { metrics_view: noted }
    result: { rows: [{ time: 2023-12-20T10:00:00Z, description: Opening, for_measures: [sold, spent] }] }

  texts_are_looked_for_in_a_list_of_numbers_as_texts:
    connectors: [duckdb]
    resolver: metrics_sql
    properties: { sql: "SELECT spent FROM noted WHERE size IN ('1', '1.6', 'many')" }
    result: { rows: [{ spent: 1 }] }

  a_number_in_a_list_of_dates_counts_days:
    connectors: [clickhouse]
    resolver: metrics_sql
    properties: { sql: "SELECT spent FROM sales WHERE due IN (19732)" }
    result: { rows: [{ spent: 2 }] }

  neq_on_a_list_means_that_no_element_is_equal:
    connectors: [duckdb]
    resolver: metrics_sql
    properties: { sql: "SELECT spent FROM sales WHERE label != 'new'" }
    result: { rows: [{ spent: 60 }] }

  nin_drops_a_null_list:
    connectors: [duckdb]
    resolver: metrics_sql
    properties: { sql: "SELECT spent FROM sales WHERE label NOT IN ('new')" }
    result: { rows: [{ spent: 44 }] }

  a_number_in_a_list_makes_its_texts_numbers:
    connectors: [duckdb]
    resolver: metrics_sql
    properties: { sql: "SELECT spent FROM sales WHERE qty IN ('1.6', 3)" }
    result: { rows: [{ spent: 48 }] }

  in_looks_inside_a_field_that_holds_a_list:
    connectors: [clickhouse]
    resolver: metrics
    properties: { <<: *spent, where: { cond: { op: in, exprs: [{ val: new }, { name: all_labels }] } } }
    result: { rows: [{ spent: 3 }] }

  true_is_an_interval_of_one:
    resolver: metrics_sql
    properties: { sql: "SELECT spent FROM sales WHERE at > date_add('2024-02-05', INTERVAL TRUE DAY)" }
    result: { rows: [{ spent: 48 }] }

  a_range_that_ends_before_it_starts_has_no_rows:
    resolver: metrics
    properties: { <<: *spent, dimensions: [{ name: country }], time_range: { start: 2024-03-01T00:00:00Z, end: 2024-01-01T00:00:00Z } }
    result: { rows: [] }

  two_names_may_differ_only_in_case:
    resolver: metrics
    properties: { <<: *spent, measures: [{ name: spent }, { name: Spent, compute: { count: true } }] }
    result: { rows: [{ spent: 63, Spent: 6 }] }

  an_hour_may_have_one_digit:
    resolver: metrics
    properties: { <<: *spent, time_range: { start: "2024-02-06T9:00:00Z" } }
    result: { rows: [{ spent: 48 }] }

  a_time_spine_of_an_empty_range_has_no_rows:
    connectors: [duckdb]
    resolver: metrics
    properties: { <<: *spent, dimensions: [*month], spine: { time: {} }, time_range: {} }
    result: { rows: [] }

  nin_with_a_subquery_drops_null_rows:
    resolver: metrics_sql
    properties: { sql: SELECT spent FROM sales WHERE country NOT IN (SELECT country FROM sales WHERE qty = 1) }
    result: { rows: [{ spent: 18 }] }

  a_null_in_a_subquery_is_left_to_the_engine:
    resolver: metrics_sql
    properties: { sql: SELECT spent FROM sales WHERE country NOT IN (SELECT country FROM sales WHERE qty = 3) }
    result: { rows: [{ spent: 15 }] }
    overrides:
      duckdb:
        result: { rows: [{ spent: null }] }

  a_text_takes_the_type_of_the_field:
    resolver: metrics_sql
    properties: { sql: "SELECT spent FROM sales WHERE paid = 'yes' AND qty = '2' AND at > '2024/02/01'" }
    result: { rows: [{ spent: 8 }] }

  duckdb_rounds_a_text_to_an_integer:
    connectors: [duckdb]
    resolver: metrics_sql
    properties: { sql: "SELECT spent FROM sales WHERE qty = '1.6'" }
    result: { rows: [{ spent: 10 }] }

  a_cast_keeps_the_time_of_day_against_a_date:
    resolver: metrics_sql
    properties: { sql: "SELECT spent FROM sales WHERE due >= CAST('2024-02-06 12:00:00' AS DATETIME)" }
    result: { rows: [{ spent: 32 }] }

  a_number_alone_is_true_unless_it_is_zero:
    resolver: metrics
    properties: { <<: *spent, where: { name: qty } }
    result: { rows: [{ spent: 59 }] }

  a_whole_list_can_be_compared:
    resolver: metrics
    properties: { <<: *spent, where: { cond: { op: eq, exprs: [{ name: all_labels }, { val: [new] }] } } }
    result: { rows: [{ spent: 1 }] }

  a_condition_can_be_an_operand:
    resolver: metrics
    properties:
      <<: *spent
      where: { cond: { op: eq, exprs: [{ name: paid }, { cond: { op: gt, exprs: [{ name: qty }, { val: 1 }] } }] } }
    result: { rows: [{ spent: 46 }] }

  a_subquery_can_be_an_operand:
    resolver: metrics
    properties:
      <<: *spent
      where:
        cond:
          op: eq
          exprs:
            - name: country
            - subquery: { dimension: { name: country }, where: { cond: { op: eq, exprs: [{ name: qty }, { val: 1 }] } } }
    result: { rows: [{ spent: 13 }] }

  an_empty_operand_is_null:
    resolver: metrics
    properties: { <<: *spent, where: { cond: { op: eq, exprs: [{ name: country }, {}] } } }
    result: { rows: [{ spent: 32 }] }

  properties_are_read_loosely:
    resolver: metrics
    properties:
      metrics_view: sales
      Dimensions: { name: country }
      measures: [{ Name: spent }, { name: spent }]
      sort: { name: spent, desc: 1 }
      limit: 2.9
    result: { rows: [{ country: null, spent: 32 }, { country: US, spent: 16 }] }

  a_comparison_that_keeps_one_side_is_paged_before_having:
    resolver: metrics
    properties:
      <<: *compared
      dimensions: [{ name: country }]
      measures: [{ name: spent }, *before]
      having: { cond: { op: lt, exprs: [{ name: spent }, { val: 10 }] } }
      sort: [{ name: spent, desc: true }]
      limit: 1
    result: { rows: [] }

  an_empty_comparison_range_is_all_rows:
    resolver: metrics
    properties: { metrics_view: sales, measures: [{ name: spent }, *before], time_range: *february, comparison_time_range: {} }
    result: { rows: [{ spent: 24, before: 63 }] }

  a_ratio_over_zero_sorts_as_an_infinity:
    allow_differences: [nulls-as-comparison]
    resolver: metrics
    properties:
      <<: *compared
      dimensions: [{ name: country }]
      measures: [{ name: growth, compute: { comparison_ratio: { measure: spent_or_zero } } }]
      sort: [{ name: growth, desc: true }]
      limit: 2
    result: { rows: [{ country: US, growth: null }, { country: DK, growth: 1 }] }

  comparison_time_is_named_after_its_floor:
    resolver: metrics
    properties:
      <<: *compared
      dimensions: [*month]
      measures: [{ name: then, compute: { comparison_time: { dimension: at } } }]
      use_display_names: true
    result: { rows: [{ At (month): 2024-02-01T00:00:00Z, Comparison time for month: 2024-01-01T00:00:00Z }] }

  the_second_floor_partitions_a_window:
    resolver: metrics
    properties: { metrics_view: sales, dimensions: [*month, *year], measures: [{ name: running }] }
    result:
      csv: |
        month,year,running
        2023-12-01T00:00:00Z,2023-01-01T00:00:00Z,1
        2024-01-01T00:00:00Z,2024-01-01T00:00:00Z,6
        2024-02-01T00:00:00Z,2024-01-01T00:00:00Z,30
        2024-03-01T00:00:00Z,2024-01-01T00:00:00Z,62

  so_does_the_same_floor_under_another_name:
    resolver: metrics
    properties: { metrics_view: sales, dimensions: [*year, { <<: *year, name: again }], measures: [{ name: running }] }
    result:
      csv: |
        year,again,running
        2023-01-01T00:00:00Z,2023-01-01T00:00:00Z,1
        2024-01-01T00:00:00Z,2024-01-01T00:00:00Z,62

  clickhouse_reads_a_date_as_midnight_in_the_zone:
    resolver: metrics_sql
    properties: { sql: "SELECT date_trunc('day', due) AS day FROM sales WHERE qty = 1", time_zone: America/New_York }
    result: { rows: [{ day: 2023-12-20T05:00:00Z }] }
    overrides:
      duckdb:
        result: { rows: [{ day: 2023-12-19T05:00:00Z }] }

  a_pivot_has_no_column_for_null:
    connectors: [duckdb]
    resolver: metrics
    properties: { <<: *spent, dimensions: [{ name: paid }, { name: country }], pivot_on: [country] }
    result:
      csv: |
        paid,DK_spent,SE_spent,US_spent
        true,9,2,
        false,4,,16

  a_pivot_has_every_combination:
    resolver: metrics
    properties: { <<: *spent, dimensions: [{ name: paid }, { name: qty }], pivot_on: [paid, qty], time_range: *february }
    result: { rows: [{ false_2_spent: null, false_3_spent: 16, true_2_spent: 8, true_3_spent: null }] }

  a_pivot_with_no_measure_counts_groups_and_spells_times_as_duckdb_does:
    resolver: metrics
    properties: { metrics_view: sales, dimensions: [{ name: paid }, *year], pivot_on: [year] }
    result:
      csv: |
        paid,2023-01-01 00:00:00,2024-01-01 00:00:00
        true,1,1
        false,0,1
    overrides:
      clickhouse:
        result:
          csv: |
            paid,2023-01-01 00:00:00+00,2024-01-01 00:00:00+00
            true,1,1
            false,0,1

  a_pivoted_dimension_may_share_its_display_name:
    connectors: [clickhouse]
    resolver: metrics
    properties:
      metrics_view: sales
      dimensions: [*year, { <<: *year, name: again }]
      pivot_on: [again]
      use_display_names: true
    result:
      csv: |
        At (year),2023-01-01 00:00:00+00,2024-01-01 00:00:00+00
        2023-01-01,1,0
        2024-01-01,0,1

  a_pivot_keeps_both_sides_of_a_comparison:
    connectors: [duckdb]
    resolver: metrics
    properties:
      <<: *compared
      dimensions: [{ name: country }, { name: paid }]
      measures: [*before]
      pivot_on: [paid]
      sort: [{ name: country }]
    result:
      csv: |
        country,false_before,true_before
        DK,4,
        SE,,2
        US,,
