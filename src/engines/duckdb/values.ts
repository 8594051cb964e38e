import * as duck from '@duckdb/node-api';
import {
  integerValue,
  toText,
  booleanType,
  dateType,
  floatType,
  jsonType,
  listOf,
  stringType,
  timestampType,
  tupleType,
} from '../../base/values/result.ts';
import type { Column, LogicalType, Row, Value } from '../../base/values/result.ts';
import * as exact from '../../connectors/exact-values.ts';
import { finiteOrNull, marked } from '../../connectors/exact-values.ts';

const { DuckDBTypeId: Id } = duck;

const integer = (bits: 8 | 16 | 32 | 64 | 128 | 256, signed: boolean): LogicalType => ({
  kind: 'integer',
  bits,
  signed,
});

const plainTypes: Partial<Record<duck.DuckDBTypeId, LogicalType>> = {
  [Id.BOOLEAN]: booleanType,
  [Id.TINYINT]: integer(8, true),
  [Id.SMALLINT]: integer(16, true),
  [Id.INTEGER]: integer(32, true),
  [Id.BIGINT]: integer(64, true),
  [Id.HUGEINT]: integer(128, true),
  [Id.BIGNUM]: marked(integer(256, true), 'unreadable'),
  [Id.UTINYINT]: integer(8, false),
  [Id.USMALLINT]: integer(16, false),
  [Id.UINTEGER]: integer(32, false),
  [Id.UBIGINT]: integer(64, false),
  [Id.UHUGEINT]: marked(integer(128, false), 'unreadable'),
  [Id.FLOAT]: marked({ kind: 'float', bits: 32 }, 'widened'),
  [Id.DOUBLE]: floatType,
  [Id.DATE]: dateType,
  [Id.TIMESTAMP]: timestampType,
  [Id.TIMESTAMP_S]: timestampType,
  [Id.TIMESTAMP_MS]: timestampType,
  [Id.TIMESTAMP_TZ]: timestampType,
  [Id.TIMESTAMP_NS]: exact.nanosecondTimestamp,
  [Id.TIME]: { kind: 'time' },
  [Id.TIME_NS]: { kind: 'time' },
  [Id.TIME_TZ]: { kind: 'time' },
  [Id.INTERVAL]: { kind: 'interval' },
  [Id.UUID]: { kind: 'uuid' },
  [Id.BLOB]: { kind: 'bytes' },
  [Id.BIT]: marked(stringType, 'unreadable'),
  [Id.UNION]: marked(jsonType, 'unreadable'),
  [Id.VARIANT]: jsonType,
  [Id.GEOMETRY]: jsonType,
  [Id.SQLNULL]: { kind: 'unknown' },
};

/** Rill shows an infinite date as the day that DuckDB's number for it would be. */
const farDates = { first: '-5877641-06-24', last: '5881580-07-11' };

type Described = Pick<duck.DuckDBResult, 'columnCount' | 'columnName' | 'columnType'>;

export function columnsOf(described: Described): Column[] {
  return Array.from({ length: described.columnCount }, (_, index) => ({
    name: described.columnName(index),
    type: logicalType(described.columnType(index)),
  }));
}

function logicalType(type: duck.DuckDBType): LogicalType {
  switch (type.typeId) {
    case Id.DECIMAL:
      return { kind: 'decimal', precision: type.width, scale: type.scale };
    case Id.LIST:
    case Id.ARRAY:
      return listOf(logicalType(type.valueType));
    case Id.MAP:
      return { kind: 'map', key: logicalType(type.keyType), value: logicalType(type.valueType) };
    case Id.STRUCT: {
      const fields = type.entryTypes.map((entry, at) => ({
        name: type.entryNames[at] ?? '',
        type: logicalType(entry),
      }));
      return isTuple(type)
        ? marked(tupleType(fields.map((field) => field.type)), 'unreadable')
        : { kind: 'struct', fields };
    }
    default:
      return type.alias === 'JSON' ? jsonType : (plainTypes[type.typeId] ?? stringType);
  }
}

/** A tuple, such as `(1, 2)`, is a struct whose members have no names. Its value is a list. */
function isTuple({ entryNames }: duck.DuckDBStructType): boolean {
  return entryNames[0] === '';
}

/** The client keys a struct's members by name, so it would keep only the last member of a tuple. */
function numberTupleMembers(type: duck.DuckDBType): void {
  if (type.typeId === Id.STRUCT) {
    if (isTuple(type)) Object.assign(type, { entryNames: Object.keys(type.entryNames) });
    type.entryTypes.forEach(numberTupleMembers);
  }
  if ('keyType' in type) numberTupleMembers(type.keyType);
  if ('valueType' in type) numberTupleMembers(type.valueType);
}

/**
 * @param keepNaN whether NaN and infinity stay, or become null
 * @param columns the answer's columns. One that holds an infinite timestamp is marked, since its null does not show that.
 */
export function rowsOf(
  chunk: duck.DuckDBDataChunk,
  types: readonly duck.DuckDBType[],
  keepNaN: boolean,
  columns: Column[] = [],
): Row[] {
  const rows = Array.from({ length: chunk.rowCount }, (): Value[] => []);
  for (const [index, type] of types.entries()) {
    const vector = chunk.getColumnVector(index);
    numberTupleMembers(vector.type);
    rows.forEach((row, at) => row.push(convert(vector.getItem(at), type, keepNaN)));
    const column = columns[index];
    if (
      column?.type.kind === 'timestamp' &&
      rows.some((row, at) => row[index] === null && vector.getItem(at) !== null)
    )
      columns[index] = { ...column, type: marked(column.type, 'unreadable') };
  }
  return rows;
}

