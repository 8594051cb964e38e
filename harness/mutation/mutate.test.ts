import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { indent } from '../text/display.ts';
import { runSuite } from '../index.ts';
import { readSuite } from '../suite/read-suite.ts';
import { contentsOf, folderOf, lineOf, sqlTest, suiteOf } from '../../testing/folder.ts';
import { shop } from '../coverage/testing/shop.ts';
import { mutate, type MutateOptions } from './mutate.ts';
import type { MutationReport } from './report.ts';

const parcels = fileURLToPath(new URL('../../examples/parcels', import.meta.url));
const suitesOf = (project: string) =>
  ['access', 'numbers', 'dashboards'].map((name) => join(project, `tests/${name}.sluice.yaml`));

async function run(paths: string[], options: MutateOptions = {}) {
  return mutate(await Promise.all(paths.map((path) => readSuite(path))), options);
}
const survivorsOf = ({ mutants }: MutationReport) => mutants.filter(({ status }) => status === 'survived');
const fates = ({ mutants }: MutationReport) =>
  Object.fromEntries(mutants.map((each) => [each.summary, each.status]));

test("the example's suites catch every mutant, and its files stay as they were", async () => {
  const before = contentsOf(parcels);
  const report = await run(suitesOf(parcels), { connectors: ['duckdb'] });
  expect(survivorsOf(report)).toEqual([]);
  expect(report.policies).toEqual({ caught: 16, survived: 0, unbuildable: 0, percent: 100 });
  expect(contentsOf(parcels)).toEqual(before);
});

test.each([
  ['a_visitor_is_turned_away', 'metrics/deliveries.yaml', 'access:'],
  ['a_merchant_cannot_read_the_margin', 'metrics/deliveries.yaml', 'names: [carrier_cost, margin]'],
  ['a_merchant_cannot_track_the_parcel_of_another', 'apis/track.yaml', 'AND merchant IN'],
])('without %s, exactly the line that it protected is named', async (name, file, line) => {
  const project = folderOf();
  cpSync(parcels, project, { recursive: true });
  const [access] = suitesOf(project) as [string];
  writeFileSync(access, readFileSync(access, 'utf8').replace(new RegExp(`  ${name}:\n(    .*\n)+`), ''));

  // The `access` tests of the third suite guard the view's policy a second time, so that suite is left out.
  rmSync(join(project, 'dashboards/margins.yaml'));
  const suites = suitesOf(project).slice(0, 2);
  const survivors = survivorsOf(await run(suites, { connectors: ['duckdb'], policies: true }));
  const path = join(project, file);
  expect(new Set(survivors.map(({ place }) => `${place.path}:${place.line}`))).toEqual(
    new Set([`${path}:${lineOf(readFileSync(path, 'utf8'), line)}`]),
  );
  for (const { remedy } of survivors) expect(remedy?.test).toMatchObject({ suite: access, proven: true });
});

test('each suggested test, pasted into the suite, passes and catches its mutant', async () => {
  const path = suiteOf(shop);
  const first = await run([path]);
  const survivors = survivorsOf(first);
  expect(first.mutants.map(({ policy }) => policy).join()).toMatch(/^(true,)+(false,?)+$/);
  expect(survivors.find(({ summary }) => summary === 'buyers is no longer hidden')).toMatchObject({
    place: { path, line: lineOf(shop, '- buyers') },
    change: { before: '- buyers', after: '' },
    reachedBy: 0,
    testsRun: 0,
  });
  // Merging makes it harmless to read more rows again, and with the same fixtures to read fewer.
  const unproven = survivors.filter(({ remedy }) => !remedy?.test?.proven).map(({ summary }) => summary);
  expect(unproven).toEqual([
    '`incremental` is replaced with `false`',
    '`id >= 2` is dropped',
    '`>=` becomes `>`',
  ]);

  const tests = new Set(survivors.flatMap(({ remedy }) => (remedy?.test?.proven ? remedy.test.yaml : [])));
  const second = await run([suiteOf(shop + indent([...tests].join('\n')))]);
  expect(survivorsOf(second).map(({ summary }) => summary)).toEqual(unproven);
});

