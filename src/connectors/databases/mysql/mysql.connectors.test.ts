import { createConnection, type Connection, type RowDataPacket } from 'mysql2/promise';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Decimal } from '../../../base/values/result.ts';
import { keepsTheContract } from '../../../../testing/databases/contract.ts';
import { stayOnLoopback } from '../../../../testing/databases/loopback-only.ts';
import { serverUrl } from '../../../../testing/databases/servers.ts';
import { openSource, typedColumns } from '../../../../testing/databases/subject.ts';
import { sessionSetUp } from './sessions.ts';

stayOnLoopback();

const server = new URL(serverUrl('mariadb'));
const settings = (port = Number(server.port), password = server.password) => ({
  dsn: `${server.username}:${password}@tcp(127.0.0.1:${port})/contract`,
});
const open = (more = {}) => openSource('mysql', { ...settings(), ...more });

/** The first of each is its definition and what is stored in it, in the server's zone of +05:45. */
const columns = {
  flag: ["BIT(1) DEFAULT b'0'", 'boolean', false],
  mask: ["BIT(10) DEFAULT b'1000000001'", 'integer', 513],
  tiny: ['TINYINT(1) DEFAULT 5', 'integer', 5],
  big: ['BIGINT UNSIGNED DEFAULT 18446744073709551615', 'integer', 18446744073709551615n],
  era: ['YEAR DEFAULT 2024', 'integer', 2024],
  single: ['FLOAT DEFAULT 1234.5677', 'float', 1234.5677],
  wide: ['DOUBLE DEFAULT 0.30000000000000004', 'float', 0.30000000000000004],
  money: [
    'DECIMAL(24, 4) DEFAULT -12345678901234567890.123',
    'decimal',
    new Decimal('-12345678901234567890.123'),
  ],
  vast: ['DECIMAL(65, 30) DEFAULT 1234567890123.5', 'decimal', new Decimal('1234567890123.5')],
  words: ["TEXT DEFAULT 'é😀'", 'string', 'é😀'],
  exact: ["VARCHAR(9) COLLATE utf8mb4_bin DEFAULT 'é'", 'string', 'é'],
  feeling: ["ENUM('sad', 'glad') DEFAULT 'glad'", 'string', 'glad'],
  raw: ["VARBINARY(3) DEFAULT x'00ff10'", 'bytes', 'AP8Q'],
  leap: ["DATE DEFAULT '2024-02-29'", 'date', '2024-02-29'],
  never: ["DATETIME DEFAULT '0000-00-00 00:00:00'", 'timestamp', null],
  clock: ["TIME(6) DEFAULT '23:01:59.00025'", 'time', '23:01:59.00025'],
  midnight: ["DATETIME DEFAULT '2024-03-01'", 'timestamp', '2024-03-01T00:00:00Z'],
  wall: ["DATETIME(6) DEFAULT '2024-03-01 12:00:00.000456'", 'timestamp', '2024-03-01T12:00:00.000456Z'],
  zoned: ["TIMESTAMP(3) NULL DEFAULT '2024-03-01 05:45:00.01'", 'timestamp', '2024-03-01T00:00:00.01Z'],
  document: [`JSON DEFAULT '{"id": 9007199254740993}'`, 'json', { id: 9007199254740993n }],
} as const;

let admin: Connection;
beforeAll(async () => {
  admin = await createConnection({ uri: server.href, multipleStatements: true });
  const definitions = Object.entries(columns).map(([name, [definition]]) => `${name} ${definition}`);
  await admin.query(`CREATE DATABASE contract; USE contract;
    CREATE TABLE typed (${definitions.join(', ')});
    INSERT INTO typed () VALUES ();
    INSERT INTO typed VALUES (${definitions.map(() => 'NULL').join(', ')});
    CREATE TABLE t AS SELECT 1 AS n;
    CREATE FUNCTION wipe() RETURNS INT BEGIN DELETE FROM t; RETURN 1; END`);
});
afterAll(async () => {
  await admin.query('DROP DATABASE contract');
  await admin.end();
});

keepsTheContract({
  driver: 'mysql',
  settings,
  typed: typedColumns(columns).typed,
  sql: {
    typed: 'SELECT * FROM typed',
    numbers: (count) => `SELECT seq AS n FROM seq_0_to_${count} WHERE seq < ${count}`,
    bad: 'SELECT * FROM missing',
    breaking: 'SELECT 40000 - seq AS n FROM seq_0_to_50000',
    slow: 'SELECT sleep(90)',
  },
  async running() {
    const sql = "SELECT id FROM information_schema.processlist WHERE info = 'SELECT sleep(90)'";
    return (await admin.query<RowDataPacket[]>(sql))[0].length;
  },
  network: {
    port: () => Number(server.port),
    wrongSettings: (secret) => settings(undefined, secret),
    refusal: /Access denied/,
    resumes: false,
  },
});

test('refuses writes in disguise', async () => {
  const source = await open();
  await expect(source.query('SELECT wipe()')).rejects.toThrow('READ ONLY transaction');
  await expect(source.query('SELECT 1 INTO @x')).rejects.toThrow('INTO is not allowed');
  await expect(source.query('SELECT 1 /*! INTO @x */ FROM t')).rejects.toThrow('INTO is not allowed');
  expect((await source.query('SELECT n FROM t')).rows).toEqual([[1]]);
});

test('quotes are read as Sluice writes them, whatever mode the session was in', async () => {
  await admin.query("SET sql_mode = 'ANSI,NO_BACKSLASH_ESCAPES,NO_ZERO_DATE'");
  await admin.query(sessionSetUp);
  const [[row]] = await admin.query<RowDataPacket[]>(
    String.raw`SELECT 'a\\b' AS a, "c" AS c, @@sql_mode AS mode`,
  );
  expect(row).toEqual({ a: 'a\\b', c: 'c', mode: expect.stringContaining('NO_ZERO_DATE') });
});

test('parameters keep their digits, and may stand in LIMIT', async () => {
  const parameters = { id: 2n ** 60n, price: new Decimal('0.10'), ids: [1, 2], count: 1 };
  const sql = 'SELECT :id + 1, :price + 0.2, 2 IN :ids LIMIT :count';
  expect((await (await open()).query(sql, { parameters })).rows).toEqual([
    [2n ** 60n + 1n, new Decimal('0.3'), 1],
  ]);
});

test("ssl-mode means what it means to MySQL's client", async () => {
  const isEncrypted = async (mode?: string) =>
    (await (await open({ 'ssl-mode': mode })).query("SHOW STATUS LIKE 'Ssl_cipher'")).rows[0]![1] !== '';
  expect([await isEncrypted(), await isEncrypted('REQUIRED'), await isEncrypted('DISABLED')]).toEqual([
    true,
    true,
    false,
  ]);
  await expect(isEncrypted('VERIFY_CA')).rejects.toThrow(/self.signed certificate/);
});
