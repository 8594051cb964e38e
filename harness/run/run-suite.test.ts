import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { readSuite } from '../suite/read-suite.ts';
import { contentsOf, folderOf, lineOf, sqlTest, suiteOf } from '../../testing/folder.ts';
import { resultsOf } from '../../testing/results.ts';
import { runSuite } from './run-suite.ts';

const both = 'connectors: [duckdb, clickhouse]\n';

async function messageOf(text: string, files = {}) {
  const path = suiteOf(text, files);
  const { ok, tests } = await runSuite(path);
  expect(ok).toBe(false);
  return tests[0].message.replaceAll(`${dirname(path)}/`, '');
}

test.each([
  [
    'a digit past 2^53',
    'SELECT 9007199254740993 AS a',
    '{ rows: [{ a: 9007199254740993 }] }',
    '{ rows: [{ a: 9007199254740992 }] }',
  ],
  ['NULL for the empty string', "SELECT '' AS a", '{ rows: [{ a: "" }] }', '{ rows: [{ a: null }] }'],
  ['7 for 007', "SELECT '007' AS a", '{ rows: [{ a: 007 }] }', '{ rows: [{ a: 7 }] }'],
  ['a missing duplicate', 'SELECT 1 AS a UNION ALL SELECT 1', '{ csv: "a\\n1\\n1" }', '{ csv: "a\\n1" }'],
  [
    'the wrong order',
    'SELECT a FROM (SELECT 2 AS a UNION ALL SELECT 1) ORDER BY a',
    '{ csv: "a\\n1\\n2" }',
    '{ csv: "a\\n2\\n1" }',
  ],
  ['no result', 'SELECT 1 AS a WHERE false', '{ rows: [] }', ''],
])('a near miss fails on both engines: %s', async (_, sql, right, wrong) => {
  const { tests } = await runSuite(
    suiteOf(`${both}tests:\n${sqlTest('right', sql, right)}${sqlTest('wrong', sql, wrong)}`),
  );
  expect(tests.map(({ title, status }) => `${title} ${status}`)).toEqual([
    'right [duckdb] passed',
    'right [clickhouse] passed',
    'wrong [duckdb] failed',
    'wrong [clickhouse] failed',
  ]);
});

test('a filter that matches nothing is not ok', async () => {
  const path = suiteOf(`tests:\n${sqlTest('a', 'SELECT 1 AS a', '{ rows: [{ a: 1 }] }')}`);
  expect([(await runSuite(path)).ok, (await runSuite(path, { filter: /b$/ })).ok]).toEqual([true, false]);
});

describe('a place is in the suite or the project', () => {
  const view = `tests:\n  a: { resolver: metrics_sql, properties: { sql: SELECT n FROM v } }\n`;

  test.each([
    ['a mapping', `${view}files:\n  v.yaml:\n    type: metrics_view\n    table: t\n    measurs: [] # here\n`],
    ['text', `${view}files:\n  v.yaml: |\n    type: metrics_view\n    table: t\n    measurs: [] # here\n`],
    [
      'an anchor',
      `${view}x-v: &v\n  table: t\n  measurs: [] # here\nfiles:\n  v.yaml: { <<: *v, type: metrics_view }\n`,
    ],
    [
      "a test's own template",
      'tests:\n  a:\n    resolver: sql\n    properties:\n      sql: |\n        SELECT\n        {{ nope }} -- # here\n',
    ],
  ])('for an error in %s', async (_, text) => {
    expect(await messageOf(text)).toContain(`See suite.yaml:${lineOf(text, '# here')}`);
  });

  test('for an error in a project folder', async () => {
    const files = { 'p/v.yaml': 'type: metrics_view\ntable: t\nmeasurs: []\n' };
    expect(await messageOf(`project: p\n${view}`, files)).toContain('See p/v.yaml:3');
  });

  test('for a cycle, which is no expected error', async () => {
    const text = `tests:\n${sqlTest('a', 'FROM x', '{ error: cycle }')}files:\n  x.sql: SELECT * FROM y\n  y.sql: SELECT * FROM x\n`;
    expect(await messageOf(text)).toMatch(/does not build[^]*cycle[^]*See suite.yaml:[78]/);
  });

  test('and no message names the temporary folder', async () => {
    const message = await messageOf(`tests:\n${sqlTest('a', "FROM read_csv('data/gone.csv')")}`);
    expect(message).toContain('data/gone.csv');
    expect(message).not.toMatch(/sluice-\w/);
  });

  test('for a warning, which comes once however many tests and engines raise it', async () => {
    const call = (name) =>
      `  ${name}: { resolver: api, properties: { api: echo }, args: { x: "o'x" }, result: { rows: [{ x: "o'x" }] } }\n`;
    const text = `${both}files:\n  echo.yaml:\n    type: api\n    sql: SELECT '{{ .args.x }}' AS x\ntests:\n${call('a')}${call('b')}`;
    const path = suiteOf(text);
    expect(await runSuite(path)).toMatchObject({
      ok: true,
      warnings: [expect.stringContaining(`${path}:5: `)],
    });
  });
});

