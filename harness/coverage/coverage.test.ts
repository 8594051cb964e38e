import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hasFailed, type CaseResult } from '../run/results.ts';
import { runEach } from '../run/suite-run.ts';
import { readSuite } from '../suite/read-suite.ts';
import { folderOf, lineOf, sqlTest, suiteOf } from '../../testing/folder.ts';
import { shop } from './testing/shop.ts';
import { formatCoverage } from './format.ts';
import { lcovOf } from './lcov.ts';
import { mergeCoverage } from './merge.ts';
import { recordCoverage } from './record.ts';
import type { CoverageReport } from './report.ts';

const coverageOf = async (...paths: string[]) => mergeCoverage(await recordedParts(...paths));

async function recordedParts(...paths: string[]) {
  const parts = [];
  for (const path of paths) {
    const suite = await readSuite(path);
    const recorder = recordCoverage(suite);
    const results: CaseResult[] = [];
    await runEach(suite, suite.cases, {}, (result) => results.push(result));
    expect(results.filter(hasFailed)).toEqual([]);
    for (const result of results) recorder.add(result);
    parts.push(await recorder.finish());
  }
  return parts;
}

/** Each item -> the tests that reached it. */
function reach({ files, tests }: CoverageReport) {
  const entries = files
    .flatMap(({ items }) => items)
    .map(({ subject, outcome, reachedBy }) => [
      outcome ? `${subject}: ${outcome}` : subject,
      reachedBy.map((index) => tests[index]!.title.replace(' [duckdb]', '')).join(' '),
    ]);
  return Object.fromEntries(entries);
}

test('files inside a suite: every part that a test could reach, and no other', async () => {
  const text = `${shop}
  own:
    resolver: metrics_sql
    properties: { sql: "SELECT revenue FROM sales WHERE size = 'large'" }
    claims: { user: pat }
    result: { rows: [{ revenue: 100 }] }
  twice:
    steps:
      - refresh: [latest]
      - { refresh: [latest], resolver: sql, properties: { sql: SELECT count(*) AS n FROM latest }, result: { rows: [{ n: 4 }] } }
  later: { skip: later, resolver: metrics_sql, properties: { sql: SELECT spent FROM sales } }
`;
  const path = suiteOf(text);
  const report = await coverageOf(path);
  expect(reach(report)).toEqual({
    'model orders': 'total tenants own',
    'model latest': 'twice',
    '{{ if incremental }}: true': 'twice',
    '{{ if incremental }}: false': 'twice',
    'metrics view sales': 'total own',
    'dimension sales.tenant': '',
    'dimension sales.size': 'own',
    'measure sales.revenue': 'total own',
    'measure sales.spent': '',
    'measure sales.buyers': '',
    'access to sales: allowed': 'total own',
    'access to sales: denied': '',
    'row filter of sales: filtered': 'own',
    'row filter of sales: unfiltered': 'total',
    '{{ if not .user.admin }}: true': 'own',
    '{{ if not .user.admin }}: false': 'total',
    'exclusion of spent, buyers in sales: hidden': 'own',
    'exclusion of spent, buyers in sales: shown': 'total',
    'API tenants': 'tenants',
    'access to tenants: allowed': 'tenants',
    '{{ if .args.region }}: true': '',
    '{{ if .args.region }}: false': 'tenants',
    '{{ if not $.user.admin }}: true': '',
    '{{ if not $.user.admin }}: false': 'tenants',
  });
  expect(report.total).toEqual({ reached: 18, total: 24, percent: 75 });
  expect(report.files).toMatchObject([{ path, source: text }]);
  const lineFor = (subject: string) => report.files[0]!.items.find((item) => item.subject === subject)!.line;
  expect(lineFor('measure sales.buyers')).toBe(lineOf(text, 'name: buyers'));
  expect(lineFor('{{ if .args.region }}')).toBe(lineOf(text, 'if .args.region'));
});

