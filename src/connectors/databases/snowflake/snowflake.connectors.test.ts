import { generateKeyPairSync } from 'node:crypto';
import { jwtVerify } from 'jose';
import { expect, test } from 'vitest';
import { Decimal } from '../../../base/values/result.ts';
import { keepsTheContract } from '../../../../testing/databases/contract.ts';
import { stayOnLoopback } from '../../../../testing/databases/loopback-only.ts';
import { scriptedSql as sql } from '../../../../testing/databases/stand-in.ts';
import { openSource, type DatabaseSubject } from '../../../../testing/databases/subject.ts';
import { password, serveSnowflake } from '../../../../testing/databases/snowflake-stand-in.ts';

stayOnLoopback();

/** By column: Snowflake's type, scale and cell, then the kind and value that they stand for. */
const columns = {
  flag: ['boolean', 0, '0', 'boolean', false],
  big: ['fixed', 0, '99999999999999999999999999999999999999', 'integer', 10n ** 38n - 1n],
  money: ['fixed', 4, '12345678901234567890.1230', 'decimal', new Decimal('12345678901234567890.123')],
  wide: ['real', 0, '1e-07', 'float', 1e-7],
  words: ['text', 0, 'NULL', 'string', 'NULL'],
  raw: ['binary', 0, '00FF10', 'bytes', 'AP8Q'],
  day: ['date', 0, '-1', 'date', '1969-12-31'],
  clock: ['time', 9, '82919.000250000', 'time', '23:01:59.00025'],
  fine: ['timestamp_ntz', 9, '1709294400.123456789', 'timestamp', '2024-03-01T12:00:00.123456789Z'],
  late: ['timestamp_ntz', 9, '7258118400.000001000', 'timestamp', '2200-01-01T00:00:00.000001Z'],
  early: ['timestamp_ltz', 3, '-0.250', 'timestamp', '1969-12-31T23:59:59.75Z'],
  zoned: ['timestamp_tz', 9, '1709294400.000000000 1500', 'timestamp', '2024-03-01T12:00:00Z'],
  document: ['variant', 0, '{\n  "id": 9007199254740993\n}', 'json', { id: 9007199254740993n }],
  items: ['array', 0, '[\n  1,\n  null\n]', 'json', [1, null]],
} as const;

const entries = Object.entries(columns);
const { standIn, runs } = serveSnowflake(
  entries.map(([name, [type, scale, cell]]) => [{ name, type, scale, precision: 38 }, cell]),
);
const dsn = (login: string, port = standIn.port) =>
  `${login}@127.0.0.1:${port}/shop/public?account=acme&protocol=http&warehouse=small&role=reader`;

keepsTheContract({
  driver: 'snowflake',
  settings: (port) => ({ dsn: dsn(`ann:${password}`, port) }),
  sql,
  typed: Object.fromEntries(
    entries.map(([name, [, , , ...expected]]) => [name, expected]),
  ) as DatabaseSubject['typed'],
  running: () => runs.slow.size,
  network: {
    port: () => standIn.port,
    wrongSettings: (secret) => ({ dsn: dsn(`ann:${secret}`) }),
    refusal: /Incorrect username or password/,
    resumes: true,
  },
});

test("logs in with a DSN's private key, to its database, warehouse and role", async () => {
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const key = privateKey.export({ format: 'der', type: 'pkcs8' }).toString('base64url');
  const source = await openSource('snowflake', {
    dsn: `${dsn('ann')}&authenticator=SNOWFLAKE_JWT&privateKey=${key}`,
  });
  await source.query(sql.numbers(1));

  const login = standIn.calls.findLast(({ url }) => url.pathname.endsWith('login-request'))!;
  expect((await jwtVerify(JSON.parse(login.text).data.TOKEN, publicKey)).payload.sub).toBe('ACME.ANN');
  expect(Object.fromEntries(login.url.searchParams)).toMatchObject({
    databaseName: 'shop',
    schemaName: 'public',
    warehouse: 'small',
    roleName: 'reader',
  });
});

test('a login that failed is tried again by the next query', async () => {
  const source = await openSource('snowflake', { dsn: dsn(`ann:${password}`) });
  const locked = { success: false, code: '390102', message: 'User temporarily locked.' };
  standIn.next.push(({ url }) => (url.pathname.endsWith('login-request') ? [200, locked] : undefined));
  await expect(source.query(sql.numbers(1))).rejects.toThrow('temporarily locked');
  expect((await source.query(sql.numbers(1))).rows).toEqual([[0]]);
});
