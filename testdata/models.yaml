# Building models: views and tables, references, hooks, files, changes and data tests.
connectors: [duckdb, clickhouse]
allow_differences: [final-semicolon, hook-statements, ref-to-renamed-table]
now: 2024-03-01T00:00:00Z
variables: { floor: '10' }

fixtures:
  orders:
    columns: { id: integer, country: string, amount: integer }
    csv: |
      id,country,amount
      1,DK,10
      2,DK,5
      3,US,20

files:
  rill.yaml: |
    models:
      timeout: 1m
  # The fixture stands in for this one, so neither it nor what it reads is built.
  models/orders.sql: SELECT * FROM {{ ref "warehouse_orders" }}
  models/warehouse_orders.yaml: { type: model, connector: snowflake, sql: SELECT * FROM orders }

  models/seen.sql: SELECT now() AS seen_at
  models/stamped.sql: |
    -- @materialize: true
    SELECT now() AS built_at; -- a trailing semicolon and comment do no harm
  models/large.sql: SELECT id FROM {{ ref "orders" }} WHERE amount >= {{ .env.floor }}
  models/totals.yaml:
    type: model
    materialize: true
    sql: SELECT country, sum(amount) AS total FROM {{ ref "orders" }} GROUP BY country
    output: { table: totals_by_country }
  models/best.sql: SELECT max(total) AS total FROM {{ ref "totals" }}
  models/hooked.yaml:
    type: model
    materialize: true
    pre_exec: CREATE TEMPORARY TABLE rate AS SELECT 3 AS factor; SELECT 'a second statement'
    sql: SELECT sum(amount * factor) AS total FROM orders, rate
    post_exec: INSERT INTO hooked SELECT -1

  data/cities.csv: |
    city,people
    Aarhus,290000
    "Washington, D.C.",680000
  data/cities.txt: |
    {"city": "Odense"}
  data/codes.csv: |
    code
    1
  data/parts/a.csv: "n\n1\n"
  data/parts/b.csv: "n\n2\n"
  sources/cities.yaml: { connector: local_file, path: data/cities.csv, invalidate_on_change: true }
  models/cities_once.yaml: { type: model, connector: local_file, path: data/cities.csv, invalidate_on_change: false }
  models/cities_json.yaml: { type: model, connector: local_file, path: data/cities.txt, format: ndjson }
  models/codes.yaml: { type: model, connector: local_file, path: data/codes.csv, duckdb: { all_varchar: true } }
  models/parts.yaml: { type: model, connector: local_file, path: data/parts/*.csv }
  models/read_in_sql.yaml:
    type: model
    connector: duckdb
    materialize: true
    sql: SELECT * FROM read_csv('data/parts/*.csv', header = true, union_by_name = true, all_varchar = true)

  models/hourly.yaml:
    type: model
    materialize: true
    refresh: { cron: 0 * * * * }
    sql: SELECT now() AS built_at
  models/limited.yaml:
    type: model
    sql: SELECT {{ if dev }} 'dev' {{ else if prod }} 'prod' {{ else }} 'neither' {{ end }} AS environment
    dev: { sql: SELECT 'overridden' AS environment }

x-totals: &totals
  resolver: sql
  properties: { sql: SELECT total FROM best }
x-hourly: &hourly
  resolver: sql
  properties: { sql: SELECT built_at FROM hourly }

tests:
  a_model_is_a_view_unless_materialized:
    steps:
      - resolver: sql
        properties: &clocks { sql: 'SELECT seen_at, built_at FROM seen, stamped' }
        result: { rows: [{ seen_at: 2024-03-01T00:00:00Z, built_at: 2024-03-01T00:00:00Z }] }
      - now: 2024-03-02T00:00:00Z
        resolver: sql
        properties: *clocks
        result: { rows: [{ seen_at: 2024-03-02T00:00:00Z, built_at: 2024-03-01T00:00:00Z }] }

  references_and_variables_are_rendered:
    resolver: sql
    properties: { sql: SELECT id FROM large }
    result: { rows: [{ id: 1 }, { id: 3 }] }

  output_table_names_the_table:
    resolver: sql
    properties: { sql: SELECT * FROM totals_by_country }
    result: { rows: [{ country: DK, total: 15 }, { country: US, total: 20 }] }

  hooks_run_in_the_session_of_the_query:
    resolver: sql
    properties: { sql: SELECT total FROM hooked }
    result: { rows: [{ total: 105 }, { total: -1 }] }

  a_test_is_neither_dev_nor_prod:
    resolver: sql
    properties: { sql: SELECT environment FROM limited }
    result: { rows: [{ environment: neither }] }

  local_files_by_extension_format_options_and_glob:
    resolver: sql
    properties:
      sql: |
        SELECT (SELECT sum(people) FROM cities) AS people, (SELECT city FROM cities_json) AS city,
          (SELECT code FROM codes) AS code, (SELECT sum(n) FROM parts) AS parts,
          (SELECT max(n) FROM read_in_sql) AS text
    result: { rows: [{ people: 970000, city: Odense, code: '1', parts: 3, text: '2' }] }

  invalidate_on_change_says_whether_a_file_is_followed:
    steps:
      - resolver: sql
        properties: &cities
          sql: SELECT (SELECT count(*) FROM cities) AS watched, (SELECT count(*) FROM cities_once) AS unwatched
        result: { rows: [{ watched: 2, unwatched: 2 }] }
      - files: { data/cities.csv: "city,people\nRibe,8000\n" }
        resolver: sql
        properties: *cities
        result: { rows: [{ watched: 1, unwatched: 2 }] }

  tables_follow_a_changed_fixture:
    steps:
      - <<: *totals
        result: { rows: [{ total: 20 }] }
      - fixtures:
          orders: { rows: [{ id: 9, country: SE, amount: 70 }] }
        <<: *totals
        result: { rows: [{ total: 70 }] }

  a_view_becomes_a_table_and_back:
    steps:
      - resolver: sql
        properties: &n { sql: SELECT n FROM shifting }
        files: { models/shifting.sql: SELECT 1 AS n }
        result: { rows: [{ n: 1 }] }
      - files: { models/shifting.sql: "-- @materialize: true\nSELECT 2 AS n" }
        resolver: sql
        properties: *n
        result: { rows: [{ n: 2 }] }
      - files: { models/shifting.sql: SELECT 3 AS n }
        resolver: sql
        properties: *n
        result: { rows: [{ n: 3 }] }
      - files: { models/shifting.sql: null }
        resolver: sql
        properties: *n
        result: { error: shifting }

  a_schedule_follows_the_clock:
    steps:
      - <<: *hourly
        result: { rows: [{ built_at: 2024-03-01T00:00:00Z }] }
      - now: 2024-03-01T00:59:00Z
        <<: *hourly
        result: { rows: [{ built_at: 2024-03-01T00:00:00Z }] }
      - now: 2024-03-01T01:00:00Z
        <<: *hourly
        result: { rows: [{ built_at: 2024-03-01T01:00:00Z }] }
