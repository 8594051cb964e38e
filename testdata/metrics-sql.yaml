# Metrics SQL on both engines. The filter tests select ids, so each result can be read off the fixture.
connectors: [duckdb, clickhouse]
allow_differences: [sql-order-by, sql-limit, sql-negative, sql-interval, having-unselected]
now: 2024-03-31T12:00:00Z

fixtures:
  orders:
    columns:
      id: integer
      ordered_at: timestamp
      shipped_at: timestamp
      country: string
      paid: boolean
      margin: decimal(10,2)
      amount: integer
    csv: |
      id,ordered_at,shipped_at,country,paid,margin,amount
      1,2024-01-15T09:00:00Z,2024-01-20T09:00:00Z,DK,true,-2.50,10
      2,2024-01-31T23:30:00Z,2024-02-10T09:00:00Z,DK,false,0.10,20
      3,2024-02-29T12:00:00Z,2024-03-05T09:00:00Z,US,true,1.50,40
      4,2024-03-20T08:00:00Z,,Côte d'Ivoire,,3.00,5
      5,2024-03-28T18:00:00Z,,,false,,1

files:
  metrics/sales.yaml: &sales
    type: metrics_view
    model: orders
    timeseries: ordered_at
    dimensions:
      - column: id
      - column: shipped_at
      - column: country
      - column: paid
      - column: margin
    measures:
      - { name: revenue, expression: sum(amount) }
      - { name: order count, expression: count(*) }
  metrics/partner_sales.yaml:
    <<: *sales
    security:
      access: true
      row_filter: country = 'DK'
      exclude: [{ if: 'true', names: [margin] }]

