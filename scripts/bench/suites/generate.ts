import { stringify } from 'yaml';
import { salesView } from '../orders.ts';

export type Engine = 'duckdb' | 'clickhouse';

/** The same orders on either engine, made by the engine itself. */
export function ordersSelect(engine: Engine, rows: number): string {
  const seconds = Math.floor(31_622_400 / rows);
  return engine === 'duckdb'
    ? `SELECT TIMESTAMP '2024-01-01' + to_seconds(range * ${seconds}) AS placed, 'c' || range % 20 AS country, 't' || range // 20 % 10 AS tenant, range % 97 AS amount, range % 89 AS peak, 1 AS one FROM range(${rows})`
    : `SELECT toDateTime('2024-01-01', 'UTC') + number * ${seconds} AS placed, concat('c', toString(number % 20)) AS country, concat('t', toString(intDiv(number, 20) % 10)) AS tenant, number % 97 AS amount, number % 89 AS peak, 1 AS one FROM numbers(${rows})`;
}

const guardedView = {
  ...salesView,
  security: { access: true, row_filter: "tenant != '{{ .user.rival }}'" },
};

/** Distinct metrics tests with no results yet, in the style in which the manual writes them. */
export function metricsSuite(engine: Engine, tests: number, { first = 0, policy = true } = {}): string {
  const head = stringify({
    connectors: [engine],
    files: {
      'orders.sql': `-- @materialize: true\n${ordersSelect(engine, 100_000)}`,
      'sales.yaml': policy ? guardedView : salesView,
    },
  });
  const entries = Array.from({ length: tests }, (_, index) => metricsTest(first + index, policy));
  return `${head}\ntests:\n${entries.join('\n')}`;
}

/** The same tests on Druid, where the orders are a fixture in `orders.csv`, with the time in `__time`. */
export function druidSuite(tests: number): string {
  const head = stringify({
    connectors: ['druid'],
    fixtures: { orders: { file: 'orders.csv' } },
    files: { 'sales.yaml': guardedView },
  });
  const entries = Array.from({ length: tests }, (_, index) => metricsTest(index));
  return `${head}\ntests:\n${entries.join('\n')}`
    .replaceAll('placed', '__time')
    .replace('sum(one)', 'sum("one")');
}

/** A third each: a top list, a time series and Metrics SQL. Each has its own period, filter and caller. */
function metricsTest(index: number, hasCaller = true): string {
  const hour = 3_600_000;
  const start = Date.UTC(2024, 0, 1) + (index % 4000) * hour;
  const [from, to] = [start, start + (2400 + Math.floor(index / 4000)) * hour].map(
    (instant) => `${new Date(instant).toISOString().slice(0, 19)}Z`,
  );
  const country = `c${index % 20}`;
  const questions = [
    `resolver: metrics
    properties:
      metrics_view: sales
      dimensions: [{ name: country }]
      measures: [{ name: revenue }, { name: orders }]
      time_range: { start: ${from}, end: ${to} }
      sort: [{ name: revenue, desc: true }, { name: country }]
      limit: 5`,
    `resolver: metrics
    properties:
      metrics_view: sales
      dimensions: [{ name: month, compute: { time_floor: { dimension: placed, grain: month } } }]
      measures: [{ name: revenue }, { name: largest }]
      where: { cond: { op: neq, exprs: [{ name: country }, { val: ${country} }] } }
      time_range: { start: ${from}, end: ${to} }`,
    `resolver: metrics_sql
    properties:
      sql: SELECT tenant, revenue FROM sales WHERE country != '${country}' AND placed >= '${from}' AND placed < '${to}'`,
  ];
  const claims = hasCaller ? `    claims: { attributes: { rival: t${index % 10} } }\n` : '';
  return `  test_${index}:\n    ${questions[index % questions.length]}\n${claims}`;
}

/** A suite whose results are all there and all wrong: each row's last number has one more digit. */
export function withStaleResults(suite: string): string {
  return suite.replace(/^( {8}[ct\d][^\n]*,\d+)$/gm, '$10');
}

export function ordersCsv(rows: number): string {
  const lines = Array.from({ length: rows }, (_, index) => {
    const placed = new Date(Date.UTC(2024, 0, 1) + index * 1000).toISOString();
    return `${placed},c${index % 20},t${index % 7},${index % 97},${index % 89},1\n`;
  });
  return `placed,country,tenant,amount,peak,one\n${lines.join('')}`;
}

export const fixtureSuite = stringify({
  connectors: ['duckdb', 'clickhouse'],
  fixtures: { orders: { file: 'orders.csv' } },
  files: { 'sales.yaml': salesView },
  tests: { total: { resolver: 'metrics_sql', properties: { sql: 'SELECT country, revenue FROM sales' } } },
});

export function resultSuite(rows: number): string {
  return stringify({
    variables: { 'rill.interactive_sql_row_limit': 0 },
    files: { 'orders.sql': ordersSelect('duckdb', rows) },
    tests: { all: { resolver: 'sql', properties: { sql: 'SELECT * FROM orders' } } },
  });
}
