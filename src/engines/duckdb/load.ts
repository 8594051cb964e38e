import { VARCHAR, decimalValue, listValue } from '@duckdb/node-api';
import type { DuckDBAppender, DuckDBPreparedStatement, DuckDBValue } from '@duckdb/node-api';
import { duckdbSyntax, quoteName } from '../../sql/syntax.ts';
import { isList, toJson, toText, Decimal } from '../../base/values/result.ts';
import type { Column, LogicalType, Value } from '../../base/values/result.ts';
import { entriesOf, hasNanoseconds } from '../../connectors/exact-values.ts';
import { SluiceError } from '../../base/errors.ts';

const integerNames = { 8: 'TINYINT', 16: 'SMALLINT', 32: 'INTEGER', 64: 'BIGINT', 128: 'HUGEINT' };

export function columnDefinitions(columns: readonly Column[]): string {
  return columns.map(({ name, type }) => `${quoteName(name, duckdbSyntax)} ${typeName(type)}`).join(', ');
}

export function typeName(type: LogicalType): string {
  switch (type.kind) {
    case 'integer':
      return type.bits === 256 ? 'BIGNUM' : (type.signed ? '' : 'U') + integerNames[type.bits];
    case 'float':
      return type.bits === 32 ? 'FLOAT' : 'DOUBLE';
    case 'decimal':
      // Past 38 digits, a value that does not fit fails the load instead of being rounded.
      return type.scale > 38 ? 'VARCHAR' : `DECIMAL(${Math.min(type.precision, 38)}, ${type.scale})`;
    case 'list':
      return `${typeName(type.element)}[]`;
    case 'struct':
      return `STRUCT(${columnDefinitions(type.fields)})`;
    case 'map':
      return `MAP(${typeName(type.key)}, ${typeName(type.value)})`;
    case 'timestamp':
      return hasNanoseconds(type) ? 'TIMESTAMP_NS' : 'TIMESTAMP';
    case 'bytes':
      return 'BLOB';
    case 'string':
    case 'unknown':
      return 'VARCHAR';
    default:
      return type.kind.toUpperCase();
  }
}

export function appendValue(appender: DuckDBAppender, value: Value, type: LogicalType): void {
  if (value === null) appender.appendNull();
  else if (typeof value === 'boolean' && type.kind === 'boolean') appender.appendBoolean(value);
  else if (typeof value === 'number' && isDouble(type)) appender.appendDouble(value);
  else if (typeof value === 'string' && type.kind === 'string') appender.appendVarchar(value);
  else if (castsQuickly(type)) appender.appendVarchar(castableText(value, type));
  else appender.appendValue(castableText(value, type), VARCHAR);
}

/** A `number` in an integer column is a safe integer, so a double holds it. */
function isDouble(type: LogicalType): boolean {
  return (type.kind === 'float' && type.bits === 64) || (type.kind === 'integer' && type.bits <= 64);
}

/** The appender parses these itself. The rest go through a general cast. */
function castsQuickly(type: LogicalType): boolean {
  return (
    type.kind === 'date' || type.kind === 'decimal' || (type.kind === 'timestamp' && !hasNanoseconds(type))
  );
}

/** The text that DuckDB casts to exactly this value. */
function castableText(value: Value, type: LogicalType): string {
  if (type.kind === 'json') return toJson(value);
  if (type.kind === 'list' && isList(value))
    return `[${value.map((item) => nested(item, type.element)).join(',')}]`;
  if (type.kind === 'struct') {
    const members = new Map(entriesOf(value));
    return `{${type.fields.map((field) => `${quoted(field.name)}:${nested(members.get(field.name) ?? null, field.type)}`).join(',')}}`;
  }
  if (type.kind === 'map') {
    return `{${entriesOf(value)
      .map(([key, member]) => `${nested(key, type.key)}=${nested(member, type.value)}`)
      .join(',')}}`;
  }
  if (type.kind === 'interval') return `${BigInt(Math.round(Number(toText(value)) * 1000))} microseconds`;
  if (type.kind === 'bytes')
    return Buffer.from(toText(value), 'base64').toString('hex').replace(/../g, '\\x$&');
  return typeof value === 'number' ? String(value) : toText(value);
}

function nested(value: Value, type: LogicalType): string {
  if (value === null) return 'NULL';
  const text = castableText(value, type);
  return type.kind === 'list' || type.kind === 'struct' || type.kind === 'map' ? text : quoted(text);
}

function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}

const mostDigits = 38;

export function bindValues(
  statement: DuckDBPreparedStatement,
  parameters: Readonly<Record<string, Value>> | undefined,
): DuckDBPreparedStatement {
  if (!parameters) return statement;
  const names = Array.from({ length: statement.parameterCount }, (_, at) => statement.parameterName(at + 1));
  const values = names.map((name): [string, DuckDBValue] => {
    const value = Object.hasOwn(parameters, name) ? parameters[name] : undefined;
    if (value === undefined)
      throw new SluiceError('request', `the parameter $${name} has no value`, { code: 'missing_parameter' });
    return [name, duckDbValue(value)];
  });
  statement.bind(Object.fromEntries(values));
  return statement;
}

function duckDbValue(value: Value): DuckDBValue {
  if (isList(value)) return listValue(value.map(duckDbValue));
  if (value instanceof Decimal) {
    const [whole = '', fraction = ''] = value.text.split('.');
    const fits = whole.length + fraction.length <= mostDigits;
    return fits ? decimalValue(BigInt(whole + fraction), mostDigits, fraction.length) : Number(value.text);
  }
  return typeof value === 'object' && value !== null ? toJson(value) : value;
}
