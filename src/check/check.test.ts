import { expect, test } from 'vitest';
import { contentsOf, folderOf } from '../../testing/folder.ts';
import { checkProject } from './index.ts';

const sales = `type: metrics_view
model: orders
timeseries: at_time
dimensions:
  - column: country
  - { name: tags, column: labels, unnest: true }
measures:
  - { name: revenue, expression: sum(amount) }
`;
const base = { 'rill.yaml': '', 'models/orders.sql': 'SELECT 1 AS amount', 'metrics/sales.yaml': sales };

async function problemsOf(files) {
  const { problems } = await checkProject(folderOf({ ...base, ...files }));
  return problems.map(
    ({ place, severity, only, message }) =>
      `${place.path}:${place.line} ${severity}${only ? ` in ${only}` : ''}: ${message}`,
  );
}

const api = (body) => ({ 'apis/a.yaml': `type: api\n${body}\n` });
const policy = (body) => ({ 'metrics/sales.yaml': `${sales}security:\n${body}\n` });
const clickhouse = { 'rill.yaml': 'olap_connector: clickhouse' };

test.each([
  ['broken YAML in rill.yaml', { 'rill.yaml': 'a: 1\nb: [' }, /^rill.yaml:2 error/],
  [
    'an unknown function in a condition',
    policy('  access: "{{ uper .user.email }}"'),
    /sales.yaml:10 error: .*"uper" not defined; did you mean "upper"/,
  ],
  ['a condition that is no template', policy('  access: "{{ .user.admin"'), /sales.yaml:10 error: template:/],
  [
    'a condition that is no SQL',
    policy('  access: "{{ .user.admin }} OR OR true"'),
    /sales.yaml:10 error: DuckDB cannot parse/,
  ],
  [
    'a row filter that is no SQL',
    policy("  access: true\n  row_filter: country IN ('{{ .user.country }}'"),
    /sales.yaml:11 error: DuckDB cannot parse/,
  ],
  [
    'an unknown function in a union',
    api('union:\n  - sql: SELECT {{ nope }}'),
    /a.yaml:3 error: .*"nope" not defined/,
  ],
  [
    'a model that is no SQL',
    { 'models/m.sql': "SELECT 'é😀',\n  b\nFROM FROM\norders" },
    /m.sql:3 error: DuckDB cannot parse/,
  ],
  [
    'a ref to nothing',
    { 'models/m.sql': 'SELECT *\nFROM {{ ref "order" }}' },
    /m.sql:2 error: model "order" not found; did you mean "orders"/,
  ],
  [
    'a missing view',
    api('metrics_sql: SELECT revenue FROM sale'),
    /a.yaml:2 error: .*"sale" not found; did you mean "sales"/,
  ],
  [
    'a missing field in a branch',
    api(
      'metrics_sql: |\n  SELECT revenue FROM sales\n  {{ if .args.n }}\n  WHERE contry = {{ int .args.n }}\n  {{ end }}',
    ),
    /a.yaml:5 error: .*unknown field "contry"/,
  ],
  [
    'a join in Metrics SQL',
    api('metrics_sql: SELECT revenue FROM sales JOIN b ON true'),
    /a.yaml:2 error: metrics sql:/,
  ],
  [
    'a bad time expression',
    api("metrics_sql: SELECT revenue FROM sales WHERE at_time > time_range_start('7 fortnights')"),
    /a.yaml:2 error/,
  ],
  [
    'a missing measure',
    api('metrics:\n  metrics_view: sales\n  measures: [{ name: revnue }]'),
    /a.yaml:2 error: .*no measure "revnue"; did you mean "revenue"/,
  ],
  [
    'a field that a child view leaves out',
    {
      ...api('metrics_sql: SELECT tags FROM few'),
      'few.yaml': 'type: metrics_view\nparent: sales\nparent_dimensions: [country]',
    },
    /a.yaml:2 error: .*`tags` not found/,
  ],
  ['a model of comments alone', { 'models/m.sql': '-- To do\n' }, /m.sql:1 error: the query is empty/],
  [
    'a time expression in Metrics SQL that Rill refuses',
    api("metrics_sql: |\n  SELECT revenue FROM sales\n  WHERE at_time > time_range_start('1000D')"),
    /a.yaml:4 warning: .*\[expression-lexing\]/,
  ],
  [
    'a comparison that Rill reads otherwise',
    api(
      'metrics: { metrics_view: sales, measures: [{ name: revenue }], time_range: { expression: MTD offset -1P } }',
    ),
    /a.yaml:2 warning: .*\[previous-period\]/,
  ],
  ['a model of two statements', { 'models/m.sql': 'SELECT 1; SELECT 2' }, /m.sql:1 error: .*one statement/],
  [
    'a misspelt table in a model',
    {
      'connectors/duckdb.yaml': 'driver: duckdb\nmanaged: true',
      'models/m.sql': "WITH c AS (FROM '/a.csv', duckdb_tables, range(2), Orders)\nFROM c, ordres",
    },
    /m.sql:2 warning: no model makes the table "ordres"; did you mean "orders"/,
  ],
  [
    'a missing table in a row filter',
    policy("  access: true\n  row_filter: country IN (SELECT c FROM grants WHERE e = '{{ .user.email }}')"),
    /sales.yaml:11 warning: no model makes the table "grants"/,
  ],
  [
    'a misspelt field of a template',
    policy('  access: "{{ default false .usr.admin }}{{ with .user.org }} OR {{ .paid }}{{ end }}"'),
    /sales.yaml:10 warning: ".usr" is not a field that a template can read; did you mean ".user"/,
  ],
  ['a policy with no access', policy("  row_filter: country = 'DK'"), /sales.yaml:10 warning: .*no "access"/],
  ['a missing API', api('api: b'), /a.yaml:2 error: api "b" not found/],
  [
    'a bad request_schema',
    api('sql: SELECT 1\nopenapi:\n  request_schema: { type: objekt }'),
    /a.yaml:4 error: .*request_schema/,
  ],
  [
    'a misspelt connector',
    { 'models/m.yaml': 'type: model\nconnector: postgress\nsql: SELECT 1' },
    /m.yaml:2 error: .*did you mean "postgres"/,
  ],
  [
    'a fault under prod alone',
    { 'models/m.yaml': 'sql: SELECT 1\nprod:\n  materialize: perhaps' },
    /m.yaml:3 error in prod: .*materialize/,
  ],
  [
    'a fault under dev alone',
    { 'models/m.sql': 'SELECT 1\n{{ if dev }} LIMIT LIMIT {{ end }}' },
    /m.sql:2 error in dev/,
  ],
  [
    'a merge that ClickHouse cannot make',
    {
      ...clickhouse,
      'models/m.yaml':
        'sql: SELECT 1 AS id\nincremental: true\noutput: { unique_key: [id], incremental_strategy: merge }',
    },
    /m.yaml:3 error: .*ReplacingMergeTree/,
  ],
  [
    'a variable that only .env has',
    { '.env': 'floor=1', 'models/m.sql': 'SELECT\n{{ .env.floor }}' },
    /m.sql:2 warning: the variable "floor" has no value/,
  ],
  [
    'a script of a connector that is no SQL',
    { 'connectors/c.yaml': 'driver: duckdb\ninit_sql: SETT threads = 1' },
    /c.yaml:2 error: DuckDB cannot parse/,
  ],
  [
    'a script that is no model',
    { 'scripts/setup.sql': 'CREATE TABLE a (x INT); CREATE TABLE b (y INT);' },
    /setup.sql:1 error: .*add "\/scripts" to "ignore_paths"/,
  ],
  [
    'a view that is read as a table',
    api('sql: SELECT country FROM sales'),
    /a.yaml:2 warning: .*"sales"; it is a metrics view/,
  ],
  [
    'only the fault of a model, where that hides the engine of its view',
    {
      'models/m.yaml': 'connector: clickhouse\nconnector: clickhouse',
      'v.yaml': 'type: metrics_view\nmodel: m\nmeasures: [{ expression: quantile(0.5)(n) }]',
    },
    /m.yaml:2 error: duplicate key/,
  ],
  [
    'an unquoted template',
    { 'rill.yaml': 'env: { key: x }', 'connectors/c.yaml': 'driver: s3\nkey: {{ .env.key }}' },
    /c.yaml:2 warning: .*Rill refuses this file/,
  ],
  [
    'a table that no model makes',
    { 'metrics/sales.yaml': sales.replace('orders', 'ordres') },
    /sales.yaml:2 warning: .*did you mean "orders"/,
  ],
  [
    'an explore of nothing',
    { 'e.yaml': 'type: explore\nmetrics_view: sale' },
    /e.yaml:2 error: metrics view "sale" not found/,
  ],
  [
    'a pasted argument',
    api("sql: |\n  SELECT 1\n  WHERE 'a' = '{{ .args.name }}'"),
    /a.yaml:4 warning: the argument "name": Rill would paste/,
  ],
  [
    'a Sluice addition',
    api('metrics_sql: SELECT revenue FROM sales HAVING revenue > -1'),
    /a.yaml:2 warning: .*\[sql-negative\]/,
  ],
  [
    'a position in ORDER BY, on its line of a template',
    api('metrics_sql: |\n  SELECT revenue FROM sales\n  HAVING revenue > {{ add 0 1 }}\n  ORDER BY 1'),
    /a.yaml:5 error: .*\[sql-order-by\]/,
  ],
  [
    'a field on the right of =',
    api('metrics_sql: SELECT revenue FROM sales HAVING 1 = revenue AND revenue = 1 AND 1 <= revenue'),
    /a.yaml:2 warning: "revenue": .*\[field-on-the-right\]/,
  ],
  [
    'a filter on a list',
    { ...clickhouse, ...api("metrics_sql: SELECT revenue FROM sales WHERE tags LIKE 'a%'") },
    /a.yaml:2 warning: .*\[list-filter-rows\]/,
  ],
  [
    'a metrics query that Rill refuses',
    api('metrics: { metrics_view: sales, measures: [{ name: Revenue }] }'),
    /a.yaml:2 error: "Revenue" for "revenue": .*\[name-case\]/,
  ],
  [
    'raw rows under a policy',
    {
      ...policy('  access: true\n  exclude: [{ if: "true", names: [revenue] }]'),
      ...api('metrics: { metrics_view: sales, rows: true }'),
    },
    /a.yaml:2 warning: .*\[raw-rows\]/,
  ],
  [
    "a rollup without the policy's column",
    policy(
      "  access: true\n  row_filter: country = 'DK'\nrollups:\n  - { model: orders, time_grain: day, dimensions: [tags] }",
    ),
    /sales.yaml:13 warning: .*does not list "country".*\[rollup-policy\]/,
  ],
  [
    'an hourly rollup in a zone that cuts it',
    {
      'metrics/sales.yaml': `${sales}rollups: [{ model: orders, time_grain: hour }]`,
      ...api(`metrics:
  metrics_view: sales
  dimensions: [{ name: day, compute: { time_floor: { dimension: at_time, grain: day } } }]
  time_zone: Asia/Kolkata`),
    },
    /a.yaml:\d warning: .*\[rollup-zone\]/,
  ],
  [
    'a policy whose allow rule has no access beside it',
    policy('  rules: [{ type: access, action: allow }]'),
    /sales.yaml:\d+ error: .*\[policy-no-access\]/,
  ],
  [
    'an inclusion in another case',
    policy('  access: true\n  include: [{ if: true, names: [Revenue] }]'),
    /sales.yaml:11 error: "Revenue" is not "revenue".*\[policy-include-case\]/,
  ],
  [
    'a row filter that may render to a line break',
    policy("  access: true\n  row_filter: |\n    {{ if not .user.admin }}country = 'DK'{{ end }}"),
    /sales.yaml:11 error: .*\[row-filter-text\]/,
  ],
  [
    'a merge that only a test does at once',
    {
      ...clickhouse,
      'models/m.yaml':
        'sql: SELECT 1 AS id\nincremental: true\noutput: { unique_key: [id], order_by: id, engine: ReplacingMergeTree }',
    },
    /m.yaml:3 warning: .*\[merge-duplicates\]/,
  ],
  [
    'a lookup on a list',
    {
      ...clickhouse,
      'metrics/sales.yaml': sales.replace(
        'unnest: true',
        'unnest: true, lookup_table: t, lookup_key_column: k, lookup_value_column: v',
      ),
    },
    /sales.yaml:6 error: .*\[lookup-combined\]/,
  ],
  [
    'a model whose first build in production waits for a refresh',
    { 'models/m.yaml': 'sql: SELECT 1 AS id\nincremental: true\nchange_mode: manual' },
    /m.yaml:3 warning: .*\[first-build-by-hand\]/,
  ],
])('finds %s', async (_, files, wanted) => {
  expect(await problemsOf(files)).toEqual([expect.stringMatching(wanted)]);
});