test('suites over one folder add up, also in lcov', async () => {
  const asking = (name: string, args: string, n: number) =>
    `project: p\ntests:\n  ${name}: { resolver: api, properties: { api: a }, args: ${args}, result: { rows: [{ n: ${n} }] } }\n`;
  const folder = folderOf({
    'p/a.yaml':
      'type: api\nsql: |\n  SELECT\n  {{ if .args.x }} 1 {{ else if .args.y }} 2 {{ else }} 3 {{ end }} AS n\n',
    'p/b.yaml': 'type: api\nsqll: SELECT 1\n',
    'x.yaml': asking('x', '{ x: 1 }', 1),
    'y.yaml': asking('y', '{ y: 1 }', 2),
  });
  const report = await coverageOf(join(folder, 'x.yaml'), join(folder, 'y.yaml'));
  expect(reach(report)).toEqual({
    'API a': 'x y',
    '{{ if .args.x }}: true': 'x',
    '{{ if .args.x }}: false': 'y',
    '{{ if .args.y }}: true': 'y',
    '{{ if .args.y }}: false': '',
    'API b, which does not parse': '',
  });
  expect(report.total.percent).toBe(66.6);
  expect(lcovOf(report).split('end_of_record\n')[0]).toBe(
    `TN:\nSF:${join(folder, 'p/a.yaml')}\nBRDA:4,0,0,1\nBRDA:4,0,1,1\nBRDA:4,0,2,1\nBRDA:4,0,3,0\nBRF:4\nBRH:3\nDA:1,2\nDA:4,2\nLF:2\nLH:2\n`,
  );
});

test('a model in the middle that a fixture replaces is not reached', async () => {
  const report = await coverageOf(
    suiteOf(`fixtures: { b: { rows: [{ n: 1 }] } }
files: { a.sql: SELECT 1 AS n, b.sql: FROM a, c.sql: FROM b }
tests:\n${sqlTest('t', 'FROM c', '{ rows: [{ n: 1 }] }')}`),
  );
  expect(reach(report)).toEqual({ 'model a': '', 'model b': '', 'model c': 't' });
});

test("a dbview and its Jinja's branches", async () => {
  const report = await coverageOf(
    suiteOf(`fixtures: { src: { rows: [{ n: 1 }] } }
files:
  connections.yml: { connections: [{ name: default, type: sqlalchemy, uri: "sqlite:///{project_path}/a.db" }] }
  models/sources.yml: { sources: [{ name: src, table: t }] }
  models/dbviews/v.sql: SELECT n FROM {{ source("src") }} {% if param_exists("none") %} WHERE false {% endif %}
tests:
  t: { resolver: dbview, properties: { dbview: v }, result: { rows: [{ n: 1 }] } }`),
  );
  expect(reach(report)).toEqual({ 'dbview v': 't', '{% if … %}: true': '', '{% if … %}: false': 't' });
});

test("dashboards' policies and alerts are listed, and count in the total only on request", async () => {
  const path = suiteOf(`files:
  board.yaml: { type: canvas, security: { access: "{{ .user.admin }}" } }
  always.yaml: { type: alert, data: { sql: SELECT 1 AS one } }
  ping.yaml: { type: api, sql: SELECT 1 AS one }
tests:
  admin:
    resolver: access
    claims: { attributes: { admin: true } }
    result: { csv: "type,name,allowed,hidden,row_filter\\nCanvas,board,true,[],\\nAPI,ping,true,[]," }
  fires: { resolver: alert, properties: { alert: always }, result: { rows: [{ one: 1 }] } }
  call: { resolver: api, properties: { api: ping }, result: { rows: [{ one: 1 }] } }
`);
  const parts = await recordedParts(path);
  expect(reach(mergeCoverage(parts))).toEqual({
    'access to the canvas board: allowed': 'admin',
    'access to the canvas board: denied': '',
    'alert always: fired': 'fires',
    'alert always: quiet': '',
    'API ping': 'call',
  });
  expect(mergeCoverage(parts).total).toEqual({ reached: 1, total: 1, percent: 100 });
  expect(mergeCoverage(parts, true).total).toEqual({ reached: 3, total: 5, percent: 60 });
});

test('a model that a fixture replaces is not tested, and counts only once its SQL runs', async () => {
  const withFixture = (name: string) =>
    suiteOf(`fixtures:
  '${name}': { rows: [{ n: 1 }] }
files:
  models/sacks.sql: SELECT n FROM read_csv('s3://mill/sacks.csv')
tests:
${sqlTest('all', 'SELECT n FROM sacks', '{ rows: [{ n: 1 }] }')}`);
  const whole = await coverageOf(withFixture('sacks'));
  expect(whole).toMatchObject({ notTested: [{ model: 'sacks' }], total: { total: 0, percent: 100 } });
  expect(formatCoverage(whole, false)).toMatch(/Not tested[^]*model sacks[^]*1 model not tested/);
  expect(await coverageOf(withFixture('s3://mill/sacks.csv'))).toMatchObject({
    notTested: [],
    total: { reached: 1, total: 1 },
  });
});