test('a project folder is never changed, nor anything left in the temporary folder', async () => {
  const path = suiteOf(
    `${both}project: p\nfiles: { data/n.csv: "n\\n2" }\ntests:\n${sqlTest('a', 'SELECT n FROM m', '{ rows: [{ n: 2 }] }')}`,
    {
      'p/data/n.csv': 'n\n1\n',
      'p/data/out.csv': 'mine',
      'p/m.yaml':
        "type: model\nconnector: duckdb\npre_exec: COPY (SELECT 1) TO 'data/out.csv'\nsql: FROM 'data/n.csv'",
    },
  );
  const [before, temporary] = [contentsOf(dirname(path)), folderOf()];
  vi.stubEnv('TMPDIR', temporary);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect((await runSuite(path)).tests).toMatchObject([{ status: 'passed' }, { status: 'passed' }]);
  expect([contentsOf(dirname(path)), contentsOf(temporary)]).toEqual([before, {}]);
});

test.each([
  ['duckdb', 'SELECT sum(hash(range)) FROM range(1000000000000000)'],
  ['clickhouse', 'SELECT sum(sipHash64(number)) FROM system.numbers'],
])('a hung test times out at its line, and the others pass, on %s', async (engine, sql) => {
  const hung = `${sqlTest('hung', sql, '{ error_matches: "." }')}    timeout: 500ms\n`;
  const { tests } = await runSuite(
    suiteOf(
      `connectors: [${engine}]\ntests:\n${hung}${sqlTest('b', 'SELECT 1 AS a', '{ rows: [{ a: 1 }] }')}`,
    ),
  );
  expect(tests).toMatchObject([
    { status: 'failed', line: 3, message: expect.stringContaining('timed out after 0.5 s') },
    { status: 'passed' },
  ]);
});

describe('rollups', () => {
  const suite = (measure: string, result: string) => `
fixtures:
  base: { csv: "t,n\\n2024-01-01T01:00:00Z,1\\n2024-01-01T02:00:00Z,2" }
  daily: { csv: "t,n\\n2024-01-01T00:00:00Z,3" }
files:
  v.yaml:
    type: metrics_view
    model: base
    timeseries: t
    measures: [{ name: total, expression: sum(n) }, { name: events, expression: count(*) }, { name: peak, expression: max(n) }]
    rollups: [{ model: daily, time_grain: day, measures: [total, events] }]
tests:
  a:
    resolver: metrics_sql
    properties: { sql: "SELECT ${measure} FROM v" }
    result: ${result}
`;

  test('the wrong table fails, with the reason for each rollup', async () => {
    expect(await messageOf(suite('peak', '{ table: daily, rows: [{ peak: 2 }] }'))).toMatch(
      /"base" did[^]*daily: measure_missing/,
    );
  });

  test('a table fails where no metrics query runs', async () => {
    expect(
      await messageOf(`tests:\n${sqlTest('a', 'SELECT 1 AS a', '{ table: t, rows: [{ a: 1 }] }')}`),
    ).toContain('no metrics query ran');
  });

  test('one that lies fails though the rows match, and names only the measure that differs', async () => {
    const message = await messageOf(suite('total, events', '{ rows: [{ total: 3, events: 1 }] }'));
    expect(message).toMatch(/disagree on "events"(?!,)[^]*See suite.yaml:11/);
  });

  test('and is never written, unless the cross-check is off', async () => {
    const [checked, unchecked] = [
      suiteOf(suite('events', '{}')),
      suiteOf(suite('events', '{ cross_check: false }')),
    ];
    expect([
      (await runSuite(checked, { update: true })).ok,
      (await runSuite(unchecked, { update: true })).ok,
    ]).toEqual([false, true]);
    expect(readFileSync(checked, 'utf8')).toBe(suite('events', '{}'));
  });
});

