// Each row has a model that meets a difference from Rill, and a change to it that just avoids it.
import { describe, expect, test } from 'vitest';
import { readProject } from '../project/read.ts';
import { open, projectFolder, sandboxOn, write } from '../../testing/models/project.ts';

const one = { sql: 'SELECT 1 AS n' };
const parts = { partitions: { sql: 'SELECT 1 AS n' }, sql: 'SELECT {{ .partition.n }} AS n' };
const file = { connector: 'local_file', path: 'a.csv' };
const overwrite = { incremental_strategy: 'partition_overwrite', partition_by: 'n' };
const onClickHouse = (output) => ({ ...one, connector: 'ch', output: { connector: 'ch', ...output } });
const asserts = { tests: [{ name: 't', assert: 'n > 0' }] };
const later = (then, first) => ({
  incremental: true,
  sql: `SELECT {{ if incremental }} ${then} {{ else }} ${first} {{ end }}`,
});
const others = {
  'a.csv': 'n\n1\n',
  'ch.yaml': { type: 'connector', driver: 'clickhouse', managed: true },
  'models/far.yaml': onClickHouse({}),
  'models/off.yaml': { ...one, refresh: { disable: true } },
  'models/moved.yaml': { ...one, output: { table: 'elsewhere' } },
  'models/hooked.yaml': { ...one, materialize: true, post_exec: 'CREATE OR REPLACE TABLE side AS SELECT 1' },
};

