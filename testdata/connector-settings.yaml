# A connector's settings and a model's, and how far each reaches. The rows are those that Rill gives.
connectors: [clickhouse]
allow_differences: [hook-statements]

fixtures:
  people:
    rows: [{ id: 1, name: Ada }, { id: 2, name: null }]

files:
  connectors/clickhouse.yaml:
    type: connector
    driver: clickhouse
    mode: readwrite
    dsn: clickhouse://{{ .env.never_seen_by_a_test }}?max_threads=3
    query_settings: final = 1, SQL_tenant = 'acme'
  models/versions.yaml:
    type: model
    materialize: true
    sql: SELECT 1 AS id, 10 AS amount
    # The table is merged when it is built, so the second version comes after that.
    post_exec: SYSTEM STOP MERGES versions; INSERT INTO versions VALUES (1, 15)
    output: { engine: ReplacingMergeTree, order_by: id, table_settings: SETTINGS index_granularity = 64 }
  models/built.yaml: { type: model, materialize: true, refs: [versions], sql: SELECT sum(amount) AS total FROM versions }
  models/viewed.yaml:
    type: model
    sql: SELECT b.n AS n FROM (SELECT 1 AS k) a LEFT JOIN (SELECT 2 AS k, 3 AS n) b ON a.k = b.k
    output: { query_settings: join_use_nulls = 0 }
  models/names.yaml:
    type: model
    refs: [people]
    output:
      type: DICTIONARY
      columns: (id UInt64, name Nullable(String))
      engine_full: >-
        PRIMARY KEY id SOURCE(CLICKHOUSE(TABLE 'people' USER 'reader' PASSWORD 'production'))
        LAYOUT(HASHED()) LIFETIME(0)
  models/steps.yaml: &steps
    type: model
    sql: WITH RECURSIVE steps AS (SELECT 1 AS n UNION ALL SELECT steps.n + 1 FROM steps WHERE n < 3) SELECT n FROM steps

tests:
  query_settings_reach_a_query:
    resolver: sql
    properties: { sql: "SELECT sum(amount) AS total, getSetting('max_threads') AS threads FROM versions" }
    result: { rows: [{ total: 15, threads: 3 }] }

  query_settings_do_not_reach_a_build:
    resolver: sql
    properties: { sql: SELECT total FROM built }
    result: { rows: [{ total: 25 }] }

  a_view_keeps_its_query_settings:
    resolver: sql
    properties: { sql: SELECT n FROM viewed }
    result: { rows: [{ n: 0 }] }

  a_dictionary_needs_no_query:
    resolver: sql
    properties: &ada { sql: "SELECT dictGet('names', 'name', 1) AS name" }
    result: { rows: [{ name: Ada }] }

  a_fixture_stands_in_for_such_a_dictionary:
    steps:
      - fixtures: { names: { rows: [{ id: 1, name: Grace }] } }
        resolver: sql
        properties: *ada
        result: { rows: [{ name: Grace }] }

  a_view_has_a_recursive_cte_of_its_own_name:
    allow_differences: [recursive-view-name]
    resolver: sql
    properties: &sum { sql: SELECT sum(n) AS total FROM steps }
    result: { rows: [{ total: 6 }] }

  a_table_has_a_recursive_cte_of_its_own_name:
    steps:
      - files: { models/steps.yaml: { <<: *steps, materialize: true } }
        resolver: sql
        properties: *sum
        result: { rows: [{ total: 6 }] }
