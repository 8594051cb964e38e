import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startServer, type TestServer } from '../../testing/clickhouse/server.ts';
import { frozenAt } from '../../testing/open-connectors.ts';
import type { Clock } from '../time/clock.ts';
import { integerType } from '../base/values/result.ts';
import type { RefreshProgress } from './models.ts';
import { engines, open, projectFolder, sandboxOn, write } from '../../testing/models/project.ts';

let listener: TestServer;
beforeAll(async () => void (listener = await startServer()));
afterAll(() => listener.close());

const table = (names: string[], rows: (number | null)[][]) => ({
  columns: names.map((name) => ({ name, type: integerType })),
  rows,
});

describe.each([...engines, 'clickhouse over HTTP'])('refreshing on %s', (title) => {
  const engine = title.split(' ')[0]!;
  const sandbox = (more = {}) =>
    sandboxOn(
      engine,
      title === engine ? more : { server: async () => ({ kind: 'url', url: listener.url }), ...more },
    );
  const failIf = (condition: string, message = 'boom') =>
    engine === 'duckdb'
      ? `CASE WHEN ${condition} THEN error('${message}') ELSE 0 END`
      : `throwIf(${condition}, '${message}')`;

  test('a series of incremental refreshes ends where one full refresh does', async () => {
    const newer = '{{ if incremental }} WHERE version > {{ .state.version }} {{ end }}';
    const folder = projectFolder({
      'models/merged.yaml': {
        incremental: true,
        sql: `SELECT * FROM source ${newer}`,
        state: { sql: 'SELECT max(version) AS version FROM merged' },
        output: { unique_key: ['id'], engine: 'ReplacingMergeTree' },
      },
      'models/overwritten.yaml': {
        incremental: true,
        partitions: { sql: 'SELECT bucket, max(version) AS version FROM source GROUP BY bucket' },
        partitions_watermark: 'version',
        partitions_concurrency: 2,
        sql: 'SELECT * FROM source WHERE bucket = {{ .partition.bucket }}',
      },
    });
    const { runtime, rows } = await open(folder, { sandbox: sandbox() });
    const change = fc.record({ id: fc.option(fc.nat(4), { freq: 3 }), amount: fc.option(fc.nat(99)) });
    const contents = () =>
      Promise.all(
        ['merged', 'overwritten'].map((model) =>
          rows(`SELECT id, amount FROM ${model} ORDER BY id NULLS LAST`),
        ),
      );

    const property = fc.asyncProperty(
      fc.array(fc.array(change, { minLength: 1, maxLength: 4 }), { minLength: 2, maxLength: 4 }),
      async (batches) => {
        const source = new Map<number | null, (number | null)[]>();
        for (const [version, batch] of batches.entries()) {
          for (const { id, amount } of batch) source.set(id, [id, amount, (id ?? 0) % 2, version]);
          await runtime.reload({
            fixtures: { source: table(['id', 'amount', 'bucket', 'version'], [...source.values()]) },
          });
          await runtime.refresh({ full: version === 0 });
        }
        const expected = [...source.values()]
          .map((row) => row.slice(0, 2))
          .sort(([a], [b]) => (a ?? 9) - (b ?? 9));
        expect(await contents()).toEqual([expected, expected]);
        await runtime.refresh({ full: true });
        expect(await contents()).toEqual([expected, expected]);
      },
    );
    await fc.assert(property, { seed: 5, numRuns: title === 'duckdb' ? 10 : 3 });
  });

  test('a partition that failed is retried alone, and a failed rebuild leaves the old table', async () => {
    const folder = projectFolder({
      'models/m.yaml': {
        incremental: true,
        partitions: { sql: 'SELECT id FROM source ORDER BY id' },
        sql: `SELECT n + ${failIf('n < 0')} AS n FROM (SELECT * FROM source WHERE id = {{ .partition.id }})`,
      },
    });
    const { runtime, values } = await open(folder, { sandbox: sandbox() });
    const refresh = async (numbers: number[], options = {}) => {
      const ran: string[] = [];
      await runtime.reload({
        fixtures: {
          source: table(
            ['id', 'n'],
            numbers.map((n, id) => [id, n]),
          ),
        },
      });
      const onProgress = (progress: RefreshProgress) =>
        progress.type === 'partition' && ran.push(progress.label);
      const error = await runtime
        .refresh({ models: ['m'], onProgress, ...options })
        .catch((failure) => failure.message);
      return { ran, error };
    };
    const contents = () => values('SELECT n FROM m ORDER BY n');

    expect(await refresh([-1, 2, 3])).toEqual({
      ran: ['id=2', 'id=1', 'id=0'],
      error: expect.stringMatching(/1 of 3 partitions failed\n {2}id=0: .*boom/),
    });
    await expect(contents()).rejects.toMatchObject({ kind: 'project' });
    expect(await refresh([1, 20, 30])).toEqual({ ran: ['id=0'] });
    expect(await contents()).toEqual([1, 2, 3]);

    expect((await refresh([10, -1, 30], { full: true })).error).toContain('id=1');
    expect(await contents()).toEqual([1, 2, 3]);

    expect(await refresh([10, 20, 30], { partition: 'id=2' })).toEqual({ ran: ['id=2'] });
    expect(await contents()).toEqual([1, 2, 30]);
    expect((await refresh([10], { partition: '7' })).error).toContain('no partition "7"');
  });

  test.each([
    ['its query', { sql: 'SELECT nothing FROM source' }],
    ['post_exec', { post_exec: 'SELECT nothing' }],
    ['its state', { incremental: true, state: { sql: 'SELECT nothing' } }],
    [
      'its timeout',
      {
        timeout: '200ms',
        sql: `SELECT sum(n % 7) AS n FROM (SELECT ${engine === 'duckdb' ? 'range AS n FROM range' : 'number AS n FROM numbers'}(100000000000000))`,
      },
    ],
  ])('a build that fails in %s leaves the last good table', async (_, change) => {
    const folder = projectFolder({ 'models/m.yaml': { materialize: true, sql: 'SELECT 1 AS n' } });
    const { runtime, values } = await open(folder, { sandbox: sandbox() });
    await runtime.refresh();
    write(folder, { 'models/m.yaml': { materialize: true, sql: 'SELECT 2 AS n', ...change } });
    await runtime.reload();

    // Until someone has been told, the old rows would be a false answer.
    const failure = {
      kind: 'project',
      place: { path: 'models/m.yaml' },
      message: expect.stringMatching(/^model "m": .*(nothing|timeout|source)/),
    };
    await expect(values('SELECT n FROM m')).rejects.toMatchObject(failure);
    await expect(runtime.refresh()).rejects.toMatchObject(failure);
    expect(await values('SELECT n FROM m')).toEqual([1]);
  });

  test.each([
    ['Bad Gateway', undefined, [5000, 10_000]],
    ['boom', undefined, []],
    [
      'boom',
      { attempts: 4, delay: '1s', exponential_backoff: false, if_error_matches: ['(?i)BOOM'] },
      [1000, 1000, 1000],
    ],
    ['Bad Gateway', { if_error_matches: ['boom'] }, []],
  ])('retries "%s" under %j', async (message, retry, expected) => {
    const slept: number[] = [];
    const clock: Clock = {
      ...frozenAt('2024-01-01'),
      sleep: async (milliseconds) => void slept.push(milliseconds),
    };
    const folder = projectFolder({
      'models/m.yaml': { materialize: true, retry, sql: `SELECT ${failIf('1 = 1', message)} AS n` },
    });
    await expect((await open(folder, { clock, sandbox: sandbox() })).runtime.refresh()).rejects.toThrow(
      message,
    );
    expect(slept).toEqual(expected);
  });

  test('a model that would reach outside names itself and the fixture to add', async () => {
    const url = `${listener.url}/a.csv`;
    const call = engine === 'duckdb' ? 'read_csv' : 'url';
    const models = {
      by_connector: { connector: 'postgres', sql: 'SELECT 1' },
      by_partitions: { partitions: { glob: 's3://bucket/*.csv' }, sql: 'SELECT 1' },
      by_url: { sql: `SELECT * FROM ${call}('${url}')` },
      by_secret: { sql: `SELECT * FROM ${call}('${url}', '{{ .env.key }}')` },
    };
    const folder = projectFolder(
      Object.fromEntries(Object.entries(models).map(([name, model]) => [`models/${name}.yaml`, model])),
    );
    const { rows } = await open(folder, { sandbox: sandbox() });
    const fixtures = {
      by_connector: 'by_connector',
      by_partitions: '"s3://bucket/*.csv"',
      by_url: `"${url}"`,
      by_secret: `"${url}"`,
    };
    for (const name of Object.keys(models)) {
      await expect(rows(`SELECT * FROM ${name}`)).rejects.toMatchObject({
        kind: 'unavailable',
        place: { path: `models/${name}.yaml` },
        message: expect.stringMatching(
          new RegExp(`^model "${name}": [^]*fixtures:\n  ${fixtures[name].replace('*', '\\*')}:`),
        ),
      });
    }
  });
});

