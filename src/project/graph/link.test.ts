import { expect, test } from 'vitest';
import { readFiles } from '../testing/read-files.ts';

const one = 'SELECT 1';

test('a model reads what its SQL, refs and templates name', async () => {
  const project = await readFiles({
    'models/a.yaml': `
refs: [listed, {type: metrics_view, name: v}]
sql: WITH c AS (FROM plain) FROM c, {{ ref "named" }} {{ if dev }}, main.branch{{ end }}, aliased`,
    'models/b.yaml': 'sql: SELECT 1\noutput: {table: aliased}',
    'models/outside.yaml': 'connector: postgres\nsql: SELECT * FROM outside, a',
  });
  expect(project.model('a').reads.toSorted()).toEqual(['b', 'branch', 'listed', 'named', 'plain']);
  expect(project.model('outside').reads).toEqual([]);
});

test('a cycle fails its members, and lists itself', async () => {
  const project = await readFiles({
    'a.sql': 'SELECT *\nFROM b',
    'b.sql': 'FROM {{ ref "C" }}',
    'c.sql': 'FROM a',
    'downstream.sql': 'FROM a',
    'self.sql': 'FROM self',
    'p.yaml': 'type: metrics_view\nparent: p',
    'x.yaml': 'type: api\nunion: [{api: x}]',
  });
  expect(project.names).toEqual(['model downstream']);
  expect(project.problems).toEqual([
    'a.sql:2: dependency cycle: a -> b -> c -> a',
    'b.sql:1: dependency cycle: b -> c -> a -> b',
    'c.sql:1: dependency cycle: c -> a -> b -> c',
    'p.yaml:2: dependency cycle: p -> p',
    'self.sql:1: dependency cycle: self -> self',
    'x.yaml:2: dependency cycle: x -> x',
  ]);
});

test('reading its own earlier rows is no cycle', async () => {
  const project = await readFiles({
    'models/a.yaml': `
incremental: true
state: {sql: SELECT max(t) AS t FROM a}
sql: FROM raw {{ if incremental }} WHERE t > (SELECT max(t) FROM {{ ref "a" }}) {{ end }}`,
  });
  expect(project.model('a').reads).toEqual(['raw']);
});

test('data tests order the builds, but make no cycle', async () => {
  const project = await readFiles({
    'models/a.yaml': 'sql: SELECT 1\ntests: [{name: t, sql: "FROM a, b, c"}]',
    'b.sql': 'FROM a',
    'c.sql': one,
  });
  expect([project.problems, project.model('a').reads]).toEqual([[], ['c']]);
});

test('a view reads its rollups, lookups, annotations and row filters, and warns where Rill differs', async () => {
  const project = await readFiles({
    'base.sql': one,
    'daily.sql': one,
    'names.sql': one,
    'notes.sql': one,
    'grants.sql': one,
    'v.yaml': `type: metrics_view
model: base
timeseries: t
measures: [{expression: count(*)}]
dimensions: [{column: c, lookup_table: default.names, lookup_key_column: k, lookup_value_column: v}]
rollups: [{model: daily, time_grain: day}]
annotations: [{model: notes}]
security:
  row_filter: c IN (SELECT c FROM grants WHERE email = '{{ .user.email }}')`,
  });
  expect(project.view('v').reads.toSorted()).toEqual(['base', 'daily', 'grants', 'names', 'notes']);
  expect(project.notes).toEqual([
    expect.stringMatching(/^v.yaml:5: .*\[duckdb-lookup\]$/),
    expect.stringContaining('v.yaml:9: a row filter reads the model "grants"'),
  ]);
});

test("warns of dependencies that Rill misses on the project's own engine", async () => {
  const files = { 'a.sql': one, 'plain.sql': 'FROM a', 'ref.sql': 'FROM {{ ref "a" }}' };
  expect((await readFiles(files, { olap: 'clickhouse' })).notes).toEqual([]);
  expect((await readFiles({ ...files, 'rill.yaml': 'olap_connector: clickhouse' })).notes).toEqual([
    expect.stringContaining('plain.sql:1: ClickHouse SQL reads the model "a"'),
  ]);
  expect(
    (await readFiles({ 'a.sql': one, 'b.sql': 'SELECT 1 AS data\nFROM a {{ if dev }}LIMIT 1{{ end }}' }))
      .notes,
  ).toEqual([expect.stringContaining('b.sql:2: templated SQL reads the model "a"')]);
});

test('a parent must exist', async () => {
  const project = await readFiles({
    'sales.yaml': 'type: metrics_view\nmodel: m',
    'child.yaml': 'type: metrics_view\nparent: sale',
  });
  expect(project.problems).toEqual([
    'child.yaml:2: the parent metrics view "sale" does not exist; did you mean "sales"?',
  ]);
});
