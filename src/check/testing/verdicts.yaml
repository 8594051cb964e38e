# Small projects, each with what Rill made of it and the difference that Sluice must report, if any.
# `model` is models/a.yaml, beside the model `orders`. `view` is added to a view of `orders`, and `measure` to its
# measures. `rill: refuses` was seen by running Rill. A case without it is one that Rill accepts.

- { files: { tests/a.sluice.yaml: "tests: []" }, rill: refuses, reports: suite-not-ignored }
- { files: { tests/a.sluice.yaml: "tests: []", rill.yaml: "ignore_paths: [/tests]" } }
- { files: { .ci.yml: "stages: [test]" }, rill: refuses, reports: hidden-file }
- { files: { .old/orders.sql: SELECT 1 }, rill: refuses, reports: hidden-file }
- { files: { .github/ci.yml: "jobs: {}", .drafts/a.sql: SELECT 1 } }
- { files: { x/a.yaml: "a: 1", rill.yaml: "ignore_paths: [x]" }, rill: refuses, reports: ignore-path-refused }
- { files: { x/a.sql: SELECT 1, rill.yaml: "ignore_paths: [/x/]" }, reports: ignore-path-read }
- { files: { connections.yml: "connections: []" }, rill: refuses, reports: dbview-files }
- { model: "sql: SELECT 1", files: { models/a.yml: "{name: b, sql: SELECT 1}" }, rill: refuses, reports: yaml-and-yml }
- { files: { dashboards/a.sql: SELECT 1 }, rill: refuses, reports: file-type }
- { files: { init.sql: SELECT 1 }, reports: migration }
- { model: "sql: SELECT 1\nnote: {{ .env.x }}", rill: refuses, reports: unquoted-template }
- { files: { a.yaml: "type: api\nsql: SELECT '{{ lower .args.x | len }}'" }, rill: refuses, reports: blank-arguments }
- { files: { a.yaml: "type: api\nsql: SELECT 1\nsecurty: {access: false}" }, reports: [api-policy-ignored, misspelt-api-policy] }
- { files: { a.yaml: "type: api\nsql: SELECT 1\naccess: false" }, reports: [api-policy-ignored, misspelt-api-policy] }
- { model: "{sql: SELECT 1, description: 2024-01-01}", rill: refuses, reports: unquoted-date }
- { model: "{sql: SELECT 1, a: '2024-01-01', b: 2024-02-30, c: 2024-01-01T10:00:00, tags: [2024-01-01]}" }
- { view: "{}", files: { a.yaml: "type: api\nmetrics: {metrics_view: v, measures: [{name: total}], time_range: {start: 2024-01-01T00:00:00Z}}" }, rill: refuses, reports: unquoted-date }
- { files: { connectors/c.yaml: "{driver: duckdb, since: 2024-1-1}" }, rill: refuses, reports: unquoted-date }
- { files: { a.yaml: "type: api\nresource_status: true" }, rill: refuses, reports: wrong-type }
- { model: "{sql: SELECT 1, namespace: sea}", files: { b.sql: 'FROM {{ ref "sea:a" }}' }, reports: model-namespace }
- { model: "{sql: SELECT 1, namespace: sea, output: {table: t}}" }
- { model: "{sql: SELECT 1, namespace: sea, name: orders}" }
- { view: "namespace: sea", files: { x.yaml: "{type: explore, metrics_view: v}" }, rill: refuses, reports: plain-name }
- { view: "namespace: sea", files: { x.yaml: "{type: explore, metrics_view: 'sea:v'}" } }
- { view: "namespace: sea", files: { c.yaml: "{type: metrics_view, parent: v}" }, rill: refuses, reports: plain-name }
- { view: "namespace: sea", files: { a.yaml: "{type: api, metrics_sql: SELECT total FROM v}" }, rill: refuses, reports: plain-name }
- { files: { a.yaml: "{type: api, namespace: sea, sql: SELECT 1}", b.yaml: "{type: api, api: a}" }, rill: refuses, reports: plain-name }
- { model: "{connector: c, sql: SELECT 1, output: c}", files: { connectors/c.yaml: "{driver: duckdb, namespace: sea}" }, rill: refuses, reports: plain-name }
- { model: "prod: {incremental: false}", files: { models/a.sql: "-- @incremental: true\nSELECT 1" }, reports: overridden-incremental }
- { model: "{incremental: true, sql: SELECT 1, prod: {incremental: false}}" }
- { files: { a.yaml: "type: api\nsql: SELECT 1\n---\nsecurity: {access: false}" }, reports: [api-policy-ignored, second-document-policy] }
- { files: { a.yaml: "type: api\nsql: SELECT 1\n---\ndescription: security" } }

