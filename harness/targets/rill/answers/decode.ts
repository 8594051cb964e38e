// Reads Rill's JSON into the harness's typed rows.
import { z } from 'zod';
import {
  Decimal,
  floatType,
  integerValue,
  isRecord,
  jsonType,
  stringType,
} from '../../../../src/base/index.ts';
import type { Column, LogicalType, PlainKind, Result, Value } from '../../../../src/base/index.ts';
import { parseDecimal } from '../../../compare/match/numbers.ts';

interface RillType {
  readonly code: string;
  readonly rawType?: string | undefined;
  readonly arrayElementType?: RillType | null | undefined;
  readonly structType?: RillStruct | null | undefined;
  readonly mapType?: { readonly keyType?: RillType | null; readonly valueType?: RillType | null } | null;
}

interface RillStruct {
  readonly fields?: readonly { readonly name: string; readonly type?: RillType | null }[];
}

export type JsonRow = Readonly<Record<string, unknown>>;

export const jsonRows = z.array(z.custom<JsonRow>(isRecord));

export const resolverReply = z.object({ schema: z.custom<RillStruct>(isRecord).nullish(), data: jsonRows });

const plainKinds: Readonly<Record<string, PlainKind>> = {
  BOOL: 'boolean',
  STRING: 'string',
  DATE: 'date',
  TIME: 'time',
  TIMESTAMP: 'timestamp',
  INTERVAL: 'interval',
  UUID: 'uuid',
  BYTES: 'bytes',
};

export function columnsOf(schema: RillStruct | null | undefined): Column[] {
  return (schema?.fields ?? []).map(({ name, type }) => ({ name, type: logicalType(type) }));
}

/** A key that `known` lacks becomes a column too, since each member of a union has its own. */
export function decodeRows(known: readonly Column[], data: readonly JsonRow[]): Result {
  const names = new Set(data.flatMap((row) => Object.keys(row)));
  const others = [...names].filter((name) => !known.some((column) => column.name === name));
  const typeOf = (name: string) =>
    data.every((row) => typeof (row[name] ?? '') === 'string') ? stringType : jsonType;
  const columns = [...known, ...others.map((name) => ({ name, type: typeOf(name) }))];
  return { columns, rows: data.map((row) => columns.map(({ name, type }) => decodeValue(row[name], type))) };
}

function logicalType(type: RillType | null | undefined): LogicalType {
  const code = type?.code.replace('CODE_', '') ?? '';
  const [, unsigned, bits] = /^(U?)INT(\d+)$/.exec(code) ?? [];
  if (bits) return { kind: 'integer', bits: Number(bits) as 8, signed: !unsigned };
  switch (code) {
    case 'FLOAT32':
      return { kind: 'float', bits: 32 };
    case 'FLOAT64':
      return floatType;
    case 'DECIMAL': {
      const [, precision = 38, scale = 18] = /\((\d+), ?(\d+)\)/.exec(type?.rawType ?? '') ?? [];
      return { kind: 'decimal', precision: Number(precision), scale: Number(scale) };
    }
    case 'ARRAY':
      return { kind: 'list', element: logicalType(type?.arrayElementType) };
    case 'STRUCT':
      return type?.structType ? { kind: 'struct', fields: columnsOf(type.structType) } : jsonType;
    case 'MAP':
      return {
        kind: 'map',
        key: logicalType(type?.mapType?.keyType),
        value: logicalType(type?.mapType?.valueType),
      };
    default:
      return { kind: plainKinds[code] ?? 'json' };
  }
}

function decodeValue(value: unknown, type: LogicalType): Value {
  if (value === null || value === undefined) return null;
  if (Array.isArray(value)) {
    if (type.kind === 'bytes') return Buffer.from(value as number[]).toString('base64');
    return value.map((item) => decodeValue(item, type.kind === 'list' ? type.element : jsonType));
  }
  if (isRecord(value)) {
    const typeOf = (key: string) =>
      type.kind === 'map'
        ? type.value
        : type.kind === 'struct' && type.fields.find(({ name }) => name === key)?.type;
    return Object.fromEntries(
      Object.entries(value).map(([key, member]) => [key, decodeValue(member, typeOf(key) || jsonType)]),
    );
  }
  if (typeof value === 'string') return decodeText(value, type);
  if (typeof value !== 'number' && typeof value !== 'bigint') return value as boolean;
  if (type.kind === 'float') return type.bits === 32 ? shortestFloat32(Number(value)) : Number(value);
  const exact = parseDecimal(String(value)) ?? new Decimal('0');
  if (type.kind === 'decimal') return exact;
  return type.kind === 'integer' && !exact.text.includes('.') ? integerValue(BigInt(exact.text)) : value;
}

function decodeText(text: string, { kind }: LogicalType): Value {
  if (kind === 'decimal') return parseDecimal(text) ?? text;
  // Rill gives a time of day as a timestamp in the year 1.
  if (kind === 'time') return /T([\d:.]+)/.exec(text)?.[1] ?? text;
  if (kind === 'date') return text.replace(/T00:00:00Z$/, '');
  const [, seconds, fraction = '', offset] = /^(.*T[\d:]+)(\.\d+)?([+-][\d:]+)$/.exec(text) ?? [];
  if (kind !== 'timestamp' || offset === undefined) return text;
  return new Date(`${seconds}${offset}`).toISOString().replace('.000', fraction);
}

/** Rill widens a 32-bit float to a double, so that 0.1 arrives as 0.10000000149011612. */
function shortestFloat32(double: number): number {
  for (let digits = 1; digits < 10; digits++) {
    const short = Number(double.toPrecision(digits));
    if (Math.fround(short) === double) return short;
  }
  return double;
}
