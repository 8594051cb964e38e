# The `output` keys that only ClickHouse has.
connectors: [clickhouse]
allow_differences: [columns-by-position, engine-full, dictionary-in-runs, ttl-kept]
now: 2020-01-10T00:00:00Z

fixtures:
  visits:
    csv: |
      at,visitor,country
      2020-01-01T10:00:00Z,1,DK
      2020-01-02T10:00:00Z,2,US
  planets:
    rows: [{ code: E, name: Earth }]

files:
  connectors/clickhouse.yaml:
    type: connector
    driver: clickhouse
    host: '{{ .env.host_that_a_test_never_sees }}'
    database: analytics
    cluster: main
    mode: readwrite
  models/tuned.yaml:
    type: model
    materialize: true
    sql: SELECT country, visitor, at FROM analytics.visits
    output:
      columns: |
        (
          at DateTime,
          visitor UInt32,
          country LowCardinality(String),
          INDEX by_country country TYPE set(100) GRANULARITY 4
        )
      engine: ReplicatedMergeTree('/tables/{shard}/tuned', '{replica}')
      order_by: at, visitor
      primary_key: (at, visitor)
      partition_by: toYYYYMM(at)
      sample_by: visitor
      ttl: at + INTERVAL 90 DAY DELETE
      table_settings: index_granularity = 128
  models/whole.yaml:
    type: model
    materialize: true
    sql: SELECT getSetting('max_block_size') AS size, 1 AS n UNION ALL SELECT getSetting('max_block_size'), 2
    output:
      engine_full: SummingMergeTree ORDER BY size
      query_settings: max_block_size = 777
  models/moved.yaml:
    type: model
    connector: duckdb
    sql: SELECT * FROM visits
    output: { order_by: at, ttl: at + INTERVAL 1 DAY }
  models/plain.yaml: { type: model, materialize: true, sql: SELECT 1 AS n }
  models/viewed.yaml: { type: model, sql: SELECT 1 AS n, output: { type: VIEW } }
  models/countries.yaml: &countries
    type: model
    sql: SELECT 'DK' AS code, 'Denmark' AS name
    output:
      type: DICTIONARY
      primary_key: code
      dictionary_source_user: reader
      dictionary_source_password: '{{ .env.password_that_a_test_never_sees }}'
  models/planets.yaml: { <<: *countries, sql: SELECT * FROM elsewhere }
  models/numbers.yaml:
    type: model
    incremental: true
    partitions: { sql: SELECT number AS n FROM numbers(3) }
    sql: SELECT toUInt64({{ .partition.n }}) AS n, n * n AS square
    output: { type: DICTIONARY, primary_key: n }

tests:
  every_clause_reaches_the_table:
    resolver: sql
    properties:
      sql: |
        SELECT sorting_key, primary_key, partition_key, sampling_key,
          extract(engine_full, 'TTL (.*) SETTINGS') AS ttl, extract(engine_full, 'granularity = (\\d+)') AS granularity,
          (SELECT type FROM system.data_skipping_indices WHERE database = 'default' AND table = 'tuned') AS skipping
        FROM system.tables WHERE database = currentDatabase() AND name = 'tuned'
    result:
      rows:
        - sorting_key: at, visitor
          primary_key: at, visitor
          partition_key: toYYYYMM(at)
          sampling_key: visitor
          ttl: at + toIntervalDay(90)
          granularity: '128'
          skipping: set

  columns_match_by_name_and_no_row_expires_in_a_test:
    resolver: sql
    properties: { sql: SELECT * FROM default.tuned UNION ALL SELECT * FROM moved WHERE visitor = 1 }
    result:
      csv: |
        at,visitor,country
        2020-01-01T10:00:00Z,1,DK
        2020-01-01T10:00:00Z,1,DK
        2020-01-02T10:00:00Z,2,US

  the_default_is_an_unsorted_merge_tree:
    resolver: sql
    properties:
      sql: |
        SELECT name, engine, sorting_key FROM system.tables
        WHERE database = currentDatabase() AND name IN ('plain', 'viewed', 'countries')
    result:
      csv: |
        name,engine,sorting_key
        plain,MergeTree,""
        viewed,View,""
        countries,Dictionary,""

  engine_full_and_query_settings:
    resolver: sql
    properties: { sql: SELECT * FROM whole }
    result: { rows: [{ size: 777, n: 3 }] }

  a_fixture_stands_in_for_a_dictionary:
    resolver: sql
    properties: { sql: "SELECT dictGet('planets', 'name', 'E') AS name" }
    result: { rows: [{ name: Earth }] }

  a_dictionary_is_replaced:
    steps:
      - resolver: sql
        properties: &denmark { sql: "SELECT dictGet('default.countries', 'name', 'DK') AS name" }
        result: { rows: [{ name: Denmark }] }
      - files:
          models/countries.yaml: { <<: *countries, sql: "SELECT 'DK' AS code, 'Danmark' AS name" }
        resolver: sql
        properties: *denmark
        result: { rows: [{ name: Danmark }] }
      - files:
          models/countries.yaml: { type: model, sql: SELECT 'a view' AS name }
        resolver: sql
        properties: { sql: SELECT name FROM countries }
        result: { rows: [{ name: a view }] }

  a_dictionary_is_built_by_partitions:
    steps:
      - &square
        resolver: sql
        properties: { sql: "SELECT dictGet('numbers', 'square', 2) AS square" }
        result: { rows: [{ square: 4 }] }
      - { <<: *square, full_refresh: [numbers] }
