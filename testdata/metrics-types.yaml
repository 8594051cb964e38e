# The engines' own column types, and names that SQL makes awkward.
allow_differences: [unnest-renamed, field-on-the-right, big-number, list-filter-rows, list-subquery, column-zone]
connectors: [duckdb, clickhouse]

files:
  readings.yaml:
    type: metrics_view
    model: native
    timeseries: Taken
    dimensions:
      - { column: order }
      - { column: device }
      - { column: serial }
      - { column: built }
      - { column: gain }
      - { column: labels }
      - { name: label, column: labels, unnest: true }
      - { name: shop, column: site, uri: "concat('https://example.com/', site)" }
    measures:
      - { name: select, expression: count(*) }
      - { name: top, expression: max(serial) }

overrides:
  duckdb:
    files:
      models/native.sql: |
        SELECT taken::TIMESTAMPTZ AS "Taken", state::ENUM('new', 'done') AS "order", device::UUID AS device,
          serial::UBIGINT AS serial, built::DATE AS built, 0.1::FLOAT AS gain, labels, site
        FROM (VALUES
          ('2024-03-01 23:30:00+00', 'new', '00000000-0000-0000-0000-00000000000a', 18446744073709551615, '1950-05-05', ['x', 'y'], 'x'),
          ('2024-03-02 23:30:00+00', 'done', '00000000-0000-0000-0000-00000000000b', 5, '2024-01-01', ['x', 'x'], 'z')
        ) AS given(taken, state, device, serial, built, labels, site)
  clickhouse:
    files:
      models/native.sql: |
        SELECT toTimeZone(taken, 'Asia/Tokyo') AS Taken, CAST(state AS Enum8('new' = 1, 'done' = 2)) AS "order",
          device, serial, built, toFloat32(0.1) AS gain, labels, toLowCardinality(place) AS site
        FROM values(
          'taken DateTime(''UTC''), state String, device UUID, serial UInt64, built Date32, labels Array(String), place String',
          ('2024-03-01 23:30:00', 'new', '00000000-0000-0000-0000-00000000000a', 18446744073709551615, '1950-05-05', ['x', 'y'], 'x'),
          ('2024-03-02 23:30:00', 'done', '00000000-0000-0000-0000-00000000000b', 5, '2024-01-01', ['x', 'x'], 'z')
        )

x-days: &days
  metrics_view: readings
  time_range: { expression: 2024-03-02 }
  comparison_time_range: { expression: 2024-03-01 }

tests:
  an_enum_is_filtered_as_text:
    resolver: metrics_sql
    properties: { sql: "SELECT `order` FROM readings WHERE `order` IN ('lost', 'done') AND `order` LIKE 'D%'" }
    result: { rows: [{ order: done }] }

  so_is_a_uuid:
    resolver: metrics_sql
    properties: { sql: "SELECT device FROM readings WHERE device LIKE '%B'" }
    result: { rows: [{ device: 00000000-0000-0000-0000-00000000000b }] }

  a_single_precision_float_equals_the_text_that_it_shows:
    resolver: metrics_sql
    properties: { sql: "SELECT gain, `select` FROM readings WHERE gain = '0.1'" }
    result: { rows: [{ gain: 0.1, select: 2 }] }

  the_largest_integer_is_not_its_neighbour:
    resolver: metrics_sql
    properties: { sql: SELECT serial FROM readings WHERE serial > 18446744073709551614 }
    result: { rows: [{ serial: 18446744073709551615 }] }

  an_unsigned_measure_may_fall:
    resolver: metrics
    properties:
      <<: *days
      measures:
        - { name: delta, compute: { comparison_delta: { measure: top } } }
        - { name: ratio, compute: { comparison_ratio: { measure: top } } }
    result: { rows: [{ delta: -18446744073709551610, ratio: -1 }] }

  columns_that_hold_no_null_are_null_on_the_missing_side_of_a_comparison:
    resolver: metrics
    properties:
      <<: *days
      dimensions: [{ name: order }, { name: shop }]
      measures: [{ name: select }, { name: before, compute: { comparison_value: { measure: select } } }]
    result:
      csv: |
        order,shop,select,before
        new,x,,1
        done,z,1,

  a_columns_own_zone_plays_no_part:
    resolver: metrics_sql
    properties: { sql: "SELECT date_trunc('day', Taken) AS day, date_trunc('year', built) AS year FROM readings WHERE built < '1960-01-01'" }
    result: { rows: [{ day: 2024-03-01T00:00:00Z, year: 1950-01-01T00:00:00Z }] }

  a_list_may_stand_on_either_side_of_a_comparison:
    resolver: metrics_sql
    properties: { sql: "SELECT shop, `select` FROM readings WHERE shop = label" }
    result: { rows: [{ shop: x, select: 1 }] }

  a_list_that_is_not_unnested_says_so:
    resolver: metrics_sql
    properties: { sql: "SELECT shop FROM readings WHERE labels = 'x'" }
    result: { error: 'the filter on "labels": "x" is not a list; to filter by its elements, give the dimension "unnest: true"' }
