import { expect, test } from 'vitest';
import { Decimal } from '../../../base/values/result.ts';
import { drain, keepsTheContract } from '../../../../testing/databases/contract.ts';
import { awsError, operationOf } from '../../../../testing/databases/aws-stand-in.ts';
import { stayOnLoopback } from '../../../../testing/databases/loopback-only.ts';
import { scriptedSql as sql } from '../../../../testing/databases/stand-in.ts';
import { openSource, type DatabaseSubject } from '../../../../testing/databases/subject.ts';
import { serveAthena } from '../../../../testing/databases/athena-stand-in.ts';

stayOnLoopback();

/** By column: Athena's type and text, then the kind and value that they stand for. */
const columns = {
  flag: ['boolean', 'false', 'boolean', false],
  big: ['bigint', '9223372036854775807', 'integer', 9223372036854775807n],
  single: ['float', '0.1', 'float', 0.1],
  wide: ['double', '1.0E-7', 'float', 1e-7],
  money: ['decimal', '12345678901234567890.1230', 'decimal', new Decimal('12345678901234567890.123')],
  blank: ['varchar', '', 'string', ''],
  raw: ['varbinary', '00 ff 10', 'bytes', 'AP8Q'],
  day: ['date', '2024-02-29', 'date', '2024-02-29'],
  at: ['timestamp', '2024-03-01 12:00:00.123456', 'timestamp', '2024-03-01T12:00:00.123456Z'],
  in_utc: ['timestamp with time zone', '2024-03-01 12:00:00.000 UTC', 'timestamp', '2024-03-01T12:00:00Z'],
  in_oslo: [
    'timestamp with time zone',
    '2024-07-01 12:00:00.500 Europe/Oslo',
    'timestamp',
    '2024-07-01T10:00:00.5Z',
  ],
  behind: ['timestamp with time zone', '2024-03-01 23:00:00.000 -03:30', 'timestamp', '2024-03-02T02:30:00Z'],
  span: ['interval day to second', '-1 00:00:01.500', 'interval', -86_401_500],
  document: ['json', '{"id":9007199254740993}', 'json', { id: 9007199254740993n }],
  items: ['array', '[a, b]', 'string', '[a, b]'],
} as const;

const entries = Object.entries(columns);
const { standIn, runs, settings, network, inputsOf } = serveAthena(
  entries.map(([Name, [Type, text]]) => [
    { Name, Type, ...(Type === 'decimal' && { Precision: 30, Scale: 4 }) },
    text,
  ]),
);

keepsTheContract({
  driver: 'athena',
  settings,
  sql,
  typed: Object.fromEntries(
    entries.map(([name, [, , ...expected]]) => [name, expected]),
  ) as DatabaseSubject['typed'],
  running: () => runs.slow.size,
  network: network(),
});

test("a model's own workgroup and output location replace the connector's", async () => {
  const source = await openSource('athena', {
    ...settings(),
    workgroup: 'a',
    output_location: 's3://b/',
    database: 'd',
  });
  await drain(await source.stream(sql.numbers(1), { properties: { workgroup: 'mine' } }));
  expect(inputsOf('StartQueryExecution').at(-1)).toMatchObject({
    WorkGroup: 'mine',
    ResultConfiguration: { OutputLocation: 's3://b/' },
    QueryExecutionContext: { Database: 'd' },
  });
  await expect(source.stream(sql.numbers(1), { properties: { workgrop: 'x' } })).rejects.toThrow(
    'a model that reads Athena takes no `workgrop`; did you mean "workgroup"?',
  );
});

test('assumes the role, once', async () => {
  const source = await openSource('athena', {
    ...settings(),
    role_arn: 'arn:aws:iam::1:role/r',
    external_id: 'x1',
  });
  standIn.calls.length = 0;
  await source.query(sql.numbers(1));
  const [first, ...rest] = standIn.calls;
  expect(first!.text).toContain('ExternalId=x1');
  expect(new Set(rest.map(({ headers }) => headers['x-amz-security-token']))).toEqual(
    new Set(['assumed-token']),
  );
});

test('throttling is retried without starting a second query', async () => {
  standIn.calls.length = 0;
  standIn.next.push(() => awsError('TooManyRequestsException', 'Rate exceeded'));
  expect((await (await openSource('athena', settings())).query(sql.numbers(1))).rows).toEqual([[0]]);
  const [first, second] = inputsOf('StartQueryExecution');
  expect(second.ClientRequestToken).toBe(first.ClientRequestToken);
});

test('a failure that Athena calls retryable is run again', async () => {
  const Status = { State: 'FAILED', AthenaError: { ErrorCategory: 1, Retryable: true } };
  standIn.next.push((call) =>
    operationOf(call) === 'GetQueryExecution' ? [200, { QueryExecution: { Status } }] : undefined,
  );
  expect((await (await openSource('athena', settings())).query(sql.numbers(1))).rows).toEqual([[0]]);
  expect(standIn.next).toEqual([]);
});

test('only the first row is a header, though the next says the same', async () => {
  const source = await openSource('athena', settings());
  expect((await source.query('SELECT :a AS word', { parameters: { a: 'word' } })).rows).toEqual([['word']]);
});

test('numbers are sent as literals of their own type', async () => {
  const parameters = { a: 7, b: new Decimal('1.10'), c: true };
  await (await openSource('athena', settings())).query(`${sql.numbers(1)} AND f(:a, :b, :c)`, { parameters });
  expect(inputsOf('StartQueryExecution').at(-1).ExecutionParameters).toEqual(['7', "DECIMAL '1.1'", 'true']);
});
