description: A fixture that is named by a path, a URL or an outside table stands in for that read, and the model's SQL runs.
connectors: [duckdb, clickhouse]

fixtures:
  's3://mill/sacks/*.parquet':
    rows: [{ grain: rye, grams: 2500, damp: false }, { grain: oat, grams: 900, damp: true }]
  https://mill.invalid/prices.csv: { rows: [{ grain: rye, price: 4 }] }
  ../silo/a.csv: { rows: [{ n: 1, note: first }] }
  ../silo/b.csv: { rows: [{ n: 2 }] }
  's3://*/secret.json': { rows: [{ n: 7 }] }
  'gs://mill/days/1.csv': { rows: [{ n: 1 }] }
  'gs://mill/days/2.csv': { rows: [{ n: 20 }] }
  till.public.orders:
    columns: { placed_at: timestamp }
    rows: [{ id: 1, placed_at: '2025-01-04T10:00:00Z', cents: 350 }, { id: 2, placed_at: '2025-01-09T10:00:00Z', cents: 199 }]
  warehouse.mill-7.sales.refunds: { rows: [{ cents: 5 }, { cents: 2 }] }
  loft.main.bins: { rows: [{ bin: 3 }] }
  pg.public.staff: { rows: [{ name: Ada }] }
  crm.people: { rows: [{ id: 1, town: Lund }] }
  billing.people: { rows: [{ id: 1, owed: 5 }] }

files:
  connectors/till.yaml: { type: connector, driver: postgres, dsn: '{{ .env.till }}' }
  connectors/warehouse.yaml: { type: connector, driver: bigquery }
  models/sacks.sql: |
    SELECT grain, grams / 1000 * price AS worth
    FROM read_parquet('s3://mill/sacks/*.parquet', union_by_name = true) s
    JOIN 'https://mill.invalid/prices.csv?token=1' USING (grain)
    WHERE NOT s.damp
  models/raw_sacks.yaml: { type: model, connector: s3, path: 's3://mill/sacks/*.parquet' }
  models/on_store.yaml: { type: model, connector: s3, sql: "SELECT count(*) AS n FROM read_parquet('s3://mill/sacks/*.parquet')" }
  models/listed.sql: SELECT n, note FROM read_csv(['../silo/a.csv', '../silo/b.csv'])
  models/globbed.sql: SELECT sum(n) AS n FROM read_csv('../silo/*.csv')
  models/secret.sql: SELECT n FROM read_json('s3://{{ .env.bucket }}/secret.json')
  models/days.yaml:
    type: model
    incremental: true
    partitions: { glob: 'gs://mill/days/*.csv' }
    sql: SELECT n FROM read_csv('{{ .partition.uri }}')
  models/weeks.yaml:
    type: model
    incremental: true
    partitions: { sql: SELECT 1 AS week UNION ALL SELECT 2 }
    sql: SELECT {{ .partition.week }} AS week, grams FROM read_parquet('s3://mill/sacks/{{ .partition.week }}.parquet')
  models/takings.yaml:
    type: model
    connector: till
    sql: SELECT to_char(placed_at, 'YYYY-MM') AS month, sum(orders.cents / 100) AS units FROM public.orders GROUP BY 1
  models/orders.yaml:
    type: model
    connector: till
    incremental: true
    state: { sql: SELECT max(id) AS last FROM orders }
    sql: SELECT id FROM orders {{ if incremental }} WHERE id > {{ .state.last }} {{ end }}
  models/refunds.yaml:
    type: model
    connector: warehouse
    sql: SELECT sum(refunds.cents) AS cents FROM `mill-7.sales.refunds` JOIN mill-7.sales.refunds b USING (cents)
  models/towns.sql: SELECT crm.people.town AS town FROM crm.people
  metrics/debts.yaml:
    type: metrics_view
    database_schema: billing
    table: people
    measures: [{ name: total, expression: sum(owed) }]

overrides:
  duckdb:
    files:
      connectors/duckdb.yaml:
        type: connector
        driver: duckdb
        init_sql: ATTACH '../loft/loft.duckdb' AS loft (READ_ONLY)
      models/bins.sql: SELECT bin + 1 AS next FROM loft.bins
      models/staff.yaml:
        type: model
        materialize: true
        pre_exec: INSTALL postgres; LOAD postgres; ATTACH '{{ .env.dsn }}' AS pg (TYPE postgres)
        sql: SELECT upper(name) AS name FROM pg.public.staff
        post_exec: DETACH pg
  clickhouse:
    files:
      models/native.sql: SELECT sum(n) AS n FROM file('../silo/*.csv', 'CSVWithNames', 'n Int64')

