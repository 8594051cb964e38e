import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { toText } from '../../src/base/index.ts';
import { checkProject } from '../../src/index.ts';
import { runSuite } from '../index.ts';
import { contentsOf, folderOf } from '../../testing/folder.ts';
import { initProject } from './init.ts';
import { initialised, raw, source, viewOf, withStatus } from '../../testing/initialised.ts';
import { styleFiles, styleNames } from './testing/styles.ts';

test.each(styleNames)('%s: the suite ends green, finds rows, and holds every row filter', async (name) => {
  const files = styleFiles(name);
  const { folder, path, generatedTests } = await initialised(files);
  // That one's row filter is blank for a caller in no group.
  const leaks = name === 'replicas' ? ['spend_as_stranger'] : [];
  expect(generatedTests.filter(({ caveat, error }) => caveat ?? error).map((draft) => draft.name)).toEqual(
    leaks,
  );
  expect(contentsOf(folder)).toMatchObject(files);
  expect((await checkProject(folder)).problems.filter(({ severity }) => severity === 'error')).toEqual([]);

  const updated = await runSuite(path, { update: true });
  expect(updated.tests.filter(({ status }) => status !== 'passed')).toEqual([]);
  const text = readFileSync(path, 'utf8');
  expect(text).not.toContain('hunter2');
  const ofViews = Object.entries<{ resolver; result }>(parse(text).tests).filter(
    ([, { resolver, result }]) => resolver === 'metrics_sql' && !result.error,
  );
  for (const [title, { result }] of ofViews) expect(result.csv, title).toMatch(/^.+\n.*[1-9]/s);

  // With the row filters opened, every test of a user whom one restricts must fail.
  const filtered = Object.keys(files).filter((file) => files[file].includes('row_filter:'));
  for (const file of filtered)
    writeFileSync(join(folder, file), files[file].replace(/row_filter: .*(\n {4}.*)*/, 'row_filter: "true"'));
  const restricted = generatedTests
    .filter(
      ({ resolver, caller, result }) =>
        resolver === 'metrics_sql' && !result && typeof caller === 'object' && !caller.attributes.admin,
    )
    .map((draft) => draft.name)
    .filter((title) => !leaks.includes(title));
  expect(restricted).not.toEqual([]);
  expect(withStatus(await runSuite(path, { filter: /_as_/ }), 'failed')).toEqual(
    expect.arrayContaining(restricted),
  );
});