test.each([
  ['final-semicolon', { sql: 'SELECT 1; -- end' }, { sql: "FROM 'a.csv';" }],
  ['key-list', onClickHouse({ order_by: 'n, n' }), onClickHouse({ order_by: '(n, n)' })],
  [
    'key-list',
    { ...one, output: { ...overwrite, partition_by: 'n, n' } },
    { output: { ...overwrite, partition_by: '(n, n)' } },
  ],
  ['expression-comment', { ...one, tests: [{ name: 't', assert: 'n > 0 -- always' }] }, asserts],
  ['ref-case', { ...onClickHouse({}), sql: 'FROM {{ ref "Far" }}' }, { sql: 'FROM {{ ref "far" }}' }],
  ['local-file-spelling', { ...file, connector: 'file' }, file],
  ['local-file-spelling', { connector: 'local_file', uri: 'a.csv' }, { ...file, uri: undefined }],
  ['blank-hook', { ...one, post_exec: ' ' }, { post_exec: '' }],
  ['templating-off', { sql: "SELECT '{{ 1 }}'", parser: { templating: false } }, one],
  ['must-be-a-table', { ...one, incremental: true, materialize: false }, { incremental: false }],
  ['must-be-a-table', { ...file, output: { materialize: false } }, { materialize: true }],
  [
    'overwrite-without-column',
    { ...parts, output: { ...overwrite, partition_by: null } },
    { output: overwrite },
  ],
  ['partition-by-ignored', { ...parts, output: { partition_by: 'n' } }, { output: overwrite }],
  [
    'partition-column',
    { ...parts, connector: 'ch', output: { connector: 'ch', columns: '(n Int8)' } },
    { output: { connector: 'ch' } },
  ],
  [
    'partitions-concurrency',
    { ...parts, partitions_concurrency: 2 },
    { connector: 'ch', output: { connector: 'ch' } },
  ],
  ['sorting-key', onClickHouse({ engine: 'ReplacingMergeTree(n)' }), onClickHouse({ engine: 'MergeTree' })],
  ['engine-full', onClickHouse({ engine_full: 'Memory' }), onClickHouse({ engine_full: 'ENGINE = Memory' })],
  [
    'engine-full',
    onClickHouse({ engine_full: 'ENGINE = Log', order_by: 'n' }),
    onClickHouse({ order_by: 'n' }),
  ],
  [
    'dictionary-in-runs',
    { ...onClickHouse({ type: 'dictionary', primary_key: 'n' }), incremental: true },
    { incremental: false },
  ],
  ['hook-statements', { ...onClickHouse(), pre_exec: 'SELECT 1; SELECT 2' }, { pre_exec: "SELECT ';';" }],
  [
    'hook-statements',
    { ...onClickHouse({ post_exec: 'SELECT 1' }), post_exec: 'SELECT 2' },
    { post_exec: undefined },
  ],
  ['path-without-sql', { ...file, connector: 'duckdb' }, file],
  ['disabled-model', { sql: 'FROM off' }, { sql: 'FROM hooked' }],
  ['first-build-by-hand', { ...one, change_mode: 'manual' }, { change_mode: 'reset' }],
  ['ref-to-renamed-table', { sql: 'FROM {{ ref "moved" }}' }, { sql: 'FROM {{ ref "hooked" }}' }],
  ['assert-on-model-name', { ...one, ...asserts, name: 'a-b' }, { name: 'a_b' }],
  ['made-by-hook', { sql: 'FROM side' }, { sql: 'FROM hooked' }],
  ['made-by-hook', { pre_exec: 'CREATE MACRO f(x) AS x', sql: 'SELECT f(1)' }, { materialize: true }],
  ['attached-view', { pre_exec: "ATTACH 'o.db' AS o", sql: 'FROM o.t' }, { materialize: true }],
  [
    'reader-option',
    { ...file, duckdb: { delim: ';' } },
    { duckdb: { delim: "';'", nullstr: 'NA', skip: 1 } },
  ],
  ['reader-option', { ...file, duckdb: { names: ['a', 'b'] } }, { duckdb: { names: "['a', 'b']" } }],
  ['old-reader-option', { ...file, csv: { delimiter: ';' } }, { csv: undefined }],
  ['local-glob', { ...one, partitions: { glob: '*.csv' } }, { partitions: { glob: 's3://b/*.csv' } }],
  ['local-file-incremental', { ...file, incremental: true }, { incremental: false }],
  ['local-file-hooks', { ...file, post_exec: 'SELECT 1' }, { post_exec: undefined }],
  ['relative-path', { sql: "WITH a AS (FROM 'a.csv') FROM a" }, { sql: "FROM (FROM read_csv(['a.csv']))" }],
  [
    'relative-path',
    { sql: "SELECT 1 WHERE 1 IN (FROM 'a.csv')" },
    { sql: "FROM 'a.csv' WHERE n IN (FROM range(2))" },
  ],
  ['watermark-in-template', { ...parts, partitions_watermark: 'n' }, { partitions_watermark: 'at' }],
])('the files show %s', async (id, model, change) => {
  const idsOf = async (own) => {
    const project = await readProject(projectFolder({ ...others, 'models/m.yaml': own }), {
      environment: 'dev',
    });
    expect(project.broken).toEqual([]);
    return project.warnings.flatMap(({ difference, place }) =>
      difference ? `${place.path} ${difference}` : [],
    );
  };
  expect(await idsOf(model)).toEqual([`models/m.yaml ${id}`]);
  expect(await idsOf({ ...model, ...change })).toEqual([]);
});

/** Opens a project, with a function that gives the ids which a read of `m` meets, and its rows if it has any. */
async function openReading(files, options) {
  const folder = projectFolder(files);
  const { runtime } = await open(folder, options);
  async function read() {
    const ids = new Set();
    const observer = ({ difference }) => difference && ids.add(difference);
    const request = { resolver: 'sql', properties: { sql: 'SELECT * FROM m ORDER BY ALL' }, observer };
    const answer = await runtime.resolve(request).catch(() => undefined);
    return { ids: [...ids], values: answer?.rows.flat() };
  }
  async function edit(changed) {
    write(folder, changed);
    await runtime.reload();
  }
  return { folder, runtime, read, edit };
}

