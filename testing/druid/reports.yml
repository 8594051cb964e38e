# Each test's name starts with the one report that it meets, or with "same" if it is a near miss. The results are
# Sluice's, and those of the near misses are Rill's too. reports.druid.test.ts reads this file.
connectors: [druid]
timeout: 3m

fixtures:
  visits:
    columns: { tags: 'string[]' }
    rows:
      - { __time: 2024-03-04T10:00:00Z, town: Aarhus, paid: true, tags: [new, web] }
      - { __time: 2024-03-11T10:00:00Z, town: Aarhus, paid: true, tags: [web] }
      - { __time: 2024-03-12T10:00:00Z, town: Vejle, paid: false, tags: [] }

files:
  traffic.yaml: &view
    type: metrics_view
    table: visits
    timeseries: __time
    dimensions: [{ column: town }, { column: paid }, { column: tags }]
    measures:
      - { name: n, expression: count(*) }
      - { name: towns, expression: count(DISTINCT town) }
      - { name: so_far, expression: sum(n), requires: [n], window: time }
  by_tag.yaml: { <<: *view, security: { access: true, row_filter: "tags = 'new'" } }
  sundays.yaml: { <<: *view, first_day_of_week: 7 }

x-count: &count { metrics_view: traffic, measures: [{ name: n }] }
x-week: &week { name: at, compute: { time_floor: { dimension: __time, grain: week } } }
x-share: &share { metrics_view: traffic, measures: [{ name: share, compute: { percent_of_total: { measure: n } } }] }
x-compared: &compared
  metrics_view: traffic
  measures: [{ name: n }, { name: before, compute: { comparison_value: { measure: n } } }]
  time_range: { expression: 2024-03-11 }
  comparison_time_range: { expression: 2024-03-04 }

