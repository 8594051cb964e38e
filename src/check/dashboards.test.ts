import { expect, test } from 'vitest';
import { folderOf } from '../../testing/folder.ts';
import { checkProject } from './index.ts';

const sales = `type: metrics_view
model: orders
dimensions: [{ column: country }]
measures: [{ name: revenue, expression: sum(amount) }]
`;

async function problemsOf(files) {
  const { problems } = await checkProject(
    folderOf({ 'rill.yaml': '', 'orders.sql': 'SELECT 1', 'm/sales.yaml': sales, ...files }),
  );
  return problems.map(
    ({ place, severity, message }) => `${place.path}:${place.line} ${severity}: ${message}`,
  );
}

const widget = (body) => ({ 'a.yaml': `type: canvas\nrows:\n  - items:\n      - ${body}` });
const kpi = (more) => widget(`kpi:\n          metrics_view: sales\n          measure: revenue\n${more}`);
const defaultFilter = (sql) => ({ 'a.yaml': `type: canvas\ndefaults: { filters: { sales: '${sql}' } }` });
const report = (query) => ({
  'a.yaml': `type: report\nexport: { format: csv }\nemail: { recipients: [a@b] }\nquery:\n  name: MetricsViewAggregation\n${query}`,
});

test.each([
  [
    'a renamed measure, at its own line and only once',
    widget('kpi_grid:\n          metrics_view: sales\n          measures:\n            - revenu'),
    /^a.yaml:7 error: .* no measure "revenu"; did you mean "revenue"\?$/,
  ],
  [
    'a view that does not parse, without its dashboards',
    { ...kpi(''), 'm/sales.yaml': `${sales}timeseris: a` },
    /^m\/sales.yaml:5 error/,
  ],
  [
    'a date with no quotes',
    widget('markdown: { content: a, since: 2024-01-01 }'),
    /^a.yaml:4 error: .*in quotes/,
  ],
  ['an empty time range', { 'a.yaml': "type: canvas\ntime_ranges: ['']" }, /^a.yaml:2 error: .*empty/],
  ['an empty default filter', defaultFilter(''), /^a.yaml:2 error: .*empty/],
  ['a function in a default filter', defaultFilter('lower(a) = 1'), /^a.yaml:2 error: .*"lower"/],
  ['arithmetic in a default filter', defaultFilter('a + 1 = 2'), /^a.yaml:2 error: arithmetic/],
  [
    'a fault in a query that an alert does not use',
    { 'a.yaml': 'type: alert\ndata: { sql: SELECT 1 }\nquery: { args: 5 }' },
    /^a.yaml:3 error/,
  ],
  [
    'a selector in SQL',
    { 'a.yaml': 'type: explore\nmetrics_view: sales\nmeasures: { expr: "* EXCLUDE (gone)" }' },
    /^a.yaml:3 error: .*gone/s,
  ],
  [
    "rill.yaml's theme",
    { ...kpi(''), 'rill.yaml': 'theme: sea' },
    /^rill.yaml:1 error: theme "sea" not found/,
  ],
  [
    'an explore whose name an earlier view has taken',
    { 'z/sales.yaml': 'type: explore\nmetrics_view: sales' },
    /^z\/sales.yaml:1 error: m\/sales.yaml:1 already makes an explore named "sales"/,
  ],
  [
    "a fault in a view's own explore",
    { 'm/sales.yaml': `${sales}explore: { baner: Hello }` },
    /^m\/sales.yaml:5 .*unknown key "baner".*\[inline-explore\]$/,
  ],
  [
    'a policy that Rill cannot try',
    { 'a.yaml': 'type: canvas\nsecurity:\n  access: "{{ .user.crew }}"' },
    /^a.yaml:3 error/,
  ],
  [
    'a deny rule that Rill reads backwards',
    {
      'a.yaml':
        'type: explore\nmetrics_view: sales\nsecurity:\n  access: true\n  rules: [{ type: access, action: deny, if: "false" }]',
    },
    /^a.yaml:5 warning: .* backwards/,
  ],
  [
    "a field in a widget's filter",
    kpi("          dimension_filters: contry IN ('DK') AND country having (revenue_delta GT 1)"),
    /^a.yaml:7 warning: .* no field "contry"; did you mean "country"\?$/,
  ],
  [
    "a field in a markdown's query",
    widget(`markdown: { content: 'We made {{ metrics_sql "SELECT revenu FROM sales" }}.' }`),
    /^a.yaml:4 warning: .*`revenu`/,
  ],
  ['a pinned filter', kpi('filters: { pinned: [country, contry] }'), /^a.yaml:7 warning: .*"contry"/],
  ['a default filter', kpi('defaults: { filters: { sales: contry = 1 } }'), /^a.yaml:7 warning: .*"contry"/],
  [
    "a field in a report's query, but not a name that the query coins",
    report(
      '  args:\n    metricsView: sales\n    measures: [{ name: n, builtinMeasure: BUILTIN_MEASURE_COUNT }]\n    sort: [{ name: n }]\n    where: { cond: { op: OPERATION_EQ, exprs: [{ ident: contry }, { val: DK }] } }',
    ),
    /^a.yaml:10 warning: .* no field "contry"/,
  ],
  [
    "a report's view",
    report(`  args_json: '{"metrics_view": "sale"}'`),
    /^a.yaml:6 warning: metrics view "sale" not found; did you mean "sales"\?$/,
  ],
  [
    "a field in an alert's query",
    { 'a.yaml': 'type: alert\ndata:\n  metrics_sql: SELECT revenu FROM sales' },
    /^a.yaml:3 warning: .*its query will fail: .*`revenu`/,
  ],
  [
    "an alert's SQL",
    { 'a.yaml': 'type: alert\ndata:\n  sql: SELEC 1' },
    /^a.yaml:3 error: DuckDB cannot parse/,
  ],
])('finds %s', async (_, files, expected) => {
  expect(await problemsOf(files)).toEqual([expect.stringMatching(expected)]);
});

test.each([
  [
    'an explore that comes before the view of its name',
    { 'a/sales.yaml': 'type: explore\nmetrics_view: sales' },
  ],
  [
    'a skipped explore, whatever it holds',
    { 'm/sales.yaml': `${sales}explore: { skip: true, time_zones: [Mars] }` },
  ],
  ["a view's own explore, beside a theme of rill.yaml that is missing", { 'rill.yaml': 'theme: sea' }],
])('accepts %s', async (_, files) => {
  expect(await problemsOf(files)).toEqual([]);
});