test('types follow from use, and a guess says so where it could change an answer', async () => {
  const { path, suite } = await initialised({
    ...source,
    'models/m.sql':
      "SELECT upper(a), b::INT, hour(c), d % 2, e[1] + 1, f, shipped_at, n + 1, max(top) OVER () FROM raw WHERE g AND (h ->> 'k') = 'x'",
  });
  expect(suite.fixtures[raw].columns).toEqual({
    a: 'string',
    b: 'integer',
    c: 'timestamp',
    d: 'float',
    e: 'float[]',
    f: 'string',
    shipped_at: 'timestamp',
    n: 'float',
    top: 'string',
    g: 'boolean',
    h: 'string',
  });
  const guessed = [...readFileSync(path, 'utf8').matchAll(/(\w+): \S+ # guessed/g)].map(([, name]) => name);
  expect(guessed).toEqual(['d', 'top']);
});

test('the engine corrects a wrong guess, and names a column that reading missed', async () => {
  const { suite, generatedTests } = await initialised({
    ...source,
    'models/m.sql': '-- @materialize: true\nPIVOT raw ON kind USING count(*) GROUP BY shop',
    ...viewOf('raw', 'max(factorial(depth::TINYINT)) + max(cbrt(girth))'),
  });
  expect(suite.fixtures[raw].columns).toMatchObject({ kind: 'string', shop: 'string', girth: 'float' });
  expect(generatedTests.filter(({ error }) => error)).toEqual([]);
});

test('what proves little says so', async () => {
  const { generatedTests } = await initialised({
    ...source,
    'models/log.yaml': 'incremental: true\nsql: SELECT id FROM raw',
    'apis/none.yaml': 'type: api\nsql: SELECT id FROM raw WHERE md5(id::TEXT) = repeat(id::TEXT, 2)',
  });
  expect(generatedTests.flatMap(({ caveat }) => caveat ?? [])).toEqual([
    'It finds no rows. Add a row that it should find to the fixtures.',
    expect.stringMatching(/a second refresh goes from (\d+) rows to \d+/),
  ]);
});

test('a stranger has the attributes that a policy cannot do without, and is turned away', async () => {
  const { 'metrics/v.yaml': view } = viewOf('raw');
  const { suite } = await initialised({
    ...source,
    'metrics/v.yaml': `${view}security: { access: "{{ .user.is_staff }}" }`,
  });
  expect(suite.users).toMatchObject({ member: { is_staff: true }, stranger: { is_staff: false } });
  expect(suite.tests.v_turns_away_stranger.result).toEqual({ error: 'action not allowed' });
});

test('an argument and an attribute in one query each get the values of their own column', async () => {
  const { suite } = await initialised({
    ...source,
    'apis/a.yaml': `type: api\nsql: SELECT id FROM raw WHERE owner = '{{ .user.email }}' AND day::DATE >= '{{ .args.since }}'`,
  });
  expect(suite.tests.a_as_member.args.since).toMatch(/^2025-/);
});

test('an UNPIVOT makes its own name and value', async () => {
  const { suite } = await initialised({
    ...source,
    'models/m.sql': 'UNPIVOT raw ON jan, feb INTO NAME month VALUE target',
    ...viewOf('m', 'sum(target * 1.5) + count(month)'),
  });
  expect(suite.fixtures[raw].columns).toEqual({ jan: 'float', feb: 'float' });
});

test("a child's hidden fields are its own, an admin is in no group, and a stranger who sees all is shown", async () => {
  const { suite, generatedTests } = await initialised({
    ...source,
    'metrics/v.yaml': `${viewOf('raw')['metrics/v.yaml']}dimensions: [{ column: a }, { column: b }]
security:
  access: true
  row_filter: "{{ if .user.embed }} a = '{{ .user.shop }}' {{ else }} true {{ end }}"
  exclude: [{ if: 'NOT ({{ .user.admin }} OR {{ has "x" .user.groups }})', names: [b] }, { if: 'NOT {{ .user.admin }}', names: [b] }]`,
    'metrics/child.yaml': 'type: metrics_view\nparent: v\nparent_dimensions: [a]',
  });
  expect(suite.users.admin.groups).toBeUndefined();
  expect(generatedTests.filter(({ name }) => name.includes('hides')).map(({ name }) => name)).toEqual([
    'v_hides_b_from_member',
  ]);
  expect(generatedTests.filter(({ caveat, error }) => caveat ?? error).map(({ name }) => name)).toEqual([
    'child_as_stranger',
    'v_as_stranger',
  ]);
});

test('on ClickHouse, dictionaries and aggregate states that no model makes are made of fixtures', async () => {
  const { path, suite } = await initialised({
    'rill.yaml': 'olap_connector: clickhouse',
    'metrics/v.yaml': `type: metrics_view
table: hits
dimensions:
  - { name: site, column: site_id, lookup_table: sites, lookup_key_column: code, lookup_value_column: title }
  - { name: plan, expression: "dictGet('default.plans', 'label', plan_id)" }
measures: [{ name: sent, expression: sumMerge(bytes) }, { name: mid, expression: quantileMerge(0.5)(waits) }]`,
  });
  expect(withStatus(await runSuite(path, { update: true }), 'passed')).toHaveLength(3);
  const { v_totals, v_by_site_and_more } = parse(readFileSync(path, 'utf8')).tests;
  const [header, ...rows] = suite.fixtures.hits_rows.csv
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const sent = rows.reduce((sum, row) => sum + Number(row[header.indexOf('bytes')]), 0);
  expect(v_totals.result.csv).toContain(`\n${sent},`);
  expect(v_by_site_and_more.result.csv).toMatch(/^title_a,label_/m);
});

test('a test with a random answer is skipped, and the others of its view are not', async () => {
  const { suite } = await initialised({
    'models/m.sql': 'SELECT uuid() AS id FROM range(3)',
    'metrics/v.yaml': `${viewOf('m')['metrics/v.yaml']}dimensions: [{ column: id }]`,
  });
  expect(suite.tests.v_by_id.skip).toMatch(/random/);
  expect(suite.tests.v_totals.skip).toBeUndefined();
});

test('a year that does not start in January gets a test', async () => {
  const { generatedTests } = await initialised({
    ...source,
    'metrics/v.yaml': `${viewOf('raw')['metrics/v.yaml']}timeseries: sold_at\nfirst_month_of_year: 4`,
  });
  const { answer } = generatedTests.find(({ name }) => name === 'v_by_year')!;
  expect(answer!.rows.map(([start]) => toText(start))).toEqual(['2024-04-01T00:00:00Z']);
});

test('a long answer from the data of the project itself is cut short', async () => {
  const { path, suite } = await initialised({
    'models/many.sql': 'SELECT range AS n FROM range(20000)',
    'metrics/v.yaml':
      'type: metrics_view\nmodel: many\ndimensions: [{ column: n }]\nmeasures: [{ expression: count(*) }]',
  });
  expect(suite.fixtures).toBeUndefined();
  expect(suite.tests.v_by_n.properties.sql).toMatch(/ORDER BY n LIMIT 20$/);
  expect((await runSuite(path, { update: true })).ok).toBe(true);
});

test('a folder with no project gets an example that passes and has no problems', async () => {
  const folder = join(folderOf(), 'new');
  const { paths } = await initProject(folder);
  expect(withStatus(await runSuite(paths.at(-1)!), 'passed')).toHaveLength(2);
  expect((await checkProject(folder)).problems).toEqual([]);
});

test.each([
  ['a suite', { ...source, 'tests/first.sluice.yaml': 'mine' }],
  ['a file of the example', { 'tests/sales.sluice.yaml': 'mine' }],
])('%s is never overwritten, and nothing else is written', async (_, files) => {
  const folder = folderOf(files);
  const before = contentsOf(folder);
  await expect(initProject(folder, { name: 'first' })).rejects.toThrow('never overwrites');
  expect(contentsOf(folder)).toEqual(before);
});