test('the sketch of a refresh names its fixture, and catches the mutant once its TODOs are done', async () => {
  const suite = `fixtures: { 's3://b/log.csv': { rows: [{ id: 1 }] }, other: { rows: [{ n: 1 }] } }
files:
  log.sql: FROM 's3://b/log.csv'
  m.yaml: { type: model, incremental: true, sql: "FROM log {{ if incremental }} WHERE id > (SELECT max(id) FROM m) {{ end }}" }
tests:\n${sqlTest('t', 'FROM m', '{ rows: [{ id: 1 }] }')}`;
  const isSwap = ({ kind }) => kind === 'swap_aggregate';
  const { yaml } = survivorsOf(await run([suiteOf(suite)])).find(isSwap).remedy.test;
  expect(yaml.match(/# TODO/g)).toHaveLength(2);
  const done = yaml.replace(/# (?!TODO)/g, '').replace('rows: []', 'rows: [{ id: 1 }, { id: 2 }]');
  const path = suiteOf(suite.replaceAll('rows: [{ id: 1 }]', 'rows: [{ id: 0 }, { id: 1 }]') + indent(done));
  expect((await runSuite(path, { update: true })).ok).toBe(true);
  expect((await run([path])).mutants.find(isSwap).status).toBe('killed');
});

test.each(['duckdb', 'clickhouse'])(
  'on %s, no table outlives its mutant, whatever its model says',
  async (engine) => {
    const report = await run([
      suiteOf(`connectors: [${engine}]
fixtures: { t: { csv: "n\\n1\\n2\\n3" } }
files:
  a.yaml: { type: model, materialize: true, change_mode: manual, sql: SELECT n FROM t WHERE n > 1 AND n != 9 }
  b.yaml: { type: model, incremental: true, refresh: { disable: true }, sql: SELECT n FROM a WHERE n != 8 }
tests:\n${sqlTest('first', 'SELECT sum(n) AS n FROM b', '{ rows: [{ n: 5 }] }')}${sqlTest('second', 'SELECT count(*) AS n FROM b', '{ rows: [{ n: 2 }] }')}${sqlTest('elsewhere', 'SELECT 1 AS n', '{ rows: [{ n: 1 }] }')}`),
    ]);
    expect(
      report.mutants.map(({ summary, status, reachedBy, testsRun }) => [
        summary,
        status,
        reachedBy,
        testsRun,
      ]),
    ).toEqual([
      ['`n > 1` is dropped', 'killed', 2, 1],
      ['`>` becomes `>=`', 'killed', 2, 1],
      ['`n != 9` is dropped', 'survived', 2, 2],
      ['`n != 8` is dropped', 'survived', 2, 2],
    ]);
  },
);

test('a mutant that does not build counts for nothing, reached or not; a data test catches one', async () => {
  const report = await run([
    suiteOf(`variables: { x: '' }
files:
  a.sql: SELECT 1 AS n {{ if .env.x }} nonsense here {{ end }}
  unread.sql: SELECT 1 AS n {{ if not .env.x }} {{ else }} nonsense here {{ end }}
  b.yaml: { type: model, sql: "FROM range(3) WHERE range != 0", tests: [{ name: positive, assert: range > 0 }] }
tests:\n${sqlTest('t', 'SELECT DISTINCT n FROM a, b', '{ rows: [{ n: 1 }] }')}`),
  ]);
  expect(fates(report)).toMatchObject({
    '`.env.x` is replaced with `true`': 'unbuildable',
    '`.env.x` is replaced with `false`': 'survived',
    '`not .env.x` is replaced with `false`': 'unbuildable',
    '`range != 0` is dropped': 'killed',
  });
  expect(report.total).toEqual({ caught: 1, survived: 2, unbuildable: 4, percent: 33.3 });
});

test("an uncalled API's tenant filter survives, even where a guessed argument fails on the rows that leak", async () => {
  const report = await run(
    [
      suiteOf(`fixtures: { t: { rows: [{ owner: ada, day: 2025-01-01 }] } }
files:
  a.yaml: { type: api, sql: "FROM t WHERE owner = '{{ .user.name }}' AND day >= CAST(owner[:0] || '{{ .args.x }}' AS DATE)" }
users: { bo: { name: bo } }
tests:\n${sqlTest('t', 'SELECT 1 AS n', '{ rows: [{ n: 1 }] }')}`),
    ],
    { policies: true },
  );
  expect(report.policies).toEqual({ caught: 0, survived: 1, unbuildable: 0, percent: 0 });
});

test("the test for an API's tenant filter has a user, and an argument from the column that it is compared with", async () => {
  const suite = `fixtures: { t: { rows: [{ code: A1, owner: bo }, { code: B2, owner: ada }] } }
files:
  a.yaml: { type: api, sql: "FROM t WHERE code = '{{ .args.id }}' AND owner = '{{ .user.name }}'" }
users: { bo: { name: bo } }
tests:\n${sqlTest('t', 'SELECT 1 AS n', '{ rows: [{ n: 1 }] }')}`;
  const [survivor] = survivorsOf(await run([suiteOf(suite)], { policies: true }));
  expect(survivor.remedy.test).toMatchObject({
    proven: true,
    yaml: expect.stringMatching(/id: (A1|B2).*(user|attributes):/s),
  });
});

test("a union's members are broken, each at its own line", async () => {
  const suite = `files:
  a.yaml: |
    type: api
    union:
      - sql: SELECT 1 AS n WHERE 1 != 2
      - sql: SELECT 2 AS n {{ if .args.x }} LIMIT 0 {{ end }}
tests:
  t: { resolver: api, properties: { api: a }, result: { rows: [{ n: 1 }, { n: 2 }] } }`;
  const { mutants } = await run([suiteOf(suite)]);
  expect(mutants.map(({ place, summary, status }) => [place.line, summary, status])).toEqual([
    [5, '`1 != 2` is dropped', 'survived'],
    [6, '`.args.x` is replaced with `false`', 'survived'],
    [6, '`.args.x` is replaced with `true`', 'killed'],
    [6, '`.args.x` is inverted', 'killed'],
  ]);
});

test('a mutant that hangs is caught, and the next ones are judged as ever', async () => {
  const report = await run(
    [
      suiteOf(`files:
  a.sql: SELECT bit_xor(hash(range)) IS NULL AS n FROM range({{ with .env.n }} {{ . }} {{ else }} 1000000000000000 {{ end }})
  b.sql: FROM a WHERE NOT n
variables: { n: 1 }
tests:\n${sqlTest('t', 'FROM b', '{ rows: [{ n: false }] }')}`),
    ],
    { timeout: 4000 },
  );
  expect(fates(report)).toEqual({
    '`.env.n` is replaced with `false`': 'timed_out',
    '`NOT n` is dropped': 'survived',
  });
});

test("in Rill's format, the advice names the question", async () => {
  const report = await run([
    suiteOf(`project_files:
  m.sql: SELECT range AS n FROM range(4)
  v.yaml: { type: metrics_view, model: m, measures: [{ name: s, expression: sum(n) }, { name: z, expression: min(n) }] }
tests:
  - { name: a, resolver: metrics_sql, properties: { sql: SELECT s FROM v }, result: [{ s: 6 }] }`),
  ]);
  expect(report.mutants.map(({ caughtBy, remedy }) => caughtBy?.title ?? remedy)).toEqual([
    'a',
    { advice: 'No test asks for this measure. A test that asks `SELECT z FROM v` would catch it.' },
  ]);
});

test('a suite that is red already is refused', async () => {
  const path = suiteOf(shop.replace('revenue: 180', 'revenue: 181'));
  await expect(run([path])).rejects.toThrow(/a test already fails[^]*total \[duckdb\][^]*181/);
});

test("a dashboard's policy and an alert's threshold are broken too, and each gets a test that catches it", async () => {
  const report = await run([
    suiteOf(`users: { clerk: { email: clerk@shop.example } }
files:
  board.yaml: { type: canvas, security: { access: "{{ .user.admin }}" } }
  low.yaml: { type: alert, data: { sql: "SELECT n FROM range(3) t(n) WHERE n < 1" } }
tests:
${sqlTest('unrelated', 'SELECT 1 AS n', '{ rows: [{ n: 1 }] }')}`),
  ]);
  const suggested = survivorsOf(report).map(({ subject, summary, remedy }) => [
    `${subject}: ${summary}`,
    remedy?.test?.proven && /resolver: (\w+)/.exec(remedy.test.yaml)?.[1],
  ]);
  expect(Object.fromEntries(suggested)).toEqual({
    'access to the canvas board: everyone is let in': 'access',
    'alert low: `n < 1` is dropped': 'alert',
    'alert low: `<` becomes `<=`': 'alert',
  });
});
