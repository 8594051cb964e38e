import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { contentsOf, folderOf, sqlTest } from '../../../testing/folder.ts';
import { start, useCommand } from '../../../testing/command.ts';

const { sluice } = useCommand();
const passing = (name: string) => sqlTest(name, 'SELECT 1 AS total', '{ rows: [{ total: 1 }] }');
const failing = (name: string) => sqlTest(name, 'SELECT 2 AS total', '{ rows: [{ total: 1 }] }');
const good = `tests:\n${passing('a')}`;
const titlesIn = (json: string) =>
  JSON.parse(json).testResults.flatMap((file) => file.assertionResults.map(({ title }) => title));

test("runs any path, ignores the user's configuration, and leaves nothing anywhere", async () => {
  const odd = 'é [a] {b,c} #?%20*';
  const folder = folderOf({
    [`${odd}/${odd}.yaml`]: `connectors: [duckdb, clickhouse]\n${good}`,
    [`${odd}/p/model.yaml`]: 'type: model\nsql: SELECT 1\ntests: []',
    'vitest.config.js': 'throw new Error("read")',
    'postcss.config.js': 'throw new Error("read")',
  });
  chmodSync(join(folder, odd), 0o555);
  onTestFinished(() => chmodSync(join(folder, odd), 0o755));
  const [before, temporary] = [contentsOf(folder), folderOf()];
  const { code, output } = await sluice(['test', odd], folder, { TMPDIR: temporary });
  expect(output).toMatch(/a \[duckdb\]\n.*a \[clickhouse\]\n\n2 passed, 0 failed\n$/);
  expect([code, contentsOf(folder), contentsOf(temporary)]).toEqual([0, before, {}]);
});

test('a failure shows its line, engine, cells and SQL, and a command that reruns it alone', async () => {
  const name = `it's $HOME (a|b)+ "x"!`;
  const folder = folderOf({
    "my $uite's.sluice.yaml": `tests:\n${passing('a')}${failing(JSON.stringify(name))}${failing(JSON.stringify(`${name} too`))}`,
  });
  const { code, output } = await sluice(['test'], folder);
  expect(code).toBe(1);
  expect(output).toContain(`FAIL my $uite's.sluice.yaml:6  ${name} [duckdb]`);
  expect(output).toMatch(/- .*1\n.*\+ .*2\n[^]*SELECT 2 AS total/);
  expect(output).not.toMatch(/^\s+at |node_modules|vitest/im);
  const rerun = await start('sh', ['-c', /Rerun: (.*)/.exec(output)[1]], folder).ended;
  expect(rerun.output).toContain(`:6  ${name} [duckdb]`);
  expect(rerun.output).toMatch(/\n0 passed, 1 failed\n$/);
});

test.each([
  [['test', '-t', 'a [duckdb]'], 0, '1 passed'],
  [['test', '-t', 'nothing('], 1, 'no test matches "nothing("'],
  [['test', '--connector', 'clickhouse'], 1, 'no test runs on clickhouse'],
  [['test', '--connector', 'pinot'], 2, 'unknown connector "pinot"'],
  [['test', 'skipped.yaml', '--strict'], 1, 'no test ran, as all were skipped'],
  [['test', 'gone.yaml'], 1, 'no such file or folder: gone.yaml'],
  [['test', 'data'], 1, 'no suites found in data'],
  [['test', 'testdata', 'bad.yaml'], 1, 'bad.yaml:1: unknown key "fils"; did you mean "files"?'],
  [['test', '--nope'], 2, 'unknown option'],
  [['test', '--shard', '3/2'], 2, '--shard'],
  [['test', '--accept', 'errors'], 2, '--accept needs --update'],
  [['test', '--clickhouse', 'local'], 2, 'http(s) URL'],
  [['tset'], 2, 'Did you mean test?'],
])('sluice %j exits %i', async (args, exit, message) => {
  const folder = folderOf({
    'testdata/a.yaml': good,
    'bad.yaml': `fils: {}\n${good}`,
    'skipped.yaml': 'tests: { a: { skip: later, resolver: access } }',
    'data/a.yaml': 'a: 1',
  });
  const { code, output } = await sluice(args, folder);
  expect(output).toContain(message);
  expect(output).not.toMatch(/^\s+at /m);
  expect(code).toBe(exit);
});

test('--update writes the selected results, and a refusal is exit 1', async () => {
  const text = `tests:\n${failing('x1')}${sqlTest('x2', 'SELECT nope', '{ rows: [] }')}${failing('other')}`;
  const folder = folderOf({ 'a.yaml': text, 'b.sluice.yaml': text });
  const { code, output } = await sluice(['test', '--update', 'a.yaml', '-t', '^x'], folder);
  expect(output).toMatch(/a.yaml:6 {2}x2[^]*--accept errors[^]*1 result written, 1 refused/);
  expect([code, contentsOf(folder)]).toEqual([
    1,
    { 'a.yaml': text.replace('{ total: 1 }', '{ total: 2 }'), 'b.sluice.yaml': text },
  ]);
});

