# A build that fails says why, and leaves the last good table.
connectors: [duckdb, clickhouse]
allow_differences: [status-rows, columns-by-position, failed-model-rows, first-build-by-hand, overwrite-without-column]

fixtures:
  orders:
    rows: [{ id: 1, amount: 10 }, { id: 2, amount: null }]

files:
  models/checked.yaml:
    type: model
    sql: SELECT * FROM orders
    tests:
      - { name: positive, assert: amount > 0 }
      - { name: not_empty, sql: SELECT 'no rows' AS problem WHERE (SELECT count(*) FROM checked) = 0 }
  models/loaded.yaml: { type: model, connector: local_file, path: data/a.csv }
  data/a.csv: "n\n1\n"

x-status: &status
  resolver: resource_status
  properties: { where_error: true }

tests:
  a_null_does_not_fail_an_assertion:
    <<: *status
    result: { rows: [] }

  a_failed_data_test_shows_the_offending_rows:
    steps:
      - fixtures:
          orders: { rows: [{ id: 1, amount: 10 }, { id: 22, amount: -5 }] }
        <<: *status
        result:
          rows:
            - type: Model
              name: checked
              status: Idle
              error: |-
                model "checked": data test "positive" failed on 1 row:
                  id  amount
                  22  -5

  a_data_test_may_be_a_query:
    steps:
      - fixtures:
          orders: { columns: { id: integer, amount: integer }, rows: [] }
        <<: *status
        result:
          rows:
            - type: Model
              name: checked
              status: Idle
              error: |-
                model "checked": data test "not_empty" failed on 1 row:
                  problem
                  no rows

  the_last_good_table_stays:
    steps:
      - &loaded { resolver: sql, properties: { sql: SELECT n FROM loaded }, result: { rows: [{ n: 1 }] } }
      - files: { data/a.csv: null }
        refresh: [loaded]
        <<: *status
        result:
          rows: [{ type: Model, name: loaded, status: Idle, error: 'model "loaded": no file matches "data/a.csv"' }]
      - *loaded
      - files: { data/a.csv: "n\n2\n" }
        refresh: [loaded]
        <<: *status
        result: { rows: [] }
      - { <<: *loaded, result: { rows: [{ n: 2 }] } }

  strategies_that_clickhouse_cannot_follow:
    connectors: [clickhouse]
    steps:
      - files:
          models/merged.yaml: { type: model, incremental: true, sql: SELECT 1 AS id, output: { unique_key: [id] } }
          models/split.yaml:
            type: model
            partitions: { sql: SELECT 1 AS id }
            sql: SELECT 1 AS id
            output: { incremental_strategy: partition_overwrite }
        <<: *status
        result:
          csv: |
            type,name,status,error
            Model,merged,Idle,"model ""merged"": on ClickHouse, the merge strategy needs output.engine: ReplacingMergeTree"
            Model,split,Idle,"model ""split"": on ClickHouse, partition_overwrite needs output.partition_by"

  two_models_cannot_share_a_table:
    steps:
      - files:
          models/one.sql: SELECT 1 AS n
          models/two.yaml: { type: model, sql: SELECT 2 AS n, output: { table: one } }
        <<: *status
        result:
          csv: |
            type,name,status,error
            Model,one,Idle,"model ""one"": the model ""two"" writes to the table ""one"" too; give one of them another output.table"
            Model,two,Idle,"model ""two"": the model ""one"" writes to the table ""one"" too; give one of them another output.table"

  a_patch_puts_no_column_under_the_name_of_another:
    connectors: [clickhouse]
    steps:
      - files:
          models/patched.yaml: &patched { type: model, incremental: true, change_mode: patch, sql: 'SELECT 1 AS id, 2 AS n' }
        refresh: [patched]
      - files:
          models/patched.yaml: { <<: *patched, sql: 'SELECT 3 AS size, 4 AS id' }
        refresh: [patched]
        <<: *status
        result:
          rows:
            - { type: Model, name: patched, status: Idle, error: 'model "patched": the query gives "size", which the table does not have' }
