import { expect, onTestFinished, test, vi } from 'vitest';
import { Connectors } from '../drivers/connectors.ts';
import type { Runtime } from '../runtime/runtime.ts';
import { open, projectFolder, sandboxOn } from '../../testing/models/project.ts';

async function warningsOfRefresh(runtime: Runtime) {
  const warnings: string[] = [];
  await runtime.refresh({
    onProgress: (each) =>
      each.type === 'warning' && warnings.push(`${each.place.path}:${each.place.line} ${each.message}`),
  });
  return warnings;
}

test('a value that Rill would not escape is told once to a refresh, and to each reader', async () => {
  const model = `type: model
partitions: { sql: "VALUES ('a''b'), ('c''d')" }
sql: |
  SELECT
    '{{ .partition.col0 }}' AS name`;
  const { runtime } = await open(projectFolder({ 'models/m.yaml': model }));
  expect(await warningsOfRefresh(runtime)).toEqual([expect.stringMatching(/^models\/m.yaml:5 Rill would/)]);
  const observer = vi.fn();
  await runtime.resolve({ resolver: 'sql', properties: { sql: 'FROM m' }, observer });
  expect(observer).toHaveBeenCalledWith(expect.objectContaining({ type: 'warning' }));
});

test('the NULL state of an empty table is no silent filter', async () => {
  const model = {
    incremental: true,
    sql: "SELECT 'a' AS name WHERE false {{ if incremental }} AND name > '{{ .state.last }}' {{ end }}",
    state: { sql: 'SELECT max(name) AS last FROM m' },
  };
  const { runtime } = await open(projectFolder({ 'models/m.yaml': model }));
  expect(await warningsOfRefresh(runtime)).toEqual([]);
  expect(await warningsOfRefresh(runtime)).toEqual([expect.stringContaining('<no value>')]);
});

test('on ClickHouse, a column that output.columns lacks is left out', async () => {
  const model = {
    partitions: { sql: 'SELECT number AS n FROM numbers(2)' },
    sql: "SELECT 'label' AS __partition, {{ .partition.n }} AS n",
    output: { partition_by: 'n', columns: '(n UInt32)' },
  };
  const folder = projectFolder({ 'models/m.yaml': model });
  const { runtime, rows } = await open(folder, { sandbox: sandboxOn('clickhouse') });
  expect(await warningsOfRefresh(runtime)).toEqual([
    expect.stringMatching(/gives \(__partition, n\).*column-count/),
  ]);
  expect(await rows('SELECT * FROM m ORDER BY n')).toEqual([[0], [1]]);
});

test('staged files that cannot be deleted are named, and the build stands', async () => {
  const { runtime, values } = await open(
    projectFolder({
      'connectors/origin.yaml': { type: 'connector', driver: 'duckdb' },
      'models/m.yaml': {
        connector: 'origin',
        sql: 'SELECT 7',
        stage: { connector: 'local_file', path: 'stage' },
      },
    }),
  );
  // A folder's permissions would not stop the root user of a container.
  const spy = vi.spyOn(Connectors.prototype, 'objectStore').mockImplementationOnce(async function (
    this: Connectors,
    name,
  ) {
    return { ...(await this.objectStore(name)), remove: () => Promise.reject(new Error('access denied')) };
  });
  onTestFinished(() => spy.mockRestore());
  expect(await warningsOfRefresh(runtime)).toEqual([
    expect.stringMatching(/left, as stage\/sluice-.*access denied/),
  ]);
  expect(await values('FROM m')).toEqual([7]);
});

test.each([
  [{}, 0],
  [{ order_by: '(id)' }, 0],
  [{ order_by: 'day' }, 1],
  [{ order_by: '(id, day)' }, 1],
  [{ partition_by: 'toYear(day)' }, 1],
])('a merge on ClickHouse warns if it folds by another key than its unique one: %j', async (keys, count) => {
  const output = { unique_key: ['id'], engine: 'ReplacingMergeTree', ...keys };
  const model = { incremental: true, sql: 'SELECT 1 AS id, toDate(0) AS day', output };
  const { runtime } = await open(projectFolder({ 'models/m.yaml': model }), {
    sandbox: sandboxOn('clickhouse'),
  });
  expect(await warningsOfRefresh(runtime)).toEqual(
    Array(count).fill(expect.stringContaining('not by unique_key (id)')),
  );
});
