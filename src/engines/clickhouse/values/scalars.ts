import { SocketAddress } from 'node:net';
import {
  integerValue,
  booleanType,
  dateType,
  floatType,
  jsonType,
  stringType,
  timestampType,
} from '../../../base/values/result.ts';
import type { LogicalType, Value } from '../../../base/values/result.ts';
import * as exact from '../../../connectors/exact-values.ts';
import type { ByteReader } from './byte-reader.ts';
import type { ClickHouseType } from './type-name.ts';

export interface ValueDecoder {
  readonly type: LogicalType;
  readonly read: (bytes: ByteReader) => Value;
}

const day = 86_400_000;
const unitMs: Readonly<Record<string, number>> = {
  Nanosecond: 1e-6,
  Microsecond: 1e-3,
  Millisecond: 1,
  Second: 1000,
  Minute: 60_000,
  Hour: 3_600_000,
  Day: day,
  Week: 7 * day,
  Month: 30 * day,
  Quarter: 90 * day,
  Year: 360 * day,
};

const plain: Readonly<Record<string, ValueDecoder>> = {
  Nothing: { type: { kind: 'unknown' }, read: () => null },
  Bool: { type: booleanType, read: (bytes) => bytes.byte() !== 0 },
  String: { type: stringType, read: (bytes) => bytes.text() },
  JSON: { type: jsonType, read: (bytes) => exact.jsonValue(bytes.text()) },
  Date: { type: dateType, read: (bytes) => exact.dateValue(bytes.small(2, false)) },
  Date32: { type: dateType, read: (bytes) => exact.dateValue(bytes.small(4, true)) },
  Time: { type: { kind: 'time' }, read: (bytes) => exact.timeValue(bytes.big(4, true), 0) },
  UUID: { type: { kind: 'uuid' }, read: readUuid },
  IPv4: {
    type: stringType,
    read: (bytes) => [bytes.byte(), bytes.byte(), bytes.byte(), bytes.byte()].reverse().join('.'),
  },
  IPv6: { type: stringType, read: readIpv6 },
};

export function scalarDecoder(
  { name, parameters }: ClickHouseType,
  keepNaN: boolean,
): ValueDecoder | undefined {
  const [first = 0, second = 0] = parameters.map((parameter) => Number(parameter.name));
  const float = (type: LogicalType, read: (bytes: ByteReader) => number): ValueDecoder => ({
    type,
    read: keepNaN ? read : (bytes) => exact.finiteOrNull(read(bytes)),
  });
  switch (name) {
    case 'Float64':
      return float(floatType, (bytes) => bytes.buffer.readDoubleLE(bytes.take(8)));
    case 'Float32':
      return float({ kind: 'float', bits: 32 }, (bytes) =>
        exact.float32Value(bytes.buffer.readFloatLE(bytes.take(4))),
      );
    case 'BFloat16':
      return float(exact.marked({ kind: 'float', bits: 32 }, 'unreadable'), (bytes) =>
        Buffer.of(0, 0, bytes.byte(), bytes.byte()).readFloatLE(),
      );
    case 'FixedString':
      return { type: stringType, read: (bytes) => bytes.text(first) };
    case 'Decimal': {
      const size = first <= 9 ? 4 : first <= 18 ? 8 : first <= 38 ? 16 : 32;
      const type = { kind: 'decimal', precision: first, scale: second } as const;
      return { type, read: (bytes) => exact.decimalValue(bytes.big(size, true), second) };
    }
    case 'DateTime':
      return {
        type: inZone(timestampType, parameters[0]),
        read: (bytes) => exact.timestampValue(bytes.big(4, false), 0),
      };
    case 'DateTime64': {
      const type = inZone(first > 6 ? exact.nanosecondTimestamp : timestampType, parameters[1]);
      return { type, read: (bytes) => exact.timestampValue(bytes.big(8, true), first) };
    }
    case 'Time64':
      return { type: { kind: 'time' }, read: (bytes) => exact.timeValue(bytes.big(8, true), first) };
    case 'Enum8':
    case 'Enum16': {
      const labels = new Map(parameters.map((member) => [Number(member.name), member.label]));
      return {
        type: stringType,
        read: (bytes) => labels.get(bytes.small(name === 'Enum8' ? 1 : 2, true)) ?? null,
      };
    }
    default:
      return plain[name] ?? integerDecoder(name) ?? intervalDecoder(name);
  }
}

function integerDecoder(name: string): ValueDecoder | undefined {
  const bits = ([8, 16, 32, 64, 128, 256] as const).find(
    (each) => name === `Int${each}` || name === `UInt${each}`,
  );
  if (bits === undefined) return undefined;
  const signed = !name.startsWith('U');
  return {
    type: { kind: 'integer', bits, signed },
    read:
      bits < 64
        ? (bytes) => bytes.small(bits / 8, signed)
        : (bytes) => integerValue(bytes.big(bits / 8, signed)),
  };
}

function intervalDecoder(name: string): ValueDecoder | undefined {
  const unit = unitMs[name.replace(/^Interval/, '')];
  if (unit === undefined) return undefined;
  // Dividing is exact where multiplying by 0.001 is not.
  const scale = (count: number): number => (unit < 1 ? count / Math.round(1 / unit) : count * unit);
  return { type: { kind: 'interval' }, read: (bytes) => scale(Number(bytes.big(8, true))) };
}

function readUuid(bytes: ByteReader): string {
  const half = (): string => bytes.big(8, false).toString(16).padStart(16, '0');
  return (half() + half()).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

function readIpv6(bytes: ByteReader): string {
  const start = bytes.take(16);
  const address = bytes.buffer.toString('hex', start, start + 16).replace(/.{4}(?!$)/g, '$&:');
  return new SocketAddress({ address, family: 'ipv6' }).address;
}

function inZone(type: LogicalType, zone: ClickHouseType | undefined): LogicalType {
  return !zone || /^(Etc\/)?(UTC|GMT)$/.test(zone.name) ? type : exact.marked(type, 'zoned');
}
