import pg from 'pg';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Decimal } from '../../../base/values/result.ts';
import { isExporter } from '../../data-files.ts';
import { drain, keepsTheContract } from '../../../../testing/databases/contract.ts';
import { stayOnLoopback } from '../../../../testing/databases/loopback-only.ts';
import { startRelay } from '../../../../testing/databases/relay.ts';
import { serverUrl } from '../../../../testing/databases/servers.ts';
import {
  modelOf,
  openDatabaseProject,
  openSource,
  typedColumns,
} from '../../../../testing/databases/subject.ts';

stayOnLoopback();

const server = new URL(serverUrl('postgres'));
const admin = new pg.Client(server.href);
const settings = (port = Number(server.port), password = server.password) => ({
  dsn: `postgres://${server.username}:${password}@127.0.0.1:${port}/postgres?search_path=contract`,
});
const open = (more = {}) => openSource('postgres', { ...settings(), ...more });

beforeAll(async () => {
  await admin.connect();
  await admin.query(`CREATE SCHEMA contract;
    CREATE TYPE contract.mood AS ENUM ('sad', 'glad');
    CREATE TABLE contract.t AS SELECT 1 AS n;
    CREATE SEQUENCE contract.tickets`);
});
afterAll(async () => {
  await admin.query('DROP SCHEMA contract CASCADE');
  await admin.end();
});

