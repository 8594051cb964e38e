import { afterAll, beforeAll, expect, test } from 'vitest';
import { openLake, type Lake } from '../../testing/translate/lake.ts';

let lake: Lake;
beforeAll(async () => {
  lake = await openLake([
    'CREATE TABLE payments (date DATE, amount DECIMAL(10, 2), description TEXT, "odd ""name" TEXT)',
    `INSERT INTO payments VALUES
      ('2024-02-13', 1, 'Old gift', 'a'), ('2024-02-14', 12.5, 'Gift card', 'b'), ('2024-03-15', 7, 'Rent', 'c')`,
  ]);
});
afterAll(() => lake.close());

test('a SQLite view that formats, masks and looks back from the given present', async () => {
  const { rows } = await lake.ask(
    'sqlite',
    `SELECT date, printf('%.2f', amount) AS amount,
       CASE WHEN 'clerk' = 'manager' THEN description ELSE '***' END AS description
     FROM "payments" WHERE date >= date('now', '-30 days') ORDER BY date DESC`,
  );
  expect(rows).toEqual([
    ['2024-03-15', '7.00', '***'],
    ['2024-02-14', '12.50', '***'],
  ]);
});

test.each([
  ['postgres', 'SELECT now(), current_date - 1', ['2024-03-15T10:30:45.25Z', '2024-03-14']],
  ['mysql', 'SELECT now(), curdate(), unix_timestamp()', ['2024-03-15T10:30:45Z', '2024-03-15', 1710498645]],
  ['sqlite', "SELECT current_timestamp, strftime('%f', 'now')", ['2024-03-15 10:30:45', '45.250']],
] as const)('%s reads the given clock', async (dialect, sql, row) => {
  expect((await lake.ask(dialect, sql)).rows).toEqual([row]);
});

test('a placeholder stays a parameter', async () => {
  const sql = await lake.translate(
    'sqlite',
    'SELECT description FROM payments WHERE description LIKE :pattern',
  );
  expect(sql).toContain('$pattern');
  expect(sql).not.toContain('gift');
  expect((await lake.query(sql)).rows).toEqual([['Old gift'], ['Gift card']]);
});

test('quotes in names and strings stay text', async () => {
  const { columns, rows } = await lake.ask(
    'mysql',
    "SELECT `odd \"name` AS `\"; --`, '\\'); --' AS b FROM payments WHERE amount = 7",
  );
  expect(columns.map(({ name }) => name)).toEqual(['"; --', 'b']);
  expect(rows).toEqual([['c', "'); --"]]);
});
