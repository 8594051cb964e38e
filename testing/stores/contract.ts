import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, test } from 'vitest';
import { engines, projectFolder } from '../models/project.ts';
import { stayOnLoopback } from '../databases/loopback-only.ts';
import { failsClearly } from './failures-contract.ts';
import { listsAndStages } from './listing-contract.ts';
import { bucketOf, watchCopies, type StoreSubject } from './subject.ts';

async function parquetOf(select: string): Promise<Buffer> {
  const path = join(projectFolder({}), 'rows.parquet');
  const instance = await DuckDBInstance.create(':memory:');
  await (await instance.connect()).run(`COPY (${select}) TO '${path}'`);
  instance.closeSync();
  return readFileSync(path);
}

/** What every remote store does. */
export function storeContract(subject: StoreSubject): void {
  stayOnLoopback();

  describe.each(engines)('on %s', (olap) => {
    test('a model reads Parquet, CSV and packed JSON, with exact values', async () => {
      const { root, project } = await bucketOf(subject, {
        'a.parquet': await parquetOf('SELECT 9007199254740993 AS n'),
        'b.csv': 'n;word\n2;æble\n',
        'c.json.gz': gzipSync('{"n": 3}\n'),
      });
      const { values } = await project(
        {
          'models/a.yaml': { connector: 'lake', path: `${root}a.parquet` },
          'models/b.yaml': { connector: 'lake', uri: `${root}b.csv`, duckdb: { delim: ';' } },
          'models/c.yaml': { connector: 'duckdb', sql: `FROM read_json('${root}c.json.gz')` },
        },
        {},
        { olap },
      );
      expect(await values('SELECT a.n, b.word, c.n FROM a, b, c')).toEqual([9007199254740993n, 'æble', 3]);
    });
  });

  test('an API reads URLs, shows them as file names, and leaves no copy', async () => {
    const copies = watchCopies();
    const { root, project } = await bucketOf(subject, { 'day=1/a.csv': 'n\n1\n', 'day=2/a.csv': 'n\n2\n' });
    const sql = `FROM read_csv(['${root}day=2/a.csv', '${root}day={{ .args.day }}/a.csv'], filename = true)`;
    const { runtime } = await project({
      'apis/days.yaml': { type: 'api', sql: `SELECT n, day, filename ${sql}` },
    });
    const { rows } = await runtime.resolve({
      resolver: 'api',
      properties: { api: 'days' },
      args: { day: '1' },
    });
    expect(rows).toEqual([
      [2, 2, `${root}day=2/a.csv`],
      [1, 1, `${root}day=1/a.csv`],
    ]);
    expect(copies()).toEqual([]);
  });

  test('a glob with no wildcard describes one file, or none', async () => {
    const { root, project } = await bucketOf(subject, { 'a.csv': 'n\n1\n' });
    const { glob } = await project();
    const [[uri, path, updatedOn] = []] = await glob({ path: `${root}a.csv` });
    expect([uri, path]).toEqual([`${root}a.csv`, expect.stringMatching(/a\.csv$/)]);
    expect(Date.parse(String(updatedOn))).toBeGreaterThan(Date.parse('2024-01-01'));
    expect(await glob({ path: `${root}b.csv`, connector: 'lake' })).toEqual([]);
  });

  test('in a test, nothing connects unless it is live', async () => {
    const { root, front, project } = await bucketOf(subject, { 'a.csv': 'n\n1\n' });
    const models = {
      by_path: { connector: 'lake', path: `${root}a.csv` },
      by_reader: { sql: `FROM read_csv('${root}a.csv')` },
      by_name: { sql: `FROM '${root}a.csv'`, headers: { key: '{{ .env.absent }}' } },
      by_partitions: { partitions: { glob: `${root}a.csv` }, sql: 'SELECT 1' },
    };
    const files = Object.fromEntries(
      Object.entries(models).map(([name, model]) => [`models/${name}.yaml`, model]),
    );
    const { rows } = await project(files, {}, { live: [] });
    for (const [name, model] of Object.entries(models)) {
      // A model that has SQL of its own is offered a fixture for the file, so that the SQL still runs.
      const fixture = 'sql' in model ? `"${root}a.csv"` : name;
      await expect(rows(`FROM ${name}`)).rejects.toThrow(
        `\`live: [lake]\`. Give it a fixture:\n\nfixtures:\n  ${fixture}:`,
      );
    }
    await expect(rows(`FROM '${root}a.csv'`)).rejects.toThrow('live: [lake]');
    expect(front.requests).toEqual([]);
  });

  failsClearly(subject);
  if (subject.keys) listsAndStages(subject);
}
