import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { readSuite } from '../suite/read-suite.ts';
import { folderOf, sqlTest } from '../../testing/folder.ts';
import { readTestableProject } from '../coverage/project/testable-project.ts';
import { makeMutants } from './make-mutants.ts';

async function mutantsIn(path: string, text: string, head = '') {
  const folder = folderOf({
    [`p/${path}`]: text,
    's.yaml': `${head}project: p\ntests:\n${sqlTest('t', 'SELECT 1')}`,
  });
  const suite = await readSuite(`${folder}/s.yaml`);
  const project = await readTestableProject(suite, suite.cases[0]!);
  expect(project.definition.broken).toEqual([]);
  const mutants = await makeMutants(project, suite, suite.cases[0]!);
  return mutants.map(({ mutation, files }) => ({ ...mutation, text: files[path]! }));
}

test.each([
  ['FROM t WHERE a AND b OR c', ['FROM t WHERE b OR c', 'FROM t WHERE a OR c', 'FROM t WHERE a AND b']],
  [
    'FROM t WHERE a BETWEEN 1 AND 2 GROUP BY a',
    [
      'FROM t GROUP BY a',
      'FROM t WHERE a > 1 AND a <= 2 GROUP BY a',
      'FROM t WHERE a >= 1 AND a < 2 GROUP BY a',
    ],
  ],
  ['FROM t WHERE a NOT BETWEEN 1 AND 2', ['FROM t']],
  ['FROM t QUALIFY rank() OVER (ROWS BETWEEN 1 PRECEDING AND CURRENT ROW) = 1', ['FROM t']],
  ['FROM t WHERE NOT (a OR b)', ['FROM t', 'FROM t WHERE NOT (b)', 'FROM t WHERE NOT (a)']],
  ['FROM t WHERE 1=1 AND left(a, 1) = format', ['FROM t WHERE 1=1']],
  [
    'FROM t WHERE a IN (SELECT DISTINCT b FROM u WHERE c)',
    ['FROM t', 'FROM t WHERE a IN (SELECT DISTINCT b FROM u)'],
  ],
  [
    'FROM t WHERE a -- AND b\n  AND c LIMIT 1',
    ['FROM t WHERE c LIMIT 1', 'FROM t WHERE a -- AND b\n   LIMIT 1'],
  ],
  ["SELECT 'sum(a) < 1', a <> b, a << 1, a -> 'k', a <@ b, a IS DISTINCT FROM b -- JOIN", []],
  ['SELECT a < b, a >= b', ['SELECT a <= b, a >= b', 'SELECT a < b, a > b']],
  ['SELECT SUM(a), sumIf(a, b)', ['SELECT MAX(a), sumIf(a, b)', 'SELECT SUM(a), maxIf(a, b)']],
  [
    'SELECT count(*) FILTER (WHERE a)',
    ['SELECT count(*) FILTER (WHERE TRUE)', 'SELECT max(1) FILTER (WHERE a)'],
  ],
  ['SELECT count(DISTINCT a), uniq(a)', ['SELECT count(a), uniq(a)', 'SELECT count(DISTINCT a), count(a)']],
  [
    'SELECT DISTINCT ON (a) b UNION SELECT 1',
    ['SELECT b UNION SELECT 1', 'SELECT DISTINCT ON (a) b UNION ALL SELECT 1'],
  ],
  ['FROM a LEFT OUTER JOIN b USING (k) CROSS JOIN c', ['FROM a INNER JOIN b USING (k) CROSS JOIN c']],
  ['FROM a join b ON x AND y', ['FROM a join b ON y', 'FROM a join b ON x', 'FROM a left join b ON x AND y']],
  [
    'FROM t WHERE a {{ if incremental }} AND b {{ end }}',
    [
      'FROM t WHERE a {{ if false }} AND b {{ end }}',
      'FROM t WHERE TRUE {{ if incremental }} AND b {{ end }}',
      'FROM t WHERE a {{ if incremental }} {{ end }}',
    ],
  ],
  [
    'FROM t WHERE {{ if dev }} a {{ else }} b {{ end }}',
    [
      'FROM t WHERE {{ if dev }} TRUE {{ else }} b {{ end }}',
      'FROM t WHERE {{ if dev }} a {{ else }} TRUE {{ end }}',
    ],
  ],
  ['FROM t WHERE a = {{ if dev }} 5 {{ else }} 6 {{ end }}', []],
  [
    'SELECT sum(a) -- sluice: no-mutate\n-- sluice: no-mutate\n, a < b\n, min(a)',
    [expect.stringContaining('max(a)')],
  ],
])('%s', async (sql, expected) => {
  expect((await mutantsIn('m.sql', sql)).map(({ text }) => text)).toEqual(expected);
});

const view = 'type: metrics_view\nmodel: m\ndimensions: [{ column: a }, { column: b }]\n';

test.each([
  `a = 'x' AND b > 1`,
  `'a = ''x'' AND b > 1'`,
  `"a = \\x27x' AND\\tb > 1"`,
  `>-\n    a = 'x'\n    AND b > 1`,
  `|\r\n    a = 'x' AND\r\n    b > 1\r`,
])('a break keeps the YAML around it whole: %j', async (written) => {
  const mutants = await mutantsIn('v.yaml', `${view}security:\n  row_filter: ${written}\n  access: true\n`);
  const policies = mutants.map(({ text }) => parse(text).security);
  expect(policies.map((policy) => String(policy.row_filter).replace(/\s+/g, ' ').trim())).toEqual([
    'true',
    "NOT (a = 'x' AND b > 1)",
    'b > 1',
    "a = 'x'",
    "a = 'x' AND b >= 1",
  ]);
  expect(policies.every(({ access }) => access === true)).toBe(true);
});

test.each([
  ['exclude: [{ names: [a, b] }]', [{ names: ['b'] }, { names: ['a'] }]],
  ['exclude:\n  - names:\n    - a\n    - b', [{ names: ['b'] }, { names: ['a'] }]],
  ['exclude:\n  - names:\n    - a', [{ names: [] }]],
  ["exclude: [{ names: '*' }]", [{ names: [] }]],
  ['include: [{ names: [a] }]', [{ names: '*' }]],
  ['include: [{ names: [a, b] }]', []],
  ['rules: [{ type: access, action: deny }]', [{ type: 'access', action: 'allow' }]],
])('%j', async (rules, expected) => {
  const mutants = await mutantsIn('v.yaml', `${view}security:\n  ${rules}\n`);
  expect(mutants.map(({ text }) => Object.values<unknown[]>(parse(text).security)[0]![0])).toEqual(expected);
});

test("a key of several columns loses each, in the environment's own setting", async () => {
  const model =
    'type: model\nincremental: true\nsql: FROM t\noutput: { unique_key: [a] }\ndev:\n  output: { unique_key: [a, b] }\n';
  const mutants = await mutantsIn('m.yaml', model, 'environment: dev\n');
  expect(mutants.map(({ place, change }) => [place.line, change.after])).toEqual([
    [6, 'output: { unique_key: [b] }'],
    [6, 'output: { unique_key: [a] }'],
  ]);
});

test('SQL that writes, or that runs on a live connector, is left alone', async () => {
  const model =
    'type: model\nconnector: postgres\nsql: SELECT a FROM t WHERE b\npre_exec: DELETE FROM t WHERE c\n';
  expect(await mutantsIn('m.yaml', model)).toMatchObject([{ summary: '`b` is dropped' }]);
  expect(await mutantsIn('m.yaml', model, 'live: [postgres]\n')).toEqual([]);
});
