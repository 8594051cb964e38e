// Ways in which a test could pass by accident, or a fixture be misread in silence.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { folderOf, suiteOf } from '../../testing/folder.ts';
import { readSuite } from '../suite/read-suite.ts';
import { runSuite } from './run-suite.ts';

const asking = (sql, result) =>
  `tests:\n  t:\n    resolver: sql\n    properties: { sql: "${sql}" }\n    result: ${result}\n`;
const failureOf = async (sql, result) => (await runSuite(suiteOf(asking(sql, result)))).tests[0].message;
const warningsOf = async (text) => (await runSuite(suiteOf(text))).warnings.join('\n');

test.each([
  ['SELECT (99, 2) AS v', '{ rows: [{ v: [1, 2] }] }'],
  ['SELECT 800 AS v', '{ rows: [{ v: 0800 }] }'],
  ['SELECT 800 AS v', '{ rows: [{ v: +0800 }] }'],
  ['SELECT 12000 AS v', '{ rows: [{ v: 12E3 }] }'],
  ['SELECT 4512345678 AS v', '{ csv: "v\\n+4512345678" }'],
  ['SELECT 1.11 AS v', '{ absolute_tolerance: 0.1, rows: [{ v: 1 }] }'],
  ['SELECT 1 AS v, 2 AS w', '{ columns: [v], rows: [{ v: 2 }] }'],
])('%s fails against %s', async (sql, result) => {
  expect(await failureOf(sql, result)).toContain('1 row changed');
});

test('a model that reads a real file by its full path is warned of, until a fixture stands in', async () => {
  const path = `${folderOf({ 'real.csv': 'n\n1\n' })}/real.csv`;
  const suite = `files:\n  m.sql: FROM '${path}'\n${asking('FROM m', '{ rows: [{ n: 1 }] }')}`;
  expect(await warningsOf(suite)).toMatch(/:2: the model "m" reads .*real.csv from this machine/);
  expect(await warningsOf(`fixtures:\n  ${path}: { rows: [{ n: 1 }] }\n${suite}`)).toBe('');
});

test('a policy that fails for want of an attribute names it', async () => {
  const suite = `files:
  a.yaml: { type: api, sql: SELECT 1 AS n, security: { access: "{{ .user.admin }} OR '{{ .user.site }}' = 'x'" } }
tests:
  t: { resolver: api, properties: { api: a }, claims: { attributes: { site: x } }, result: { rows: [{ n: 1 }] } }`;
  expect((await runSuite(suiteOf(suite))).tests[0].message).toContain('The caller has no attribute "admin",');
});

test('an absolute tolerance includes its bound, and pairs rows in any order', async () => {
  const result = '{ absolute_tolerance: 0.1, rows: [{ v: 0.1 }, { v: 1 }, { v: 0 }] }';
  expect(await failureOf('SELECT unnest([1.1, 0.05, 0.2]::DOUBLE[]) AS v', result)).toBeUndefined();
});

test('a sort by a column that is left out still counts', async () => {
  const sql = 'SELECT range AS n, -range AS down FROM range(2) ORDER BY down';
  expect(await failureOf(sql, '{ columns: [n], rows: [{ n: 0 }, { n: 1 }] }')).toContain('in another order');
});

test('an update writes only the chosen columns, and nothing if one is missing', async () => {
  const updated = async (columns) => {
    const path = suiteOf(asking('SELECT 1 AS kept, 2 AS other', `{ columns: [${columns}], rows: [] }`));
    const { tests } = await runSuite(path, { update: true });
    return [readFileSync(path, 'utf8').split('result:')[1].replace(/\s+/g, ' '), tests[0].message];
  };
  const [written, message] = await updated('kept');
  expect([written.includes('kept: 1'), written.includes('other'), message]).toEqual([true, false, undefined]);
  expect(await updated('kept, othr')).toEqual([
    expect.stringContaining('rows: []'),
    expect.stringContaining('did you mean "other"'),
  ]);
});

test('an expression that backtracks for ever fails its test', async () => {
  const message = await failureOf(`SELECT error('${'a'.repeat(60)}!')`, '{ error_matches: "(a+)+$" }');
  expect(message).toContain('"error_matches" took too long');
});

