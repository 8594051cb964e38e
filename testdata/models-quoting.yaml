# A model's partition and state are data: a quote in them stays inside its string.
connectors: [duckdb, clickhouse]
allow_differences: [run-value-pasted]

fixtures:
  shops:
    rows: [{ name: Plain }, { name: "Rock 'n' roll" }, { name: 'C:\temp' }, { name: "Zoe's" }]

files:
  data/ida's.csv: "n\n1\n"
  models/from_files.yaml:
    type: model
    connector: duckdb
    partitions: { glob: data/*.csv }
    sql: SELECT '{{ .partition.path }}' AS file, n FROM read_csv('{{ .partition.uri }}')
  models/per_shop.yaml:
    type: model
    partitions: { sql: SELECT name FROM shops }
    sql: SELECT name FROM shops WHERE name = '{{ .partition.name }}'
  models/newer.yaml:
    type: model
    incremental: true
    sql: SELECT name FROM shops {{ if incremental }} WHERE name > '{{ .state.last }}' {{ end }}
    state: { sql: SELECT max(name) AS last FROM newer }
  models/by_hand.yaml:
    type: model
    partitions:
      sql: |
        SELECT 'Zoe''s' AS plain, 'Zoe''''s' AS escaped, 'Plain'', ''Zoe''''s' AS list,
          'name = ''Plain''' AS filter, 'Plain'' OR name = ''Zoe''''s' AS either
    sql: |
      SELECT '{{ .partition.plain | toString | replace "'" "''" }}' AS replaced, '{{ .partition.escaped }}' AS escaped,
        (SELECT count(*) FROM shops WHERE name IN ('{{ .partition.list }}')) AS listed,
        (SELECT count(*) FROM shops WHERE {{ .partition.filter }}) AS filtered,
        (SELECT count(*) FROM shops WHERE name = '{{ .partition.either }}') AS either

tests:
  a_file_name_may_hold_a_quote:
    resolver: sql
    properties: { sql: 'SELECT file, n FROM from_files' }
    result: { rows: [{ file: data/ida's.csv, n: 1 }] }

  each_partition_finds_its_own_row:
    resolver: sql
    properties: { sql: SELECT name FROM per_shop }
    result:
      rows: [{ name: Plain }, { name: "Rock 'n' roll" }, { name: 'C:\temp' }, { name: "Zoe's" }]

  a_state_may_hold_a_quote:
    steps:
      - refresh: [newer]
      - fixtures:
          shops: { rows: [{ name: "Zoe's" }, { name: Zuzu }] }
        refresh: [newer]
        resolver: sql
        properties: { sql: SELECT name FROM newer WHERE name > 'Z' }
        result: { rows: [{ name: "Zoe's" }, { name: Zuzu }] }

  what_the_author_wrote_as_sql_stays_sql:
    resolver: sql
    properties: { sql: 'SELECT replaced, escaped, listed, filtered, either FROM by_hand' }
    result: { rows: [{ replaced: "Zoe's", escaped: "Zoe's", listed: 2, filtered: 1, either: 2 }] }
