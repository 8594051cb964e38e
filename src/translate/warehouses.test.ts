// No real one of these runs here. Each answer is worked out from the rules that its vendor documents.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { SourceDialect } from './index.ts';
import { openLake, type Lake } from '../../testing/translate/lake.ts';

let lake: Lake;
beforeAll(async () => void (lake = await openLake()));
afterAll(() => lake.close());

/** Cells are joined by `|`, and rows by `;`. The clock stands at Friday, 2024-03-15 10:30:45.250. */
const answers: Record<string, [sql: string, rows: string][]> = {
  snowflake: [
    ['SELECT 7 / 2 a, 1 / 3 b, 2.00 / 3 c, 10.25 / 3 d', '3.5|0.333333|0.666667|3.41666667'],
    ['SELECT avg(quantity) a, avg(amount) b FROM orders WHERE id <= 3', '3.666667|90.83'],
    ['SELECT 2.5::int a, (-2.5)::int b, 1.25::number(3, 1) c, round(2.5) d', '3|-3|1.3|3'],
    ['SELECT id FROM orders WHERE id > 5 ORDER BY quantity DESC', '7;9;8;6'],
    ["SELECT id FROM orders WHERE note LIKE 'gift%' OR note ILIKE '%WRAP' AND id = 7 ORDER BY id", '4;7'],
    [
      "SELECT concat('a', NULL) a, 'n' || 1 b, greatest(1, NULL) c, split_part('a.b', '.', -1) d",
      'null|n1|null|b',
    ],
    [
      'SELECT dateadd(month, 1, placed) a, dateadd(hour, 1, placed) b FROM orders WHERE id = 4',
      '2024-02-29|2024-01-31T01:00:00Z',
    ],
    [
      "SELECT datediff(year, '2023-12-31', '2024-01-01') a, datediff(week, '2024-01-07', '2024-01-08') b",
      '1|1',
    ],
    [
      "SELECT date_trunc('week', placed) AS day, dateadd(day, 1, day) b, dayofweek(placed) c FROM orders WHERE id = 3",
      '2024-01-01|2024-01-02|0',
    ],
    [
      "SELECT to_char(current_timestamp(), 'DD Mon YYYY HH24:MI') a, to_date('31/01/2024', 'DD/MM/YYYY') b",
      '15 Mar 2024 10:30|2024-01-31',
    ],
    [
      "SELECT listagg(status, ',') WITHIN GROUP (ORDER BY id DESC) a FROM orders WHERE id IN (3, 4, 6)",
      'refunded,pending',
    ],
    ['SELECT listagg(status) a FROM orders WHERE id = 6', ''],
    [
      'SELECT id FROM orders WHERE customer_id < 3 QUALIFY row_number() OVER (PARTITION BY customer_id ORDER BY placed DESC) = 1 ORDER BY id',
      '2;4',
    ],
    ["SELECT TOP 1 iff(paid, 'y', 'n') a, count(*) n FROM orders GROUP BY ALL ORDER BY a DESC", 'y|5'],
    ["SELECT 'abc' RLIKE 'b' a, 'abc' RLIKE '.b.' b", 'false|true'],
  ],
  bigquery: [
    [
      'SELECT 7 / 2, div(7, 2), mod(-7, 2), safe_divide(1, 0), 0.1 + 0.2',
      '3.5|3|-1|null|0.30000000000000004',
    ],
    ['SELECT amount / 3, amount * 1.1 FROM orders WHERE id = 1', '6.663333333|21.989'],
    ['SELECT cast(2.5 AS INT64), cast(-0.5 AS INT64), round(2.5), floor(7) / 2', '3|-1|3|3.5'],
    ['SELECT id FROM orders WHERE id > 5 ORDER BY quantity', '7;6;8;9'],
    [
      'SELECT date_trunc(placed, WEEK), date_trunc(placed, WEEK(MONDAY)), date_trunc(placed, ISOWEEK) FROM orders WHERE id = 3',
      '2024-01-07|2024-01-01|2024-01-01',
    ],
    [
      'SELECT extract(WEEK FROM placed), extract(ISOWEEK FROM placed), extract(DAYOFWEEK FROM placed) FROM orders WHERE id = 2',
      '0|1|2',
    ],
    [
      "SELECT date_diff(DATE '2024-01-07', DATE '2024-01-06', WEEK), date_diff(DATE '2024-02-01', DATE '2024-01-31', MONTH)",
      '1|1',
    ],
    ["SELECT timestamp_diff(TIMESTAMP '2024-01-02 01:00:00', TIMESTAMP '2024-01-01 23:00:00', DAY)", '0'],
    [
      'SELECT date_sub(current_date(), INTERVAL :days DAY), date_add(date(2024, 1, 31), INTERVAL 1 MONTH)',
      '2024-02-14|2024-02-29',
    ],
    [
      "SELECT format_date('%b %e, %Y Q%Q', placed), parse_date('%Y%m%d', '20240131') FROM orders WHERE id = 3",
      'Jan  7, 2024 Q1|2024-01-31',
    ],
    [
      'SELECT string_agg(status ORDER BY id DESC), countif(paid), avg(quantity), FROM `orders` WHERE id IN (3, 4, 6)',
      'refunded,pending|1|0',
    ],
    [
      String.raw`SELECT concat("a", NULL), "50%" LIKE r"50\%", regexp_contains("a1", r"\d$"), substr("abc", -2)`,
      'null|true|true|bc',
    ],
    ['SELECT * EXCEPT (b) FROM (SELECT 1 AS a, 2 AS b, 3 AS c)', '1|3'],
  ],
  redshift: [
    ['SELECT 7 / 2 a, -7 / 2 b, 7::float / 2 c, 2.5::int d', '3|-3|3.5|3'],
    ['SELECT avg(quantity) FROM orders WHERE id <= 3', '3'],
    ['SELECT id FROM orders WHERE id > 5 ORDER BY quantity', '6;8;9;7'],
    [
      "SELECT concat('a', NULL) a, nvl(NULL, 'b') b, greatest(1, NULL) c, len('abc') d, substring('abc', 0, 2) e",
      'null|b|1|3|a',
    ],
    [
      'SELECT dateadd(month, 1, placed) a, placed + 1 b FROM orders WHERE id = 4',
      '2024-02-29T00:00:00Z|2024-02-01',
    ],
    [
      "SELECT datediff(week, '2024-01-06', '2024-01-07') a, datediff(hour, '2024-01-01 00:59:00', '2024-01-01 01:00:00') b",
      '1|1',
    ],
    [
      "SELECT getdate() a, trunc(sysdate) b, to_char(getdate(), 'YYYY-MM') c, date_part(dow, getdate()) d",
      '2024-03-15T10:30:45Z|2024-03-15|2024-03|5',
    ],
    [
      "SELECT listagg(DISTINCT status, '/') WITHIN GROUP (ORDER BY status) a FROM orders WHERE id < 5",
      'pending/refunded/shipped',
    ],
    ["SELECT quantity * 2 AS twice, twice + 1 AS more FROM orders WHERE note ILIKE 'gift c%'", '-14|-13'],
  ],
  spark: [
    ['SELECT 7 / 2 a, 7 DIV 2 b, -7 % 2 c, cast(2.9 AS INT) d, round(2.5) e', '3.5|3|-1|2|3'],
    ['SELECT avg(quantity) a, avg(amount) b FROM orders WHERE id IN (1, 2, 4)', '-1|87.58'],
    ['SELECT avg(amount) a FROM orders WHERE id IN (1, 3, 7)', '7.513333'],
    ['SELECT id FROM orders WHERE id > 5 ORDER BY quantity DESC', '9;8;6;7'],
    [
      "SELECT concat('a', NULL) a, concat_ws('-', 'a', NULL, \"b\") b, greatest(1, NULL) c, NULL <=> NULL d, 'abc' RLIKE 'b' e",
      'null|a-b|1|true|true',
    ],
    [
      "SELECT date_add(placed, 1) a, add_months(placed, 1) b, datediff(shipped, placed) c, trunc(placed, 'month') d FROM orders WHERE id = 4",
      '2024-02-01|2024-02-29|29|2024-01-01',
    ],
    [
      "SELECT dayofweek(placed) a, weekday(placed) b, date_trunc('WEEK', placed) c FROM orders WHERE id = 3",
      '1|6|2024-01-01T00:00:00Z',
    ],
    [
      `SELECT date_format(now(), "EEE d MMM yyyy 'at' HH:mm") a, to_date('31/01/2024', 'dd/MM/yyyy') b, current_date - INTERVAL 15 DAYS c`,
      'Fri 15 Mar 2024 at 10:30|2024-01-31|2024-02-29',
    ],
  ],
  trino: [
    ['SELECT 7 / 2, -7 % 2, cast(7 AS DOUBLE) / 2, cast(2.5 AS INTEGER)', '3|-1|3.5|3'],
    ['SELECT avg(quantity), avg(amount) FROM orders WHERE id IN (1, 3, 7)', '5|7.51'],
    ['SELECT id FROM orders WHERE id > 5 ORDER BY quantity DESC', '9;8;6;7'],
    ['SELECT id FROM orders WHERE id > 5 ORDER BY quantity OFFSET 2 LIMIT 2', '9;7'],
    [
      String.raw`SELECT concat('a', NULL), greatest(1, NULL), 'a\b' LIKE 'a\b', regexp_replace('a1b22', '\d+', '#')`,
      'null|null|true|a#b#',
    ],
    [
      "SELECT date_add('month', 1, placed), placed + INTERVAL '1' DAY, date_trunc('month', placed) FROM orders WHERE id = 4",
      '2024-02-29|2024-02-01|2024-01-01',
    ],
    [
      "SELECT date_diff('day', TIMESTAMP '2024-01-01 23:00:00', TIMESTAMP '2024-01-02 01:00:00'), date_diff('month', DATE '2024-01-15', DATE '2024-03-14')",
      '0|1',
    ],
    [
      "SELECT day_of_week(placed), week(placed), date_format(shipped, '%Y-%m-%d %H:%i') FROM orders WHERE id = 9",
      '7|53|2021-01-04 18:00',
    ],
    [
      "SELECT listagg(status, ',') WITHIN GROUP (ORDER BY id DESC), count_if(paid) FROM orders WHERE id IN (3, 4, 6)",
      'refunded,pending|1',
    ],
  ],
};

describe.each(Object.entries(answers))('%s', (dialect, cases) => {
  test.each(cases)('%s', async (sql, expected) => {
    const { rows } = await lake.ask(dialect as SourceDialect, sql);
    expect(rows.map((row) => row.map(String).join('|')).join(';')).toBe(expected);
  });
});

test.each([
  ['snowflake', 'SELECT id, id AS "Kept", count(*) FROM orders GROUP BY id', ['ID', 'Kept', 'COUNT(*)']],
  ['bigquery', 'SELECT 1, id, 2 FROM orders', ['f0_', 'id', 'f1_']],
  ['redshift', 'SELECT id AS "Folded", count(*) FROM orders GROUP BY id', ['folded', 'count']],
  ['spark', 'SELECT ID FROM orders', ['ID']],
  ['trino', 'SELECT 1, id, 2 FROM orders', ['_col0', 'id', '_col2']],
] as const)('%s names the columns of %s', async (dialect, sql, names) => {
  expect((await lake.ask(dialect, sql)).columns.map(({ name }) => name)).toEqual(names);
});
