import mysql2, { type FieldPacket } from 'mysql2';
import { integerValue, booleanType, jsonType, type Value } from '../../../base/values/result.ts';
import { measuredDecimal } from '../measured-types.ts';
import * as readers from '../text-readers.ts';
import type { ColumnReader, ValueReader, TextReader } from '../vendor.ts';

const { Types, Charsets } = mysql2;
const unsignedFlag = 32;

export function mysqlColumnReader(field: FieldPacket): ColumnReader<unknown> {
  const { name, columnType, columnLength, extendedFormat } = field;
  if (extendedFormat !== 'json') {
    if (columnType === Types.BIT) return { name, ...bits(columnLength) };
    // The library has already made these into coordinates and numbers.
    if (columnType === Types.GEOMETRY || columnType === Types.VECTOR) {
      return { name, type: jsonType, read: (raw) => raw as Value };
    }
  }
  const reader = textReader(field);
  if (reader) return { name, type: reader.type, read: (raw) => reader.read(String(raw)) };
  return { name, type: { kind: 'bytes' }, read: (raw) => (raw as Buffer).toString('base64') };
}

function bits(length: number | undefined): ValueReader<unknown> {
  const number = (raw: unknown): bigint => BigInt(`0x0${(raw as Buffer).toString('hex')}`);
  if (length === 1) return { type: booleanType, read: (raw) => number(raw) !== 0n };
  return { type: { kind: 'integer', bits: 64, signed: false }, read: (raw) => integerValue(number(raw)) };
}

/** The reader of a column that arrives as text, or undefined for a column of bytes. */
function textReader(field: FieldPacket): TextReader | undefined {
  const signed = (Number(field.flags) & unsignedFlag) === 0;
  // MariaDB sends JSON and UUID as text, and names the real type in the extended metadata.
  if (field.extendedFormat === 'json') return readers.json;
  if (field.extendedTypeName === 'uuid') return readers.uuid;
  switch (field.columnType) {
    case Types.TINY:
      return readers.integer(8, signed);
    case Types.SHORT:
    case Types.YEAR:
      return readers.integer(16, signed);
    case Types.INT24:
    case Types.LONG:
      return readers.integer(32, signed);
    case Types.LONGLONG:
      return readers.integer(64, signed);
    case Types.FLOAT:
      return readers.real;
    case Types.DOUBLE:
      return readers.double;
    case Types.DECIMAL:
    case Types.NEWDECIMAL: {
      // The length counts the sign and the point.
      const precision = (field.columnLength ?? Infinity) - Number(signed) - Number(field.decimals > 0);
      return precision > 38 ? readers.decimalAs(measuredDecimal) : readers.decimal(precision, field.decimals);
    }
    case Types.DATE:
    case Types.NEWDATE:
      return readers.date;
    case Types.DATETIME:
    case Types.TIMESTAMP:
      return readers.timestamp;
    case Types.TIME:
      return readers.time;
    case Types.JSON:
      return readers.json;
    case Types.NULL:
      return readers.unknown;
    default:
      return field.characterSet === Charsets.BINARY ? undefined : readers.text;
  }
}