# rill.yaml
- { view: "{}", files: { rill.yaml: "metrics_views: {security: {access: false}}\ndashboards: {first_day_of_week: 7}" }, reports: replaced-policy }
- { view: "{}", files: { rill.yaml: "metrics_views: {security: &s {access: false}}\nprod: {metrics_views: {security: *s}}" } }
- { files: { rill.yaml: "models: {incremental: true}\nprod: {models: {timeout: 1h}}" }, reports: replaced-default }
- { files: { rill.yaml: "version: 1" }, rill: refuses, reports: unknown-key }
- { files: { rill.yaml: "public_paths: public" }, rill: refuses, reports: wrong-type }
- { files: { rill.yaml: "features: [exports]\nprod: {colour: red}\napis: {owner: me}" } }
- { files: { rill.yaml: "features: {exports: '{{ nope }}'}" }, rill: refuses, reports: wrong-type }
- { files: { rill.yaml: "canvases: {max_width: wide}" }, rill: refuses, reports: wrong-type }
- { files: { rill.yaml: "models: {connector: duckdb}" }, reports: ignored-setting }
- { files: { rill.yaml: "env: {a-b: 1}" }, rill: refuses, reports: variable-name }
- { files: { rill.yaml: "env: {a: {b: 1}}" }, rill: refuses, reports: nested-variable }
- { files: { rill.yaml: "env: {_a.b: 1, prod: {env: {c: 2}}}" } }
- { files: { rill.yaml: "connectors: [{name: repo, type: duckdb}]" }, rill: refuses, reports: reserved-connector }

# Connectors
- { files: { connectors/c.yaml: "driver: DuckDB" }, rill: refuses, reports: unknown-driver }
- { files: { connectors/c.yaml: "{driver: duckdb, mode: write}" }, rill: refuses, reports: connector-setting }
- { files: { connectors/c.yaml: "{driver: duckdb, pool_size: '2', managed: yes, colour: red}" } }
- { files: { connectors/c.yaml: "{driver: duckdb, init_sql: 'SET threads = {{ .env.n }}'}" }, rill: refuses, reports: unset-variable }
- { model: "{connector: DuckDB, sql: SELECT 1}", rill: refuses, reports: connector-case }
- { model: "{connector: c, sql: SELECT 1}", files: { connectors/c.yaml: "driver: duckdb" }, rill: refuses, reports: model-across-engines }
- { model: "{connector: c, sql: SELECT 1, output: c}", files: { connectors/c.yaml: "driver: duckdb" } }
- { model: "{connector: c, sql: SELECT 1, output: c}", files: { connectors/c.yaml: "{driver: duckdb, mode: read}" }, rill: refuses, reports: read-only-connector }
- { files: { sources/a.yaml: "sql: SELECT 1" }, rill: refuses, reports: source-connector }

