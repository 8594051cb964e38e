import { defineDifferences } from '../difference.ts';

export const apiDifferences = defineDifferences({
  'api-policy-ignored': {
    severity: 'leak',
    warnsOnly: true,
    rill: "Some versions of Rill ignore an API's own `security`, and give its rows to every caller.",
    instead:
      'Guard the rows in a metrics view, or test the API on your version with `sluice test --target rill`.',
    example: "type: api\nsql: SELECT * FROM salaries\nsecurity: { access: '{{ .user.admin }}' }",
  },
  'caller-value-pasted': {
    severity: 'leak',
    warnsOnly: true,
    rill: "Rill would paste the caller's value here without escaping it, so this is open to SQL injection in production.",
    instead: 'Pass it through `as_sql_list`, or through `int` if it is a number.',
    example: "sql: SELECT * FROM orders WHERE shop = '{{ .args.shop }}'",
  },
  'api-filter-ignored': {
    severity: 'leak',
    rill: 'Rill ignores `additional_where` and `additional_time_range` here, and gives the rows that they leave out.',
    instead: 'Write the filter in the WHERE clause.',
    example: 'metrics_sql: SELECT revenue FROM sales\nadditional_time_range: { expression: 7D }',
  },
  'api-key-ignored': {
    severity: 'differs',
    rill: 'Rill ignores `limit` and `time_zone` here.',
    instead: 'Write LIMIT in the query. For a time zone, use a `metrics` query.',
    example: 'sql: SELECT * FROM orders\nlimit: 10',
  },
  'nested-skip-ignored': {
    severity: 'differs',
    rill: 'Rill honours `skip_nested_security` only on the API that a client calls, so the policies behind this inner API apply.',
    instead: 'Set `skip_nested_security` on the outer API too.',
    example: '# totals.yaml has skip_nested_security: true\napi: totals',
  },
  'arguments-unchecked': {
    severity: 'differs',
    rill: 'Rill does not check arguments against `request_schema`, and would run this request.',
    instead: 'Check the argument in the template too, with `fail`.',
    example: 'openapi: { request_schema: { required: [shop] } }',
  },
  'openapi-schema': {
    severity: 'refused',
    rill: 'Rill refuses a schema that OpenAPI 3.0 cannot hold, such as one with `exclusiveMinimum`, `exclusiveMaximum` or a boolean for a schema.',
    instead: 'Use `minimum` and `maximum`, and write each schema as a mapping.',
    example: 'openapi: { request_schema: { properties: { n: { exclusiveMinimum: 0 } } } }',
  },
  'api-pivot': {
    severity: 'refused',
    engine: 'duckdb',
    rill: 'In an API or other resolver, Rill refuses a `PIVOT` that does not list its values.',
    instead: 'Write `ON column IN (…)`.',
    example: 'sql: PIVOT orders ON shop USING sum(amount)',
  },
  'dbview-api': {
    severity: 'refused',
    warnsOnly: true,
    rill: 'Rill has no `dbview` resolver, and refuses a file or a request that uses it.',
    instead: 'Write the query as `sql`.',
    example: 'type: api\ndbview: top_shops',
  },
  'union-member-by-name': {
    severity: 'refused',
    rill: "In a file, Rill takes a union only as a list whose members are written as an API's body is.",
    instead: 'Write `- sql: …` or `- api: …`, without `resolvers`, `name` and `properties`.',
    example: 'union: [{ name: sql, properties: { sql: SELECT 1 } }]',
  },
  'union-repeats-api': {
    severity: 'refused',
    rill: 'If a union reaches one API twice, Rill mistakes that for a cycle and fails.',
    instead: 'Write the query out in one of the members.',
    example: 'union:\n  - { api: sales, args: { shop: north } }\n  - { api: sales, args: { shop: south } }',
  },
  'union-shares-arguments': {
    severity: 'differs',
    rill: "Rill passes the `args` of a union's member on to the members after it.",
    instead: 'Put that member last, or give the later one its own value.',
    example: 'union:\n  - { api: sales, args: { shop: north } }\n  - { api: refunds }',
  },
  'empty-union': {
    severity: 'refused',
    warnsOnly: true,
    rill: 'Rill refuses a union that has no members.',
    instead: 'Give it a member.',
    example: 'resolver: union\nproperties: { resolvers: [] }',
  },
  'union-columns': {
    severity: 'differs',
    rill: "Rill leaves a column out of the rows of a union's member that lacks it, where Sluice gives null.",
    instead: 'Give every member the same columns.',
    example: 'union: [{ sql: SELECT 1 AS sold }, { sql: SELECT 2 AS returned }]',
  },
  'priority-argument': {
    severity: 'refused',
    rill: 'Rill keeps the argument `priority` for itself, and fails unless it is an integer. For Metrics SQL and the built-in `sql`, it cannot come in the query string.',
    instead: 'Give your argument another name.',
    example: 'args: { priority: high }',
  },
  'format-argument': {
    severity: 'differs',
    rill: 'Rill passes `format` in a query string on as an argument, where `sluice serve` takes it to choose an export.',
    instead: 'Send it in the body, or give your argument another name.',
    example: "sql: SELECT * FROM books WHERE format = '{{ .args.format }}'",
  },
  'built-in-name': {
    severity: 'differs',
    rill: 'Rill answers with its built-in API of this name, and never calls this one.',
    instead: 'Give the API a name other than `metrics`, `metrics-sql` and `sql`.',
    example: 'type: api\nname: metrics',
  },
  'built-in-for-admins': {
    severity: 'refused',
    rill: 'Rill lets only admins call the built-in `metrics-sql`.',
    instead: 'Call the built-in `metrics`, or an API of your own.',
    example: 'properties: { api: metrics-sql }\nclaims: { attributes: { admin: false } }',
  },
  'built-in-template': {
    severity: 'differs',
    rill: 'Rill renders the query of a built-in API as a template.',
    instead: 'Keep `{{` out of the query.',
    example: 'properties: { api: sql }\nargs: { sql: "SELECT \'{{ now }}\'" }',
  },
  'anonymous-is-admin': {
    severity: 'differs',
    rill: 'A local Rill takes a caller with no token for an admin, and skips every policy. `sluice serve` applies the policies to a user with no attributes.',
    instead: 'Send a token.',
    example: '# curl localhost:9009/v1/instances/default/api/sales',
  },
  'number-rounded': {
    severity: 'differs',
    rill: 'Rill rounds this number to a double, so it loses digits. It does so for a decimal, a number inside JSON, and a HUGEINT such as a sum of integers.',
    instead: 'Cast it to BIGINT or to text.',
    example: 'sql: SELECT 12345678901234567.891 AS amount',
  },
  'value-format': {
    severity: 'differs',
    rill: "Rill writes DuckDB's FLOAT with the digits of a double, a time as a timestamp in the year 1, and an interval in whole milliseconds.",
    instead: 'Cast the value to a decimal or to text.',
    example: "sql: SELECT 0.1::FLOAT AS rate, TIME '09:30' AS opens",
  },
  'value-refused': {
    severity: 'refused',
    rill: 'Rill cannot return a value of a rare type, such as a tuple, or a timestamp outside the years 0 to 9999.',
    instead: 'Cast the value to text.',
    example:
      "# On DuckDB: BIT, UNION, UHUGEINT, BIGNUM, a tuple, or an infinite timestamp.\n# On ClickHouse: Variant, Dynamic, BFloat16, or a tuple with names.\nsql: SELECT '101'::BIT AS flags",
  },
});
