import { defineDifferences } from '../difference.ts';

export const connectorDifferences = defineDifferences({
  'nullable-key': {
    severity: 'refused',
    engine: 'clickhouse',
    rill: 'Under Rill, ClickHouse refuses a table whose `order_by`, `primary_key` or `partition_by` is Nullable.',
    instead: 'Wrap the column in `ifNull`, or add `table_settings: allow_nullable_key = 1`.',
    example:
      "sql: SELECT nullIf(country, '') AS country FROM orders\nmaterialize: true\noutput: { order_by: country }",
  },
  'recursive-view-name': {
    severity: 'refused',
    engine: 'clickhouse',
    rill: 'Under Rill, ClickHouse refuses a view that has a recursive CTE with the same name as the view.',
    instead: 'Give the CTE another name, or materialize the model.',
    example: '-- models/days.sql\nWITH RECURSIVE days AS (…) SELECT * FROM days',
  },
  'connector-script': {
    severity: 'refused',
    engine: 'duckdb',
    warnsOnly: true,
    rill: 'Rill opens every connector, used or not, and gives this one an error because its SQL fails.',
    instead: 'Correct the SQL, or remove the connector.',
    example: 'type: connector\ndriver: duckdb\ninit_sql: SET thread = 4',
  },
  'init-sql-zone': {
    severity: 'differs',
    rill: 'Rill runs `init_sql` on only one of its connections, so this time zone holds for some queries and the others are in UTC.',
    instead: 'Set the time zone in `conn_init_sql`.',
    example: "type: connector\ndriver: duckdb\ninit_sql: SET TimeZone = 'Asia/Tokyo'",
  },
  'glob-connector': {
    severity: 'differs',
    warnsOnly: true,
    rill: 'For a glob that names no connector, Rill takes the one that is named after the driver, and so not these credentials.',
    instead: 'Add `connector` to the glob.',
    example: "# The only connector for S3 is `lake`.\npartitions:\n  glob: { path: 's3://bucket/*.csv' }",
  },
  'store-endpoint': {
    severity: 'differs',
    warnsOnly: true,
    rill: 'Rill has no `endpoint` for Cloud Storage or Azure, and goes to the public service.',
    instead: 'Keep `endpoint` to tests and development.',
    example: 'type: connector\ndriver: gcs\nendpoint: http://localhost:4443',
  },
});
