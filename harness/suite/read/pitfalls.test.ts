import { expect, test } from 'vitest';
import { readSuite } from '../read-suite.ts';
import { lineOf, suiteOf } from '../../../testing/folder.ts';

const suite = (lines: string) => `tests:\n  a:\n    resolver: sql\n    ${lines}\n`;

test.each([
  ['a query', suite('properties: { sql: SELECT a FROM t ORDER BY a, b } # here')],
  ['an argument', suite('args: { amount: 1,5 } # here')],
  ['an attribute', suite('claims: { attributes: { groups: sales, admins } } # here')],
  ['a variable', suite('variables: { hosts: a, b } # here')],
  ['a fixture', `${suite('')}fixtures:\n  f:\n    rows:\n      - { name: Doe, Jane } # here`],
])('a comma that cuts %s short is refused', async (_, text) => {
  await expect(readSuite(suiteOf(text))).rejects.toMatchObject({
    problems: [{ message: expect.stringContaining('needs quotes'), place: { line: lineOf(text, '# here') } }],
  });
});

test.each([
  [`${suite('')}users:\n  u: { admin: no } # here`, 'no is text, and any text counts as true'],
  [suite('claims: { attributes: [{ beta: off }] } # here'), 'off is text'],
  [suite('args: { versions: [1.10] } # here'), '1.10 is read as the number 1.1;'],
  [suite('args: { phone: +4512345678 } # here'), 'as the number 4512345678;'],
  [suite('args: { id: 9007199254740993 } # here'), 'as the float64 9007199254740992;'],
  [suite('properties: { where: { val: 1.10 } } # here'), 'as the number 1.1;'],
  ['tests:\n  a:\n    steps:\n      - { resolver: sql, args: { all: no } } # here', 'no is text'],
  [suite('args:\n      note: !urgent call back # here'), '!urgent is a tag in YAML'],
  [suite('overrides:\n      clickhouse: { result: { rows: [] } } # here'), "not among the suite's"],
  [`${suite('')}overrides:\n  clickhouse: {} # here`, "not among the suite's"],
  [suite('result:\n      error: x\n      table: daily # here'), '"table" is not checked'],
  [
    `${suite('properties: { sql: FROM f }')}fixtures:\n  f:\n    csv: "amount\\n1"\n    columns: { amuont: float, note: string } # here`,
    'did you mean "amount"?',
  ],
  [
    'variables:\n  rill.interactive_sql_rows_limit: 5 # here\ntests: { a: { resolver: sql } }',
    'did you mean "rill.interactive_sql_row_limit"?',
  ],
])('warns of %j', async (text, message) => {
  expect((await readSuite(suiteOf(text))).warnings).toMatchObject([
    { message: expect.stringContaining(message), place: { line: lineOf(text, '# here') } },
  ]);
});

test('what means what it says passes without a word', async () => {
  const args = '{ a: "no", country: NO, b: false, c: 1.0, d: 1.5, e: "1.10", f: !!str 5, g: , h: 007 }';
  const text = suite(`args: ${args}\n    properties: { val: 9007199254740993, word: no }`);
  expect((await readSuite(suiteOf(text))).warnings).toEqual([]);
});

test.each([
  ['no', undefined],
  ['off', undefined],
  ['false', undefined],
  ['no data yet', 'no data yet'],
])('skip: %s', async (written, reason) => {
  const rill = `skip: ${written}\nproject_files: {}\ntests: [{ name: a, resolver: sql }]`;
  for (const text of [suite(`skip: ${written}`), rill])
    expect((await readSuite(suiteOf(text))).cases[0].skip).toBe(reason);
});