test('a retry that succeeds builds the model', async () => {
  const folder = projectFolder({
    'models/m.yaml': { connector: 'local_file', path: 'late.csv', retry: { if_error_matches: ['no file'] } },
  });
  const clock: Clock = {
    ...frozenAt('2024-01-01'),
    sleep: async () => write(folder, { 'late.csv': 'n\n7\n' }),
  };
  expect(
    await (await open(folder, { clock, sandbox: sandboxOn('duckdb') })).values('SELECT n FROM m'),
  ).toEqual([7]);
});

test('independent models build side by side, each after what it reads', async () => {
  const folder = projectFolder({
    'models/a.sql': 'SELECT 1 AS n',
    'models/b.sql': 'SELECT 2 AS n',
    'models/c.sql': 'FROM a UNION FROM b',
  });
  const events: string[] = [];
  const { runtime } = await open(folder, { sandbox: sandboxOn('duckdb') });
  await runtime.refresh({ onProgress: ({ type, model }) => events.push(`${type} ${model}`) });
  expect(events.slice(0, 2).sort()).toEqual(['started a', 'started b']);
  expect(events.slice(4)).toEqual(['started c', 'finished c']);
});

test('a long-running runtime refreshes on schedule, in the given time zone', async () => {
  const folder = projectFolder({
    'models/m.yaml': {
      materialize: true,
      sql: 'SELECT 1',
      refresh: { cron: '0 6 * * *', time_zone: 'Europe/Copenhagen' },
    },
  });
  let now = Date.parse('2024-03-29T12:00:00Z');
  const clock: Clock = {
    frozen: false,
    now: () => now,
    sleep: async (milliseconds) => void (now += milliseconds),
  };
  const { runtime } = await open(folder, { clock, environment: 'prod', sandbox: sandboxOn('duckdb') });
  const stop = new AbortController();
  const times: string[] = [];
  const onProgress = ({ type }: RefreshProgress) =>
    type === 'finished' && times.push(new Date(now).toISOString()) === 2 && stop.abort();
  await runtime.runSchedules({ onProgress, signal: stop.signal });
  expect(times).toEqual(['2024-03-30T05:00:00.000Z', '2024-03-31T04:00:00.000Z']);
});