tests:
  quoted_names_and_a_semicolon:
    resolver: metrics_sql
    properties:
      sql: SELECT `country`, "order count" FROM sales;
    result:
      csv: |
        country,order count
        DK,2
        US,1
        Côte d'Ivoire,1
        ,1

  months_grouped_and_sorted_by_position:
    resolver: metrics_sql
    properties:
      sql: SELECT revenue, date_trunc('MONTH', ordered_at) AS month FROM sales GROUP BY 2 ORDER BY 1 DESC
    result:
      csv: |
        month,revenue
        2024-02-01T00:00:00Z,40
        2024-01-01T00:00:00Z,30
        2024-03-01T00:00:00Z,6

  months_follow_the_time_zone:
    resolver: metrics_sql
    properties:
      sql: SELECT date_trunc('month', ordered_at) AS month, revenue FROM sales
      time_zone: Europe/Copenhagen
    result:
      csv: |
        month,revenue
        2023-12-31T23:00:00Z,10
        2024-01-31T23:00:00Z,60
        2024-02-29T23:00:00Z,6

  date_trunc_without_an_alias:
    resolver: metrics_sql
    properties:
      sql: SELECT date_trunc('YEAR', ordered_at), revenue FROM sales
    result:
      csv: |
        "DATE_TRUNC('YEAR', ""ordered_at"")",revenue
        2024-01-01T00:00:00Z,76

  limit_with_a_comma_skips_first:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales ORDER BY id LIMIT 1, 2
    result: { rows: [{ id: 2 }, { id: 3 }] }

  offset_alone:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales ORDER BY id OFFSET 3
    result: { rows: [{ id: 4 }, { id: 5 }] }

  having_applies_before_limit:
    resolver: metrics_sql
    properties:
      sql: SELECT country, revenue FROM sales HAVING revenue < 35 ORDER BY revenue DESC LIMIT 1
    result:
      csv: |
        country,revenue
        DK,30

  having_on_a_measure_that_is_not_selected:
    resolver: metrics_sql
    properties:
      sql: SELECT country, revenue FROM sales HAVING "order count" > 1
    result:
      csv: |
        country,revenue
        DK,30

  between_includes_both_bounds:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE margin BETWEEN 0.1 AND 1.5
    result: { rows: [{ id: 2 }, { id: 3 }] }

  not_between_excludes_both_bounds_and_null:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE margin NOT BETWEEN 0.1 AND 1.5
    result: { rows: [{ id: 1 }, { id: 4 }] }

  is_true:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE paid IS TRUE
    result: { rows: [{ id: 1 }, { id: 3 }] }

  is_false_excludes_null:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE paid IS FALSE
    result: { rows: [{ id: 2 }, { id: 5 }] }

  is_not_true_keeps_null:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE paid IS NOT TRUE
    result: { rows: [{ id: 2 }, { id: 4 }, { id: 5 }] }

  is_not_false_keeps_null:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE paid IS NOT FALSE
    result: { rows: [{ id: 1 }, { id: 3 }, { id: 4 }] }

  is_null:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE country IS NULL OR shipped_at IS NOT NULL AND paid
    result: { rows: [{ id: 1 }, { id: 3 }, { id: 5 }] }

  parentheses_come_first:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE (country IS NULL OR shipped_at IS NOT NULL) AND paid
    result: { rows: [{ id: 1 }, { id: 3 }] }

  negative_and_decimal_numbers:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE margin IN (-2.5, .1) OR id > 4.5
    result: { rows: [{ id: 1 }, { id: 2 }, { id: 5 }] }

  not_equal_excludes_null:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE country <> 'DK'
    result: { rows: [{ id: 3 }, { id: 4 }] }

  not_in_keeps_null:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE country NOT IN ('DK', 'US')
    result: { rows: [{ id: 4 }, { id: 5 }] }

  like_ignores_case:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE country LIKE 'd_'
    result: { rows: [{ id: 1 }, { id: 2 }] }

  not_like_keeps_null:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE country NOT LIKE '%D%'
    result: { rows: [{ id: 3 }, { id: 5 }] }

  a_quote_in_text:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE country = 'Côte d''Ivoire'
    result: { rows: [{ id: 4 }] }

  constants_on_the_left:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE 1 = 1 AND 4 <= id
    result: { rows: [{ id: 4 }, { id: 5 }] }

  subquery_with_having:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE country IN (SELECT country FROM sales HAVING "order count" > 1)
    result: { rows: [{ id: 1 }, { id: 2 }] }

  not_in_a_subquery:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE id NOT IN (SELECT id FROM sales WHERE paid HAVING revenue > 10)
    result: { rows: [{ id: 1 }, { id: 2 }, { id: 4 }, { id: 5 }] }

  now_less_an_interval:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE ordered_at > now() - INTERVAL 7 DAY
    result: { rows: [{ id: 5 }] }

  a_month_back_from_31_march_is_2_march:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE ordered_at = date_sub(now(), INTERVAL 1 MONTH) - INTERVAL 2 DAY
    result: { rows: [{ id: 3 }] }

  cast_and_date_add:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE ordered_at < date_add(CAST('2024-01-31' AS DATETIME), INTERVAL 24 HOUR)
    result: { rows: [{ id: 1 }, { id: 2 }] }

  time_range_of_the_data:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE ordered_at >= time_range_start('9D as of watermark/D+1D')
    result: { rows: [{ id: 4 }, { id: 5 }] }

  time_range_of_the_compared_dimension:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE shipped_at >= time_range_start('1M as of latest')
    result: { rows: [{ id: 2 }, { id: 3 }] }

  time_range_end_is_exclusive:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales WHERE ordered_at < time_range_end('2024-02')
    result: { rows: [{ id: 1 }, { id: 2 }, { id: 3 }] }

  a_rule_in_the_claims_is_a_filter:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales
    claims:
      rules:
        - row_filter: margin NOT BETWEEN 0 AND 2
    result: { rows: [{ id: 1 }, { id: 4 }] }

  a_subquery_sees_only_the_callers_rows:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM partner_sales WHERE paid IN (SELECT paid FROM partner_sales HAVING revenue > 15)
    result: { rows: [{ id: 2 }] }

  a_hidden_field_is_denied:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM partner_sales WHERE margin > 0
    result:
      error: 'action not allowed: "margin" is hidden from this caller'

  an_unknown_field_names_the_nearest:
    resolver: metrics_sql
    properties:
      sql: SELECT revenu FROM sales
    result:
      error: "did you mean \"revenue\"?"

  a_join_is_refused:
    resolver: metrics_sql
    properties:
      sql: SELECT id FROM sales JOIN partner_sales USING (id)
    result:
      error: "metrics sql: joins are not supported"

  a_new_name_is_refused:
    resolver: metrics_sql
    properties:
      sql: SELECT revenue AS total FROM sales
    result:
      error: "metrics sql: \"revenue\" cannot be renamed"

  another_grouping_is_refused:
    resolver: metrics_sql
    properties:
      sql: SELECT country, paid, revenue FROM sales GROUP BY country
    result:
      error: "metrics sql: GROUP BY must match the selected dimensions"
