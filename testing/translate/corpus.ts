import { readFileSync } from 'node:fs';
import { Decimal, type Result, type Value } from '../../src/base/values/result.ts';

/** The queries that a dialect's real database is asked: one a line, the shared ones first. */
export function corpus(dialect: 'postgres' | 'mysql' | 'sqlite'): string[] {
  return ['shared', dialect]
    .flatMap((name) => readFileSync(new URL(`corpus/${name}.sql`, import.meta.url), 'utf8').split('\n'))
    .filter((line) => line !== '' && !line.startsWith('--'));
}

/** Numbers are equal if all their digits are. Rows keep their order if the query sorts them. */
export function comparable(sql: string, result: Result) {
  const cell = (value: Value) =>
    typeof value === 'number' || typeof value === 'bigint' || value instanceof Decimal
      ? String(value)
      : JSON.stringify(value);
  const rows = result.rows.map((row) => row.map(cell).join(' | '));
  let outermost = sql;
  while (/\([^()]*\)/.test(outermost)) outermost = outermost.replace(/\([^()]*\)/g, '');
  return {
    columns: result.columns.map(({ name }) => name),
    rows: /ORDER BY/i.test(outermost) ? rows : rows.sort(),
  };
}
