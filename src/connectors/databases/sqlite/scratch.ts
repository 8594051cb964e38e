import { sqliteSyntax } from '../../../sql/outside-syntaxes.ts';
import { quoteName } from '../../../sql/syntax.ts';
import { Decimal } from '../../../base/values/decimal.ts';
import { toText } from '../../../base/values/json.ts';
import type { LogicalType, Result, Value } from '../../../base/values/result.ts';
import type { ScratchTable, Stored } from './reader.ts';

/** Rows as an application would store them in SQLite, declared so that they are read back as they were. */
export function scratchTable(name: string, { columns, rows }: Result): ScratchTable {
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

function stored(value: Value, { kind }: LogicalType): Stored {
  if (value === null) return null;
  // As `datetime()` writes it, so that the two compare.
  if (kind === 'timestamp') return toText(value).replace('T', ' ').replace('Z', '');
  if (kind === 'bytes') return Buffer.from(toText(value), 'base64');
  return scalar(typeof value === 'object' && !(value instanceof Decimal) ? toText(value) : value);
}

/** A value as SQLite would read its literal. */
export function scalar(value: boolean | number | bigint | string | Decimal): Stored {
  if (typeof value === 'boolean') return BigInt(value);
  if (value instanceof Decimal)
    return value.text.includes('.') ? Number(value.text) : scalar(BigInt(value.text));
  return typeof value === 'bigint' && BigInt.asIntN(64, value) !== value ? Number(value) : value;
}
