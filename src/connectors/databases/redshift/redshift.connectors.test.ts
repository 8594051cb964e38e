import { expect, test } from 'vitest';
import { Decimal } from '../../../base/values/result.ts';
import { keepsTheContract } from '../../../../testing/databases/contract.ts';
import { stayOnLoopback } from '../../../../testing/databases/loopback-only.ts';
import { scriptedSql as sql } from '../../../../testing/databases/stand-in.ts';
import { openSource, type DatabaseSubject } from '../../../../testing/databases/subject.ts';
import { serveRedshift } from '../../../../testing/databases/redshift-stand-in.ts';

stayOnLoopback();

/** By column: Redshift's type and cell, then the kind and value that they stand for. */
const columns = {
  flag: ['bool', { booleanValue: false }, 'boolean', false],
  zero: ['int4', { longValue: 0 }, 'integer', 0],
  big: ['int8', { longValue: -9223372036854775807n }, 'integer', -9223372036854775807n],
  single: ['float4', { doubleValue: Math.fround(0.1) }, 'float', 0.1],
  wide: ['float8', { doubleValue: 1e-7 }, 'float', 1e-7],
  money: [
    'numeric',
    { stringValue: '12345678901234567890.1230' },
    'decimal',
    new Decimal('12345678901234567890.123'),
  ],
  tiny: ['numeric', { stringValue: '1E-4' }, 'decimal', new Decimal('0.0001')],
  words: ['varchar', { stringValue: '{"longValue":1}' }, 'string', '{"longValue":1}'],
  raw: ['varbyte', { blobValue: 'AP8Q' }, 'bytes', 'AP8Q'],
  day: ['date', { stringValue: '2024-02-29' }, 'date', '2024-02-29'],
  at: [
    'timestamp',
    { stringValue: '2024-03-01 12:00:00.123456' },
    'timestamp',
    '2024-03-01T12:00:00.123456Z',
  ],
  zoned: ['timestamptz', { stringValue: '2024-03-01 00:30:00+01' }, 'timestamp', '2024-02-29T23:30:00Z'],
  document: ['super', { stringValue: '[1,{"a":null}]' }, 'json', [1, { a: null }]],
} as const;

const entries = Object.entries(columns);
const aws = serveRedshift(
  entries.map(([name, [typeName, cell]]) => [{ name, typeName, precision: 30, scale: 4 }, cell]),
);
const target = { workgroup: 'serverless', database: 'dev' };
const settings = (port?: number) => ({ ...aws.settings(port), ...target });

keepsTheContract({
  driver: 'redshift',
  settings,
  sql,
  typed: Object.fromEntries(
    entries.map(([name, [, , ...expected]]) => [name, expected]),
  ) as DatabaseSubject['typed'],
  running: () => aws.runs.slow.size,
  network: aws.network(target),
});

test('reaches a cluster or a workgroup, and needs one of them', async () => {
  const cluster = { ...aws.settings(), database: 'dev', cluster_identifier: 'c1', db_user: 'reader' };
  await (await openSource('redshift', cluster)).query(sql.numbers(1));
  const input = aws.inputsOf('ExecuteStatement').at(-1);
  expect([input.ClusterIdentifier, input.DbUser, input.WorkgroupName]).toEqual(['c1', 'reader', undefined]);
  await expect((await openSource('redshift', aws.settings())).query('SELECT 1')).rejects.toThrow(
    'set `workgroup` or `cluster_identifier`',
  );
});

test('what the Data API cannot send as a parameter is written out', async () => {
  const parameters = { blank: '', none: null, id: 2n ** 40n };
  await (await openSource('redshift', settings())).query('SELECT :blank, :none, :id', { parameters });
  expect(aws.inputsOf('ExecuteStatement').at(-1)).toMatchObject({
    Sql: "SELECT '', NULL, CAST(:p1 AS BIGINT)",
    Parameters: [{ name: 'p1', value: '1099511627776' }],
  });
});