function convert(value: duck.DuckDBValue, type: duck.DuckDBType | undefined, keepNaN: boolean): Value {
  if (value === null || typeof value === 'boolean') return value;
  if (typeof value === 'string') return type?.alias === 'JSON' ? jsonOrText(value) : value;
  if (typeof value === 'bigint') return integerValue(value);
  if (typeof value === 'number') {
    const number = type?.typeId === Id.FLOAT ? exact.float32Value(value) : value;
    return keepNaN ? number : exact.finiteOrNull(number);
  }
  if (value instanceof duck.DuckDBListValue || value instanceof duck.DuckDBArrayValue) {
    const element = type && 'valueType' in type ? type.valueType : undefined;
    return value.items.map((item) => convert(item, element, keepNaN));
  }
  if (value instanceof duck.DuckDBStructValue) {
    if (type?.typeId === Id.STRUCT && isTuple(type))
      return type.entryTypes.map((member, at) => convert(value.entries[at] ?? null, member, keepNaN));
    const typeOf = (name: string) => (type?.typeId === Id.STRUCT ? type.typeForEntry(name) : undefined);
    return Object.fromEntries(
      Object.entries(value.entries).map(([name, entry]) => [name, convert(entry, typeOf(name), keepNaN)]),
    );
  }
  if (value instanceof duck.DuckDBMapValue) {
    const map = type?.typeId === Id.MAP ? type : undefined;
    return Object.fromEntries(
      value.entries.map((entry) => [
        toText(convert(entry.key, map?.keyType, true)),
        convert(entry.value, map?.valueType, keepNaN),
      ]),
    );
  }
  if (value instanceof duck.DuckDBUnionValue) {
    return convert(
      value.value,
      type?.typeId === Id.UNION ? type.memberTypeForTag(value.tag) : undefined,
      keepNaN,
    );
  }
  if (value instanceof duck.DuckDBVariantValue) return convert(value.value, value.type, keepNaN);
  if (value instanceof duck.DuckDBDateValue && !value.isFinite && !keepNaN)
    return value.days > 0 ? farDates.last : farDates.first;
  return convertScalar(value);
}

function convertScalar(value: Extract<duck.DuckDBValue, object>): Value {
  if (value instanceof duck.DuckDBTimestampValue || value instanceof duck.DuckDBTimestampTZValue) {
    return exact.timestampValue(value.micros, 6);
  }
  if (value instanceof duck.DuckDBDecimalValue) return exact.decimalValue(value.value, value.scale);
  if (value instanceof duck.DuckDBDateValue) return exact.dateValue(value.days);
  if (value instanceof duck.DuckDBTimestampSecondsValue) return exact.timestampValue(value.seconds, 0);
  if (value instanceof duck.DuckDBTimestampMillisecondsValue) return exact.timestampValue(value.millis, 3);
  if (value instanceof duck.DuckDBTimestampNanosecondsValue) {
    return value.isFinite ? exact.timestampValue(value.nanos, 9) : null;
  }
  if (value instanceof duck.DuckDBTimeValue) return exact.timeValue(value.micros, 6);
  if (value instanceof duck.DuckDBTimeNSValue) return exact.timeValue(value.nanos, 9);
  if (value instanceof duck.DuckDBTimeTZValue) {
    const day = 86_400_000_000n;
    return exact.timeValue((value.micros - BigInt(value.offset) * 1_000_000n + day) % day, 6);
  }
  if (value instanceof duck.DuckDBIntervalValue) {
    return (value.months * 30 + value.days) * 86_400_000 + Number(value.micros) / 1000;
  }
  if (value instanceof duck.DuckDBBlobValue) return Buffer.from(value.bytes).toString('base64');
  if (value instanceof duck.DuckDBGeometryValue) return coordinatesOf(value.bytes);
  return value.toString();
}

/** DuckDB's JSON admits NaN and trailing commas. */
function jsonOrText(text: string): Value {
  try {
    return exact.jsonValue(text);
  } catch {
    return text;
  }
}

/** A geometry in well-known binary as nested lists of coordinates, which is how ClickHouse gives one. */
function coordinatesOf(bytes: Uint8Array): Value {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let at = 0;

  const geometry = (): Value => {
    const littleEndian = view.getUint8(at++) === 1;
    const integer = (): number => view.getUint32((at += 4) - 4, littleEndian);
    const coordinate = (): Value => finiteOrNull(view.getFloat64((at += 8) - 8, littleEndian));
    const many = (item: () => Value): Value => Array.from({ length: integer() }, item);
    const code = integer();
    // The thousands say whether a point also has Z, M or both.
    const point = (): Value => Array.from({ length: [2, 3, 3, 4][Math.floor(code / 1000)] ?? 2 }, coordinate);
    if (code % 1000 === 1) return point();
    if (code % 1000 === 2) return many(point);
    return many(code % 1000 === 3 ? () => many(point) : geometry);
  };
  return geometry();
}