const partition = (select, sql) => ({ partitions: { sql: `SELECT ${select} AS v` }, sql });
const printed = "SELECT '{{ .partition.v }}' AS v";
const failing = (list) => ({
  ...partition(`unnest(${list})`, "SELECT '{{ .partition.v }}'::INT AS v"),
  incremental: true,
});
const byPosition = [
  [
    ['columns-by-position'],
    later('2 AS b, 1 AS a', '1 AS a, 2 AS b'),
    later('1 AS a, 2 AS c', '1 AS a, 2 AS b'),
  ],
  [
    ['blank-hook'],
    { ...one, post_exec: '{{ if false }} x {{ end }}\n' },
    { post_exec: '{{ if false }} x {{ end -}}\n' },
  ],
  [['column-count'], later('1 AS a', '1 AS a, 2 AS b'), later('1 AS a', '1 AS a')],
  [['partition-value-format'], partition("DATE '2025-01-02'", printed), partition("'2025-01-02'", printed)],
];

test.each([
  ...byPosition.map((row) => [...row, 'clickhouse']),
  [
    ['ttl-kept'],
    { sql: 'SELECT today() AS d', materialize: true, output: { ttl: 'd + INTERVAL 1 DAY' } },
    { output: { ttl: 'd + INTERVAL 1 DAY RECOMPRESS CODEC(ZSTD)' } },
    'clickhouse',
  ],
  [
    ['state-type'],
    { ...one, incremental: true, state: { sql: 'SELECT today() AS v FROM m' } },
    { state: { sql: "SELECT toDecimal64('2.5', 1) AS v FROM m" } },
    'clickhouse',
  ],
  ...[
    ...byPosition,
    [['overwrite-null'], { incremental: true, sql: 'SELECT NULL::INT AS n', output: overwrite }, one],
    [['integer-as-float'], partition('20250101', printed), { sql: 'SELECT 5 > {{ .partition.v }} AS v' }],
    [['integer-as-float'], partition('3', `SELECT '{{ printf "%02d" .partition.v }}'`), { sql: printed }],
    [
      ['integer-as-float-fails'],
      partition('3', 'SELECT {{ eq .partition.v 3 }}'),
      { sql: 'SELECT {{ eq .partition.v 3.0 }}' },
    ],
    [['partition-value-format'], partition('INTERVAL 1 DAY', printed), partition('1', printed)],
    [['run-value-pasted'], partition("'o''b'", printed), partition("'ob'", printed)],
    [
      ['state-type'],
      { ...one, incremental: true, state: { sql: 'SELECT 2.5 AS v' } },
      { state: { sql: 'SELECT 2.5 AS v FROM m' } },
    ],
    [
      ['watermark-type'],
      { ...partition('1', one.sql), partitions_watermark: 'v' },
      partition("TIMESTAMP '2025-01-02'", one.sql),
    ],
    [['failed-model-rows'], { sql: 'SELECT 0 AS n', ...asserts }, one],
    [['failed-partition-stays', 'failed-model-rows'], failing("['x', '1']"), failing("['2', '1']")],
  ].map((row) => [...row, 'duckdb']),
])('two runs show %s (%#)', async (ids, model, change, engine) => {
  const afterTwoRuns = async (own) => {
    const { runtime, read } = await openReading({ 'models/m.yaml': own }, { sandbox: sandboxOn(engine) });
    await read();
    await runtime.refresh().catch(() => {});
    return read();
  };
  expect((await afterTwoRuns(model)).ids).toEqual(ids);
  expect(await afterTwoRuns({ ...model, ...change })).toEqual({ ids: [], values: expect.any(Array) });
});

test.each([
  ['a data test', { sql: 'SELECT 0 AS n', ...asserts }, 'tests', 0],
  [
    'a later partition',
    { ...failing("['x', '1']"), output: { incremental_strategy: 'append' } },
    'partitions',
    1,
  ],
])(
  'in prod, the failure of %s is only a warning, unless a variable says otherwise',
  async (_, raw, noun, value) => {
    const files = { 'models/raw.yaml': raw, 'models/m.sql': 'FROM raw' };
    const options = { sandbox: sandboxOn('duckdb'), environment: 'prod' };
    expect(await (await openReading(files, options)).read()).toEqual({ ids: [], values: [value] });
    const variables = { [`rill.model.${noun}_warn_on_failure`]: 'false' };
    expect((await (await openReading(files, { ...options, variables })).read()).values).toBeUndefined();
  },
);

