import type { Column } from 'snowflake-sdk';
import { booleanType, dateType, jsonType, timestampType } from '../../../base/values/result.ts';
import { measuredTimestamp } from '../measured-types.ts';
import * as readers from '../text-readers.ts';
import type { ColumnReader, ValueReader, TextReader } from '../vendor.ts';
import { dateValue, jsonValue, timestampValue } from '../../exact-values.ts';

/** These types are fetched as text, because the SDK would round their numbers to doubles. */
export const fetchAsString = ['Number', 'JSON'] as const;

/** What the SDK adds to a Date, whose own precision ends at milliseconds. */
interface Instant {
  getEpochSeconds(): number;
  getNanoSeconds(): number;
}

export function snowflakeColumnReader(column: Column): ColumnReader<unknown> {
  return { name: column.getName(), ...readerOf(column) };
}

function readerOf(column: Column): ValueReader<unknown> {
  const [precision, scale] = [column.getPrecision(), column.getScale()];
  switch (column.getType()) {
    case 'fixed':
      return fetched(
        scale > 0 ? readers.decimal(precision, scale) : readers.integer(precision > 18 ? 128 : 64),
      );
    case 'real':
      return fetched(readers.double);
    case 'boolean':
      return { type: booleanType, read: (raw) => raw === true };
    case 'date':
      return { type: dateType, read: (raw) => dateValue((raw as Instant).getEpochSeconds() / 86_400) };
    case 'time':
      return fetched(readers.time);
    case 'timestamp_ltz':
    case 'timestamp_ntz':
    case 'timestamp_tz':
      return {
        type: scale > 6 ? measuredTimestamp : timestampType,
        read: (raw) => instantValue(raw as Instant),
      };
    case 'binary':
      return { type: { kind: 'bytes' }, read: (raw) => (raw as Buffer).toString('base64') };
    case 'variant':
    case 'object':
    case 'array':
    case 'map':
      return fetched({ type: jsonType, read: variantValue });
    default:
      return { type: readers.text.type, read: String };
  }
}

/** Reads a column that was fetched as text, in which the SDK writes NULL as the word `NULL`. */
function fetched({ type, read }: TextReader): ValueReader<unknown> {
  return {
    type,
    read: (raw) => (raw === 'NULL' ? null : read(typeof raw === 'string' ? raw : JSON.stringify(raw))),
  };
}

function instantValue(instant: Instant): string | null {
  const nanoseconds = BigInt(instant.getEpochSeconds()) * 1_000_000_000n + BigInt(instant.getNanoSeconds());
  return timestampValue(nanoseconds, 9);
}

/** A VARIANT may hold XML, which stays text. */
function variantValue(raw: string) {
  return raw.startsWith('<') ? raw : jsonValue(raw);
}
