import { expect, test } from 'vitest';
import { folderOf } from '../../testing/folder.ts';
import { sandboxOn } from '../../testing/models/project.ts';
import { differences } from '../base/differences/register.ts';
import { openRuntime } from '../runtime/runtime.ts';
import { checkProject } from './index.ts';
import { verdicts } from './testing/verdicts.ts';

async function problemsIn(files) {
  return (await checkProject(folderOf(files), ['prod'])).problems;
}

/** Some faults of a view show only in the columns of its table. */
async function reportsOfBuild(files, sandbox = {}) {
  const events = [];
  const runtime = await openRuntime(folderOf(files), { environment: 'prod', sandbox });
  const request = {
    resolver: 'resource_status',
    properties: { where_error: true },
    claims: { skipChecks: true },
  };
  const { rows } = await runtime
    .resolve({ ...request, observer: (event) => events.push(event) })
    .finally(() => runtime.close());
  expect(rows).toEqual([]);
  return events;
}

test.for(verdicts)('Rill $rill $title', async ({ files, hasView, rill, reports }) => {
  const problems = await problemsIn(files);
  expect(problems.filter(({ severity, difference }) => severity === 'error' && !difference)).toEqual([]);
  const found = [...problems, ...(hasView ? await reportsOfBuild(files) : [])];
  const ids = [...new Set(found.flatMap(({ difference }) => difference ?? []))].sort();
  expect(ids).toEqual(reports);
  expect(ids.some((id) => differences[id].severity === 'refused')).toBe(rill === 'refuses');
});

test.for([
  ['file-size', 'a.sql', `SELECT '${'x'.repeat(131_072)}'`],
  [undefined, 'a.sql', 'SELECT 1'.padEnd(131_072)],
  ['file-encoding', 'a.sql', Buffer.from("SELECT 'é'", 'latin1')],
  [undefined, 'models/a.yaml', Buffer.from('\uFEFFsql: SELECT 1', 'utf16le')],
])('the bytes of a file give the report %s (%#)', async ([id, path, content]) => {
  expect(
    (await problemsIn({ 'rill.yaml': '', [path]: content })).map(({ difference }) => difference),
  ).toEqual(id ? [id] : []);
});

test('a project with no rill.yaml is reported', async () => {
  expect(await problemsIn({ 'a.sql': 'SELECT 1' })).toMatchObject([{ difference: 'no-rill-yaml' }]);
});

test("a table is not called missing where DuckDB only stands in for the project's engine", async () => {
  const files = {
    'a.sql': 'SELECT 1 AS n',
    'v.yaml':
      '{type: metrics_view, model: a, measures: [{expression: count(*)}], annotations: [{table: notes}]}',
  };
  const idsOn = async (olap) => {
    const events = await reportsOfBuild(
      { ...files, 'rill.yaml': `olap_connector: ${olap}` },
      sandboxOn('duckdb'),
    );
    return events.map(({ difference }) => difference);
  };
  expect(await idsOn('duckdb')).toContain('annotation-table');
  expect(await idsOn('clickhouse')).not.toContain('annotation-table');
});

test('a number too large for a double does not stop the check', async () => {
  expect(await problemsIn({ 'rill.yaml': '', 'a.yaml': 'type: api\nsql: SELECT 1e400' })).toEqual([]);
});

test('a stray file fails no resource, and only changes the rows that Rill gives for their status', async () => {
  const events = await reportsOfBuild({ 'rill.yaml': '', '.ci.yml': 'stages: [test]' });
  expect(events.map(({ difference }) => difference)).toEqual(['status-rows']);
});