describe('a stored incremental model', () => {
  const m = { incremental: true, sql: 'FROM raw' };
  const files = { 'a.csv': 'n\n1\n', 'models/raw.yaml': file, 'models/m.yaml': m };

  test.each([
    ['an edit upstream', { 'models/raw.yaml': { ...file, format: 'csv' } }],
    ['a changed file upstream', { 'a.csv': 'n\n2\n' }],
    ['a new timeout', { 'models/m.yaml': { ...m, timeout: '1h' } }],
  ])('keeps its rows after %s, and reports the wipe until a full refresh', async (_, change) => {
    const { folder, runtime } = await openReading(files);
    await runtime.refresh();
    await runtime.refresh({ models: ['m'] });
    await runtime.close();
    write(folder, change);

    const reopened = await open(folder);
    const idsMet = async () => {
      const ids = [];
      const observer = ({ difference }) => difference && ids.push(difference);
      await reopened.runtime.resolve({ resolver: 'sql', properties: { sql: 'FROM m' }, observer });
      return ids;
    };
    expect(await idsMet()).toEqual(['incremental-reset']);
    await reopened.runtime.refresh({ models: ['m'] });
    expect(await idsMet()).toEqual(['incremental-reset']);
    expect((await reopened.values('FROM m ORDER BY n')).slice(0, 2)).toEqual([1, 1]);
    await reopened.runtime.refresh({ models: ['m'], full: true });
    expect(await idsMet()).toEqual([]);
  });

  test('has no report after a change that Rill does not count', async () => {
    const { read, edit } = await openReading(files);
    await read();
    await edit({ 'models/m.yaml': { ...m, ...asserts, refresh: { cron: '0 0 1 1 *' } } });
    expect(await read()).toEqual({ ids: [], values: [1] });
  });

  test('reports a change that waits for a refresh, and a read after its file is gone', async () => {
    const manual = { ...one, incremental: true, change_mode: 'manual' };
    const { read, edit } = await openReading({ 'models/m.yaml': manual });
    expect((await read()).ids).toEqual(['first-build-by-hand']);
    await edit({ 'models/m.yaml': { ...manual, sql: 'SELECT 2 AS n' } });
    expect(await read()).toEqual({ ids: ['first-build-by-hand', 'manual-change'], values: [1] });
    await edit({ 'models/m.yaml': { ...one, name: 'other' } });
    expect(await read()).toEqual({ ids: ['deleted-model'], values: [1] });
  });
});

test('a blank hook does not fail a model whose hooks Rill never runs', async () => {
  const files = { 'a.csv': 'n\n1\n', 'models/m.yaml': { ...file, post_exec: '-- none' } };
  const { read } = await openReading(files, { sandbox: sandboxOn('duckdb') });
  expect(await read()).toEqual({ ids: ['local-file-hooks'], values: [1] });
});

test('on ClickHouse, a unique key alone merges nothing, as in Rill', async () => {
  const files = {
    'rill.yaml': 'olap_connector: clickhouse',
    'models/m.yaml': { ...one, incremental: true, output: { unique_key: ['n'] } },
  };
  const { runtime, values } = await open(projectFolder(files), { sandbox: sandboxOn('clickhouse') });
  expect(await values('SELECT n FROM m')).toEqual([1]);
  await runtime.refresh();
  expect(await values('SELECT n FROM m')).toEqual([1, 1]);
  expect(runtime.definition.warnings.map(({ message }) => message).join()).toContain('merges no rows');
});

test('the types of a CSV file come from more rows than DuckDB would sample', async () => {
  const files = { 'a.csv': `n\n${'1\n'.repeat(30_000)}x\n`, 'models/m.yaml': file };
  const { values } = await open(projectFolder(files), { sandbox: sandboxOn('duckdb') });
  expect(await values('SELECT max(n) FROM m')).toEqual(['x']);
});
