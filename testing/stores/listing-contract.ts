import { describe, expect, test } from 'vitest';
import { engines } from '../models/project.ts';
import { bucketOf, watchCopies, type StoreSubject } from './subject.ts';

const days = {
  'sales/month=1/a.csv': 'n\n1\n',
  'sales/month=1/b.csv': 'n\n2\n',
  'sales/month=2/a.csv': 'n\n4\n',
  'sales/month=2/notes.txt': 'none',
  'sales/top.csv': 'n\n8\n',
  'salesmen.csv': 'n\n16\n',
};

/** The part of the contract for stores that list and write. */
export function listsAndStages(subject: StoreSubject): void {
  test('a glob matches keys', async () => {
    const { root, project } = await bucketOf(subject, days);
    const { values, glob } = await project();
    const sum = async (pattern: string) =>
      (await values(`SELECT sum(n)::INT FROM '${root}${pattern}.csv'`))[0];
    const patterns = ['*', 'sales/*', 'sales/*/*', 'sales/**/*', 'sales/month=?/a', 'sales/*=[!2]/{a,b}'];
    expect(await Promise.all(patterns.map(sum))).toEqual([16, 8, 7, 15, 5, 3]);
    const folders = await glob({ path: `${root}sales/*/*.csv`, partition: 'directory' });
    expect(folders.map((row) => row.slice(0, 2))).toEqual([
      [`${root}sales/month=1`, 'sales/month=1'],
      [`${root}sales/month=2`, 'sales/month=2'],
    ]);
    expect(await values(`FROM glob('${root}sales/*')`)).toEqual([`${root}sales/top.csv`]);
  });

  test.each(['part-*.csv', '**/part-*.csv'])(
    '%s is listed through many pages, and past a busy one',
    async (pattern) => {
      const keys = Array.from({ length: 23 }, (_, n) => `part-${String(n).padStart(2, '0')}.csv`);
      const { root, front, project } = await bucketOf(
        subject,
        Object.fromEntries(keys.map((key, n) => [key, `n\n${n}\n`])),
      );
      const { glob, values } = await project();
      expect(await values(`SELECT sum(n)::INT FROM '${root}${pattern}'`)).toEqual([253]);
      front.requests.length = 0;
      front.faults.push(undefined, 'busy');
      expect((await glob({ path: root + pattern, page_size: 5 })).map(([, path]) => path)).toEqual(keys);
      expect(front.requests).toHaveLength(6);
    },
  );

  test('a glob that matches nothing, or names no bucket, says so', async () => {
    const { root, front, project } = await bucketOf(subject, days);
    const path = `${root}sales/*.json`;
    const { rows, glob } = await project({
      'models/m.yaml': { connector: 'lake', path },
      'models/parted.yaml': { partitions: { glob: path }, sql: 'SELECT 1' },
    });
    await expect(rows('FROM parted')).rejects.toThrow(
      `its glob gives none for "${path}" on the connector "lake"`,
    );
    const message = `no file matches "${path}" on the connector "lake"`;
    await expect(rows('FROM m')).rejects.toThrow(message);
    await expect(rows(`FROM read_json('${path}')`)).rejects.toThrow(message);
    expect(await glob({ path })).toEqual([]);
    await expect(glob({ path: `${subject.root('absent', front.port)}*` })).rejects.toThrow(
      /"lake" .* 404 Not Found/,
    );
  });

  test.each([
    ['max_objects_listed', 5],
    ['max_objects_matched', 3],
    ['max_total_size', 12],
  ])('glob.%s of %i is just enough', async (key, enough) => {
    const { root, project } = await bucketOf(subject, days);
    const path = `${root}sales/*/*.csv`;
    const { values, glob } = await project({
      'models/fits.yaml': { connector: 'lake', path, glob: { [key]: enough } },
      'models/by_path.yaml': { connector: 'lake', path, [`glob.${key}`]: enough - 1 },
      'models/by_sql.yaml': { sql: `FROM '${path}'`, glob: { [key]: enough - 1 } },
    });
    expect(await values('SELECT count(*) FROM fits')).toEqual([3]);
    const message = new RegExp(`on the connector "lake" .* than ${enough - 1} .* raise glob.${key}`);
    await expect(values('FROM by_path')).rejects.toThrow(message);
    await expect(values('FROM by_sql')).rejects.toThrow(message);
    await expect(glob({ path, [key]: enough - 1 })).rejects.toThrow(message);
  });

  test('odd keys are read, alone and by a glob, and stay in the scratch folder', async () => {
    const copies = watchCopies();
    const plain = [
      'a b+c',
      'ø/日本語',
      'A',
      'a',
      'a.csv/b',
      '100%25',
      'q?x=1#y',
      'x[1]',
      "it's",
      'n'.repeat(300),
    ];
    const names = [...plain, ...(subject.takesAnyKey ? ['../../../out', 'x//y', './z', '..\\..\\w'] : [])];
    const keys = names.map((name) => `odd/${name}.csv`);
    const { root, project } = await bucketOf(
      subject,
      Object.fromEntries(keys.map((key, n) => [key, `n\n${n}\n`])),
    );
    const { rows, values } = await project();
    const all = await rows(
      `SELECT filename, n FROM read_csv('${root}odd/**', hive_partitioning = false) ORDER BY n`,
    );
    expect(all).toEqual(keys.map((key, n) => [root + key, n]));
    for (const [n, key] of keys.entries())
      expect(await values(`SELECT n FROM read_csv('${root}${key.replaceAll("'", "''")}')`), key).toEqual([n]);
    expect(copies()).toEqual([]);
  });

  describe.each(engines)('on %s', (olap) => {
    test('a glob gives partitions, and only a new one is fetched later', async () => {
      const { name, root, front, project } = await bucketOf(subject, days);
      const model = {
        incremental: true,
        connector: 'duckdb',
        partitions: { glob: { path: `${root}sales/*/*.csv`, partition: 'directory' } },
        sql: "SELECT month, n FROM read_csv('{{ .partition.uri }}/*.csv')",
      };
      const { runtime, rows } = await project({ 'models/m.yaml': model }, {}, { olap });
      const sums = async () =>
        (await rows('SELECT month, sum(n) FROM m GROUP BY month ORDER BY month')).join(' ');
      expect(await sums()).toBe('1,3 2,4');
      await subject.fill(name, { 'sales/month=3/a.csv': 'n\n32\n' });
      front.requests.length = 0;
      await runtime.refresh({ models: ['m'] });
      expect(await sums()).toBe('1,3 2,4 3,32');
      expect(front.requests.filter((each) => each.includes('a.csv'))).toHaveLength(1);
    });

    test('a stage carries rows with every digit, and is left as it was', async () => {
      const { name, root, front, project } = await bucketOf(subject, { 'stage/other.csv': 'n\n1\n' });
      const model = {
        connector: 'origin',
        sql: 'SELECT range AS n, 170141183460469231731687303715884105727 AS wide FROM range(60000)',
        stage: { connector: 'lake', path: `${root}stage/` },
      };
      const origin = { type: 'connector', driver: 'duckdb' };
      const files = { 'models/m.yaml': model, 'connectors/origin.yaml': origin };
      const { runtime, values } = await project(files, { max_attempts: 1 }, { olap });
      const summary = 'SELECT count(DISTINCT n), max(wide) FROM m';
      expect(await values(summary)).toEqual([60_000, 2n ** 127n - 1n]);
      expect(front.requests.filter((each) => /^(PUT|POST) .*\.rows/.test(each))).toHaveLength(2);
      expect(await subject.keys!(name)).toEqual(['stage/other.csv']);

      front.faults.push(undefined, undefined, undefined, 'cut');
      await expect(runtime.refresh({ models: ['m'], full: true })).rejects.toThrow(/"lake" .* cannot read/);
      expect(await values(summary)).toEqual([60_000, 2n ** 127n - 1n]);
      expect(await subject.keys!(name)).toEqual(['stage/other.csv']);
    });
  });
}
