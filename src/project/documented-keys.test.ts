import { expect, test } from 'vitest';
import { readFiles } from './testing/read-files.ts';

const common = 'refs: []\ndev: {}\nprod: {}\n';
const source = (connector, keys) =>
  `type: source\nconnector: ${connector}\ntimeout: 10m\nrefresh: { every: 24h }\n${keys}`;

const files = {
  'rill.yaml': `compiler: rillv1
title: Old name
display_name: Name
description: Text
features: { exports: true }
ai_instructions: Text
ai_connector: claude
olap_connector: duckdb
theme: brand
public_paths: [public]
ignore_paths: [/notes]
env: { a: 1 }
mock_users: [{ email: a@b.example, name: A, admin: true, groups: [g], tenant: 7 }]
sources: { refresh: { cron: '0 * * * *' } }
models: { materialize: true, refresh: { cron: '0 * * * *' } }
dashboards: { first_day_of_week: 7, available_time_zones: [UTC] }
metrics_views: { smallest_time_grain: hour }
explores: { defaults: { time_range: P7D }, time_zones: [UTC] }
canvases: { max_width: 1200 }`,
  'connectors/claude.yaml': `type: connector\ndriver: claude\napi_key: "{{ .env.KEY }}"\n${common}`,
  'connectors/ch.yaml': 'type: connector\nname: ch\ndriver: clickhouse\nmanaged: true\nmode: readwrite',
  'sources/a.yaml': source(
    's3',
    `uri: s3://b/*.csv\nregion: eu-west-1\nendpoint: https://s3.example
glob.max_total_size: 1\nglob.max_objects_matched: 1\nglob.max_objects_listed: 1\nglob.page_size: 1
extract: { rows: { strategy: head, size: 1MB }, files: { strategy: tail, size: 2 } }
duckdb: { header: true }\ncsv.delimiter: ';'\nhive_partitioning: true`,
  ),
  'sources/b.yaml': source('athena', 'sql: SELECT 1\nregion: r\noutput_location: s3://b\nworkgroup: w'),
  'sources/c.yaml': source('bigquery', 'sql: SELECT 1\nproject_id: p'),
  'sources/d.yaml': source(
    'redshift',
    'sql: SELECT 1\ndatabase: d\ncluster_identifier: c\nrole_arn: r\noutput_location: s3://b',
  ),
  'sources/e.yaml': source('postgres', 'sql: SELECT 1\ndatabase_url: u\ndsn: d'),
  'sources/f.yaml': source('sqlite', 'db: a.db\ntable: t'),
  'sources/g.yaml': source('motherduck', 'sql: SELECT 1\ndb: md:d'),
  'sources/h.yaml': source('azure', 'path: azure://c/a.csv\naccount: a'),
  'sources/i.yaml': source('https', 'path: https://a.example/a\nformat: csv\nheaders: { A: b }'),
  'sources/j.yaml': 'type: file\npath: a.csv',
  'models/m.yaml': `type: model
${common}connector: snowflake
sql: SELECT 1
pre_exec: SELECT 1
post_exec: SELECT 1
create_secrets_from_connectors: [s3]
timeout: 1h
incremental: true
change_mode: patch
refresh: { cron: '@daily', time_zone: UTC, disable: false, ref_update: true, run_in_dev: true }
retry: { attempts: 2, delay: 1s, exponential_backoff: false, if_error_matches: [x] }
partitions: { glob: { connector: s3, path: 's3://b/**', partition: directory } }
partitions_watermark: updated_on
partitions_concurrency: 2
stage: { connector: s3, path: 's3://b/stage' }
tests: [{ name: t, assert: 'true' }]
output:
  connector: ch
  table: t
  materialize: true
  incremental_strategy: partition_overwrite
  unique_key: [a]
  partition_by: a
  type: TABLE
  columns: (a Int8)
  engine: MergeTree
  order_by: a
  primary_key: a
  sample_by: a
  ttl: a + INTERVAL 1 DAY
  table_settings: a = 1
  query_settings: a = 1
  distributed_settings: a = 1
  distributed_sharding_key: rand()`,
  'models/export.yaml':
    'type: model\nsql: SELECT 1\noutput: { connector: s3, path: "s3://b/out", format: parquet }',
  'metrics/v.yaml': `version: 1
type: metrics_view
${common}display_name: V
description: Text
ai_instructions: Text
connector: ch
database: d
database_schema: s
table: t
timeseries: at
watermark: max(at)
first_day_of_week: 1
first_month_of_year: 4
cache: { enabled: true, key_sql: SELECT 1, key_ttl: 1m }
query_attributes: { a: b }
dimensions:
  - { name: d, display_name: D, description: Text, tags: [t], type: categorical, column: d, unnest: true, uri: true }
  - { name: l, column: l, lookup_table: t, lookup_key_column: k, lookup_value_column: v, lookup_default_expression: "''" }
measures:
  - name: m
    display_name: M
    description: Text
    tags: [t]
    type: simple
    expression: count(*)
    format_preset: humanize
    format_d3: ',d'
    format_d3_locale: { currency: [kr, ''] }
    valid_percent_of_total: true
    treat_nulls_as: '0'
  - { name: w, type: derived, expression: sum(m), requires: [m], window: { partition: true, order: at, frame: ROWS 1 PRECEDING } }
annotations: [{ name: n, table: notes, database: d, database_schema: s, connector: ch, measures: '*' }]
explore: { name: e, display_name: E, theme: brand, defaults: { time_range: P7D } }
security: { access: true, row_filter: 'true', include: [{ if: 'true', names: '*' }], rules: [] }`,
  'apis/a.yaml': `type: api
${common}sql: SELECT 1
connector: ch
skip_nested_security: true
security: { access: true }
openapi: { summary: Text, parameters: [], request_schema: { type: object }, response_schema: { type: object } }`,
  'dashboards/e.yaml':
    'type: explore\nmetrics_view: v\nbanner: Text\ndimensions: { expr: "* EXCLUDE (d)" }\nsecurity: { access: true }',
  'dashboards/c.yaml':
    'type: canvas\ngap_x: 1\ntheme: { colors: { primary: red } }\nrows: [{ items: [{ markdown: { content: "{{ x }}" } }] }]',
  'themes/brand.yaml': 'type: theme\nlight: { primary: red }\ndark: { primary: blue }',
  'alerts/a.yaml':
    'type: alert\nrefresh: { cron: "0 * * * *" }\ndata: { sql: SELECT 1 }\nnotify: { slack: { channels: [a] } }',
  'reports/r.yaml':
    'type: report\nquery: { name: MetricsViewAggregation }\nexport: { format: csv, limit: 10 }\nemail: { recipients: [a@b.example] }',
  'notes/any.yaml': '[',
};

test.each(['dev', 'prod'])("no key of Rill's reference is rejected under %s", async (environment) => {
  const { problems, names } = await readFiles(files, { environment });
  expect(problems).toEqual([]);
  expect(names).toHaveLength(Object.keys(files).length - 2);
});
