# What a hook sets holds for its own model, and for nothing else.
connectors: [duckdb]

files:
  models/hooked.yaml:
    type: model
    materialize: true
    pre_exec: SET default_order = 'desc'; SET GLOBAL integer_division = true; PRAGMA default_null_order = 'nulls_first'; SET threads = 1
    sql: SELECT list(n ORDER BY n)::VARCHAR AS sorted, 3 / 2 AS half FROM (VALUES (1), (2), (NULL)) t(n)

tests:
  a_hooks_settings_end_with_its_model:
    resolver: sql
    properties:
      sql: |
        SELECT sorted, half FROM hooked
        UNION ALL SELECT list(n ORDER BY n)::VARCHAR, 3 / 2 FROM (VALUES (1), (2), (NULL)) t(n)
    result:
      rows:
        - { sorted: '[NULL, 2, 1]', half: 1 }
        - { sorted: '[1, 2, NULL]', half: 1.5 }
