# What Druid does otherwise than the other engines.
connectors: [druid]
timeout: 3m
now: 2024-03-12T00:00:00Z
allow_differences: [approximate-distinct, approximate-top-n, multi-value-row-filter, druid-calendar]

fixtures:
  visits:
    columns: { __time: timestamp, town: string, minutes: integer, tags: 'string[]', left_at: timestamp, paid: boolean }
    rows:
      - { __time: 2024-03-04T10:00:00Z, town: Aarhus, minutes: 7, tags: [new, web], left_at: 2024-03-04T10:07:00Z, paid: true }
      - { __time: 2024-03-05T10:00:00.250Z, town: Aarhus, minutes: 2, tags: [web], paid: false }
      - { __time: 2024-03-10T12:00:00Z, town: Ørsted, minutes: 9007199254740993, tags: [app] }
      - { __time: 2024-03-11T12:00:00Z }
  nothing:
    columns: { __time: timestamp, town: string, minutes: integer }
    rows: []
  posts:
    columns: { tags: 'string[]', minutes: integer }
    rows: [{ tags: [new, web], minutes: 1 }, { tags: [], minutes: 10 }, { minutes: 100 }]
  sizes:
    rows: [{ __time: 2024-03-04T10:00:00Z, size: 5 }, { __time: 2024-03-04T11:00:00Z, size: 1 }, { __time: 2024-03-04T12:00:00Z, size: 3 }]
  notes:
    rows: [{ time: 2024-03-05T00:00:00Z, description: Launch }]
  regions:
    rows: [{ town: Aarhus, region: Midt }]

x-view: &view
  type: metrics_view
  table: visits
  timeseries: __time
  first_day_of_week: 7
  dimensions:
    - column: town
    - { name: tag, expression: tags, unnest: true }
  measures:
    - { name: n, expression: count(*) }
    - { name: longest, expression: max(minutes) }
    - { name: mean, expression: sum(minutes) / count(*) }
    - { name: or_zero, expression: sum(minutes), treat_nulls_as: 0 }
    - { name: towns, expression: count(DISTINCT town) }

files:
  rill.yaml: { olap_connector: druid }
  connectors/druid.yaml: { type: connector, driver: druid, dsn: 'http://127.0.0.1:0/druid/v2/sql' }
  traffic.yaml: *view
  reach.yaml: { type: metrics_view, table: posts, dimensions: [{ column: tags }], measures: [{ name: total, expression: sum(minutes) }] }
  coded.yaml:
    type: metrics_view
    table: sizes
    dimensions: [{ name: code, expression: "CONCAT('0', CAST(size AS VARCHAR), '.0')" }]
    measures: [{ name: n, expression: count(*) }]
  late.yaml: { type: metrics_view, table: sizes, timeseries: __time, dimensions: [{ column: size }], measures: [{ name: n, expression: count(*) }] }
  noted.yaml: { <<: *view, annotations: [{ table: notes, measures: '*' }] }
  noted_elsewhere.yaml: { <<: *view, annotations: [{ model: launches, measures: [n] }] }
  launches.yaml:
    type: model
    connector: duckdb
    output: { connector: duckdb }
    sql: SELECT TIMESTAMP '2024-03-05' AS time, 'Launch' AS description
  by_tag.yaml: { <<: *view, security: { access: true, row_filter: "tags = 'new'" } }
  by_region.yaml: { <<: *view, security: { access: true, row_filter: town IN (SELECT regions.town FROM regions) } }

