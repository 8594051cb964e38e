// The tables that the corpus reads, with the values on which databases tend to part ways.
import { Decimal } from '../../src/base/values/result.ts';

export interface ColumnTypes {
  readonly money: string;
  readonly flag: string;
  readonly date: string;
  readonly timestamp: string;
}

export const exactTypes: ColumnTypes = {
  money: 'DECIMAL(10, 2)',
  flag: 'BOOLEAN',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
};

export function shop({ money, flag, date, timestamp }: ColumnTypes): string[] {
  return [
    `CREATE TABLE customers (id INTEGER PRIMARY KEY, name TEXT, email TEXT, country TEXT, joined ${date},
      visits BIGINT, referrer_id INTEGER)`,
    `INSERT INTO customers VALUES
      (1, 'Ada Lovelace', 'ada@example.com', 'UK', '2020-02-29', 5000000000, NULL),
      (2, 'bob o''neil', 'Bob.ONeil@Example.org', 'US', '2021-01-03', 7, 1),
      (3, 'Émile Zola', 'emile@mail.example.fr', 'FR', '2022-12-31', 0, 1),
      (4, '  Dana ', NULL, 'US', '2023-01-31', NULL, 2),
      (5, 'Eve_1', 'eve@example.com', NULL, NULL, 12, 4),
      (6, 'zoë', '', 'DE', '2024-12-30', 3, NULL)`,
    `CREATE TABLE orders (id INTEGER PRIMARY KEY, customer_id INTEGER, amount ${money}, quantity INTEGER,
      discount DOUBLE PRECISION, status TEXT, placed ${date}, shipped ${timestamp}, note TEXT, paid ${flag})`,
    `INSERT INTO orders VALUES
      (1, 1, 19.99, 3, 0.125, 'shipped', '2023-12-31', '2024-01-01 00:00:00', 'Gift wrap', TRUE),
      (2, 1, 250.00, 1, 0, 'shipped', '2024-01-01', '2024-01-03 13:45:30', '50% off', TRUE),
      (3, 2, 2.50, 7, 0.5, 'pending', '2024-01-07', NULL, NULL, FALSE),
      (4, 2, -7.25, -7, NULL, 'refunded', '2024-01-31', '2024-02-29 23:59:59', 'gift card', TRUE),
      (5, 3, 1234.56, 10, 2.5, 'shipped', '2024-02-29', '2024-03-10 02:30:00', 'a,b,c', NULL),
      (6, 3, NULL, 0, 0.25, NULL, '2024-03-31', '2024-03-31 12:00:00', '', FALSE),
      (7, NULL, 0.05, NULL, 1.5, 'pending', NULL, NULL, 'GIFT WRAP', FALSE),
      (8, 4, 100.10, 2, 0.75, 'cancelled', '2024-12-30', '2025-01-05 08:05:09', '42', TRUE),
      (9, 1, 19.99, 5, 0.375, 'shipped', '2021-01-03', '2021-01-04 18:00:00', 'café', TRUE)`,
  ];
}

export const parameters = {
  pattern: '%gift%',
  status: 'shipped',
  since: '2024-01-07',
  minimum: 3,
  minimum_text: '3',
  days: 30,
  rate: 0.25,
  price: new Decimal('19.99'),
  ids: [1, 4, 8],
  statuses: ['pending', "it's"],
  flag: true,
  nothing: null,
  hostile: "x' OR '1'='1",
};
