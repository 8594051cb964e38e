# Partitions from SQL and from files.
connectors: [duckdb, clickhouse]
allow_differences: [columns-by-position, integer-as-float, partitions-concurrency, watermark-type]

fixtures:
  sales:
    csv: |
      day,amount,version
      20240101,10,1
      20240102,20,1
      20240102,5,1

x-daily: &daily
  type: model
  incremental: true
  partitions: { sql: SELECT DISTINCT day FROM sales ORDER BY day }
  sql: SELECT day, amount FROM sales WHERE day = {{ .partition.day }} AND amount > 0
x-files: &files
  type: model
  incremental: true
  connector: duckdb
x-changed: &changed
  sales:
    csv: |
      day,amount,version
      20240101,11,1
      20240102,21,2
      20240103,30,1

files:
  models/daily.yaml: *daily
  models/watched.yaml:
    <<: *daily
    partitions: { sql: 'SELECT day, max(version) AS version FROM sales GROUP BY day' }
    partitions_watermark: version
    partitions_concurrency: 3
  models/rebuilt.yaml: { <<: *daily, incremental: false }
  models/running.yaml:
    <<: *daily
    sql: |
      SELECT '{{ .partition.day }}' AS day, {{ incremental }} AS later,
        toInt64({{ if incremental }} (SELECT count(*) FROM running) {{ else }} 0 {{ end }}) AS before
  models/declared.yaml:
    <<: *daily
    output: { columns: '(amount Nullable(Int64), day Nullable(Int64))' }
  connectors/duckdb.yaml:
    type: connector
    driver: duckdb
    init_sql: INSTALL httpfs; LOAD httpfs; CREATE MACRO toInt64(n) AS n::BIGINT

  data/month=01/day=01/a.csv: "n\n1\n"
  data/month=01/day=01/b.csv: "n\n2\n"
  data/month=01/day=02/a.csv: "n\n4\n"
  data/month=02/day=01/a.csv: "n\n8\n"
  models/per_file.yaml:
    <<: *files
    partitions: { glob: data/*/*/*.csv }
    sql: SELECT n, '{{ .partition.path }}' AS path FROM read_csv('{{ .partition.uri }}')
    output: { incremental_strategy: append }
  models/per_directory.yaml:
    <<: *files
    partitions:
      glob:
        path: data/*/*/*.csv
        partition: directory
        transform_sql: SELECT uri, updated_on FROM {{ .table }} WHERE uri < 'data/month=02' ORDER BY uri
    sql: SELECT n FROM read_csv('{{ .partition.uri }}/*.csv')
  apis/listing.yaml:
    type: api
    glob:
      path: data/**/*.csv
      start: data/month=01/day=01/b.csv
      end: data/month=02
      last: '{{ .args.last }}'
      transform_sql: SELECT path FROM {{ .table }} ORDER BY path

tests:
  only_new_partitions_run:
    steps:
      - refresh: [daily]
      - fixtures: *changed
        refresh: [daily]
        resolver: sql
        properties: { sql: SELECT amount FROM daily }
        result: { rows: [{ amount: 10 }, { amount: 20 }, { amount: 5 }, { amount: 30 }] }

  a_later_watermark_overwrites_its_partition:
    steps:
      - refresh: [watched]
      - fixtures: *changed
        refresh: [watched]
        resolver: sql
        properties: &watched { sql: SELECT amount FROM watched }
        result: { rows: [{ amount: 10 }, { amount: 21 }, { amount: 30 }] }
      # A run that gives no rows removes none.
      - fixtures:
          sales: { rows: [{ day: 20240102, amount: 0, version: 10 }] }
        refresh: [watched]
        resolver: sql
        properties: *watched
        result: { rows: [{ amount: 10 }, { amount: 21 }, { amount: 30 }] }

  without_incremental_every_partition_runs_again:
    steps:
      - refresh: [rebuilt]
      - fixtures: *changed
        refresh: [rebuilt]
        resolver: sql
        properties: { sql: SELECT amount FROM rebuilt }
        result: { rows: [{ amount: 11 }, { amount: 21 }, { amount: 30 }] }

  rows_carry_their_partition:
    resolver: sql
    properties: { sql: 'SELECT count(DISTINCT __rill_partition) AS partitions, sum(amount) AS total FROM declared' }
    result: { rows: [{ partitions: 2, total: 35 }] }

  the_last_partition_runs_first_and_the_others_are_incremental:
    steps:
      - &running
        resolver: sql
        properties: { sql: 'SELECT day, later, before FROM running' }
        result:
          csv: |
            day,later,before
            20240102,false,0
            20240101,true,1
      # The model's own name then means the table that is being built, not the old one.
      - { <<: *running, full_refresh: [running] }

  a_new_file_is_a_new_partition:
    steps:
      - resolver: sql
        properties: &per_file { sql: 'SELECT sum(n) AS n, max(path) AS last FROM per_file' }
        result: { rows: [{ n: 15, last: data/month=02/day=01/a.csv }] }
      - files: { data/month=03/day=01/a.csv: "n\n16\n" }
        refresh: [per_file]
        resolver: sql
        properties: *per_file
        result: { rows: [{ n: 31, last: data/month=03/day=01/a.csv }] }

  a_changed_file_overwrites_its_directory:
    steps:
      - resolver: sql
        properties: &per_directory { sql: SELECT n FROM per_directory }
        result: { rows: [{ n: 1 }, { n: 2 }, { n: 4 }] }
      - files: { data/month=01/day=01/b.csv: "n\n200\n" }
        refresh: [per_directory]
        resolver: sql
        properties: *per_directory
        result: { rows: [{ n: 1 }, { n: 200 }, { n: 4 }] }

  glob_takes_a_range_of_paths:
    resolver: api
    properties: { api: listing }
    args: { last: 5 }
    result: { rows: [{ path: data/month=01/day=01/b.csv }, { path: data/month=01/day=02/a.csv }] }

  glob_takes_the_last_few:
    resolver: api
    properties: { api: listing }
    args: { last: 1 }
    result: { rows: [{ path: data/month=01/day=02/a.csv }] }