tests:
  integers_divide_as_integers:
    resolver: metrics_sql
    properties: { sql: "SELECT mean FROM traffic WHERE town = 'Aarhus'" }
    result: { rows: [{ mean: 4 }] }

  null_sorts_first_and_no_digit_is_lost:
    resolver: metrics_sql
    properties: { sql: 'SELECT town, longest FROM traffic ORDER BY town' }
    result: { rows: [{ town: null, longest: null }, { town: Aarhus, longest: 7 }, { town: Ørsted, longest: 9007199254740993 }] }

  in_a_top_n_a_null_dimension_is_first_descending_too:
    resolver: metrics_sql
    properties: { sql: 'SELECT town, n FROM traffic ORDER BY town DESC LIMIT 2' }
    result: { rows: [{ town: null, n: 1 }, { town: Ørsted, n: 1 }] }

  in_a_top_n_a_null_measure_is_last_ascending_too:
    resolver: metrics_sql
    properties: { sql: 'SELECT town, longest FROM traffic ORDER BY longest LIMIT 1' }
    result: { rows: [{ town: Aarhus, longest: 7 }] }

  a_list_of_text_is_a_multi_value_dimension:
    resolver: metrics_sql
    properties: { sql: "SELECT tag, n FROM traffic WHERE tag = 'web' ORDER BY tag" }
    result: { rows: [{ tag: new, n: 1 }, { tag: web, n: 2 }] }

  a_top_n_leaves_out_an_empty_list_but_not_a_missing_one:
    resolver: metrics_sql
    properties: { sql: 'SELECT tags, total FROM reach ORDER BY total DESC LIMIT 1' }
    result: { rows: [{ tags: null, total: 100 }] }

  a_row_filter_shows_the_other_values_of_its_rows:
    resolver: metrics_sql
    properties: { sql: SELECT tag FROM by_tag }
    result: { rows: [{ tag: new }, { tag: web }] }

  a_row_filter_reads_another_fixture:
    resolver: metrics_sql
    properties: { sql: 'SELECT n, towns FROM by_region' }
    result: { rows: [{ n: 2, towns: 1 }] }

  a_pattern_is_a_regular_expression:
    resolver: metrics_sql
    properties: { sql: "SELECT town FROM traffic WHERE town LIKE 'a.r%' OR town LIKE '_rsted'" }
    result: { rows: [{ town: Aarhus }] }

  a_week_from_sunday_starts_an_hour_early_when_the_clocks_change:
    resolver: metrics
    properties:
      metrics_view: traffic
      dimensions: [{ name: week, compute: { time_floor: { dimension: __time, grain: week } } }]
      measures: [{ name: n }]
      time_zone: America/New_York
    result: { rows: [{ week: 2024-03-03T05:00:00Z, n: 2 }, { week: 2024-03-10T04:00:00Z, n: 2 }] }

  a_default_fills_the_rows_that_only_the_comparison_has:
    resolver: metrics
    properties:
      metrics_view: traffic
      dimensions: [{ name: town }]
      measures: [{ name: before, compute: { comparison_value: { measure: or_zero } } }, { name: or_zero }]
      time_range: { expression: 2024-03-11 }
      comparison_time_range: { expression: 2024-03-04 }
    result: { rows: [{ town: Aarhus, before: 7, or_zero: 0 }, { town: null, before: 0, or_zero: 0 }] }

  a_text_is_compared_with_a_number_or_a_boolean:
    resolver: metrics
    properties:
      metrics_view: traffic
      measures: [{ name: n }]
      where: { cond: { op: or, exprs: [{ cond: { op: in, exprs: [{ name: town }, { val: [1, Aarhus] }] } }, { cond: { op: eq, exprs: [{ name: town }, { val: true }] } }] } }
    result: { rows: [{ n: 2 }] }

  a_text_is_read_as_a_double_to_look_for_it_among_numbers:
    resolver: metrics
    properties:
      metrics_view: coded
      dimensions: [{ name: code }]
      where: { cond: { op: in, exprs: [{ name: code }, { val: [1, 5] }] } }
    result: { rows: [{ code: '01.0' }, { code: '05.0' }] }

  a_list_cuts_a_fraction_to_an_integer:
    resolver: metrics_sql
    properties: { sql: 'SELECT size FROM late WHERE size IN (1, 3.5)' }
    result: { rows: [{ size: 1 }, { size: 3 }] }

  but_not_if_it_is_the_only_number:
    resolver: metrics_sql
    properties: { sql: 'SELECT n FROM late WHERE size NOT IN (NULL, 3.5)' }
    result: { rows: [{ n: 3 }] }

  a_pivot_of_no_rows_has_no_rows:
    resolver: metrics
    properties:
      metrics_view: traffic
      dimensions: [{ name: town }, { name: tag }]
      pivot_on: [tag]
      time_range: { expression: '1999' }
    result: { rows: [] }

  annotations_cannot_be_on_druid:
    resolver: metrics_annotations
    properties: { metrics_view: noted }
    result: { error_matches: 'cannot read annotations from Druid|unexpected token \[>=\]' }

  annotations_can_be_on_duckdb:
    resolver: metrics_annotations
    properties: { metrics_view: noted_elsewhere }
    result: { rows: [{ time: 2024-03-05T00:00:00Z, description: Launch, for_measures: [n] }] }

  a_summary_has_the_first_and_the_last_value:
    resolver: metrics_summary
    properties: { metrics_view: late }
    result:
      rows:
        - time_range: &times { name: __time, data_type: CODE_TIMESTAMP, min_value: '2024-03-04T10:00:00Z', max_value: '2024-03-04T12:00:00Z' }
          dimensions: [*times, { name: size, data_type: CODE_INT64, min_value: 5, max_value: 3, example_value: 5 }]

  other_times_and_booleans_are_numbers:
    resolver: sql
    properties: { sql: 'SELECT __time, MILLIS_TO_TIMESTAMP(left_at) AS left_at, paid FROM druid.visits v WHERE v.minutes < 9' }
    result:
      rows:
        - { __time: 2024-03-04T10:00:00Z, left_at: 2024-03-04T10:07:00Z, paid: 1 }
        - { __time: 2024-03-05T10:00:00.250Z, left_at: null, paid: 0 }

  an_empty_fixture_has_its_columns_and_no_rows:
    resolver: sql
    properties: { sql: 'SELECT count(*) AS n, sum(minutes) AS minutes, count(town) AS towns FROM nothing' }
    result: { rows: [{ n: 0, minutes: null, towns: 0 }] }

  a_fixture_of_two_columns_is_a_lookup:
    resolver: sql
    properties: { sql: "SELECT LOOKUP(town, 'regions') AS region, count(*) AS n FROM visits GROUP BY 1" }
    result: { rows: [{ region: Midt, n: 2 }, { region: null, n: 2 }] }

  a_step_replaces_or_removes_a_fixture:
    steps:
      - resolver: sql
        properties: { sql: SELECT town FROM regions }
        result: { rows: [{ town: Aarhus }] }
      - fixtures: { regions: { rows: [{ town: Vejle, region: Syd }] } }
      - resolver: sql
        properties: { sql: SELECT town FROM regions }
        result: { rows: [{ town: Vejle }] }
      - fixtures: { regions: null }
      - resolver: sql
        properties: { sql: SELECT town FROM regions }
        result: { error: not found }

  the_clock_is_frozen:
    resolver: sql
    properties: { sql: SELECT count(*) AS n FROM visits WHERE __time > CURRENT_TIMESTAMP - INTERVAL '1' DAY }
    result: { rows: [{ n: 1 }] }

  an_error_is_in_druids_own_words:
    resolver: sql
    properties: { sql: SELECT Town FROM visits }
    result: { error: "Column 'Town' not found in any table; did you mean 'town'?" }
