// Ways in which a test could pass by accident, or a fixture be misread in silence.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folderOf, suiteOf } from '../../testing/folder.ts';
import { runSuite } from './run-suite.ts';

const asking = (sql, result) =>
  `tests:\n  t:\n    resolver: sql\n    properties: { sql: "${sql}" }\n    result: ${result}\n`;
const failureOf = async (sql, result) => (await runSuite(suiteOf(asking(sql, result)))).tests[0].message;
const warningsOf = async (text) => (await runSuite(suiteOf(text))).warnings.join('\n');

test.each([
  ['SELECT (99, 2) AS v', '{ rows: [{ v: [1, 2] }] }'],
  ['SELECT 800 AS v', '{ rows: [{ v: 0800 }] }'],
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

test('a row of units gets a warning, and an ordinary row of text does not', async () => {
  const withCsv = (csv) =>
    warningsOf(`fixtures: { f: { csv: "${csv}" } }\n${asking('FROM f', '{ rows: [] }')}`);
  expect(await withCsv('item,weight\\n,kg\\nnut,2\\nbolt,3.5')).toContain('the numbers in "weight"');
  expect(await withCsv('id,code\\n1,none yet\\n2,17')).toBe('');
});

test('a step warns of rows that the earlier types cannot hold', async () => {
  const stepping = (columns) =>
    warningsOf(`
fixtures: { f: { columns: { ${columns} }, rows: [{ v: 1 }] } }
tests:
  t:
    steps:
      - { fixtures: { f: { rows: [{ v: 2.75 }] } }, resolver: sql, properties: { sql: FROM f }, result: { rows: [] } }`);
  expect(await stepping('')).toContain('would round 2.75 to fit the earlier integer column "v"');
  expect(await stepping('v: integer')).toContain('would round 2.75');
  expect(await stepping('v: float')).toBe('');
});
