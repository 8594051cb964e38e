import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { startServer } from '../../testing/clickhouse/server.ts';
import { readProject } from '../project/read.ts';
import type { Model } from '../project/model.ts';
import { specHashOf } from './plan.ts';
import { engines, open, projectFolder, write } from '../../testing/models/project.ts';

const counter = {
  incremental: true,
  sql: 'SELECT toInt64({{ if incremental }} {{ add .state.n 2 }} {{ else }} 9007199254740993 {{ end }}) AS n',
  state: { sql: 'SELECT max(n) AS n FROM counter' },
};
const toInt64 = 'type: connector\ndriver: duckdb\ninit_sql: CREATE TEMP MACRO toInt64(n) AS n::BIGINT';
const project = (engine: string) => ({
  'rill.yaml': `olap_connector: ${engine}`,
  'connectors/duckdb.yaml': toInt64,
  'models/counter.yaml': counter,
});

async function countsOnAcrossRuns(folder: string) {
  for (const refreshes of [true, false, true]) {
    const { runtime, values } = await open(folder);
    await (refreshes ? runtime.refresh() : values('SELECT n FROM counter'));
    await runtime.close();
  }
  const { values } = await open(folder);
  expect(await values('SELECT n FROM counter ORDER BY n')).toEqual([9007199254740993n, 9007199254740995n]);
}

describe.each(engines)('the store on %s', (engine) => {
  test('keeps tables and exact state from one run to the next', () =>
    countsOnAcrossRuns(projectFolder(project(engine))));

  test('replaces a table that it did not make only in a full refresh', async () => {
    const folder = projectFolder({
      ...project(engine),
      'models/a.yaml': { sql: 'SELECT 1', pre_exec: 'CREATE TABLE b AS SELECT 1 AS n' },
    });
    const { runtime, values } = await open(folder);
    await runtime.refresh({ models: ['a'] });
    write(folder, { 'models/b.sql': 'SELECT 2 AS n' });
    await runtime.reload();
    await expect(values('SELECT n FROM b')).rejects.toThrow('Sluice did not make the table "b"');
    await runtime.refresh({ models: ['b'], full: true });
    expect(await values('SELECT n FROM b')).toEqual([2]);
  });

  test('keeps a dictionary, and builds a model again when its definition has changed', async () => {
    const names = (name: string) => ({
      'models/names.yaml': {
        sql: `SELECT 1 AS id, '${name}' AS name`,
        output: { type: 'dictionary', primary_key: 'id' },
      },
    });
    const folder = projectFolder(project(engine));
    for (const name of ['old', 'old', 'new']) {
      write(folder, names(name));
      const { runtime, values } = await open(folder);
      expect(await values('SELECT name FROM names')).toEqual([name]);
      await runtime.close();
    }
  });
});

test("keeps state beside the tables of the project's own ClickHouse server", async () => {
  const listener = await startServer();
  const connector = (password: string) => ({
    'connectors/clickhouse.yaml': `type: connector\ndriver: clickhouse\ndsn: ${listener.url}/system\ndatabase: shop\nusername: builder\npassword: ${password}`,
  });
  const folder = projectFolder({ ...project('clickhouse'), ...connector('wrong guess') });
  try {
    const refused = await open(folder);
    await expect(refused.runtime.refresh()).rejects.toMatchObject({
      kind: 'unavailable',
      message: expect.stringMatching(/Authentication failed/),
    });
    await refused.runtime.close();

    await listener.sql('CREATE DATABASE shop');
    write(folder, connector('builder-password'));
    await countsOnAcrossRuns(folder);
  } finally {
    await listener.close();
  }
});

test('tells a second process, and a second runtime, who holds the project', async () => {
  const folder = projectFolder(project('duckdb'));
  const first = await open(folder);
  await first.runtime.refresh();

  await expect((await open(folder)).runtime.refresh()).rejects.toThrow('in use by this process');
  const script = fileURLToPath(new URL('../../testing/models/refresh-and-die.ts', import.meta.url));
  const second = spawnSync(process.execPath, ['--import', 'tsx', script, folder, '0', 'counter'], {
    encoding: 'utf8',
  });
  expect(second.stderr).toContain(`in use by another Sluice process (pid ${process.pid})`);
});

test.each([
  ['{"version": 2}', 'written by a newer Sluice (format 2'],
  ['{"vers', 'format.json is damaged'],
])('refuses a store marked %s, and leaves it alone', async (format, message) => {
  const folder = projectFolder({ ...project('duckdb'), 'tmp/sluice/format.json': format });
  await expect((await open(folder)).runtime.refresh()).rejects.toThrow(message);
  expect(readdirSync(join(folder, 'tmp/sluice'))).toEqual(['format.json']);
  expect(readFileSync(join(folder, 'tmp/sluice/format.json'), 'utf8')).toBe(format);
});

test("a definition's stored hash never changes, or an upgrade would rebuild users' tables", async () => {
  const definition = await readProject(projectFolder(project('duckdb')), {
    environment: 'dev',
    variables: { unused: '1' },
  });
  const model = definition.resources.find(({ kind }) => kind === 'model') as Model;
  expect(specHashOf(model, { definition, environment: 'dev' }, undefined)).toBe(
    'fc3e6c8e5a45d5facb979a1d9bcdfb81',
  );
});
