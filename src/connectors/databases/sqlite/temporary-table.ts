import { sqliteSyntax } from '../../../sql/outside-syntaxes.ts';
import { quoteName } from '../../../sql/syntax.ts';
import { Decimal, toText, type LogicalType, type Result, type Value } from '../../../base/values/result.ts';
import type { TemporaryTable, SqliteValue } from './reader.ts';

/** Rows as an application would store them in SQLite, declared so that they are read back as they were. */
export function temporaryTable(name: string, { columns, rows }: Result): TemporaryTable {
  const table = quoteName(name, sqliteSyntax);
  const definitions = columns.map(
    (column) => `${quoteName(column.name, sqliteSyntax)} ${declaration(column.type)}`,
  );
  return {
    create: `CREATE TEMP TABLE ${table} (${definitions.join(', ')})`,
    insert: `INSERT INTO temp.${table} VALUES (${columns.map(() => '?').join(', ')})`,
    rows: rows.map((row) => columns.map(({ type }, at) => stored(row[at] ?? null, type))),
  };
}

function declaration(type: LogicalType): string {
  switch (type.kind) {
    case 'boolean':
    case 'integer':
    case 'date':
    case 'timestamp':
      return type.kind.toUpperCase();
    case 'decimal':
      return `DECIMAL(${type.precision},${type.scale})`;
    case 'float':
      return 'REAL';
    case 'bytes':
      return 'BLOB';
    default:
      return 'TEXT';
  }
}

function stored(value: Value, { kind }: LogicalType): SqliteValue {
  if (value === null) return null;
  // A timestamp is stored as `datetime()` writes it, so that the two compare.
  if (kind === 'timestamp') return toText(value).replace('T', ' ').replace('Z', '');
  if (kind === 'bytes') return Buffer.from(toText(value), 'base64');
  return sqliteScalar(typeof value === 'object' && !(value instanceof Decimal) ? toText(value) : value);
}

/** A value as SQLite would read its literal. */
export function sqliteScalar(value: boolean | number | bigint | string | Decimal): SqliteValue {
  if (typeof value === 'boolean') return BigInt(value);
  if (value instanceof Decimal)
    return value.text.includes('.') ? Number(value.text) : sqliteScalar(BigInt(value.text));
  return typeof value === 'bigint' && BigInt.asIntN(64, value) !== value ? Number(value) : value;
}
