# Rules of Rill's that are easy to miss. These tests also pass with `--target rill`.
connectors: [duckdb, clickhouse]

files:
  models/ordered.yaml:
    type: model
    partitions: { sql: SELECT n FROM (SELECT 1 AS n UNION ALL SELECT 2 AS n) ORDER BY n }
    sql: SELECT {{ .partition.n }} AS n, '{{ incremental }}' AS later
  models/renamed.yaml:
    type: model
    incremental: true
    sql: SELECT {{ if incremental }} 2 AS id, 20 AS weight {{ else }} 1 AS id, 10 AS kilos {{ end }}
  models/paged.yaml:
    type: model
    incremental: true
    state: { sql: SELECT max(page) + 1 AS next FROM paged }
    partitions: { sql: 'SELECT {{ default 1 .args.state.next }} AS page' }
    sql: SELECT {{ .partition.page }} AS page
  models/emptied.yaml:
    type: model
    incremental: true
    state: { sql: SELECT 2 AS day FROM emptied }
    partitions: { sql: "SELECT 'a' AS shop, '2025-01-0{{ default 1 .args.state.day }}T00:00:00Z' AS changed" }
    partitions_watermark: changed
    sql: SELECT 1 AS n WHERE {{ not incremental }}

  data/pears.csv: "1;ripe\n"
  models/typed.yaml:
    type: model
    connector: local_file
    path: data/pears.csv
    duckdb: { delim: "';'", header: false, columns: "{'id': 'VARCHAR', 'look': 'VARCHAR'}" }
  apis/twins.yaml: { type: api, sql: 'SELECT 1 AS n, 2 AS n' }

tests:
  partitions_run_from_the_last_row:
    resolver: sql
    properties: { sql: 'SELECT n, later FROM ordered' }
    result: { rows: [{ n: 2, later: 'false' }, { n: 1, later: 'true' }] }

  a_renamed_column_goes_by_position:
    steps:
      - resolver: sql
        properties: &renamed { sql: SELECT kilos FROM renamed }
        result: { rows: [{ kilos: 10 }] }
      - refresh: [renamed]
        resolver: sql
        properties: *renamed
        result: { rows: [{ kilos: 10 }, { kilos: 20 }] }

  the_partitions_query_has_the_state_as_an_argument:
    steps:
      - resolver: sql
        properties: &paged { sql: SELECT page FROM paged }
        result: { rows: [{ page: 1 }] }
      - refresh: [paged]
        resolver: sql
        properties: *paged
        result: { rows: [{ page: 1 }, { page: 2 }] }

  a_partition_that_gives_no_rows_keeps_its_old_ones:
    steps:
      - &emptied { resolver: sql, properties: { sql: SELECT n FROM emptied }, result: { rows: [{ n: 1 }] } }
      - { <<: *emptied, refresh: [emptied] }

  reader_options_are_sql_and_a_local_file_is_followed:
    connectors: [duckdb]
    steps:
      - resolver: sql
        properties: &typed { sql: SELECT * FROM typed }
        result: { rows: [{ id: '1', look: ripe }] }
      - files: { data/pears.csv: "2;green\n" }
        resolver: sql
        properties: *typed
        result: { rows: [{ id: '2', look: green }] }

  a_repeated_column_of_an_api_gets_a_number:
    connectors: [duckdb]
    resolver: api
    properties: { api: twins }
    result: { rows: [{ n: 1, n_1: 2 }] }
