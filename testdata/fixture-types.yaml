description: Declared types that real sources have, and the other ways to give a fixture its rows.
connectors: [duckdb, clickhouse]
allow_differences: [value-refused]

fixtures:
  parcels:
    columns:
      size: struct(kilos float, sent date, "to whom" string)
      stops: struct(town string, fees map(string, integer[]))[]
    rows:
      - id: 1
        size: { kilos: 2.5, sent: 2024-03-01, to whom: "O'Neil, A" }
        stops: [{ town: Lund, fees: { toll: [1, 2] } }, { town: '0800' }]
  scans:
    columns: { counts: 'map(integer, decimal(4,1))', payload: json, tag: uuid }
    csv: |
      id,counts,payload,tag
      1,"{""7"": 1.5}","{""ok"": [1, null]}",A0000000-0000-4000-8000-00000000000F
  notes:
    rows: [{ body: { a: 1 } }]
  gauges:
    columns: { level: float }
    rows: [{ id: 1, level: .nan }, { id: 2, level: -inf }, { id: 3, level: 4 }, { id: 4 }]
  squares:
    sql: SELECT range AS n, range * range AS square, 'nan'::DOUBLE AS odd FROM range(1, 5)
  retyped:
    columns: { v: float, inside: struct(v float) }
    sql: "SELECT 'nan'::FLOAT AS v, {'v': '-inf'::FLOAT} AS inside"
  hooks:
    columns: { call: 'struct(body json, headers map(string, json))' }
    rows: [{ call: { body: { n: 1 }, headers: { a: { b: x } } } }]
  ranks:
    rows: [{ id: 1, score: 5 }, { id: 2, score: 5 }, { id: 3, score: 1 }]
  sizes:
    csv: |
      # of rooms,street
      few,Main
      many,High
  indexed:
    csv: |
      ,part
      0,12E3
      1,40
  feed:
    columns: { amount: float, note: string }
    rows: [{ id: 1, amount: 3, note: first }]

files:
  models/history.yaml: { type: model, incremental: true, sql: 'SELECT id, amount, note FROM feed' }

tests:
  fields_of_a_struct:
    resolver: sql
    properties: { sql: 'SELECT size.kilos * 2 AS double_weight, size FROM parcels' }
    result:
      rows: [{ double_weight: 5, size: { kilos: 2.5, sent: 2024-03-01, to whom: "O'Neil, A" } }]

  a_list_in_a_map_in_a_struct_in_a_list:
    resolver: sql
    properties: { sql: "SELECT stops[1].fees['toll'][2] AS fee, stops[2].town AS last FROM parcels" }
    result: { rows: [{ fee: 2, last: '0800' }] }

  nested_values_in_csv:
    resolver: sql
    properties: { sql: 'SELECT counts[7] AS seven, payload, tag FROM scans' }
    result:
      rows: [{ seven: 1.5, payload: { ok: [1, null] }, tag: a0000000-0000-4000-8000-00000000000f }]

  an_undeclared_mapping_is_text:
    resolver: sql
    properties: { sql: SELECT length(body) AS n FROM notes }
    result: { rows: [{ n: 7 }] }

  nan_and_infinity_are_not_null:
    resolver: sql
    properties: { sql: 'SELECT id, level < 0 AS below FROM gauges WHERE NOT isFinite(level)' }
    result: { rows: [{ id: 1, below: false }, { id: 2, below: true }] }

  rows_from_a_query:
    resolver: sql
    properties: { sql: 'SELECT sum(square) AS total, count(odd) AS odd FROM squares' }
    result: { rows: [{ total: 30, odd: 4 }] }

  declaring_a_query_s_columns_keeps_nan_and_infinity:
    resolver: sql
    properties: { sql: 'SELECT isNaN(v) AS nan, inside.v < 0 AS below FROM retyped' }
    result: { rows: [{ nan: true, below: true }] }

  json_inside_a_struct_or_a_map:
    resolver: sql
    properties: { sql: SELECT call AS c FROM hooks }
    result: { rows: [{ c: { body: { n: 1 }, headers: { a: { b: x } } } }] }

  a_header_may_start_with_a_hash:
    resolver: sql
    properties: { sql: SELECT * FROM sizes }
    result: { rows: [{ '# of rooms': few, street: Main }, { '# of rooms': many, street: High }] }

  an_unnamed_index_and_a_code_with_an_e:
    resolver: sql
    properties: { sql: 'SELECT column0, length(part) AS n FROM indexed' }
    result: { rows: [{ column0: 0, n: 4 }, { column0: 1, n: 2 }] }

  declared_columns_last_through_steps:
    steps:
      - refresh: [history]
      - { fixtures: { feed: { rows: [] } }, refresh: [history] }
      - fixtures: { feed: { rows: [{ id: 2, amount: 0.25 }] } }
        refresh: [history]
        resolver: sql
        properties: { sql: SELECT * FROM history }
        result: { rows: [{ id: 1, amount: 3, note: first }, { id: 2, amount: 0.25, note: null }] }

  a_column_with_no_values_keeps_its_type_through_steps:
    steps:
      - fixtures: { feed: { csv: 'id,amount' } }
        resolver: sql
        properties: { sql: SELECT sum(id) AS total FROM feed }
        result: { rows: [{ total: null }] }

  tuples_keep_every_member:
    resolver: sql
    properties: { sql: "SELECT (1, 'a', (2, 3)) AS mixed, [(4, 5), (6, 7)] AS listed" }
    result: { rows: [{ mixed: [1, a, [2, 3]], listed: [[4, 5], [6, 7]] }] }

  bytes_that_are_not_text_stay_apart:
    connectors: [clickhouse]
    resolver: sql
    properties: { sql: "SELECT unhex('41FF') AS a, unhex('41FE') AS b, unhex('EFBFBD') AS c" }
    result: { rows: [{ a: 'A\xFF', b: 'A\xFE', c: "\uFFFD" }] }

  an_absolute_tolerance_reaches_zero:
    resolver: sql
    properties: { sql: SELECT CAST(0.1 AS DOUBLE) + CAST(0.2 AS DOUBLE) - CAST(0.3 AS DOUBLE) AS rest }
    result: { absolute_tolerance: 0.000001, rows: [{ rest: 0 }] }

  only_the_chosen_columns_are_compared:
    resolver: sql
    properties: { sql: 'SELECT n, square FROM squares WHERE n > 2' }
    result: { columns: [square], rows: [{ square: 9 }, { square: 16 }] }

  rows_that_tie_on_a_column_left_out_come_in_any_order:
    steps:
      - resolver: sql
        properties: { sql: 'SELECT id, score FROM ranks ORDER BY score' }
        result: { columns: [id], rows: [{ id: 3 }, { id: 1 }, { id: 2 }] }
      - resolver: sql
        properties: { sql: 'SELECT id, score FROM ranks ORDER BY score' }
        result: { columns: [id], rows: [{ id: 3 }, { id: 2 }, { id: 1 }] }