test("takes a name in a row filter's subquery for another table's column", async () => {
  const filter = "  access: true\n  row_filter: amount IN (SELECT amount FROM orders WHERE (country = 'DK'))";
  const rollups = 'rollups: [{ model: orders, time_grain: day, dimensions: [tags] }]';
  expect(await problemsOf(policy(`${filter}\n${rollups}`))).toEqual([]);
});

test('blames nothing on a value that only a caller can give', async () => {
  const escaped = (name) => `{{ .args.${name} | default "" | replace "'" "''" }}`;
  const files = {
    'rill.yaml': 'env: { a.b: 1, floor: 5 }',
    'apis/a.yaml': `type: api\nsql: |\n  SELECT {{ .env.a.b }} FROM orders WHERE a IN {{ as_sql_list .args.ids }} AND b = '${escaped('b')}'\n  ORDER BY 1 {{ get (dict "up" "ASC") (.args.way | default "up") }} LIMIT {{ int .args.limit }}`,
    'apis/b.yaml': `type: api\nmetrics_sql: |\n  SELECT date_trunc('{{ .user.grain }}', at_time) AS t, revenue FROM sales\n  WHERE at_time >= time_range_start('{{ .user.range }}')`,
    'apis/c.yaml': `type: api\nmetrics_sql: SELECT {{ .user.field }} FROM {{ .user.view }} WHERE at_time > '{{ .user.from }}'`,
    'models/p.sql': 'PIVOT {{ ref "orders" }} ON country USING sum(amount)',
    'models/q.yaml':
      'partitions: { sql: SELECT 1 AS n }\nsql: SELECT * FROM t_{{ .partition.n }} {{ .partition.rest }}',
    ...policy(
      `  access: '{{ .user.admin }} OR {{ has "a" .user.groups }}'\n  row_filter: "{{ if not .user.admin }} amount > {{ .env.floor }} {{ end }}"`,
    ),
  };
  expect(await problemsOf(files)).toEqual([]);
});

test('a secret needs no value in rill.yaml', async () => {
  const files = {
    'connectors/pg.yaml': 'driver: postgres\nuser: "{{ .env.who }}"\npassword: "{{ .env.word }}"',
    'connectors/side.yaml': `driver: duckdb\ninit_sql: CREATE SECRET (TYPE s3, KEY_ID '{{ .env.id }}')`,
    'models/m.sql': "FROM read_csv('https://files.example/a.csv?t={{ .env.api_token }}')",
  };
  expect(await problemsOf(files)).toEqual([]);
});

test('lists the problems of every file in order, and writes nothing', async () => {
  const folder = folderOf({
    ...base,
    'z.yaml': 'type: api\napi: q',
    'a.yaml': 'type: api\nsql: SELECT 1\nx: 1\ny: 2',
  });
  const before = contentsOf(folder);
  const { problems, resources } = await checkProject(folder);
  expect(problems.map(({ place }) => `${place.path}:${place.line}`)).toEqual([
    'a.yaml:3',
    'a.yaml:4',
    'z.yaml:2',
  ]);
  expect(resources).toBe(4);
  expect(contentsOf(folder)).toEqual(before);
});
