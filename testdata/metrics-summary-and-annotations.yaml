connectors: [duckdb, clickhouse]
allow_differences: [annotation-measures, summary-nulls]

fixtures:
  orders:
    columns: { at: timestamp, due: date, country: string, size: integer }
    csv: |
      at,due,country,size
      2024-01-01T00:00:00Z,2024-02-01,AT,100
      2024-01-09T12:00:00Z,2024-02-02,US,
      2024-01-10T00:00:00Z,2024-02-03,DK,3
      2024-01-10T12:00:00Z,2024-02-04,SE,2
  launches:
    columns: { time: timestamp, time_end: timestamp, description: string }
    csv: |
      time,time_end,description
      2024-01-05T00:00:00Z,2024-01-06T00:00:00Z,Winter sale
      2024-01-02T00:00:00Z,,New site
      2024-01-08T00:00:00Z,2024-02-08T00:00:00Z,Runs past the data
  outages:
    csv: |
      time,duration,description
      2024-01-03T00:00:00Z,hour,Short outage
      2024-01-04T00:00:00Z,week,Slow week

files:
  sales.yaml:
    type: metrics_view
    model: orders
    timeseries: at
    dimensions: [{ column: country }, { column: size }, { column: due }]
    measures: [{ name: orders, expression: count(*) }, { name: volume, expression: sum(size) }]
    annotations:
      - { model: launches, measures: "*" }
      - { model: outages, measures: [volume] }
    security:
      access: true
      row_filter: "{{ if .user.country }}country = '{{ .user.country }}'{{ end }}"
      exclude: [{ if: "{{ hasKey .user \"country\" }}", names: [size, volume] }]

x-at: &at { name: at, data_type: CODE_TIMESTAMP, min_value: "2024-01-01T00:00:00Z", max_value: "2024-01-10T12:00:00Z" }
x-due: &due { name: due, data_type: CODE_DATE }

tests:
  a_summary_samples_the_last_day:
    resolver: metrics_summary
    properties: { metrics_view: sales }
    result:
      rows:
        - time_range: *at
          dimensions:
            - *at
            - { name: country, data_type: CODE_STRING, min_value: DK, max_value: US, example_value: US }
            - { name: size, data_type: CODE_INT64, min_value: 2, max_value: 3, example_value: 3, has_nulls: true }
            - { <<: *due, min_value: "2024-02-02T00:00:00Z", max_value: "2024-02-04T00:00:00Z", example_value: "2024-02-02T00:00:00Z" }

  a_summary_obeys_the_row_filter_and_hides_fields:
    resolver: metrics_summary
    properties: { metrics_view: sales }
    claims: { attributes: { country: SE } }
    result:
      rows:
        - time_range: *at
          dimensions:
            - *at
            - { name: country, data_type: CODE_STRING, min_value: SE, max_value: SE, example_value: SE }
            - { <<: *due, min_value: "2024-02-04T00:00:00Z", max_value: "2024-02-04T00:00:00Z", example_value: "2024-02-04T00:00:00Z" }

  a_summary_of_no_rows_has_no_values:
    resolver: metrics_summary
    properties: { metrics_view: sales }
    claims: { attributes: { country: AT } }
    result:
      rows: [{ time_range: *at, dimensions: [*at, { name: country, data_type: CODE_STRING }, *due] }]

  annotations_come_table_by_table_then_by_time:
    resolver: metrics_annotations
    properties: { metrics_view: sales }
    result:
      rows:
        - { time: 2024-01-05T00:00:00Z, time_end: 2024-01-06T00:00:00Z, description: Winter sale, for_measures: [orders, volume] }
        - { time: 2024-01-03T00:00:00Z, duration: hour, __rill_time_grain: 4, description: Short outage, for_measures: [volume] }
        - { time: 2024-01-04T00:00:00Z, duration: week, __rill_time_grain: 6, description: Slow week, for_measures: [volume] }

  a_coarser_duration_is_left_out:
    resolver: metrics_annotations
    properties: { metrics_view: sales, measures: [volume], time_grain: day, time_range: { expression: 2024-01-03 to 2024-01-05 } }
    result:
      rows: [{ time: 2024-01-03T00:00:00Z, duration: hour, __rill_time_grain: 4, description: Short outage, for_measures: [volume] }]

  annotations_of_hidden_measures_are_hidden:
    resolver: metrics_annotations
    properties: { metrics_view: sales, limit: 5 }
    claims: { attributes: { country: SE } }
    result:
      rows: [{ time: 2024-01-05T00:00:00Z, time_end: 2024-01-06T00:00:00Z, description: Winter sale, for_measures: [orders] }]
