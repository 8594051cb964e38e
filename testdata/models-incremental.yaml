# Incremental models go wrong on the second run, so every test here has one.
connectors: [duckdb, clickhouse]
allow_differences: [first-build-by-hand, manual-change, sorting-key, state-type]

fixtures:
  events:
    columns: &columns { id: integer, day: date, at: timestamp, amount: integer }
    csv: |
      id,day,at,amount
      1,2024-01-01,2024-01-01T09:00:00Z,10
      2,2024-01-02,2024-01-02T09:00:00.250Z,20

# Row 1 has left the source, row 2 has changed, and row 3 is new.
x-later: &later
  events:
    columns: *columns
    csv: |
      id,day,at,amount
      2,2024-01-02,2024-01-03T08:00:00Z,25
      3,2024-01-03,2024-01-03T09:00:00Z,30

x-merged: &merged
  type: model
  incremental: true
  sql: SELECT * FROM events
  output: { incremental_strategy: merge, unique_key: [id] }
x-cleaned: &cleaned
  <<: *merged
  pre_exec: '{{ if incremental }} DELETE FROM cleaned WHERE id = 1 {{ end }}'
x-replacing: &replacing { incremental_strategy: merge, unique_key: [id], engine: ReplacingMergeTree("at") }
x-appended: &appended
  type: model
  incremental: true
  sql: SELECT id, amount FROM events
x-doubled: &doubled SELECT id, amount * 2 AS amount FROM events

files:
  models/appended.yaml: *appended
  models/merged.yaml: *merged
  models/cleaned.yaml: *cleaned
  models/watermarked.yaml:
    type: model
    incremental: true
    sql: |
      SELECT * FROM {{ ref "events" }}
      {{ if incremental }} WHERE "at" > '{{ .state.latest }}' {{ end }}
    state: { sql: SELECT max("at") AS latest FROM watermarked }
  models/by_day.yaml:
    type: model
    incremental: true
    sql: SELECT * FROM events
    output: { incremental_strategy: partition_overwrite, partition_by: day }
  models/unseen.yaml:
    type: model
    incremental: true
    sql: SELECT id FROM events {{ if incremental }} WHERE id NOT IN (SELECT id FROM unseen) {{ end }}
  models/counted.yaml:
    type: model
    incremental: true
    sql: SELECT {{ if incremental }} {{ .state.rows }} {{ else }} 0 {{ end }} AS before
    state: { metrics_sql: SELECT "rows" FROM counts }
  metrics/counts.yaml:
    type: metrics_view
    model: counted
    measures: [{ name: rows, expression: count(*) }]
  models/total.yaml: { type: model, materialize: true, sql: SELECT sum(amount) AS total FROM appended }
  models/patched.yaml: { <<: *appended, change_mode: patch }
  models/manual.yaml: { <<: *appended, change_mode: manual }

overrides:
  clickhouse:
    files:
      models/merged.yaml: { <<: *merged, output: *replacing }
      models/cleaned.yaml: { <<: *cleaned, output: *replacing }

tests:
  append_repeats_what_it_has_seen_and_readers_follow:
    steps:
      - &total { resolver: sql, properties: { sql: SELECT total FROM total }, result: { rows: [{ total: 30 }] } }
      - { <<: *total, fixtures: *later }
      - { <<: *total, refresh: [appended], result: { rows: [{ total: 85 }] } }
      - { <<: *total, full_refresh: [appended], result: { rows: [{ total: 55 }] } }

  refreshing_a_source_runs_what_reads_it:
    steps:
      - *total
      - { <<: *total, fixtures: *later, refresh: [events], result: { rows: [{ total: 85 }] } }

  state_reads_its_own_model:
    steps:
      - refresh: [watermarked]
      - refresh: [watermarked]
      - { fixtures: *later, refresh: [watermarked] }
      - refresh: [watermarked]
        resolver: sql
        properties: { sql: SELECT amount FROM watermarked }
        result: { rows: [{ amount: 10 }, { amount: 20 }, { amount: 25 }, { amount: 30 }] }

  state_comes_from_any_resolver:
    steps:
      - refresh: [counted]
      - refresh: [counted]
      - refresh: [counted]
        resolver: sql
        properties: { sql: SELECT before FROM counted }
        result: { rows: [{ before: 0 }, { before: 1 }, { before: 2 }] }

  a_query_reads_its_own_earlier_rows:
    steps:
      - refresh: [unseen]
      - fixtures: *later
        refresh: [unseen]
        resolver: sql
        properties: { sql: SELECT id FROM unseen }
        result: { rows: [{ id: 1 }, { id: 2 }, { id: 3 }] }

  merge_replaces_by_key:
    steps:
      - refresh: [merged]
      - fixtures: *later
        refresh: [merged]
        resolver: sql
        properties: { sql: SELECT amount FROM merged }
        result: { rows: [{ amount: 10 }, { amount: 25 }, { amount: 30 }] }

  merge_with_pre_exec:
    steps:
      - refresh: [cleaned]
      - fixtures: *later
        refresh: [cleaned]
        resolver: sql
        properties: { sql: SELECT amount FROM cleaned }
        result: { rows: [{ amount: 25 }, { amount: 30 }] }

  partition_overwrite_replaces_the_days_that_arrive:
    steps:
      - refresh: [by_day]
      - fixtures: *later
        refresh: [by_day]
        resolver: sql
        properties: { sql: SELECT amount FROM by_day }
        result: { rows: [{ amount: 10 }, { amount: 25 }, { amount: 30 }] }

  change_mode_decides_what_a_new_definition_does:
    steps:
      - resolver: sql
        properties: &sums
          sql: |
            SELECT (SELECT sum(amount) FROM appended) AS reset, (SELECT sum(amount) FROM patched) AS patch,
              (SELECT sum(amount) FROM manual) AS manual
        result: { rows: [{ reset: 30, patch: 30, manual: 30 }] }
      - files:
          models/appended.yaml: { <<: *appended, sql: *doubled }
          models/patched.yaml: { <<: *appended, sql: *doubled, change_mode: patch }
          models/manual.yaml: { <<: *appended, sql: *doubled, change_mode: manual }
        resolver: sql
        properties: *sums
        result: { rows: [{ reset: 60, patch: 30, manual: 30 }] }
      - refresh: [events]
        resolver: sql
        properties: *sums
        result: { rows: [{ reset: 120, patch: 90, manual: 30 }] }
      - refresh: [manual]
        resolver: sql
        properties: *sums
        result: { rows: [{ reset: 120, patch: 90, manual: 90 }] }
