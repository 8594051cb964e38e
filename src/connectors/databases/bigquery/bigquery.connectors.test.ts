import { describe, expect, test } from 'vitest';
import { Decimal } from '../../../base/values/result.ts';
import { drain, keepsTheContract } from '../../../../testing/databases/contract.ts';
import { stayOnLoopback } from '../../../../testing/databases/loopback-only.ts';
import { serverUrl } from '../../../../testing/databases/servers.ts';
import { scriptedSql as sql } from '../../../../testing/databases/stand-in.ts';
import { openSource, typedColumns, type DatabaseSubject } from '../../../../testing/databases/subject.ts';
import { apiError, serveBigQuery } from '../../../../testing/databases/bigquery-stand-in.ts';

stayOnLoopback();

const point = {
  type: 'RECORD',
  fields: [
    { name: 'x', type: 'INTEGER' },
    { name: 'share', type: 'BIGNUMERIC' },
  ],
};

/** By column: BigQuery's schema and cell, then the kind and value that they stand for. */
const columns = {
  wide: [
    { type: 'BIGNUMERIC' },
    '123456.000000000000000000001',
    'decimal',
    new Decimal('123456.000000000000000000001'),
  ],
  at: [{ type: 'TIMESTAMP' }, '-1', 'timestamp', '1969-12-31T23:59:59.999999Z'],
  span: [{ type: 'INTERVAL' }, '-0-1 2 0:0:1.5', 'interval', -28 * 86_400_000 + 1500],
  document: [{ type: 'JSON' }, '{"id":9007199254740993}', 'json', { id: 9007199254740993n }],
  place: [{ type: 'GEOGRAPHY' }, 'POINT(1 2)', 'string', 'POINT(1 2)'],
  points: [
    { ...point, mode: 'REPEATED' },
    [{ v: { f: [{ v: null }, { v: '0.0000000001' }] } }],
    'list',
    [{ x: null, share: new Decimal('0.0000000001') }],
    [],
  ],
} as const;

const entries = Object.entries(columns);
const { standIn, runs, settings } = serveBigQuery(
  entries.map(([name, [schema, cell]]) => [{ name, ...schema }, cell]),
);

describe('against the stand-in', () => {
  keepsTheContract({
    driver: 'bigquery',
    settings,
    sql,
    typed: Object.fromEntries(
      entries.map(([name, [, , ...expected]]) => [name, expected]),
    ) as DatabaseSubject['typed'],
    running: () => runs.slow.size,
    network: {
      port: () => standIn.port,
      wrongSettings: (secret) => settings(standIn.port, secret),
      refusal: /invalid_grant/,
      resumes: true,
    },
  });

  test("a job has the connector's dataset and cap, in the model's project", async () => {
    const source = await openSource('bigquery', {
      ...settings(),
      dataset_id: 'sales',
      max_bytes_billed: 1000,
    });
    await drain(await source.stream(sql.numbers(1), { properties: { project_id: 'other' } }));
    const insert = standIn.calls.findLast(({ url }) => url.pathname.endsWith('/jobs'))!;
    expect(insert.url.pathname).toBe('/bigquery/v2/projects/other/jobs');
    expect(JSON.parse(insert.text).configuration.query).toMatchObject({
      useLegacySql: false,
      defaultDataset: { projectId: 'other', datasetId: 'sales' },
    });
    expect(insert.text).not.toContain('maximumBytesBilled');
    await source.query(sql.numbers(1));
    const asked = standIn.calls.findLast(({ url }) => url.pathname.endsWith('/jobs'))!;
    expect(JSON.parse(asked.text).configuration.query.maximumBytesBilled).toBe('1000');
  });

  test('a job that the backend failed is run again', async () => {
    const failure = apiError(400, 'jobBackendError', 'Error encountered during execution.');
    standIn.next.push(({ url }) => (url.pathname.includes('/queries/') ? failure : undefined));
    expect((await (await openSource('bigquery', settings())).query(sql.numbers(1))).rows).toEqual([[0]]);
    expect(standIn.next).toEqual([]);
  });

  test('a credential that is not JSON is not quoted', async () => {
    const source = await openSource('bigquery', {
      google_application_credentials: '{"private_key": hunter2}',
    });
    await expect(source.query('SELECT 1')).rejects.toThrow(
      /^the connector "source" \(BigQuery\): `google_application_credentials` is not the JSON of a Google credential$/,
    );
  });
});

describe('against bqemulator', () => {
  const { typed, list } = typedColumns({
    flag: ['FALSE', 'boolean', false],
    big: ['9223372036854775807', 'integer', 9223372036854775807n],
    part: ["CAST('0.1' AS FLOAT64)", 'float', 0.1],
    money: ["NUMERIC '12345678901234567890.123'", 'decimal', new Decimal('12345678901234567890.123')],
    words: ["'é😀'", 'string', 'é😀'],
    raw: ["FROM_BASE64('AP8Q')", 'bytes', 'AP8Q'],
    leap: ["DATE '2024-02-29'", 'date', '2024-02-29'],
    clock: ["TIME '23:01:59.00025'", 'time', '23:01:59.00025'],
    wall: ["DATETIME '2024-03-01 12:00:00.123456'", 'timestamp', '2024-03-01T12:00:00.123456Z'],
    zoned: ["TIMESTAMP '2024-03-01 00:30:00.000001+01'", 'timestamp', '2024-02-29T23:30:00.000001Z'],
    items: ['[1, 2]', 'list', [1, 2], []],
    pair: ["STRUCT(1 AS x, 'a' AS y)", 'struct', { x: 1, y: 'a' }],
  });
  const emulator = () => ({ ...settings(), endpoint: serverUrl('bqemulator') });

  keepsTheContract({
    driver: 'bigquery',
    settings: emulator,
    typed,
    sql: {
      typed: `SELECT ${list((value) => `IF(i = 1, ${value}, NULL)`)} FROM UNNEST([1, 2]) AS i ORDER BY i`,
      numbers: (count) =>
        `SELECT n FROM UNNEST(GENERATE_ARRAY(0, ${count})) AS n WHERE n < ${count} ORDER BY n`,
      bad: 'SELECT * FROM sales.missing',
    },
  });

  test('parameters have their types', async () => {
    const source = await openSource('bigquery', emulator());
    const parameters = { id: 2n ** 60n, ids: [1, 2], on: true };
    const { rows } = await source.query('SELECT :id + 1 AS a, 2 IN :ids AS b, NOT :on AS c', { parameters });
    expect(rows).toEqual([[2n ** 60n + 1n, true, false]]);
  });
});