# Models
- { model: "{sql: SELECT 1, owner: me, incremental: n, timeout: PT1H, output: {colour: red}}" }
- { model: "{sql: SELECT 1, materialize: 'true'}", rill: refuses, reports: wrong-type }
- { files: { a.sql: "-- @materialize: yes\nSELECT 1" }, rill: refuses, reports: wrong-type }
- { files: { a.sql: "-- @output.materialize: true\nSELECT 1" }, reports: ignored-setting }
- { files: { a.sql: "-- @materialize: TRUE\n  -- @author: Ada\nSELECT 1" } }
- { model: "{sql: SELECT 1 AS k, incremental: true, output: {unique_key: [k]}, prod: {output: duckdb}}", reports: output-replaced }
- { model: "{sql: SELECT 1, refresh: {every: 1h}, prod: {refresh: null}}", reports: emptied-key }
- { model: "{sql: SELECT 1, refs: [model/ordres]}", rill: refuses, reports: missing-ref }
- { model: "{sql: SELECT 1, refs: [ordres, source/orders, {name: orders, type: model}]}" }
- { model: "{sql: SELECT 1, retry: {delay: PT5S}}", rill: refuses, reports: duration-unit }
- { model: "{sql: SELECT 1, refresh: {cron: 0 6 * * 7}}", rill: refuses, reports: cron-syntax }
- { model: "{sql: SELECT 1, refresh: {cron: 0 6 * * fri-sun}}", rill: refuses, reports: cron-syntax }
- { model: "{sql: SELECT 1, refresh: {cron: '@every 90'}}", rill: refuses, reports: cron-syntax }
- { model: "{sql: SELECT 1, refresh: {cron: 'TZ=Asia/Tokyo 5/15 1-3,7 ? JAN-jun sun-sat/7', time_zone: Local}}" }
- { model: "{sql: SELECT 1, refresh: {cron: 0 6 * * 7, disable: true}}" }
- { model: "{sql: SELECT 1, refresh: {time_zone: europe/oslo}}", rill: refuses, reports: zone-case }
- { model: "{sql: SELECT 1, refresh: {time_zone: Asia/Calcutta}}" }
- { model: "{sql: SELECT 1, partitions: {sql: SELECT 1}, splits: {sql: SELECT 2}}", rill: refuses, reports: splits-and-partitions }
- { model: "{sql: PIVOT orders ON country, materialize: true}", rill: refuses, reports: unlisted-pivot }
- { model: "sql: PIVOT orders ON country IN ('DK')" }

# Dependencies. With `rill: varies`, whether Rill builds the model is a race.
- { model: "sql: SELECT (SELECT count(*) FROM orders)", rill: varies, reports: unseen-dependency }
- { model: "sql: WITH RECURSIVE r AS (SELECT qty FROM orders UNION SELECT 1) FROM r", rill: varies, reports: unseen-dependency }
- { model: "{sql: SELECT 1, partitions: {sql: 'SELECT qty FROM {{ ref \"orders\" }}'}}", rill: varies, reports: unseen-dependency }
- { model: "sql: WITH RECURSIVE r AS (FROM orders) (FROM r) UNION (FROM (FROM orders))" }
- { model: "sql: FROM b WHERE qty IN (SELECT qty FROM orders)", files: { b.sql: FROM orders } }

# Policies
- { view: "security: {access: '{{ .user.crew }}'}", rill: refuses, reports: policy-trial }
- { view: "security: {access: '{{ len .user.groups }}'}", rill: refuses, reports: policy-trial }
- { view: "security: {access: true, row_filter: \"country = '{{ env `x` }}'\"}", rill: refuses, reports: policy-trial }
- { view: "security: {access: \"{{ default false .user.crew }} OR '{{ .user.rank }}' = 'a'\"}" }
- { view: "security: {access: true, exclude: [{if: true, names: country}]}", rill: refuses, reports: policy-entry }
- { view: "security: {access: true, include: [{if: true, names: '*'}]}" }
- { view: "security: {access: false}\nprod: {security: null}", reports: emptied-policy }

