import type { ColumnInfo } from '@aws-sdk/client-athena';
import { Temporal } from 'temporal-polyfill';
import { measuredTimestamp } from '../measured-types.ts';
import * as readers from '../text-readers.ts';
import type { ColumnReader, TextReader } from '../vendor.ts';
import { timestampValue } from '../../exact-values.ts';

/** Reads a timestamp that ends with an offset or a zone's name: `2024-03-01 12:00:00.000 Europe/Oslo`. */
function zonedTimestamp(raw: string) {
  const [, wallClock, zone] = /^(\S+ \S+) ([a-z]\S*)$/i.exec(raw) ?? [];
  if (!wallClock || !zone || zone === 'UTC') return readers.timestamp.read(wallClock ?? raw);
  return timestampValue(Temporal.PlainDateTime.from(wallClock).toZonedDateTime(zone).epochNanoseconds, 9);
}

/** Reads an interval such as `-2 03:04:05.000` or `-1-2`, whose one sign applies to both parts. */
function interval(size: (first: string, second: string) => number): TextReader {
  return {
    type: { kind: 'interval' },
    read(raw) {
      const [, sign, first = '', second = ''] =
        /^(-?)(\d+)[ -](\S+)$/.exec(raw) ?? readers.malformed(raw, 'interval');
      return sign ? -size(first, second) : size(first, second);
    },
  };
}

/** Arrays, maps and rows come as `[a, b]`, without quotes or element types, so they can only stay text. */
const scalars: Readonly<Record<string, TextReader>> = {
  boolean: readers.boolean,
  tinyint: readers.integer(8),
  smallint: readers.integer(16),
  integer: readers.integer(32),
  int: readers.integer(32),
  bigint: readers.integer(64),
  float: readers.real,
  real: readers.real,
  double: readers.double,
  varbinary: readers.hexBytes(),
  json: readers.json,
  uuid: readers.uuid,
  date: readers.date,
  time: readers.time,
  'time with time zone': readers.zonedTime,
  timestamp: readers.timestamp,
  'timestamp with time zone': { type: readers.timestamp.type, read: zonedTimestamp },
  'interval day to second': interval((days, clock) => readers.intervalValue(0, Number(days), clock)),
  'interval year to month': interval((years, months) =>
    readers.intervalValue(Number(years) * 12 + Number(months), 0),
  ),
  unknown: readers.unknown,
};

export function athenaColumnReader({
  Name: name = '',
  Type = '',
  Precision = 0,
  Scale = 0,
}: ColumnInfo): ColumnReader<string> {
  if (Type === 'decimal') return { name, ...readers.decimal(Precision, Scale) };
  const { type, read } = scalars[Type] ?? readers.text;
  return { name, type: type.kind === 'timestamp' && Precision > 6 ? measuredTimestamp : type, read };
}
