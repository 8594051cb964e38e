# Models as projects commonly write them, in the prod environment.
connectors: [duckdb, clickhouse]
allow_differences: [attached-view, hook-statements, path-without-sql, failed-model-rows, first-build-by-hand, ttl-kept, partition-value-format]
environment: prod
now: 2024-03-03T12:00:00Z

fixtures:
  parcels:
    columns: &columns { sent: timestamp, depot: integer, grams: integer }
    csv: |
      sent,depot,grams
      2024-03-01T08:00:00Z,1,100
      2024-03-01T23:30:00Z,2,200
      2024-03-02T08:00:00Z,9,400
  depots:
    rows: [{ id: 1, town: Ribe }, { id: 2, town: Skagen }]

x-later: &later
  parcels:
    columns: *columns
    csv: |
      sent,depot,grams
      2024-03-02T09:00:00Z,1,450
      2024-03-04T08:00:00Z,1,800

x-daily: &daily
  type: model
  incremental: true
  timeout: 72h
  change_mode: patch
  partitions:
    connector: duckdb
    sql: SELECT range AS day FROM range(TIMESTAMPTZ '2024-03-01', now(), INTERVAL 1 DAY)
  sql: SELECT grams FROM parcels WHERE date_trunc('day', sent) = '{{ .partition.day }}'
x-by-date: &by_date
  type: model
  incremental: true
  sql: SELECT * FROM parcels
  output: { incremental_strategy: partition_overwrite, partition_by: CAST(sent AS DATE) }

files:
  models/invented.sql: |
    SELECT now() AS at, 'Ribe' AS town UNION ALL SELECT now() AS at, 'Skagen' AS town
  models/placed.yaml:
    type: model
    materialize: false
    sql: |
      SELECT p.*, d.town FROM {{ ref "parcels" }} p LEFT JOIN {{ ref "depots" }} d ON p.depot = d.id
  models/stamped.yaml: { type: model, sql: SELECT now() AS at, output: { materialize: true } }
  models/sized.yaml:
    type: model
    sql: SELECT 'small' AS size
    dev: { sql: SELECT 'tiny' AS size }
    prod: { sql: "SELECT {{ if prod }} 'whole' {{ end }} AS size" }
  models/daily.yaml: *daily
  models/by_date.yaml: *by_date
  models/by_date_typed.yaml:
    <<: *by_date
    partitions: { sql: SELECT DISTINCT CAST(sent AS DATE) AS day FROM parcels }
    sql: SELECT * FROM parcels WHERE CAST(sent AS DATE) = '{{ .partition.day }}'
    output:
      incremental_strategy: partition_overwrite
      partition_by: CAST(sent AS DATE)
      order_by: (sent, depot)
      ttl: sent + INTERVAL 90 DAY DELETE
      columns: |
        (sent DateTime, depot UInt32, grams UInt32, INDEX by_depot depot TYPE bloom_filter GRANULARITY 4)

  data/scans.json: '[{"code": "a"}, {"code": "b"}]'
  data/scans.log: "code\nc\n"
  data/ragged/a.csv: "code,grams\n007,1\n"
  data/ragged/b.csv: "note,code\nlate,008\n"
  models/from_json.yaml:
    type: model
    connector: duckdb
    sql: SELECT * FROM read_json('data/scans.json', auto_detect = true, format = 'auto')
  models/from_path.yaml: { type: model, connector: duckdb, path: data/scans.log, format: csv }
  models/ragged.yaml:
    type: model
    connector: duckdb
    materialize: true
    sql: |
      SELECT * FROM read_csv('data/ragged/*.csv', auto_detect = true, header = true, ignore_errors = true,
        union_by_name = true, all_varchar = true)
  models/attached.yaml:
    type: model
    connector: duckdb
    pre_exec: ATTACH IF NOT EXISTS ':memory:' AS side; CREATE TABLE side.rates AS SELECT 7 AS rate
    sql: SELECT rate FROM side.rates
    post_exec: DETACH DATABASE IF EXISTS side

tests:
  invented_rows:
    resolver: sql
    properties: { sql: SELECT * FROM invented }
    result:
      csv: |
        at,town
        2024-03-03T12:00:00Z,Ribe
        2024-03-03T12:00:00Z,Skagen

  a_view_joins_its_references:
    resolver: sql
    properties: { sql: 'SELECT grams, town FROM placed' }
    result: { rows: [{ grams: 100, town: Ribe }, { grams: 200, town: Skagen }, { grams: 400, town: null }] }

  prod_overrides_apply:
    resolver: sql
    properties: { sql: SELECT size FROM sized }
    result: { rows: [{ size: whole }] }

  output_materialize_makes_a_table:
    steps:
      - &stamped
        resolver: sql
        properties: { sql: SELECT * FROM stamped }
        result: { rows: [{ at: 2024-03-03T12:00:00Z }] }
      - { <<: *stamped, now: 2024-03-04T00:00:00Z }

  a_patch_applies_to_the_days_that_follow:
    steps:
      - refresh: [daily]
      - now: 2024-03-04T12:00:00Z
        fixtures: *later
        files:
          models/daily.yaml:
            <<: *daily
            sql: SELECT grams + 1 AS grams FROM parcels WHERE date_trunc('day', sent) = '{{ .partition.day }}'
        refresh: [daily]
        resolver: sql
        properties: { sql: SELECT grams FROM daily }
        result: { rows: [{ grams: 100 }, { grams: 200 }, { grams: 400 }, { grams: 801 }] }

  partition_by_may_be_an_expression:
    steps:
      - refresh: [by_date]
      - fixtures: *later
        refresh: [by_date]
        resolver: sql
        properties: { sql: SELECT grams FROM by_date }
        result: { rows: [{ grams: 100 }, { grams: 200 }, { grams: 450 }, { grams: 800 }] }

  partitions_with_their_own_key_get_no_extra_column:
    steps:
      - refresh: [by_date_typed]
      - fixtures: *later
        refresh: [by_date_typed]
        resolver: sql
        properties: { sql: SELECT * FROM by_date_typed WHERE grams > 300 }
        result:
          csv: |
            sent,depot,grams
            2024-03-02T08:00:00Z,9,400
            2024-03-04T08:00:00Z,1,800

  duckdb_reads_files_for_either_engine:
    resolver: sql
    properties:
      sql: SELECT code FROM from_json UNION ALL SELECT code FROM from_path UNION ALL SELECT code FROM ragged
    result: { rows: [{ code: a }, { code: b }, { code: c }, { code: '007' }, { code: '008' }] }

  hooks_attach_and_detach_a_database_on_each_run:
    steps:
      - refresh: [attached]
      - refresh: [attached]
        resolver: sql
        properties: { sql: SELECT rate FROM attached }
        result: { rows: [{ rate: 7 }] }

  a_data_test_runs_on_its_own_connector:
    variables: { rill.model.tests_warn_on_failure: false }
    steps:
      - files:
          models/audited.yaml:
            type: model
            sql: SELECT 1 AS n
            tests: [{ name: elsewhere, connector: duckdb, sql: SELECT range AS n FROM range(1) }]
        resolver: resource_status
        properties: { where_error: true }
        result:
          rows:
            - type: Model
              name: audited
              status: Idle
              error: |-
                model "audited": data test "elsewhere" failed on 1 row:
                  n
                  0