test.each([1, 2])('shards run each test once between them, with %i suites', async (suites) => {
  const files =
    suites === 1
      ? { 'a.sluice.yaml': good + passing('b') + passing('c') }
      : { 'a.sluice.yaml': good, 'b.sluice.yaml': `tests:\n${passing('b')}${passing('c')}` };
  const runs = await Promise.all(
    ['1/2', '2/2'].map((shard) => sluice(['test', '--shard', shard, '--reporter', 'json'], folderOf(files))),
  );
  expect(runs.map(({ code, stdout }) => [code, titlesIn(stdout).length > 0])).toEqual(
    Array(2).fill([0, true]),
  );
  expect(runs.flatMap(({ stdout }) => titlesIn(stdout)).sort()).toEqual([
    'a [duckdb]',
    'b [duckdb]',
    'c [duckdb]',
  ]);
});

test('--explain shows the policy and the SQL, and --keep leaves the project', async () => {
  const text = `
fixtures: { t: { rows: [{ n: 1 }] } }
files:
  v.yaml: { type: metrics_view, model: t, measures: [{ name: n, expression: sum(n) }], security: { access: true, row_filter: n > 0 } }
tests:
  a: { resolver: metrics_sql, properties: { sql: SELECT n FROM v }, result: { rows: [{ n: 1 }] } }`;
  const { code, output } = await sluice(
    ['test', '--explain', '--keep'],
    folderOf({ 'a.sluice.yaml': text }),
    { TMPDIR: folderOf() },
  );
  expect(output).toMatch(/policy of v: allowed\n +row filter: n > 0[^]*sum\(n\)/);
  expect([code, readFileSync(join(/kept: (.*)/.exec(output)[1], 'v.yaml'), 'utf8')]).toEqual([
    0,
    expect.stringContaining('row_filter'),
  ]);
});

describe('reports point at the line of YAML', () => {
  const files = {
    'a.sluice.yaml': `${good}${failing('"b <&>, c"')}${passing('d')}    skip: not yet\n`,
    'b.sluice.yaml': `${good}nope: 1`,
  };

  test('json', async () => {
    const { code, stdout } = await sluice(['test', '--reporter', 'json'], folderOf(files));
    const report = JSON.parse(stdout);
    const [valid, invalid] = report.testResults.sort((a, b) => a.name.localeCompare(b.name));
    expect([code, report.success, invalid.message]).toEqual([
      1,
      false,
      expect.stringContaining('b.sluice.yaml:6: unknown key'),
    ]);
    expect(valid.assertionResults).toMatchObject([
      { title: 'a [duckdb]', status: 'passed', location: { line: 2 } },
      {
        title: 'b <&>, c [duckdb]',
        status: 'failed',
        location: { line: 6 },
        failureMessages: [expect.stringMatching(/^a.sluice.yaml:6/)],
      },
      { title: 'd [duckdb]', status: 'skipped', location: { line: 10 } },
    ]);
  });

  test('junit', async () => {
    const folder = folderOf(files);
    await sluice(['test', '--reporter', 'junit', '--output-file', 'out/report.xml'], folder);
    const xml = readFileSync(join(folder, 'out/report.xml'), 'utf8');
    expect(xml).toContain('<testsuites name="sluice" tests="4" failures="2" errors="0" skipped="1"');
    expect(xml).toMatch(
      /name="b &lt;&amp;&gt;, c \[duckdb\]" file="a.sluice.yaml" line="6" time="[\d.]+"><failure/,
    );
    expect(xml).toContain('<skipped message="not yet"/>');
  });

  test('neither json nor junit is green when nothing matched', async () => {
    const folder = folderOf({ 'a.sluice.yml': good });
    const report = (name: string) => sluice(['test', '-t', 'other', '--reporter', name], folder);
    const [json, junit] = await Promise.all([report('json'), report('junit')]);
    expect([json.code, JSON.parse(json.stdout).success]).toEqual([1, false]);
    expect(junit.stdout).toMatch(/<testsuites [^>]*failures="1"[^]*<failure message="no test matches/);
  });

  test('github-actions', async () => {
    const { stdout } = await sluice(['test', '--reporter', 'github-actions'], folderOf(files));
    expect(stdout).toMatch(
      /^::error file=a.sluice.yaml,line=6,title=b <&>%2C c \[duckdb\]::.*%0A.*SELECT 2/m,
    );
    expect(stdout).toMatch(/^::error file=b.sluice.yaml,line=6,/m);
  });
});
