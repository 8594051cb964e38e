# Exact values of every type, from each engine and after moving to the other.
allow_differences: [value-refused, value-format, model-across-engines]
files:
  models/duck.yaml:
    type: model
    sql: |
      SELECT 170141183460469231731687303715884105727::HUGEINT AS huge, 18446744073709551615::UBIGINT AS unsigned,
        -12345678901234567890.123456789::DECIMAL(38, 9) AS exact, 0.1::FLOAT AS single, 'nan'::DOUBLE AS nan,
        TIMESTAMP_NS '1969-12-31 23:59:59.000000001' AS nanos, TIMESTAMPTZ '2024-06-01 12:00:00+02' AS zoned,
        DATE '1950-02-03' AS day, INTERVAL '1 month 1 day 1500 microseconds' AS span, 'b'::ENUM('a', 'b') AS choice,
        UUID '01234567-89ab-cdef-0123-456789abcdef' AS id, [[1, NULL], []] AS lists,
        {'a b': 'x', 'n': [1.5]} AS struct, MAP {'k': DATE '2024-01-01'} AS map, true AS flag, NULL::VARCHAR AS nothing
  models/duck_moved.yaml: { type: model, connector: duckdb, sql: SELECT * FROM duck, output: clickhouse }
  models/house.yaml:
    type: model
    connector: clickhouse
    output: clickhouse
    sql: |
      SELECT toInt128('170141183460469231731687303715884105727') AS huge, 18446744073709551615 AS unsigned,
        toDecimal128('-12345678901234567890.123456789', 9) AS exact, toFloat32(0.1) AS single, 0 / 0 AS nan,
        fromUnixTimestamp64Nano(toInt64(-999999999)) AS nanos, toDateTime('2024-06-01 12:00:00', 'Europe/Copenhagen') AS zoned,
        toDate32('1950-02-03') AS day, toIntervalMicrosecond(2678400001500) AS span, 'b'::Enum('a' = -1, 'b''s' = 0, 'b' = 1) AS choice,
        toUUID('01234567-89ab-cdef-0123-456789abcdef') AS id, [[1, NULL], []] AS lists,
        ('x', [1.5])::Tuple(`a b` LowCardinality(String), n Array(Float64)) AS struct, map('k', toDate('2024-01-01')) AS map,
        true AS flag, NULL::Nullable(String) AS nothing
  models/house_moved.yaml: { type: model, connector: clickhouse, sql: 'SELECT * FROM {{ ref "house" }}', output: duckdb }

x-values: &values
  rows:
    - huge: 170141183460469231731687303715884105727
      unsigned: 18446744073709551615
      exact: -12345678901234567890.123456789
      single: 0.1
      nan: null
      nanos: 1969-12-31T23:59:59.000000001Z
      zoned: 2024-06-01T10:00:00Z
      day: 1950-02-03
      span: 2678400001.5
      choice: b
      id: 01234567-89ab-cdef-0123-456789abcdef
      lists: [[1, null], []]
      struct: { a b: x, n: [1.5] }
      map: { k: 2024-01-01 }
      flag: true
      nothing: null

tests:
  from_duckdb:
    { resolver: sql, properties: { sql: SELECT * FROM duck }, result: *values }
  from_clickhouse:
    { resolver: sql, properties: { connector: clickhouse, sql: SELECT * FROM house }, result: *values }
  moved_to_clickhouse:
    { resolver: sql, properties: { connector: clickhouse, sql: SELECT * FROM duck_moved }, result: *values }
  moved_to_duckdb:
    { resolver: sql, properties: { sql: SELECT * FROM house_moved }, result: *values }

  nan_is_null_only_in_a_result:
    resolver: sql
    properties: { connector: clickhouse, sql: 'SELECT isNaN(nan) AS kept, toTypeName(exact) AS type FROM duck_moved' }
    result: { rows: [{ kept: 1, type: 'Nullable(Decimal(38, 9))' }] }

  what_only_duckdb_has:
    resolver: sql
    properties:
      sql: |
        SELECT '{"n": 9007199254740993, "a": [null]}'::JSON AS json, union_value(n := 2) AS either, 'x'::VARIANT AS variant,
          '\xFF\x00'::BLOB AS bytes, TIME '01:02:03.5' AS time, 'infinity'::TIMESTAMP AS never, [1, 2]::INT[2] AS pair,
          'POLYGON((0 0, 1 0, 0 0))'::GEOMETRY AS shape
    result:
      rows:
        - json: { n: 9007199254740993, a: [null] }
          either: 2
          variant: x
          bytes: /wA=
          time: '01:02:03.5'
          never: null
          pair: [1, 2]
          shape: [[[0, 0], [1, 0], [0, 0]]]

  what_only_clickhouse_has:
    resolver: sql
    properties:
      connector: clickhouse
      sql: |
        SELECT '{"n": 9007199254740993, "a": {"b": [1]}}'::JSON AS json, json.a.b AS dynamic, (1, 'a') AS tuple,
          7::UInt8::Variant(String, UInt8) AS variant, (1.5, 2)::Point AS point, [[(0, 0), (1, 0)]]::Polygon AS shape,
          toIPv4('192.0.2.1') AS v4, toIPv6('2001:db8::1') AS v6, toIntervalMonth(2) AS months,
          toInt256('-57896044618658097711785492504343953926634992332820282019728792003956564819968') AS least,
          toString(toDateTime(0)) AS printed, toDateTime64(0, 3, 'Asia/Tokyo')::Dynamic AS instant
    result:
      rows:
        - json: { n: 9007199254740993, a: { b: [1] } }
          dynamic: [1]
          tuple: [1, a]
          variant: 7
          point: [1.5, 2]
          shape: [[[0, 0], [1, 0]]]
          v4: 192.0.2.1
          v6: 2001:db8::1
          months: 5184000000
          least: -57896044618658097711785492504343953926634992332820282019728792003956564819968
          printed: '1970-01-01 00:00:00'
          instant: '1970-01-01T00:00:00Z'