tests:
  approximate-distinct:
    resolver: metrics_sql
    properties: { sql: SELECT towns FROM traffic }
    result: { rows: [{ towns: 2 }] }

  approximate-top-n:
    resolver: metrics_sql
    properties: { sql: 'SELECT town, n FROM traffic ORDER BY n DESC LIMIT 1' }
    result: { rows: [{ town: Aarhus, n: 2 }] }
  same, if the dimension is what is ranked:
    resolver: metrics_sql
    properties: { sql: 'SELECT town, n FROM traffic ORDER BY town LIMIT 1' }
    result: { rows: [{ town: Aarhus, n: 2 }] }

  multi-value-row-filter:
    resolver: metrics_sql
    properties: { sql: SELECT tags FROM by_tag }
    result: { rows: [{ tags: new }, { tags: web }] }
  same, for another dimension:
    resolver: metrics_sql
    properties: { sql: SELECT town FROM by_tag }
    result: { rows: [{ town: Aarhus }] }

  multi-value-top-n:
    resolver: metrics
    properties: { <<: *share, dimensions: [{ name: tags }] }
    result: { rows: [{ tags: null, share: 0.3333333333333333 }, { tags: new, share: 0.3333333333333333 }, { tags: web, share: 0.6666666666666666 }] }
  same, for a dimension with one value a row:
    resolver: metrics
    properties: { <<: *share, dimensions: [{ name: town }] }
    result: { rows: [{ town: Aarhus, share: 0.6666666666666666 }, { town: Vejle, share: 0.3333333333333333 }] }

  druid-boolean alone:
    resolver: metrics_sql
    properties: { sql: SELECT n FROM traffic WHERE paid }
    result: &paid { rows: [{ n: 2 }] }
  druid-boolean in a list:
    resolver: metrics
    properties: { <<: *count, where: { cond: { op: in, exprs: [{ name: paid }, { val: [true] }] } } }
    result: *paid
  same, under eq:
    resolver: metrics
    properties: { <<: *count, where: { cond: { op: eq, exprs: [{ name: paid }, { val: true }] } } }
    result: *paid
  same, in a list of Metrics SQL:
    resolver: metrics_sql
    properties: { sql: SELECT n FROM traffic WHERE paid IN (TRUE) }
    result: *paid

  druid-comparison:
    resolver: metrics
    properties: { <<: *compared, dimensions: [*week] }
    result: &lined_up { rows: [{ at: 2024-03-11T00:00:00Z, n: 1, before: 1 }] }
  same, by day:
    resolver: metrics
    properties: { <<: *compared, dimensions: [{ name: at, compute: { time_floor: { dimension: __time, grain: day } } }] }
    result: *lined_up

  druid-leaderboard:
    resolver: metrics
    properties: { <<: *compared, dimensions: [{ name: paid }], sort: [{ name: paid }], limit: 250 }
    result: &by_paid { rows: [{ paid: 1, n: 1, before: 1 }] }
  same, with a larger limit:
    resolver: metrics
    properties: { <<: *compared, dimensions: [{ name: paid }], sort: [{ name: paid }], limit: 251 }
    result: *by_paid

  druid-limit-zero:
    resolver: metrics_sql
    properties: { sql: 'SELECT town, n FROM traffic ORDER BY town DESC LIMIT 0' }
    result: { rows: [] }

  druid-spine:
    resolver: metrics
    properties: { <<: *count, dimensions: [*week], spine: { time: {} }, time_range: { expression: 2024-03-18 } }
    result: { rows: [{ at: 2024-03-18T00:00:00Z, n: null }] }
  same, with two buckets:
    resolver: metrics
    properties: { <<: *count, dimensions: [*week], spine: { time: {} }, time_range: { expression: 2024-03-11 to 2024-03-19 } }
    result: { rows: [{ at: 2024-03-11T00:00:00Z, n: 2 }, { at: 2024-03-18T00:00:00Z, n: null }] }

  druid-sql-order:
    resolver: sql
    properties: { sql: SELECT town FROM visits GROUP BY 1 ORDER BY 1 DESC }
    result: &towns { rows: [{ town: Vejle }, { town: Aarhus }] }
  same, with a limit:
    resolver: sql
    properties: { sql: SELECT town FROM visits GROUP BY 1 ORDER BY 1 DESC LIMIT 9 }
    result: *towns

  druid-window-order:
    resolver: metrics_sql
    properties: { sql: "SELECT date_trunc('week', __time) AS at, so_far FROM traffic ORDER BY at DESC" }
    result: { rows: [{ at: 2024-03-11T00:00:00Z, so_far: 3 }, { at: 2024-03-04T00:00:00Z, so_far: 1 }] }
  same, in the window's own order:
    resolver: metrics_sql
    properties: { sql: "SELECT date_trunc('week', __time) AS at, so_far FROM traffic ORDER BY at" }
    result: { rows: [{ at: 2024-03-04T00:00:00Z, so_far: 1 }, { at: 2024-03-11T00:00:00Z, so_far: 3 }] }

  same, in a pivot that has a filter on the window:
    resolver: metrics
    properties:
      metrics_view: traffic
      dimensions: [*week, { name: town }]
      measures: [{ name: so_far }]
      having: { cond: { op: gt, exprs: [{ name: so_far }, { val: 1 }] } }
      pivot_on: [town]
      sort: [{ name: at, desc: true }]
    result: { rows: [{ at: 2024-03-11T00:00:00Z, Aarhus_so_far: 2 }] }

  druid-calendar:
    resolver: metrics
    properties: { <<: *count, metrics_view: sundays, dimensions: [*week], time_zone: America/New_York }
    result: { rows: [{ at: 2024-03-03T05:00:00Z, n: 1 }, { at: 2024-03-10T04:00:00Z, n: 2 }] }
  same, in UTC:
    resolver: metrics
    properties: { <<: *count, metrics_view: sundays, dimensions: [*week] }
    result: { rows: [{ at: 2024-03-03T00:00:00Z, n: 1 }, { at: 2024-03-10T00:00:00Z, n: 2 }] }
