import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import sqlite from 'node-sqlite3-wasm';
import { describe, expect, onTestFinished, test } from 'vitest';
import { writeFiles } from '../../testing/open-connectors.ts';
import { openRuntime } from '../runtime/runtime.ts';
import { integerType } from '../base/values/result.ts';

const ids = (...values: number[]) => ({
  columns: [{ name: 'id', type: integerType }],
  rows: values.map((id) => [id]),
});

/** A project on a real SQLite file. Without `sandbox` it is no test run. */
async function openShop(files = {}, sandbox?: object) {
  const folder = mkdtempSync(join(tmpdir(), 'sluice-dbviews-'));
  const execute = (script: string) => {
    const database = new sqlite.Database(join(folder, 'shop.db'));
    database.exec(script);
    database.close();
  };
  execute(`CREATE TABLE orders (id INTEGER, at DATETIME, code TEXT); CREATE TABLE returns (id INTEGER);
    INSERT INTO orders VALUES (1, '2024-03-01T09:00:00.000000', 'a'), (2, '2024-03-01T10:00:00.000000', 'b''c');
    INSERT INTO returns VALUES (2)`);
  writeFiles(folder, {
    'connections.yml': 'connections: [{ name: default, uri: "sqlite:///{project_path}/shop.db" }]',
    'models/sources.yml':
      'sources: [{ name: src_orders, table: orders }, { name: src_returns, table: returns }]',
    'models/dbviews/kept.sql':
      'SELECT id FROM {{ ref("src_orders") }} EXCEPT SELECT id FROM {{ ref("src_returns") }}',
    ...files,
  });
  // As the command line gives it.
  const runtime = await openRuntime(relative('.', folder), { sandbox: sandbox as never });
  onTestFinished(() => runtime.close().finally(() => rmSync(folder, { recursive: true })));
  const ask = async (dbview = 'kept', more = {}) =>
    (await runtime.resolve({ resolver: 'dbview', properties: { dbview }, ...more })).rows;
  return { runtime, execute, ask };
}

test('reads the database as it is at each request', async () => {
  const { ask, execute } = await openShop();
  expect(await ask()).toEqual([[1]]);
  execute('DELETE FROM returns');
  expect(await ask()).toEqual([[1], [2]]);
});