const copied = {
  flag: ['false', 'boolean', false],
  small: ['(-32768)::int2', 'integer', -32768],
  big: ['9223372036854775807', 'integer', 9223372036854775807n],
  single: ['0.1::float4', 'float', 0.1],
  wide: ['0.1::float8 + 0.2::float8', 'float', 0.30000000000000004],
  money: ['12345678901234567890.123::numeric(30, 4)', 'decimal', new Decimal('12345678901234567890.123')],
  words: [`E' a,"b"\\r\\n\\\\ é😀 '`, 'string', ' a,"b"\r\n\\ é😀 '],
  blank: ["''::text", 'string', ''],
  not_null: [`'\\N'::text`, 'string', '\\N'],
  feeling: ["'glad'::mood", 'string', 'glad'],
  id: ["'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'::uuid", 'uuid', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
  leap: ["date '2024-02-29'", 'date', '2024-02-29'],
  clock: ["time '23:01:59.00025'", 'time', '23:01:59.00025'],
  wall: ["timestamp '2024-03-01 12:00:00.123456'", 'timestamp', '2024-03-01T12:00:00.123456Z'],
  zoned: ["timestamptz '2024-03-01 00:30:00.000001+01'", 'timestamp', '2024-02-29T23:30:00.000001Z'],
  before_zones: ["timestamptz '1910-01-01 00:00:00Z'", 'timestamp', '1910-01-01T00:00:00Z'],
  document: [`'{"id": 9007199254740993}'::jsonb`, 'json', { id: 9007199254740993n }],
} as const;

const { typed, list } = typedColumns({
  ...copied,
  third: ['1 / 3.0', 'decimal', new Decimal('0.33333333333333333333')],
  raw: [`'\\x00ff10'::bytea`, 'bytes', 'AP8Q'],
  span: ["interval '1 year -2 days 00:00:01.5'", 'interval', 358 * 86_400_000 + 1500],
  zoned_clock: ["timetz '00:30:00+01'", 'time', '23:30:00'],
  ids: ['ARRAY[9007199254740993, NULL]', 'list', [9007199254740993n, null]],
  tags: [`ARRAY['a,b', 'NULL', '', '"']`, 'list', ['a,b', 'NULL', '', '"']],
  feelings: ["ARRAY['sad']::mood[]", 'list', ['sad']],
  shares: ['ARRAY[0.0000000001]', 'list', [new Decimal('0.0000000001')]],
});
const withNulls = (columns: string) =>
  `SELECT v.* FROM (VALUES (1), (2)) AS r (i) LEFT JOIN (SELECT ${columns}) AS v ON i = 1 ORDER BY i`;

keepsTheContract({
  driver: 'postgres',
  settings,
  typed,
  sql: {
    typed: withNulls(list()),
    numbers: (count) => `SELECT generate_series(0, ${count - 1}) AS n`,
    bad: 'SELECT * FROM missing',
    breaking: 'SELECT n / (40000 - n) AS n FROM generate_series(0, 50000) AS n',
    slow: 'SELECT pg_sleep(90)',
  },
  running: async () =>
    (
      await admin.query(
        "SELECT FROM pg_stat_activity WHERE state = 'active' AND query = 'SELECT pg_sleep(90)'",
      )
    ).rowCount!,
  network: {
    port: () => Number(server.port),
    wrongSettings: (secret) => settings(undefined, secret),
    refusal: /password authentication failed/,
    resumes: false,
  },
});

test.each(['WITH gone AS (DELETE FROM t RETURNING *) SELECT * FROM gone', "SELECT nextval('tickets')"])(
  'the server refuses a write in disguise: %s',
  async (sql) => {
    await expect((await open()).query(sql)).rejects.toThrow('read-only transaction');
  },
);

test('a query leaves no setting behind for the next', async () => {
  const source = await open();
  await source.query("SELECT set_config('app.tenant', 'acme', false)");
  expect((await source.query("SELECT coalesce(current_setting('app.tenant', true), '')")).rows).toEqual([
    [''],
  ]);
});

test('NaN and infinity are null in an answer, and stay in a stream', async () => {
  const source = await open();
  const sql = "SELECT 'NaN'::float8, ARRAY['-Infinity'::float8], 'NaN'::numeric, 'infinity'::timestamp";
  expect((await source.query(sql)).rows).toEqual([[null, [null], null, null]]);
  expect(await drain(await source.stream(sql))).toEqual([[NaN, [-Infinity], null, null]]);
});

test('parameters take the types that literals would', async () => {
  const parameters = { digits: 1, day: '2024-01-02', ids: [2, 3], name: 'x', price: new Decimal('0.15') };
  const sql = `SELECT round(:price, :digits), date '2024-01-01' < :day, 3 IN (:ids), :name IS NULL, '1'::int LIMIT :digits`;
  expect((await (await open()).query(sql, { parameters })).rows).toEqual([
    [new Decimal('0.2'), true, true, false, 1],
  ]);
});

test("the session keeps the server's zone, unless the connector names one", async () => {
  expect((await (await open()).query('SHOW timezone')).rows).toEqual([['Asia/Kathmandu']]);
  expect((await (await open({ timezone: 'UTC' })).query('SHOW timezone')).rows).toEqual([['UTC']]);
});

test('sslmode means what it means to libpq', async () => {
  const isEncrypted = async (sslmode?: string) =>
    (await (await open({ sslmode })).query('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()'))
      .rows[0]![0];
  expect([await isEncrypted(), await isEncrypted('require'), await isEncrypted('disable')]).toEqual([
    true,
    true,
    false,
  ]);
  await expect(isEncrypted('verify-full')).rejects.toThrow(/self.signed certificate/);

  const { rows } = await admin.query('SHOW ssl_cert_file');
  const trusting = (sslmode: string) => open({ sslmode, sslrootcert: rows[0].ssl_cert_file });
  expect((await (await trusting('verify-ca')).query('SELECT 1')).rows).toEqual([[1]]);
  await expect((await trusting('verify-full')).query('SELECT 1')).rejects.toThrow(/does not match/);
});

test('a model may bring its own dsn', async () => {
  const model = modelOf('SELECT n FROM t', { database_url: settings().dsn });
  const { select } = await openDatabaseProject('postgres', {}, { 'models/m.yaml': model });
  expect((await select('FROM m')).rows).toEqual([[1]]);
});

test('a model on DuckDB is loaded by COPY', async () => {
  const { select } = await openDatabaseProject('postgres', settings(), {
    'models/m.yaml': modelOf('SELECT current_query() AS statement'),
  });
  expect((await select('FROM m')).rows).toEqual([[expect.stringMatching(/^COPY /)]]);
});

test('a query on the database builds no model that is named after its table', async () => {
  const { runtime } = await openDatabaseProject('postgres', settings(), {
    'models/t.yaml': modelOf('SELECT 1 / 0'),
  });
  const answer = await runtime.resolve({
    resolver: 'sql',
    properties: { connector: 'source', sql: 'SELECT n FROM t' },
  });
  expect(answer.rows).toEqual([[1]]);
});

test('a connection that is refused is tried again by default', async () => {
  const relay = await startRelay(Number(server.port));
  relay.close();
  const model = modelOf('SELECT 1', { retry: { attempts: 2, delay: '1ms' } });
  const { runtime } = await openDatabaseProject('postgres', settings(relay.port), { 'models/m.yaml': model });
  const steps: string[] = [];
  await expect(runtime.refresh({ onProgress: ({ type }) => steps.push(type) })).rejects.toThrow('refused');
  expect(steps).toEqual(['started', 'retry', 'finished']);
});

describe('COPY into DuckDB gives the table that a stream gives', () => {
  const queries = {
    'every type that it carries': withNulls(typedColumns(copied).list()),
    'NULL and blank text alone on a line': `SELECT unnest(ARRAY[NULL, '', E'\\n', '\\.', NULL, '#', ''])`,
    'text that looks like CSV': `SELECT n, repeat(E'1,"a"\\n', 500) AS body FROM generate_series(1, 3000) AS n`,
    'a row of 5 MB': "SELECT repeat('x', 5000000) AS body",
    'the ends of the ranges': `SELECT 'NaN'::float8 a, '-Infinity'::float4 b, 'NaN'::numeric(5, 1) c, 'infinity'::date d,
      '-infinity'::timestamptz e, date '0044-03-15 BC' f, timestamp '0044-03-15 12:00 BC' g, date '9999-12-31' h,
      time '24:00' i, 4294967295::oid j`,
    'odd names, and a comment': `SELECT 1 AS "it's", 2 AS "a ""b""" -- the end`,
  };

  test.each(Object.entries(queries))('%s', async (_, sql) => {
    const source = await open();
    expect(isExporter(source) && (await source.exportRows(sql))).toMatchObject({ format: 'csv' });
    const { select } = await openDatabaseProject('postgres', settings(), {
      'models/copied.yaml': modelOf(sql),
      // Bytes cannot be copied.
      'models/streamed.yaml': modelOf(`SELECT *, ''::bytea AS extra FROM (${sql}\n) AS q`),
    });
    const wanted = await select('SELECT * EXCLUDE (extra) FROM streamed');
    expect(await select('SELECT * FROM copied')).toEqual(wanted);
    expect(wanted.rows).not.toEqual([]);
    const nulls = (table: string) => select(`SELECT count(COLUMNS(c -> c != 'extra')) FROM ${table}`);
    expect((await nulls('copied')).rows).toEqual((await nulls('streamed')).rows);
  });
});