test.each([
  ['.*', true],
  ['denied|', true],
  ['\\w+', true],
  ['column .* not found', false],
])('error_matches: %s is called too wide: %s', async (pattern, warned) => {
  const warnings = await warningsOf(asking('SELECT x', `{ error_matches: '${pattern}' }`));
  expect(warnings.includes('any error would match')).toBe(warned);
});

test("an engine's own error_matches is also called too wide", async () => {
  const suite = `${asking('SELECT x', '{ error: x }')}    overrides: { duckdb: { result: { error_matches: . } } }`;
  expect(await warningsOf(suite)).toContain(':6: any error would match');
});

test('a row of units gets a warning, and an ordinary row of text does not', async () => {
  const withCsv = (csv) =>
    warningsOf(`fixtures: { f: { csv: "${csv}" } }\n${asking('FROM f', '{ rows: [] }')}`);
  expect(await withCsv('item,weight\\n,kg\\nnut,2\\nbolt,3.5')).toContain('the values in "weight"');
  expect(await withCsv('id,code\\n1,none yet\\n2,17')).toBe('');
});

/** An incremental model that gets 2.75 in a step which asks nothing. */
const growing = (firstStep, columns = '') => `
connectors: [duckdb, clickhouse]
fixtures: { f: { columns: { ${columns} }, rows: [{ v: 1 }] } }
files: { models/log.yaml: { type: model, incremental: true, sql: SELECT v * 1 AS total FROM f } }
tests:
  t:
    steps:
      - ${firstStep}
      - { fixtures: { f: { rows: [{ v: 2.75 }] } }, refresh: [log] }
      - { resolver: sql, properties: { sql: SELECT count(*) AS n FROM log }, result: { rows: [{ n: 2 }] } }`;

test.each(['duckdb', 'clickhouse'])(
  'rows that are rounded into an earlier type get a warning on %s',
  async (engine) => {
    const warnings = async (...parts) =>
      (await runSuite(suiteOf(growing(...parts)), { connectors: [engine] })).warnings.join('\n');
    const rounded = 'the column "total" keeps the integer type';
    expect(await warnings('refresh: [log]')).toContain(rounded);
    expect(await warnings('refresh: [log]', 'v: integer')).toContain(rounded);
    expect(await warnings('earlier_rows: { log: { rows: [{ total: 1 }] } }', 'v: float')).toContain(rounded);
    expect(await warnings('refresh: [log]', 'v: float')).toBe('');
  },
);

test('a difference in a step that asks nothing fails a strict run, even after a later refresh', async () => {
  const suite = suiteOf(`
files: { models/log.yaml: { type: model, incremental: true, sql: 'SELECT {{ if incremental }} 2 AS b, 1 AS a {{ else }} 1 AS a, 2 AS b {{ end }}' } }
tests:
  t:
    steps:
      - refresh: [log]
      - refresh: [log]
      - files: { models/log.yaml: { type: model, incremental: true, change_mode: patch, sql: 'SELECT 0 AS a, 0 AS b' } }
        refresh: [log]
      - { resolver: sql, properties: { sql: SELECT sum(a) AS a FROM log }, result: { rows: [{ a: 2 }] } }`);
  const { tests, warnings } = await runSuite(suite, { strict: true });
  expect(tests[0].message).toContain('columns-by-position');
  expect(warnings).toContainEqual(expect.stringContaining(`${basename(suite)}:2: `));
});

test("a step's query runs once, so every engine gets the same rows", async () => {
  const { cases } = await readSuite(
    suiteOf(`
connectors: [duckdb, clickhouse]
tests:
  t: { steps: [{ fixtures: { f: { sql: SELECT random() AS v } }, resolver: sql, properties: { sql: FROM f } }] }`),
  );
  const [first, second] = cases.map(({ steps }) => steps[0].change.fixtures.f.rows);
  expect([first.length, first]).toEqual([1, second]);
});

test.each([
  ['[{ sku: a }]', 'lines[1].sku', "lines: 'struct(sku string)[]'"],
  ['[]', 'lines[1] + 1', "lines: 'integer[]'"],
])('an error on the list %s suggests its declaration', async (value, expression, declaration) => {
  const suite = `fixtures: { f: { rows: [{ lines: ${value} }] } }\n${asking(`SELECT ${expression} FROM f`, '{ rows: [] }')}`;
  expect((await runSuite(suiteOf(suite))).tests[0].message).toContain(declaration);
});
