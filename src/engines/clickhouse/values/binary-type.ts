import { SluiceError } from '../../../base/errors.ts';
import type { ByteReader } from './byte-reader.ts';
import { parseTypeName, type ClickHouseType } from './type-name.ts';

const widths = [8, 16, 32, 64, 128, 256];
const firstNames = ['Nothing', ...widths.map((bits) => `UInt${bits}`), ...widths.map((bits) => `Int${bits}`)];
const plainNames: Readonly<Record<number, string>> = {
  0x0d: 'Float32',
  0x0e: 'Float64',
  0x0f: 'Date',
  0x10: 'Date32',
  0x11: 'DateTime',
  0x15: 'String',
  0x1d: 'UUID',
  0x28: 'IPv4',
  0x29: 'IPv6',
  0x2d: 'Bool',
  0x31: 'BFloat16',
  0x32: 'Time',
};
const intervalUnits = 'Nanosecond Microsecond Millisecond Second Minute Hour Day Week Month Quarter'.split(
  ' ',
);

function type(name: string | number, ...parameters: ClickHouseType[]): ClickHouseType {
  return { name: String(name), parameters };
}

/** The type that precedes each value of a `Dynamic` column, in ClickHouse's binary encoding of types. */
export function readBinaryType(bytes: ByteReader): ClickHouseType {
  const code = bytes.byte();
  const plain = firstNames[code] ?? plainNames[code];
  if (plain !== undefined) return type(plain);
  const inner = (): ClickHouseType => readBinaryType(bytes);
  const field = (): ClickHouseType => ({ label: bytes.text(), ...inner() });
  const member = (size: number) => (): ClickHouseType => ({
    label: bytes.text(),
    ...type(bytes.small(size, true)),
  });
  if (code >= 0x19 && code <= 0x1c) return type('Decimal', type(bytes.byte()), type(bytes.byte()));

  const readers: Readonly<Record<number, () => ClickHouseType>> = {
    0x12: () => type('DateTime', type(bytes.text())),
    0x13: () => type('DateTime64', type(bytes.byte())),
    0x14: () => type('DateTime64', type(bytes.byte()), type(bytes.text())),
    0x16: () => type('FixedString', type(bytes.count())),
    0x17: () => type('Enum8', ...bytes.list(member(1))),
    0x18: () => type('Enum16', ...bytes.list(member(2))),
    0x1e: () => type('Array', inner()),
    0x1f: () => type('Tuple', ...bytes.list(inner)),
    0x20: () => type('Tuple', ...bytes.list(field)),
    0x22: () => type(`Interval${intervalUnits[bytes.byte()] ?? 'Year'}`),
    0x23: () => type('Nullable', inner()),
    0x26: inner,
    0x27: () => type('Map', inner(), inner()),
    0x2a: () => type('Variant', ...bytes.list(inner)),
    0x2b: () => type('Dynamic', type(bytes.byte())),
    0x2c: () => parseTypeName(bytes.text()),
    0x2f: () => type('Nested', ...bytes.list(field)),
    0x30: () => {
      const limits = [bytes.byte(), bytes.count(), bytes.byte()].map((limit) => type(limit));
      const skipped = (): ClickHouseType => type(bytes.text());
      return type('JSON', ...limits, ...bytes.list(field), ...bytes.list(skipped), ...bytes.list(skipped));
    },
    0x34: () => type('Time64', type(bytes.byte())),
  };
  const read = readers[code];
  if (!read)
    throw new SluiceError(
      'query',
      'a Dynamic column holds a type that Sluice cannot read; cast it to String',
    );
  return read();
}