describe('in a test run', () => {
  test('a source with no fixture fails at its line, though the file is there', async () => {
    const { ask } = await openShop({}, { fixtures: { src_orders: ids(7) } });
    await expect(ask()).rejects.toMatchObject({
      kind: 'unavailable',
      message: expect.stringMatching(/live: \[default\].*fixtures:\n {2}src_returns:/s),
      place: { path: 'models/sources.yml', line: 1 },
    });
  });

  test('a table that is no source is not read from the file either', async () => {
    const { ask } = await openShop(
      { 'models/sources.yml': '', 'models/dbviews/kept.sql': 'SELECT * FROM orders' },
      {},
    );
    await expect(ask()).rejects.toThrow('no such table: orders');
  });

  test('on a live connection, a fixture hides its table and the rest are real', async () => {
    const { ask } = await openShop({}, { live: ['default'], fixtures: { src_orders: ids(2, 7) } });
    expect(await ask()).toEqual([[7]]);
  });

  test.each([
    ['its own database', 'connection: far', /live: \[far\].*translate_to_duckdb/],
    [
      'the lake',
      '{ connection: far, translate_to_duckdb: true }',
      /live: \[far\].*fixtures:\n {2}far_orders:/s,
    ],
  ])('a view for %s does not connect to a server', async (_, settings, message) => {
    let connections = 0;
    const server = createServer((socket) => {
      connections++;
      socket.destroy();
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const { port } = server.address() as AddressInfo;
    const files = {
      'connections.yml': `connections: [{ name: far, uri: "postgresql://u:p@127.0.0.1:${port}/d" }]`,
      'models/sources.yml': 'sources: [{ name: far_orders, connection: far, load_to_vdl: true }]',
      'models/dbviews/kept.sql': 'SELECT id FROM {{ source("far_orders") }}',
      'models/dbviews/kept.yml': settings,
    };
    await expect((await openShop(files, {})).ask()).rejects.toMatchObject({
      kind: 'unavailable',
      message: expect.stringMatching(message),
    });
    expect(connections).toBe(0);
  });

  test('a source on DuckDB needs a fixture too', async () => {
    const { ask } = await openShop(
      { 'connections.yml': 'connections: [{ name: default, type: duckdb, uri: a.duckdb }]' },
      {},
    );
    await expect(ask()).rejects.toMatchObject({
      kind: 'unavailable',
      message: expect.stringContaining('src_orders:'),
    });
  });
});

describe('a source in the data lake', () => {
  const loaded = (hints: string) =>
    openShop({
      'models/sources.yml': `sources: [{ name: src_orders, table: orders, load_to_vdl: true, ${hints} }]`,
      'models/dbviews/kept.sql': 'SELECT id, code FROM {{ source("src_orders") }} ORDER BY id',
      'models/dbviews/kept.yml': 'translate_to_duckdb: true',
    });
  const changes = `UPDATE orders SET code = 'B' WHERE id = 1; INSERT INTO orders VALUES (3, '2024-03-01T10:00:01.000000', 'c')`;

  test('is a copy, until it is refreshed', async () => {
    const { ask, execute, runtime } = await loaded('');
    const before = [
      [1, 'a'],
      [2, "b'c"],
    ];
    expect(await ask()).toEqual(before);
    execute(changes);
    expect(await ask()).toEqual(before);
    await runtime.refresh();
    expect(await ask()).toEqual([
      [1, 'B'],
      [2, "b'c"],
      [3, 'c'],
    ]);
  });

  test.each(['id', 'at', 'code'])('with %s increasing takes in the new rows, once', async (column) => {
    const { ask, execute, runtime } = await loaded(`update_hints: { increasing_column: ${column} }`);
    await ask();
    execute(changes);
    await runtime.refresh();
    await runtime.refresh();
    expect(await ask()).toEqual([
      [1, 'a'],
      [2, "b'c"],
      [3, 'c'],
    ]);
  });

  test('with a primary key takes in a changed row, and one that ties with the latest', async () => {
    const { ask, execute, runtime } = await loaded(
      'primary_key: [id], update_hints: { increasing_column: at }',
    );
    await ask();
    execute(
      `UPDATE orders SET code = 'B', at = '2024-03-02' WHERE id = 1; INSERT INTO orders VALUES (3, '2024-03-01 10:00', 'c')`,
    );
    await runtime.refresh();
    expect(await ask()).toEqual([
      [1, 'B'],
      [2, "b'c"],
      [3, 'c'],
    ]);
  });

  test('that was empty takes in every row', async () => {
    const { ask, execute, runtime } = await loaded('update_hints: { increasing_column: id }');
    execute('DELETE FROM orders');
    expect(await ask()).toEqual([]);
    execute(changes);
    await runtime.refresh();
    expect(await ask()).toEqual([[3, 'c']]);
  });
});

test.each([
  [{ 'models/dbviews/kept.sql': 'SELECT nope' }, 'query models/dbviews/kept.sql:1 no such column: nope'],
  [
    { 'models/dbviews/kept.sql': '\nSELECT 1 WHERE {{ prms.a }}' },
    'request models/dbviews/kept.sql:2 the value "x" would change',
  ],
  [
    { 'macros/m.sql': '\n{% if %}', 'models/dbviews/kept.sql': '{% include "m.sql" %}' },
    'project macros/m.sql:2 template: expected a value',
  ],
  [
    { 'connections.yml': 'connections:\n- name: default\n  uri: {{ env_vars.URI }}' },
    'project connections.yml:3 the connection "default" has an empty URI',
  ],
  [
    { 'context.js': '\nexport function main(ctx) {\n  ctx.a.b = 1;\n}' },
    'request context.js:3 context.js: Cannot set',
  ],
  [
    { 'context.js': 'export const a = 1;' },
    'project context.js:1 context.js: it must export a function main',
  ],
  [
    { 'context.js': 'export const main = (ctx, sqrl) => sqrl.sql(`${sqrl.prms.a}`);' },
    'request context.js:1 context.js: sqrl.sql is a tag',
  ],
  [
    { 'context.js': 'export const main = (ctx, sqrl) => sqrl.sql([`${sqrl.prms.a}`]);' },
    'request context.js:1 context.js: sqrl.sql is a tag',
  ],
  [
    { 'context.js': 'export const main = (ctx) => (ctx.self = ctx);' },
    'limit models/dbviews/kept.sql:1 ctx: over the limit',
  ],
])('a failure has its kind and its place: %j', async (files, failure) => {
  const { kind, place, message } = await (
    await openShop(files)
  )
    .ask('kept', { args: { a: 'x' } })
    .catch((error) => error);
  expect(`${kind} ${place?.path}:${place?.line} ${message}`).toContain(failure);
});

test('a context that never answers does not outlast its request', async () => {
  const { ask } = await openShop({ 'context.js': 'export const main = () => new Promise(() => {});' });
  await expect(ask('kept', { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({ kind: 'aborted' });
});

describe('an error in a shared file fails only the views that need it', () => {
  const shop = '{ name: default, uri: "sqlite:///{project_path}/shop.db" }';
  const sound = '{ name: src_orders, table: orders }, { name: src_returns, table: returns }';

  test.each([
    ['macros/m.sql', '{% macro twice(n) %}', 'SELECT {{ twice(1) }}'],
    ['macros/m.sql', '{% st only = "WHERE false" %}', 'SELECT 1 {{ only }}'],
    ['macros/m.sql', '{% if %}', '{% include "m.sql" %}'],
    ['macros/m.sql', '{% set word = prms.word.get_selected() %}', "SELECT '{{ word }}'"],
    ['macros/m.sql', '{% import "absent.sql" as other %}', 'SELECT {{ other.one() }}'],
    [
      'models/sources.yml',
      `sources: [${sound}, { name: odd, tabel: orders }]`,
      'SELECT * FROM {{ ref("odd") }}',
    ],
    ['connections.yml', `connections: [${shop}, { name: odd, uri: "sqlite://", typ: 1 }]`, 'SELECT 1', 'odd'],
    ['squirrels.yml', 'connections: [', 'SELECT 1', 'odd'],
    ['squirrels.yml', 'project_variables: [', "SELECT '{{ proj_vars.name }}'"],
  ])('%s: %s', async (path, text, sql, connection = 'default') => {
    const { ask } = await openShop({
      [path]: text,
      'models/dbviews/needy.sql': sql,
      'models/dbviews/needy.yml': `connection: ${connection}`,
    });
    expect(await ask()).toEqual([[1]]);
    await expect(ask('needy')).rejects.toMatchObject({ place: { path } });
  });

  test('a broken macro is not replaced by an earlier one of its name', async () => {
    const { ask } = await openShop({
      'macros/a.sql': '{% macro n() %}1{% endmacro %}',
      'macros/b.sql': '{% macro n() %}2',
      'models/dbviews/needy.sql': 'SELECT {{ n() }}',
    });
    await expect(ask('needy')).rejects.toMatchObject({ place: { path: 'macros/b.sql' } });
  });

  test('every view needs the context file, which may refuse a caller', async () => {
    const { ask } = await openShop({ 'context.js': 'export function main( {' });
    await expect(ask()).rejects.toMatchObject({ place: { path: 'context.js' } });
  });
});
