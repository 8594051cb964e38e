import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { tokenize } from '../sql/tokens.ts';
import { syntaxOf, type SourceDialect } from './index.ts';
import { corpus } from '../../testing/translate/corpus.ts';
import { openLake, type Lake } from '../../testing/translate/lake.ts';

let lake: Lake;
beforeAll(async () => void (lake = await openLake()));
afterAll(() => lake.close());

test('a refusal names the construct, the way out and the place', async () => {
  await expect(
    lake.translate('mysql', 'SELECT id,\n  note || status AS both_\nFROM orders'),
  ).rejects.toMatchObject({
    kind: 'request',
    message:
      'cannot translate the operator || to DuckDB: its meaning depends on sql_mode, so write OR or CONCAT() ' +
      '(line 2, column 8 of the query)',
  });
  await expect(
    lake.translate('postgres', 'SELECT id\nFROM orders\nWHERE abs(soundex(note)) > 1'),
  ).rejects.toThrow('cannot translate the function SOUNDEX() to DuckDB (line 3, column 11 of the query)');
});

test.each<[SourceDialect, string, string]>([
  ['postgres', 'DELETE FROM orders', 'DELETE'],
  ['postgres', 'SELECT 1; SELECT 2', 'a second statement'],
  ['postgres', "SELECT 'open", 'a string that is never closed'],
  ['postgres', 'SELECT id FROM orders FOR UPDATE', 'FOR UPDATE'],
  ['postgres', 'SELECT * FROM orders NATURAL JOIN customers', 'NATURAL JOIN'],
  ['postgres', 'SELECT * FROM orders TABLESAMPLE SYSTEM (5)', 'TABLESAMPLE'],
  ['postgres', "SELECT * FROM read_csv('orders.csv')", 'the table function READ_CSV()'],
  ['postgres', 'SELECT * FROM invoices', 'the table invoices, which is not in the data lake'],
  ['postgres', 'SELECT "ID" FROM orders', 'the unknown column ID'],
  ['postgres', 'SELECT id FROM orders, customers', 'the ambiguous column id'],
  ['postgres', 'SELECT :missing', 'the placeholder :missing has no value'],
  ['postgres', 'SELECT :ids', 'the list or mapping in :ids'],
  ['postgres', 'SELECT $1', 'a placeholder or variable with $'],
  ['postgres', 'SELECT random()', 'the function RANDOM()'],
  ['postgres', 'SELECT constructor(1)', 'the function CONSTRUCTOR()'],
  ['postgres', 'SELECT ARRAY[1]', 'ARRAY'],
  ['postgres', 'SELECT note::jsonb FROM orders', 'a cast to JSONB'],
  ['postgres', "SELECT note ->> 'a' FROM orders", '`->>`'],
  ['postgres', "SELECT shipped AT TIME ZONE 'Europe/Paris' FROM orders", 'AT TIME ZONE'],
  ['postgres', 'SELECT shipped::text FROM orders', 'a cast to text on a timestamp'],
  ['postgres', "SELECT to_char(placed, 'J') FROM orders", 'the format J in TO_CHAR()'],
  ['postgres', "SELECT id FROM orders WHERE placed > '01/02/2024'", "'01/02/2024' as a date"],
  ['postgres', "SELECT date '2023-02-29'", 'the impossible date'],
  ['postgres', 'SELECT avg(amount) / 3 FROM orders', 'all the digits of this numeric'],
  ['postgres', 'SELECT (avg(amount) / 3)::float FROM orders', 'all the digits of this numeric'],
  ['postgres', String.raw`SELECT note ~ '\bgift' FROM orders`, 'this regular expression'],
  ['postgres', 'SELECT note COLLATE "en_US" FROM orders', 'COLLATE en_US'],
  ['postgres', 'SELECT 1 = 1 IS NULL', 'a comparison of a comparison'],
  ['postgres', 'SELECT id FROM orders WHERE id > ALL (SELECT 1)', '> with ANY or ALL'],
  ['postgres', 'SELECT id, quantity FROM orders ORDER BY +2', '`+`'],
  ['mysql', 'SELECT status FROM orders GROUP BY status WITH ROLLUP', 'WITH ROLLUP'],
  ['mysql', 'SELECT 1 /*! + 1 */', 'a comment that holds code'],
  ['mysql', 'SELECT 0x41', 'the literal 0x41'],
  ['mysql', 'SELECT 5 ^ 1', '`^`'],
  ['mysql', 'SELECT placed - 1 FROM orders', 'the operator - on a date and an integer'],
  ['mysql', 'SELECT max(quantity / 3) * 3 FROM orders', 'MAX() of a quotient'],
  ['mysql', 'SELECT concat(round(discount, 2)) FROM orders', 'CONCAT() on a float'],
  ['mysql', 'SELECT round(ceil(amount), 2) / 3 FROM orders', 'dividing a whole number that was rounded'],
  ['mysql', 'SELECT 1 / 3 UNION ALL SELECT 0.000001', 'a UNION of a float or a quotient'],
  ['mysql', 'SELECT week(placed, 2) FROM orders', 'WEEK() in mode 2'],
  ['sqlite', "SELECT date('now', 'localtime')", "the date modifier 'localtime'"],
  ['sqlite', 'SELECT cast(shipped AS DATE) FROM orders', 'a cast to DATE'],
  [
    'sqlite',
    "SELECT id FROM (SELECT * FROM orders) WHERE placed > '2024'",
    "a date column compared with '2024'",
  ],
  ['sqlite', "SELECT ifnull(amount, 'none') FROM orders", 'IFNULL() on a float and text'],
  ['sqlite', "SELECT id FROM orders WHERE note GLOB 'G*'", 'GLOB'],
  [
    'sqlite',
    'WITH a AS (SELECT id FROM orders), orders AS (SELECT 1 AS id) SELECT * FROM a',
    'defines after its use',
  ],
  ['snowflake', 'SELECT last_value(id) OVER (ORDER BY id) a FROM orders', 'LAST_VALUE() without a frame'],
  ['snowflake', 'SELECT lag(id) IGNORE NULLS OVER (ORDER BY id) a FROM orders', 'IGNORE NULLS'],
  ['snowflake', 'SELECT note:city FROM orders', '`:`'],
  ['snowflake', "SELECT 'a' || 1 + 2 AS a", '|| beside arithmetic'],
  ['bigquery', 'SELECT safe_cast(note AS INT64) FROM orders', 'SAFE_CAST()'],
  ['bigquery', 'SELECT * FROM UNNEST([1])', 'the table function UNNEST()'],
  ['bigquery', "SELECT date(shipped, 'Asia/Tokyo') FROM orders", 'DATE() with 2 arguments'],
  ['redshift', 'SELECT avg(amount) FROM orders', 'dividing or averaging decimals'],
  ['spark', 'SELECT id + 1 FROM orders', 'the name of result column 1'],
  ['spark', 'SELECT o.id FROM orders o LEFT ANTI JOIN customers c ON c.id = o.id', 'ANTI JOIN'],
  ['trino', 'SELECT approx_distinct(id) FROM orders', 'the function APPROX_DISTINCT()'],
])('%s: %s', async (dialect, sql, construct) => {
  await expect(lake.translate(dialect, sql)).rejects.toThrow(construct);
});

