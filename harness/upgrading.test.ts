// Each folder of testing/releases holds what one release promised: its list of public API, and two projects
// that it refreshed twice. Add a folder when the store's format or the API changes, and never edit one.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { extract } from 'tar';
import { describe, expect, onTestFinished, test } from 'vitest';
import { repository } from '../testing/command.ts';
import { projectFolder } from '../testing/models/project.ts';
import { openProject } from './index.ts';

const releases = join(repository, 'testing/releases');
const linesOf = (path: string) => readFileSync(path, 'utf8').split('\n');

describe.each(readdirSync(releases))('the release %s', (release) => {
  test('has all of its API still listed', () => {
    const listed = new Set(linesOf(join(repository, 'harness/public-api.txt')));
    const promised = linesOf(join(releases, release, 'public-api.txt'));
    expect(promised.filter((line) => !listed.has(line))).toEqual([]);
  });

  // `counter` adds one row on each refresh, from its state. `runs` has a partition for each of those rows,
  // which records how many there were when it ran. So a rebuild of either model would show in `runs`.
  test.each(['duckdb', 'clickhouse'])(
    'left a store on %s that opens whole and refreshes on',
    async (engine) => {
      const folder = projectFolder({});
      await extract({ file: join(releases, release, 'projects.tar.gz'), cwd: folder, preservePaths: true });
      const project = await openProject(join(folder, engine));
      onTestFinished(() => project.close());
      const column = async (name: string, table: string) => {
        const properties = { sql: `SELECT ${name} FROM ${table} ORDER BY n` };
        return (await project.resolve({ resolver: 'sql', properties })).rows.flat();
      };

      expect(await column('n', 'counter')).toEqual([1, 2]);
      expect(await column('counted', 'runs')).toEqual([1, 2]);
      await project.refresh();
      expect(await column('n', 'counter')).toEqual([1, 2, 3]);
      expect(await column('counted', 'runs')).toEqual([1, 2, 3]);
    },
  );

  test('left tables that still count as its own in an outside database', async () => {
    const folder = projectFolder({
      'duckdb/connectors/duckdb.yaml':
        'type: connector\ndriver: duckdb\npath: tmp/sluice/sluice_duckdb.duckdb',
    });
    await extract({ file: join(releases, release, 'projects.tar.gz'), cwd: folder, preservePaths: true });
    const project = await openProject(join(folder, 'duckdb'));
    onTestFinished(() => project.close());
    const counter = async () =>
      (await project.resolve({ resolver: 'sql', properties: { sql: 'SELECT n FROM counter' } })).rows.flat();

    expect(await counter()).toEqual([1, 2]);
    await project.refresh({ full: true });
    expect(await counter()).toEqual([1]);
  });

  test('left a table that stays although its settings now come out otherwise', async () => {
    const folder = projectFolder({});
    await extract({ file: join(releases, release, 'projects.tar.gz'), cwd: folder, preservePaths: true });
    // A default that the stored table did not get stands for one that this release applies differently.
    writeFileSync(join(folder, 'duckdb/rill.yaml'), 'models: { post_exec: SELECT 1 }');
    const project = await openProject(join(folder, 'duckdb'));
    onTestFinished(() => project.close());
    const counted = async () =>
      (
        await project.resolve({ resolver: 'sql', properties: { sql: 'SELECT n FROM counter ORDER BY n' } })
      ).rows.flat();

    expect(await counted()).toEqual([1, 2]);
    await project.refresh();
    expect(await counted()).toEqual([1, 2, 3]);
  });

  // To the release, each of these files was still the incremental model `counter`.
  test.each([
    ['a namespace', (yaml) => `${yaml}\nnamespace: shop`],
    [
      'an override of the comment that makes it incremental',
      (yaml) => {
        const sql = /^sql: (.*)$/m.exec(yaml)![1];
        const off = '{ incremental: false }';
        return `${yaml.replace(/^(sql|incremental): .*$/gm, '')}\nsql: "-- @incremental: true\\n${sql}"\ndev: ${off}\nprod: ${off}`;
      },
    ],
  ])('left rows that stay in a model with %s', async (_, edit) => {
    const folder = projectFolder({});
    await extract({ file: join(releases, release, 'projects.tar.gz'), cwd: folder, preservePaths: true });
    const path = join(folder, 'duckdb/models/counter.yaml');
    writeFileSync(path, edit(readFileSync(path, 'utf8')));
    const project = await openProject(join(folder, 'duckdb'));
    onTestFinished(() => project.close());
    const properties = { sql: 'SELECT n FROM {{ ref "counter" }} ORDER BY n' };
    const counted = async () => (await project.resolve({ resolver: 'sql', properties })).rows.flat();

    expect(await counted()).toEqual([1, 2]);
    await project.refresh();
    expect(await counted()).toEqual([1, 2, 3]);
  });
});