tests:
  a_reader_joined_to_a_url:
    resolver: sql
    properties: { sql: SELECT * FROM sacks }
    result: { rows: [{ grain: rye, worth: 10 }] }

  a_path_and_sql_on_a_store:
    resolver: sql
    properties: { sql: 'SELECT (SELECT sum(grams) FROM raw_sacks) AS grams, n FROM on_store' }
    result: { rows: [{ grams: 3400, n: 2 }] }

  a_list_of_files_joins_their_columns:
    resolver: sql
    properties: { sql: SELECT * FROM listed }
    result: { rows: [{ n: 1, note: first }, { n: 2, note: null }] }

  a_glob_reads_each_fixture_that_it_matches:
    resolver: sql
    properties: { sql: SELECT * FROM globbed }
    result: { rows: [{ n: 3 }] }

  a_variable_with_no_value_is_a_star:
    resolver: sql
    properties: { sql: SELECT * FROM secret }
    result: { rows: [{ n: 7 }] }

  a_new_or_changed_file_is_a_partition_to_run:
    steps:
      - resolver: sql
        properties: { sql: SELECT sum(n) AS n FROM days }
        result: { rows: [{ n: 21 }] }
      - fixtures:
          'gs://mill/days/2.csv': { rows: [{ n: 30 }] }
          'gs://mill/days/3.csv': { rows: [{ n: 400 }] }
        refresh: [days]
        resolver: sql
        properties: { sql: SELECT sum(n) AS n FROM days }
        result: { rows: [{ n: 431 }] }

  each_partition_reads_the_fixture_whose_glob_matches_its_path:
    resolver: sql
    properties: { sql: 'SELECT week, sum(grams) AS total FROM weeks GROUP BY week' }
    result: { rows: [{ week: 1, total: 3400 }, { week: 2, total: 3400 }] }

  a_model_follows_a_changed_fixture:
    steps:
      - refresh: [sacks]
      - fixtures: { 'https://mill.invalid/prices.csv': { rows: [{ grain: rye, price: 2 }] } }
        resolver: sql
        properties: { sql: SELECT worth FROM sacks }
        result: { rows: [{ worth: 5 }] }

  postgres_divides_integers_as_integers:
    resolver: sql
    properties: { sql: SELECT * FROM takings }
    result: { rows: [{ month: 2025-01, units: 4 }] }

  an_incremental_model_on_an_outside_table:
    steps:
      - refresh: [orders]
      - fixtures: { till.public.orders: { rows: [{ id: 2 }, { id: 3 }] } }
        refresh: [orders]
        resolver: sql
        properties: { sql: SELECT id FROM orders }
        result: { rows: [{ id: 1 }, { id: 2 }, { id: 3 }] }

  earlier_rows_set_the_state:
    steps:
      - earlier_rows: { orders: { rows: [{ id: -5 }, { id: 1 }] } }
        refresh: [orders]
        resolver: sql
        properties: { sql: SELECT id FROM orders }
        result: { rows: [{ id: -5 }, { id: 1 }, { id: 2 }] }

  bigquerys_names_with_and_without_backticks:
    resolver: sql
    properties: { sql: SELECT * FROM refunds }
    result: { rows: [{ cents: 7 }] }

  attached_databases:
    connectors: [duckdb]
    resolver: sql
    properties: { sql: 'SELECT * FROM bins, staff' }
    result: { rows: [{ next: 4, name: ADA }] }

  clickhouses_own_reader:
    connectors: [clickhouse]
    resolver: sql
    properties: { sql: SELECT * FROM native }
    result: { rows: [{ n: 3 }] }

  one_name_in_two_schemas:
    resolver: sql
    properties: { sql: 'SELECT town, owed FROM crm.people JOIN billing.people b ON people.id = b.id' }
    result: { rows: [{ town: Lund, owed: 5 }] }

  a_model_on_a_schema:
    resolver: sql
    properties: { sql: SELECT * FROM towns }
    result: { rows: [{ town: Lund }] }

  a_metrics_view_on_a_schema:
    resolver: metrics_sql
    properties: { sql: SELECT total FROM debts }
    result: { rows: [{ total: 5 }] }

  the_whole_name_in_quotes:
    resolver: sql
    properties: { sql: 'SELECT "crm.people".town AS town FROM "crm.people"' }
    result: { rows: [{ town: Lund }] }