test.each<[SourceDialect, string, string]>([
  ['postgres', 'SELECT 1 / quantity FROM orders', 'division by zero'],
  ['postgres', "SELECT upper('straße')", 'UPPER() of a letter whose case depends on the locale'],
  [
    'postgres',
    "SELECT to_date('31/02/2024', 'DD/MM/YYYY')",
    'TO_DATE() of text that does not match its format',
  ],
  ['postgres', 'SELECT round(avg(visits) / 3, 4) FROM customers', 'over 11 digits'],
  ['mysql', 'SELECT id FROM orders WHERE note = 42', 'a comparison on text that is not a number'],
  ['mysql', "SELECT '😀' = '😁'", "MySQL's comparison of text beyond"],
  [
    'mysql',
    'SELECT status, max(id) FROM orders',
    'the column status, which is neither grouped nor aggregated',
  ],
  ['sqlite', "SELECT date('2024-02-30')", 'a date function on text that is not an ISO date'],
  [
    'sqlite',
    'SELECT coalesce(amount, 5) / 2 FROM orders',
    'dividing a number that may be an integer or a real',
  ],
  [
    'trino',
    "SELECT date_diff('month', DATE '2024-01-31', DATE '2024-02-29')",
    'up to the end of a shorter month',
  ],
])('%s stops at a row of %s', async (dialect, sql, construct) => {
  await expect(lake.query(await lake.translate(dialect, sql))).rejects.toThrow(construct);
});

test.each([
  [`SELECT ${'('.repeat(5000)}1${')'.repeat(5000)}`, 'SQL nested over 100 deep'],
  [`SELECT 1${' + 1'.repeat(50_000)}`, 'so long a chain of operators'],
  [`SELECT ${'nullif('.repeat(40)}1${', 0)'.repeat(40)}`, 'so large an expression'],
])('a query too large to translate is refused (%#)', async (sql, construct) => {
  await expect(lake.translate('postgres', sql)).rejects.toThrow(construct);
});

test('any text gives a translation or a located error', async () => {
  const dialects = [
    'postgres',
    'mysql',
    'sqlite',
    'snowflake',
    'bigquery',
    'redshift',
    'spark',
    'trino',
  ] as const;
  const queries = (['postgres', 'mysql', 'sqlite'] as const).flatMap((dialect) =>
    corpus(dialect).map((sql) => tokenize(sql, syntaxOf(dialect)).map(({ text }) => text)),
  );
  const piece = fc.oneof(
    fc.constantFrom(...new Set(queries.flat())),
    fc.string({ unit: 'binary', maxLength: 3 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), piece), { maxLength: 2 });
  let translated = 0;
  const law = fc.asyncProperty(
    fc.constantFrom(...dialects),
    fc.constantFrom(...queries),
    edits,
    async (dialect, query, changes) => {
      const tokens = [...query];
      for (const [at, dropped, added] of changes) tokens.splice(at % tokens.length, dropped, added);
      await lake.translate(dialect, tokens.join('')).then(
        () => translated++,
        (error) => {
          expect(error.message).toMatch(
            /^(cannot translate|the placeholder) [^]+ \(line \d+, column \d+ of the query\)$/,
          );
          expect(error.kind).toBe('request');
        },
      );
    },
  );
  await fc.assert(law, { seed: 1, numRuns: 2500 });
  expect(translated).toBeGreaterThan(250);
});
