// A broken project is never green.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { contentsOf, folderOf, suiteOf } from '../../testing/folder.ts';
import { runSuite } from '../index.ts';
import { initProject } from './init.ts';
import { summarize } from './summary.ts';
import { initialised, source, viewOf } from '../../testing/initialised.ts';

const loans = { 'models/loans.sql': 'SELECT 3 AS days' };
const red = ['everything_builds', 'v_totals'];

test.each([
  ['a column that local data lacks', { ...loans, ...viewOf('loans', 'sum(fine)') }, /v.yaml:3: .*fine/, red],
  [
    'a column that a source does not select',
    { 'models/loans.sql': "SELECT a AS days FROM 's3://b/l.csv'", ...viewOf('loans', 'sum(fine)') },
    /v.yaml:3: .*fine/,
    red,
  ],
  [
    'a column that a replaced source does not select',
    {
      'models/loans.yaml': 'connector: bigquery\nsql: SELECT SAFE_CAST(a AS INT64) AS days FROM t',
      ...viewOf('loans', 'sum(fine)'),
    },
    /v.yaml:3: .*fine/,
    red,
  ],
  [
    'a slip in an API',
    { ...loans, 'apis/a.yaml': 'type: api\nsql: SELECT days FROM loan' },
    /a.yaml:2: .*loan/,
    ['a'],
  ],
  [
    'a slip in an API that has arguments',
    { ...loans, 'apis/a.yaml': 'type: api\nsql: SELECT fine FROM loans LIMIT {{ .args.limit }}' },
    /a.yaml:2: .*fine/,
    ['a'],
  ],
  [
    'a slip that only an optional argument reaches',
    {
      ...loans,
      'apis/a.yaml': 'type: api\nsql: FROM loans {{ if .args.min }} WHERE fine > {{ .args.min }} {{ end }}',
    },
    /a.yaml:2: .*fine/,
    ['a_with_all_arguments'],
  ],
  [
    'an unknown measure in an API that has arguments',
    {
      ...loans,
      ...viewOf('loans'),
      'apis/a.yaml': 'type: api\nmetrics_sql: SELECT fine FROM v LIMIT {{ .args.limit }}',
    },
    /a.yaml:2: .*fine/,
    ['a'],
  ],
  [
    'a data test that local data fails',
    { 'models/m.yaml': 'sql: SELECT 3 AS days\ntests: [{ name: brief, assert: days < 2 }]' },
    /m.yaml:2: .*"brief" failed/,
    ['everything_builds'],
  ],
  [
    'a slip in a model that reads a bucket',
    { 'models/m.sql': "SELECT uper(title) FROM 's3://b/l.csv'" },
    /m.sql:1: .*uper/,
    ['everything_builds'],
  ],
  [
    'a call with too few arguments',
    { 'models/m.sql': "SELECT date_trunc(lent_at) FROM 's3://b/l.parquet'", ...viewOf('m') },
    /m.sql:1: .*date_trunc/,
    red,
  ],
  [
    'a misspelt option of a reader',
    { 'models/m.sql': "SELECT days FROM read_csv('s3://b/l.csv', DELIM := ';', sep => ';', heder = true)" },
    /m.sql:1: .*"heder"; did you mean "header"/,
    ['everything_builds'],
  ],
  [
    'a slip in the type of a view, outside the usual folders',
    { ...loans, 'views/v.yaml': 'typ: metrics_view\nmodel: loans\nmeasures: [{ expression: count(*) }]' },
    /v.yaml:1: /,
    ['everything_builds'],
  ],
  [
    'an alias that no table has',
    { 'models/m.sql': "SELECT b.fine FROM 's3://b/l.parquet' a" },
    /m.sql:1: .*table "b"/,
    ['everything_builds'],
  ],
  [
    'a field of a column in a CSV file',
    { 'models/m.sql': "SELECT loan.fine FROM 's3://b/l.csv' loans" },
    /m.sql:1: .*table "loan"/,
    ['everything_builds'],
  ],
  [
    'a slip in SQL for an outside database',
    { 'models/m.yaml': 'connector: postgres\nsql: WITH l AS (SELECT days FROM loans) SELECT weeks FROM l' },
    /m.yaml:2: .*weeks/,
    ['everything_builds'],
  ],
  [
    'an alert whose user is denied',
    {
      ...loans,
      'metrics/v.yaml': `${viewOf('loans')['metrics/v.yaml']}security: { access: '{{ .user.admin }}' }`,
      'alerts/a.yaml': 'type: alert\ndata: { metrics_sql: SELECT m FROM v }',
    },
    /a.yaml:1: .*can never fire/,
    ['a_fires'],
  ],
  [
    'a slip in a model',
    { ...loans, 'models/m.sql': 'SELECT days FROM loan' },
    /m.sql:1: .*loan/,
    ['everything_builds'],
  ],
  [
    'a file that does not parse',
    { ...loans, 'v.yaml': 'type: api\ntype: api' },
    /v.yaml:2: duplicate/,
    ['everything_builds'],
  ],
])('%s is named, and stays red', async (_, files, fault, failing) => {
  const { summary, update, path } = await initialised(files);
  expect(summary.slice(summary.indexOf('The project is broken'))).toMatch(fault);
  expect(readFileSync(path, 'utf8')).not.toMatch(/skip:|fine:/);
  expect(await update()).toEqual(failing);
});

test('no update makes a build error the result of everything_builds', async () => {
  const { folder, path } = await initialised(loans);
  const before = readFileSync(path, 'utf8');
  writeFileSync(join(folder, 'models/late.sql'), 'SELECT weeks FROM loans');
  const { tests } = await runSuite(path, { update: true, accept: ['errors'] });
  expect(tests[0].message).toContain('not updated: the project does not build');
  expect(readFileSync(path, 'utf8')).toBe(before);
});

test('a test of a build error is written under --accept errors alone', async () => {
  const path = suiteOf('files: { m.sql: SELECT nope }\ntests:\n  t: { resolver: resource_status }\n');
  expect((await runSuite(path, { update: true })).tests[0].message).toContain('--accept errors');
  expect((await runSuite(path, { update: true, accept: ['errors'] })).ok).toBe(true);
  expect(readFileSync(path, 'utf8')).toContain('Binder Error');
});

test('stray files are set aside, and everything else must still build', async () => {
  const { folder, summary, update } = await initialised({
    ...source,
    'rill.yaml': 'ignore_paths: [/notes]',
    'db/seed.sql': 'CREATE TABLE t (a INT);',
    'compose.yaml': 'services:\n  db:\n    volumes: [{ type: bind }]',
  });
  expect(summary).toContain('ignore_paths: [/notes, /tests, /db, /compose.yaml]');
  expect(await update()).toEqual([]);
  writeFileSync(join(folder, 'models/unused.sql'), 'SELECT nope');
  expect(await update()).toEqual(['everything_builds']);
});

test('a project with nothing to test gets no suite', async () => {
  const folder = folderOf({ 'rill.yaml': '' });
  expect(summarize(await initProject(folder), () => '')).toContain('nothing to test');
  expect(contentsOf(folder)).toEqual({ 'rill.yaml': '' });
});
