import { SluiceError } from '../../../base/errors.ts';
import { toText, jsonType, listOf, tupleType, type Value } from '../../../base/values/result.ts';
import { marked } from '../../../connectors/exact-values.ts';
import { readBinaryType } from './binary-type.ts';
import type { ByteReader } from './byte-reader.ts';
import { scalarDecoder, type ValueDecoder } from './scalars.ts';
import { parseTypeName, type ClickHouseType } from './type-name.ts';

const anyType = marked(jsonType, 'unreadable');

const geoTypes: Readonly<Record<string, string>> = {
  Ring: 'Array(Point)',
  LineString: 'Array(Point)',
  MultiPoint: 'Array(Point)',
  MultiLineString: 'Array(Ring)',
  Polygon: 'Array(Ring)',
  MultiPolygon: 'Array(Polygon)',
  Point: 'Tuple(Float64, Float64)',
  Geometry: 'Variant(LineString, MultiLineString, MultiPolygon, Point, Polygon, Ring)',
};

/**
 * How to read a type from RowBinary. That format is exact, and the settings that would make a text
 * format exact also change what `toString` and `toJSONString` give.
 *
 * @param keepNaN whether NaN and infinity stay, or become null
 */
export function decoderOf(type: ClickHouseType, keepNaN: boolean): ValueDecoder {
  const { name, parameters } = type;
  const of = (inner: ClickHouseType | undefined): ValueDecoder =>
    decoderOf(inner ?? { name: 'Nothing', parameters: [] }, keepNaN);
  const geo = geoTypes[name];
  if (geo !== undefined) return of(parseTypeName(geo));

  switch (name) {
    case 'LowCardinality':
    case 'SimpleAggregateFunction':
      return of(parameters.at(-1));
    case 'Nullable': {
      const inner = of(parameters[0]);
      return { type: inner.type, read: (bytes) => (bytes.byte() ? null : inner.read(bytes)) };
    }
    case 'Array':
    case 'Nested': {
      const item = of(name === 'Nested' ? { name: 'Tuple', parameters } : parameters[0]);
      return { type: listOf(item.type), read: (bytes) => bytes.list(() => item.read(bytes)) };
    }
    case 'Map': {
      const [key, value] = [of(parameters[0]), of(parameters[1])];
      const entry = (bytes: ByteReader): [string, Value] => [toText(key.read(bytes)), value.read(bytes)];
      return {
        type: { kind: 'map', key: key.type, value: value.type },
        read: (bytes) => Object.fromEntries(bytes.list(() => entry(bytes))),
      };
    }
    case 'Tuple':
      return tupleDecoder(parameters.map((field) => ({ label: field.label, ...of(field) })));
    case 'Variant': {
      const variants = parameters.map(of);
      return { type: anyType, read: (bytes) => variants[bytes.byte()]?.read(bytes) ?? null };
    }
    case 'Dynamic':
      return { type: anyType, read: (bytes) => of(readBinaryType(bytes)).read(bytes) };
    default:
      return scalarDecoder(type, keepNaN) ?? unreadable(name);
  }
}

/** A tuple with names is a struct, and one without is a list. */
function tupleDecoder(fields: readonly (ValueDecoder & { label: string | undefined })[]): ValueDecoder {
  if (fields.some(({ label }) => label !== undefined)) {
    return {
      type: marked(
        { kind: 'struct', fields: fields.map(({ label = '', type }) => ({ name: label, type })) },
        'unreadable',
      ),
      read: (bytes) => Object.fromEntries(fields.map(({ label = '', read }) => [label, read(bytes)])),
    };
  }
  return {
    type: tupleType(fields.map(({ type }) => type)),
    read: (bytes) => fields.map(({ read }) => read(bytes)),
  };
}

/** Fails only when a value arrives, so that a table with such a column can still be described. */
function unreadable(name: string): ValueDecoder {
  const advice = name === 'AggregateFunction' ? 'merge it, or use finalizeAggregation' : 'cast it to String';
  return {
    type: { kind: 'bytes' },
    read() {
      throw new SluiceError('query', `a column of type ${name} has no value to show; ${advice}`);
    },
  };
}
