import { SluiceError } from '../../../base/errors.ts';
import { clickhouseSyntax, quoteName, quoteString } from '../../../sql/syntax.ts';
import { isList, toJson, toText } from '../../../base/values/result.ts';
import type { Column, LogicalType, Row, Value } from '../../../base/values/result.ts';
import { entriesOf, hasNanoseconds } from '../../../connectors/exact-values.ts';
import { jsonObjects } from '../../load-rows.ts';

export function columnDefinitions(columns: readonly Column[]): string {
  return columns.map(({ name, type }) => `${quoteName(name, clickhouseSyntax)} ${typeName(type)}`).join(', ');
}

/** ClickHouse has no NULL array, tuple or map. */
function typeName(type: LogicalType): string {
  if (type.kind === 'list') return `Array(${typeName(type.element)})`;
  if (type.kind === 'struct') return `Tuple(${columnDefinitions(type.fields)})`;
  if (type.kind === 'map') return `Map(${scalarName(type.key)}, ${typeName(type.value)})`;
  return `Nullable(${scalarName(type)})`;
}

function scalarName(type: LogicalType): string {
  switch (type.kind) {
    case 'boolean':
      return 'Bool';
    case 'integer':
      return `${type.signed ? '' : 'U'}Int${type.bits}`;
    case 'float':
      return `Float${type.bits}`;
    case 'decimal':
      return `Decimal(${type.precision}, ${type.scale})`;
    case 'date':
      return 'Date32';
    case 'timestamp':
      return `DateTime64(${hasNanoseconds(type) ? 9 : 6}, 'UTC')`;
    case 'interval':
      return 'IntervalMicrosecond';
    case 'uuid':
      return 'UUID';
    // ClickHouse's own type for JSON holds only objects, and drops their nulls.
    case 'json':
      return type === jsonObjects ? 'JSON' : 'String';
    default:
      return 'String';
  }
}

/** Rows in the Values format, the one text format that carries any bytes, NaN and nested values alike. */
export function valuesText(rows: readonly Row[], columns: readonly Column[]): string {
  return rows
    .map((row) => `(${columns.map(({ type }, at) => literal(row[at] ?? null, type)).join(',')})`)
    .join(',');
}

function literal(value: Value, type: LogicalType): string {
  if (type.kind === 'list')
    return `[${(isList(value) ? value : []).map((item) => literal(item, type.element)).join(',')}]`;
  if (type.kind === 'struct') {
    const members = new Map(entriesOf(value));
    return `(${type.fields.map((field) => literal(members.get(field.name) ?? null, field.type)).join(',')})`;
  }
  if (type.kind === 'map') {
    return `{${entriesOf(value)
      .map(([key, member]) => `${literal(key, type.key)}:${literal(member, type.value)}`)
      .join(',')}}`;
  }
  return value === null ? 'NULL' : scalarLiteral(value, type);
}

function scalarLiteral(value: Value, type: LogicalType): string {
  const text = typeof value === 'number' ? String(value) : toText(value);
  switch (type.kind) {
    case 'float':
      return text.replace('Infinity', 'inf').replace('NaN', 'nan');
    case 'boolean':
    case 'integer':
    case 'decimal':
      // Unquoted, so it must be what its type says.
      if (!/^(-?[\d.]+(e[+-]?\d+)?|true|false)$/.test(text))
        throw new SluiceError('query', `"${text}" is not of type ${type.kind}`);
      return text;
    case 'interval':
      return String(BigInt(Math.round(Number(text) * 1000)));
    case 'date':
      // ClickHouse would move it to the nearest date that it has, without a word.
      if (text < '1900-01-01' || text > '2299-12-31') {
        throw new SluiceError('query', `ClickHouse holds dates from 1900 to 2299, so not ${text}`);
      }
      return quoteString(text, clickhouseSyntax);
    case 'timestamp':
      return quoteString(text.replace('T', ' ').replace(/Z$/, ''), clickhouseSyntax);
    case 'bytes':
      return `'${Buffer.from(text, 'base64').toString('hex').replace(/../g, '\\x$&')}'`;
    default:
      return quoteString(type.kind === 'json' ? toJson(value) : text, clickhouseSyntax);
  }
}
