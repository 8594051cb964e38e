# Many features in one query. New York's clocks went forward on 10 March 2024.
allow_differences: [nulls-as-comparison, unnest-renamed, comparison-buckets, field-named-like-column]
connectors: [duckdb, clickhouse]

x-columns: &columns { posted: timestamp, tenant: string, tags: "string[]", views: integer }

fixtures:
  posts:
    columns: *columns
    rows:
      - { posted: 2024-03-09T03:00:00Z, tenant: a, tags: [x, y], views: 1 }
      - { posted: 2024-03-10T12:00:00Z, tenant: a, tags: [x], views: 2 }
      - { posted: 2024-03-10T13:00:00Z, tenant: b, tags: [x], views: 4 }
      - { posted: 2024-03-12T03:00:00Z, tenant: a, tags: [], views: 14 }
      - { posted: 2024-03-13T03:00:00Z, tenant: a, tags: [y], views: 16 }
  by_local_day:
    columns: *columns
    rows:
      - { posted: 2024-03-08T05:00:00Z, tenant: a, tags: [x, y], views: 1 }
      - { posted: 2024-03-10T05:00:00Z, tenant: a, tags: [x], views: 2 }
      - { posted: 2024-03-10T05:00:00Z, tenant: b, tags: [x], views: 4 }
      - { posted: 2024-03-11T04:00:00Z, tenant: a, tags: [], views: 14 }
      - { posted: 2024-03-12T04:00:00Z, tenant: a, tags: [y], views: 16 }

files:
  reach.yaml:
    type: metrics_view
    model: posts
    timeseries: posted
    dimensions: [{ name: tag, column: tags, unnest: true }]
    measures:
      - { name: views, expression: sum(views), treat_nulls_as: 0 }
      - { name: running, expression: sum(views), requires: [views], window: time }
    rollups: [{ model: by_local_day, time_grain: day, time_zone: America/New_York }]
    security: { access: true, row_filter: "tenant = '{{ .user.tenant }}'" }

x-running: &running { name: running }
x-before: &before { name: before, compute: { comparison_value: { measure: views } } }
x-query: &query
  metrics_view: reach
  dimensions: [{ name: day, compute: { time_floor: { dimension: posted, grain: day } } }, { name: tag }]
  time_zone: America/New_York
  time_range: { expression: 2024-03-10/2024-03-13 }
  comparison_time_range: { expression: 2024-03-08/2024-03-11 }
  spine: { time: {} }
  sort: [{ name: day }, { name: tag, desc: true }]
  limit: 5

tests:
  through_the_rollup:
    resolver: metrics
    properties: { <<: *query, measures: [{ name: views }, *before] }
    claims: { attributes: { tenant: a } }
    result:
      table: by_local_day
      csv: |
        day,tag,views,before
        2024-03-10T05:00:00Z,y,0,1
        2024-03-10T05:00:00Z,x,2,1
        2024-03-11T04:00:00Z,y,0,0
        2024-03-11T04:00:00Z,x,0,0
        2024-03-12T04:00:00Z,y,16,0

  # As in Rill, a rollup does not serve a measure with a window.
  with_a_window_from_the_base:
    resolver: metrics
    properties: { <<: *query, measures: [*running, *before] }
    claims: { attributes: { tenant: a } }
    result:
      table: posts
      csv: |
        day,tag,running,before
        2024-03-10T05:00:00Z,y,0,1
        2024-03-10T05:00:00Z,x,2,1
        2024-03-11T04:00:00Z,y,0,0
        2024-03-11T04:00:00Z,x,2,0
        2024-03-12T04:00:00Z,y,16,0

  # The total, 32, holds the post with no tags and not the other tenant's.
  with_a_share_from_the_base:
    resolver: metrics
    properties:
      <<: *query
      measures: [*running, *before, { name: share, compute: { percent_of_total: { measure: views } } }]
    claims: { attributes: { tenant: a } }
    result:
      table: posts
      csv: |
        day,tag,running,before,share
        2024-03-10T05:00:00Z,y,0,1,0
        2024-03-10T05:00:00Z,x,2,1,0.0625
        2024-03-11T04:00:00Z,y,0,0,0
        2024-03-11T04:00:00Z,x,2,0,0
        2024-03-12T04:00:00Z,y,16,0,0.5
