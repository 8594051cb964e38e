allow_differences: [unnest-renamed, duckdb-lookup, field-named-like-column, list-filter-rows, lookup-filter]
connectors: [duckdb, clickhouse]

fixtures:
  posts:
    columns: { author: string, tags: "string[]", views: integer }
    rows:
      - { author: ann, tags: [red, rose], views: 1 }
      - { author: bo, tags: [red, null], views: 10 }
      - { author: cy, tags: [], views: 100 }
      - { author: ann, tags: [blue], views: 1000 }

files:
  author_names.yaml: &names
    type: model
    sql: SELECT 'ann' AS author, 'Ann Lee' AS full_name UNION ALL SELECT 'bo', 'Bo Holm'
  reach.yaml:
    type: metrics_view
    model: posts
    dimensions:
      - { name: tag, column: tags, unnest: true }
      - name: writer
        column: author
        lookup_table: author_names
        lookup_key_column: author
        lookup_value_column: full_name
        lookup_default_expression: concat('@', author)
    measures: [{ name: views, expression: sum(views) }]
  places.sql: SELECT (12.5, 55.75)::Point AS spot, [[(0, 0), (1, 0), (0, 1)]]::Polygon AS area
  map.yaml:
    type: metrics_view
    model: places
    dimensions: [{ column: spot, type: geo }, { column: area, type: geo }]
    measures: [{ name: n, expression: count(*) }]

overrides:
  clickhouse:
    files:
      author_names.yaml: { <<: *names, output: { type: DICTIONARY, primary_key: author } }

x-views: &views { metrics_view: reach, measures: [{ name: views }] }

tests:
  a_selected_list_gives_a_row_per_element:
    resolver: metrics
    properties: { <<: *views, dimensions: [{ name: tag }] }
    result:
      csv: |
        tag,views
        blue,1000
        red,11
        rose,1
        ,10

  a_filter_on_a_selected_list_is_about_the_element:
    resolver: metrics
    properties: { <<: *views, dimensions: [{ name: tag }], where: { cond: { op: eq, exprs: [{ name: tag }, { val: rose }] } } }
    result: { rows: [{ tag: rose, views: 1 }] }

  two_matching_elements_count_a_row_once:
    resolver: metrics
    properties: { <<: *views, where: { cond: { op: in, exprs: [{ name: tag }, { val: [red, rose] }] } } }
    result: { rows: [{ views: 11 }] }

  also_under_ilike:
    resolver: metrics
    properties: { <<: *views, where: { cond: { op: ilike, exprs: [{ name: tag }, { val: R% }] } } }
    result: { rows: [{ views: 11 }] }

  nin_means_that_no_element_matches:
    resolver: metrics
    properties: { <<: *views, where: { cond: { op: nin, exprs: [{ name: tag }, { val: [rose, blue] }] } } }
    result: { rows: [{ views: 110 }] }

  so_does_nilike:
    resolver: metrics
    properties: { <<: *views, where: { cond: { op: nilike, exprs: [{ name: tag }, { val: r% }] } } }
    result: { rows: [{ views: 1100 }] }

  a_null_in_the_list_follows_the_engine:
    resolver: metrics
    properties: { <<: *views, where: { cond: { op: in, exprs: [{ name: tag }, { val: [blue, null] }] } } }
    result: { rows: [{ views: 1000 }] }
    overrides:
      clickhouse:
        result: { rows: [{ views: 1010 }] }

  distinct_lists_leave_other_measures_alone:
    resolver: metrics
    properties: { <<: *views, measures: [{ name: views }, { name: tags, compute: { count_distinct: { dimension: tag } } }] }
    result: { rows: [{ views: 1111, tags: 4 }] }

  a_lookup_with_a_default:
    resolver: metrics
    properties: { <<: *views, dimensions: [{ name: writer }] }
    result:
      csv: |
        writer,views
        @cy,100
        Ann Lee,1001
        Bo Holm,10

  a_filter_reads_the_looked_up_value:
    resolver: metrics_sql
    properties: { sql: "SELECT views FROM reach WHERE writer IN ('Bo Holm', 'ann')" }
    result: { rows: [{ views: 10 }] }

  geo_values_are_nested_lists:
    connectors: [clickhouse]
    resolver: metrics_sql
    properties: { sql: "SELECT spot, area, n FROM map" }
    result: { rows: [{ spot: [12.5, 55.75], area: [[[0, 0], [1, 0], [0, 1]]], n: 1 }] }
