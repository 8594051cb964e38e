import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Ajv } from 'ajv';
import { globSync } from 'tinyglobby';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { readSuite } from './read-suite.ts';
import { suiteJsonSchema } from './schema.ts';
import { lineOf, sqlTest, suiteOf } from '../../testing/folder.ts';

const tests = `tests:\n${sqlTest('a', 'SELECT 1')}`;
const ask = 'resolver: sql, properties: { sql: x }';

async function requestOf(text: string, files = {}) {
  return (await readSuite(suiteOf(text, files))).cases[0].steps[0].request;
}

describe('bad input is refused with its line', () => {
  test.each([
    ['broken YAML', `${tests}now: a: b # here\n`, /./],
    ['an unknown key', `${tests}fixturs: {} # here`, /unknown key "fixturs"; did you mean "fixtures"/],
    ['an unknown key in a test', `${tests}    reslt: {} # here`, /did you mean "result"/],
    ['an unknown resolver', 'tests:\n  a:\n    resolver: metric # here', /did you mean "metrics"/],
    ['an unknown engine', `${tests}connectors: [duckdb, clikhouse] # here`, /did you mean "clickhouse"/],
    ['an override for no engine', `${tests}overrides:\n  pinot: {} # here`, /pinot/],
    ['an engine outside the suite', `${tests}    connectors: [clickhouse] # here`, /not among the suite's/],
    [
      'an unknown user',
      `users: { dane: {} }\n${tests}    claims: { user: dame } # here`,
      /did you mean "dane"/,
    ],
    ['a user named like a built-in', `${tests}    claims: { user: constructor } # here`, /unknown user/],
    ['a bad rule', `${tests}    claims:\n      rules:\n        - { type: acess } # here`, /access/],
    ['a duplicate test', `${tests}  a: {} # here`, /duplicate key "a"/],
    ['a path that climbs out', `${tests}files:\n  a/../../b.sql: x # here`, /leaves the project/],
    ['an absolute path', `${tests}files:\n  /b.sql: x # here`, /leaves the project/],
    [
      'a Windows path that climbs out',
      `${tests}data_files:\n  ..\\b: suite.yaml # here`,
      /leaves the project/,
    ],
    ['a nested path that climbs out', `${tests}project:\n  ..:\n    b.sql: x # here`, /leaves the project/],
    ['a file under two spellings', `${tests}files:\n  a.sql: x\n  ./a.sql: y # here`, /given twice/],
    [
      'a fixture under two spellings',
      `${tests}fixtures:\n  f: { csv: a }\n  F: { csv: a } # here`,
      /name the same table/,
    ],
    ['a missing data file', `${tests}data_files:\n  a.csv: gone.csv # here`, /"gone.csv" does not exist/],
    ['a missing project', `${tests}project: gone # here`, /"gone" does not exist/],
    ['a bad instant', `${tests}now: yesterday # here`, /must be an instant/],
    ['a bad timeout', `${tests}timeout: soon # here`, /seconds or a duration/],
    ['no tests', 'now: 2024-01-01\ntests: {} # here', /no tests/],
    ['a test that asks nothing', 'tests:\n  a: { result: { rows: [] } } # here', /needs "resolver"/],
    ['steps that ask nothing', 'tests:\n  a:\n    steps: [{ refresh: [m] }] # here', /check nothing/],
    [
      'a result beside steps',
      `tests:\n  a:\n    steps: [{ ${ask} }]\n    result: {} # here`,
      /belongs in a step/,
    ],
    [
      'a result of no question',
      `tests:\n  a:\n    steps:\n      - { ${ask} }\n      - result: {} # here`,
      /needs a "resolver"/,
    ],
    [
      'a step that climbs out',
      `tests:\n  a:\n    steps:\n      - { ${ask}, files: { ../a: null } } # here`,
      /leaves/,
    ],
    ['a broken rill.yaml', `${tests}files:\n  rill.yaml:\n    mock_users: 3 # here`, /mock_users/],
    [
      "a slip in Rill's format",
      `project_files: {}\ntests:\n  - name: a\n    resolver: sql\n    reslt: [] # here`,
      /"result"/,
    ],
  ])('%s', async (_, text, message) => {
    const path = suiteOf(text);
    await expect(readSuite(path)).rejects.toMatchObject({
      problems: [{ message: expect.stringMatching(message), place: { path, line: lineOf(text, '# here') } }],
    });
  });

  test('every test is checked, and each problem shown once', async () => {
    const text = `connectors: [duckdb, clickhouse]\ntests:\n  a: { ${ask}, now: x }\n  b: { ${ask}, now: y }\n`;
    const error = await readSuite(suiteOf(text)).catch((caught) => caught);
    expect(error.problems.map(({ place }) => place.line)).toEqual([3, 4]);
  });
});

test("a suite's numbers are float64, and Rill's whole numbers are ints", async () => {
  const numbers = '{ n: 3, f: 2.0, deep: [{ big: 9007199254740993 }] }';
  const own = await requestOf(
    `tests:\n  a: { ${ask}, args: ${numbers}, claims: { attributes: ${numbers} } }`,
  );
  const rill = await requestOf(
    `project_files: {}\ntests:\n  - { name: a, ${ask}, args: ${numbers}, user_attributes: ${numbers} }`,
  );
  expect([own.args, own.claims.attributes]).toEqual(Array(2).fill({ n: 3, f: 2, deep: [{ big: 2 ** 53 }] }));
  expect([rill.args, rill.claims.attributes]).toEqual(
    Array(2).fill({ n: 3n, f: 2, deep: [{ big: 9007199254740993n }] }),
  );
});

test('a number with leading zeros stays text in a filter', async () => {
  const { properties } = await requestOf(
    'tests:\n  a: { resolver: metrics, properties: { query: { where: [007, 7, 0, 0.5] } } }',
  );
  expect(properties).toEqual({ where: ['007', 7, 0, 0.5] });
});

test('tests share an instance exactly when their variables and clock agree', async () => {
  const own = [
    '',
    '',
    'variables: { x: 1, y: 2 }',
    'variables: { y: 2, x: 1 }',
    'variables: { x: 2 }',
    'now: 2024-01-01',
  ];
  const { cases } = await readSuite(
    suiteOf(`tests:\n${own.map((keys, n) => `  t${n}: { ${ask}, ${keys} }\n`).join('')}`),
  );
  const setups = cases.map(({ setup }) => setup);
  expect(setups.map((setup) => setups.indexOf(setup))).toEqual([0, 0, 2, 2, 4, 5]);
});

test("the default engine is the driver of the project's OLAP connector", async () => {
  const path = suiteOf(`project: p\n${tests}`, {
    'p/rill.yaml': 'olap_connector: warehouse',
    'p/connectors/warehouse.yaml': 'type: connector\ndriver: clickhouse',
  });
  expect((await readSuite(path)).cases.map(({ title }) => title)).toEqual(['a [clickhouse]']);
});

test("a project's secrets, working files and suites are left behind", async () => {
  const files = {
    '.env': 'x=1',
    'tmp/a.db': '',
    'tests/a.sluice.yaml': '',
    'node_modules/a.sql': '',
    'data/tmp/a.csv': '',
  };
  const suite = await readSuite(suiteOf(`project: .\n${tests}`, files));
  expect([...suite.cases[0].setup.files.keys()]).toEqual(['data/tmp/a.csv']);
});

test("Rill's data files are found beside the suite, else beside its folder", async () => {
  const text =
    'data_files: { a: a.csv, b: b.csv }\nproject_files: {}\ntests: [{ name: a, resolver: sql, owner: me }]';
  const folder = dirname(suiteOf('', { 'sub/s.yaml': text, 'sub/a.csv': '', 'a.csv': '', 'b.csv': '' }));
  const { cases, warnings } = await readSuite(`${folder}/sub/s.yaml`);
  expect([...cases[0].setup.files.values()]).toEqual([
    { source: `${folder}/sub/a.csv` },
    { source: `${folder}/b.csv` },
  ]);
  expect(warnings).toMatchObject([{ message: expect.stringContaining('"owner"'), place: { line: 3 } }]);
});

test('schema.json is what the validator generates; "npm run schema" writes it', () => {
  expect(JSON.parse(readFileSync(new URL('../../schema.json', import.meta.url), 'utf8'))).toEqual(
    suiteJsonSchema(),
  );
});

test('an editor that uses the schema accepts our own suites, and no unknown key', () => {
  const accepts = new Ajv({ strict: false }).compile(suiteJsonSchema());
  const cwd = fileURLToPath(new URL('../..', import.meta.url));
  const paths = globSync(['testdata/*.yaml', 'examples/**/*.sluice.yaml'], { cwd, absolute: true });
  expect(paths).not.toEqual([]);
  const refused = paths.filter((path) => {
    const suite = parse(readFileSync(path, 'utf8'), { maxAliasCount: -1 });
    // The schema describes Sluice's format, and a suite with `project_files` is in Rill's.
    return !suite.project_files && !accepts(suite);
  });
  expect([refused, accepts({ tests: { a: { reslt: {} } } })]).toEqual([[], false]);
});
