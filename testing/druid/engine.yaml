# What Druid does otherwise than the other engines.
connectors: [druid]
timeout: 3m
now: 2024-03-12T00:00:00Z
allow_differences: [approximate-distinct, approximate-top-n, multi-value-row-filter, druid-calendar, druid-window-order]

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
    - { name: so_far, expression: sum(n), requires: [n], window: { order: __time, frame: ROWS UNBOUNDED PRECEDING } }
    - { name: towns, expression: count(DISTINCT town) }

files:
  rill.yaml: { olap_connector: druid }
  connectors/druid.yaml: { type: connector, driver: druid, dsn: 'http://127.0.0.1:0/druid/v2/sql' }
  traffic.yaml: *view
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

  a_window_is_sorted_as_asked:
    resolver: metrics_sql
    properties: { sql: "SELECT date_trunc('day', __time) AS day, so_far FROM traffic WHERE town = 'Aarhus' ORDER BY day DESC" }
    result: { rows: [{ day: 2024-03-05T00:00:00Z, so_far: 2 }, { day: 2024-03-04T00:00:00Z, so_far: 1 }] }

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

  a_step_replaces_a_fixture:
    steps:
      - resolver: sql
        properties: { sql: SELECT town FROM regions }
        result: { rows: [{ town: Aarhus }] }
      - fixtures: { regions: { rows: [{ town: Vejle, region: Syd }] } }
      - resolver: sql
        properties: { sql: SELECT town FROM regions }
        result: { rows: [{ town: Vejle }] }

  the_clock_is_frozen:
    resolver: sql
    properties: { sql: SELECT count(*) AS n FROM visits WHERE __time > CURRENT_TIMESTAMP - INTERVAL '1' DAY }
    result: { rows: [{ n: 1 }] }

  an_error_is_in_druids_own_words:
    resolver: sql
    properties: { sql: SELECT Town FROM visits }
    result: { error: "Column 'Town' not found in any table; did you mean 'town'?" }
