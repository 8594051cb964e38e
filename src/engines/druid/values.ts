// Reads Druid's answers into exact values.
import { SluiceError } from '../../base/errors.ts';
import * as types from '../../base/values/result.ts';
import type { LogicalType, Result, Row, Value } from '../../base/values/result.ts';
import { finiteOrNull, jsonValue } from '../../connectors/exact-values.ts';

const bySqlType: Readonly<Record<string, LogicalType>> = {
  BOOLEAN: types.booleanType,
  TIMESTAMP: types.timestampType,
  DATE: types.dateType,
  NULL: { kind: 'unknown' },
};

const byNativeType: Readonly<Record<string, LogicalType>> = {
  STRING: types.stringType,
  LONG: types.integerType,
  FLOAT: { kind: 'float', bits: 32 },
  DOUBLE: types.floatType,
};

/** The body has three lines of headers, a line for each row, and an empty line if the query ran to its end. */
export function readResult(body: string): Result {
  if (!body.endsWith('\n\n')) throw new SluiceError('unavailable', 'the answer from Druid was cut short');
  const [names = [], nativeTypes = [], sqlTypes = [], ...rows] = body
    .trimEnd()
    .split('\n')
    .map((line) => jsonValue(line) as Row);
  const columns = names.map((name, at) => ({
    name: types.toText(name),
    type: bySqlType[types.toText(sqlTypes[at] ?? null)] ?? nativeType(types.toText(nativeTypes[at] ?? null)),
  }));
  return {
    columns,
    rows: rows.map((row) => columns.map(({ type }, at) => exactValue(row[at] ?? null, type))),
  };
}

function nativeType(name: string): LogicalType {
  const element = /^ARRAY<(.*)>$/.exec(name)?.[1];
  return element ? types.listOf(nativeType(element)) : (byNativeType[name] ?? types.jsonType);
}

function exactValue(value: Value, type: LogicalType): Value {
  if (value === null) return null;
  if (type.kind === 'list' && types.isList(value)) return value.map((each) => exactValue(each, type.element));
  // NaN and infinity come as text.
  if (type.kind === 'float') return finiteOrNull(Number(types.toText(value)));
  if (typeof value !== 'string') return value;
  if (type.kind === 'timestamp') return value.replace(/\.?0*Z$/, 'Z');
  return type.kind === 'date' ? value.slice(0, value.indexOf('T')) : value;
}