describe('steps', () => {
  const start = `files: { m.yaml: { type: model, materialize: true, sql: SELECT 1 AS n } }\ntests:\n  a:\n    steps:\n`;
  const ask = (result = '') =>
    `      - resolver: sql\n        properties: { sql: FROM m }\n${result && `        result: ${result}\n`}`;
  const change = (sql: string) =>
    `      - { files: { m.yaml: { type: model, materialize: true, sql: ${sql} } }, refresh: [m] }\n`;

  test('a refresh that fails ends the test, though the old table would satisfy it', async () => {
    const good = ask('{ rows: [{ n: 1 }] }');
    expect(await messageOf(start + good + change('SELECT nope') + good)).toMatch(
      /^Step 2 of 3, at suite.yaml:8[^]*nope/,
    );
  });

  test('an update fills in each step', async () => {
    const path = suiteOf(start + ask() + change('SELECT 2 AS n') + ask());
    expect((await runSuite(path, { update: true })).ok).toBe(true);
    expect(readFileSync(path, 'utf8')).toMatch(/n\n +1\n[^]*n\n +2\n$/);
  });
});

test("in Rill's format, a test is skipped only for what it needs", async () => {
  const ask = (name: string) =>
    `  - { name: ${name}, resolver: sql, properties: { connector: ${name}, sql: SELECT 1 AS a }, result: [{ a: 1 }] }\n`;
  const path = suiteOf(
    `connectors: [clickhouse, druid]\nproject_files: {}\ntests:\n${['duckdb', 'clickhouse', 'druid'].map(ask).join('')}`,
  );
  const statuses = async (connectors) =>
    (await runSuite(path, { connectors })).tests.map(({ title, status }) => `${title} ${status}`);
  expect(await statuses(undefined)).toEqual(['duckdb passed', 'clickhouse passed', 'druid skipped']);
  expect(await statuses(['duckdb'])).toEqual(['duckdb passed', 'clickhouse skipped', 'druid skipped']);
});

test('one suite runs again with a changed file, and says what each test reached', async () => {
  const one = '{ rows: [{ n: 1 }] }';
  const suite = await readSuite(
    suiteOf(
      `files:\n  m.sql: SELECT 1 AS n\ntests:\n${sqlTest('a', 'FROM m', one)}${sqlTest('b', 'FROM m', one)}`,
    ),
  );
  const [first] = suite.cases;
  const edited = { ...first.setup.files.get('m.sql'), text: 'SELECT 2 AS n' };
  const files = new Map(first.setup.files).set('m.sql', edited);
  const changed = await resultsOf(suite, [{ ...first, setup: { ...first.setup, files } }]);
  const plain = await resultsOf(suite, suite.cases.slice(1));
  expect(changed).toMatchObject([
    { steps: [{ verdict: { ok: false }, outcome: { answer: { rows: [[2]] } } }] },
  ]);
  expect(plain).toMatchObject([{ testCase: { name: 'b' }, steps: [{ verdict: { ok: true } }] }]);
  expect(plain[0].steps[0].events).toContainEqual(
    expect.objectContaining({
      type: 'reached',
      what: 'model',
      place: expect.objectContaining({ path: suite.path, line: 2 }),
    }),
  );
});

test.each([
  ['fixtures: { orderz: null }', 'there is no fixture "orderz" to remove; did you mean "orders"?'],
  ['files: { gone.sql: null }', '"gone.sql" cannot be deleted: there is no such file'],
])('a step that removes what is not there fails: %s', async (change, message) => {
  const ask = '{ resolver: sql, properties: { sql: SELECT 1 AS a }, result: { rows: [{ a: 1 }] } }';
  const text = `fixtures: { orders: { rows: [{ a: 1 }] } }\ntests:\n  a:\n    steps:\n      - ${change}\n      - ${ask}`;
  expect(await messageOf(text)).toContain(message);
});

test.each([
  ['a column', 'amout * 2 AS twice\n    FROM orders', 'amout'],
  ['a table', '2\n    FROM ordrs', 'ordrs'],
  ['a function', 'halve(amount)\n    FROM orders', 'halve'],
  ['a name on several lines', 'tax\n    FROM orders\n    ORDER BY tax', 'SELECT amount'],
])('a model that fails over %s points at its line, or else at its own', async (_, rest, marker) => {
  const text = `connectors: [duckdb, clickhouse]
fixtures: { orders: { rows: [{ amount: 1 }] } }
files:
  m.sql: |
    SELECT amount,
      ${rest}
tests:
${sqlTest('a', 'SELECT * FROM m', '{ rows: [] }')}`;
  const { tests } = await runSuite(suiteOf(text));
  const line = String(lineOf(text, marker));
  expect(tests.map(({ message }) => /See .*:(\d+)/.exec(message)[1])).toEqual([line, line]);
});