# Views
- { view: "label: Sales", rill: refuses, reports: unknown-key }
- { view: "prod: {colour: red}" }
- { view: "measures: []", rill: refuses, reports: no-measures }
- { measure: "{expression: total, requires: [Total]}", rill: refuses, reports: field-case }
- { measure: "{expression: max(day)}", rill: refuses, reports: measure-not-a-number }
- { measure: "{expression: total::TEXT, requires: [total]}", rill: refuses, reports: measure-not-a-number }
- { measure: "{expression: bool_or(qty > 1), format_preset: odd}" }
- { measure: "{expression: length(country)}" }
- { measure: "{expression: count(*), format_d3_locale: {decimal: ','}}", rill: refuses, reports: measure-format }
- { measure: "{expression: total, requires: [total], type: simple}", rill: refuses, reports: simple-measure-requires }
- { measure: "{expression: base.total - comparison.total, requires: [total], type: time_comparison}", reports: time-comparison-measure }
- { measure: "{expression: sum(total), requires: [total], window: {order: country desc}}", rill: refuses, reports: window-direction }
- { measure: "{expression: sum(total), requires: [total], window: {order: country, colour: red}}" }
- { view: "smallest_time_grain: hour", rill: refuses, reports: grain-too-fine }
- { view: "smallest_time_grain: month\nrollups: [{model: orders, time_grain: week}]", rill: refuses, reports: grain-too-fine }
- { view: "smallest_time_grain: day\nrollups: [{model: orders, time_grain: day}]" }
- { view: "max_query_time_range: PT48H", rill: refuses, reports: max-range-in-hours }
- { view: "data_time_range: earliest to now", rill: refuses, reports: unbounded-data-range }
- { view: "max_query_time_range: P2D\ndata_time_range: 2020 to latest" }
- { view: "dimensions: [{name: tag, column: tags, unnest: true}]", rill: refuses, reports: unnest-renamed }
- { view: "dimensions: [{column: tags, unnest: true}, {name: size, expression: len(tags)}]", rill: refuses, reports: unnest-ambiguous }
- { view: "dimensions: [{name: tag, expression: tags, unnest: true}]" }
- { view: "annotations: [{model: orders}]", rill: refuses, reports: annotation-table }
- { view: "annotations: [{model: a}]", model: "sql: SELECT now() AS time, 'a' AS description" }
- { view: "cache: {key_sql: SELECT nothing}", rill: refuses, reports: cache-key-fails }
- { view: "cache: {key_sql: SELECT nothing, enabled: false}" }
- { view: "query_attributes: {team: a}", reports: query-attributes }
- { view: "query_attributes: {my team: a}", rill: refuses, reports: [query-attribute-name, query-attributes] }
- { view: "{}", files: { c.yaml: "{type: metrics_view, parent: v, cache: {key_ttl: 1h}}" }, rill: refuses, reports: child-view-key }
- { view: "{}", files: { c.yaml: "{type: metrics_view, parent: v, cache: {timestamps_ttl: 1h}, dimensions: []}" } }
- { view: "default_measures: [country]", rill: refuses, reports: view-dashboard-key }
- { view: "available_time_ranges: [{range: 7D, comparison_offsets: [{range: 7D, offset: P1W}]}]", rill: refuses, reports: view-dashboard-key }
- { view: "default_comparison: {mode: Dimension, dimension: Country}\navailable_time_ranges: [P7D, {range: rill-MTD, comparison_offsets: [rill-PP, {range: P1W, offset: P1Y}]}]" }
- { measure: "{name: half, expression: total / 2, requires: [total]}", view: "rollups: [{model: orders, time_grain: day, measures: [total, half]}]", rill: refuses, reports: rollup-derived }
- { measure: "{name: half, expression: total / 2, requires: [total]}", view: "rollups: [{model: orders, time_grain: day, measures: '*'}]" }
- { view: "{}", files: { c.yaml: "{type: metrics_view, parent: v, rollups: [{model: orders, time_grain: day}]}" }, rill: refuses, reports: child-rollup }
- { view: "{}", files: { c.yaml: "{type: metrics_view, parent: v, timeseries: day, rollups: [{model: orders, time_grain: day, measures: [total]}]}" }, rill: refuses, reports: child-rollup }
- { view: "{}", files: { c.yaml: "{type: metrics_view, parent: v, timeseries: day, rollups: [{model: orders, time_grain: day}]}" } }
- { view: "{}", files: { c.yaml: "{type: metrics_view, parent: v, parent_measures: {expr: \"x -> x = 'total'\"}}" }, rill: refuses, reports: selector-lambda }
- { view: "{}", files: { c.yaml: "{type: metrics_view, parent: v, parent_measures: ''}" }, rill: refuses, reports: wrong-type }
- { view: &hidesCountry "security: {access: true, exclude: [{if: true, names: [country]}]}", files: { c.yaml: "{type: metrics_view, parent: v, parent_dimensions: {regex: ^d}}" }, rill: refuses, reports: policy-unknown-field }
- { view: *hidesCountry, files: { c.yaml: "{type: metrics_view, parent: v, parent_dimensions: {regex: ^c}}" } }
- { files: { rill.yaml: "olap_connector: clickhouse", v.yaml: "{type: metrics_view, table: t, database: d, measures: [{name: n, expression: count(*)}]}" }, rill: refuses, reports: view-database }
- { files: { rill.yaml: "olap_connector: clickhouse", v.yaml: "{type: metrics_view, table: t, database_schema: d, measures: [{name: n, expression: count(*)}]}" } }
