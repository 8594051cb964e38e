import type { ColumnMetadata, Field as Cell, RedshiftData } from '@aws-sdk/client-redshift-data';
import { text as readText } from 'node:stream/consumers';
import { measuredDecimal } from '../measured-types.ts';
import * as readers from '../text-readers.ts';
import type { ColumnReader, TextReader } from '../vendor.ts';
import { postgresInterval } from '../postgres/values.ts';

/** A `longValue` is a JSON number, which the SDK would round to a double. So it is quoted before the SDK sees it. */
export function keepLongValues(client: RedshiftData): void {
  client.middlewareStack.add(
    (next) => async (args) => {
      const result = await next(args);
      const response = result.response as { body: NodeJS.ReadableStream | Uint8Array };
      const json = await readText(response.body as NodeJS.ReadableStream);
      response.body = Buffer.from(json.replace(/"longValue"\s*:\s*(-?\d+)/g, '"stringValue":"$1"'));
      return result;
    },
    { step: 'deserialize', priority: 'low', name: 'keepLongValues' },
  );
}

export function redshiftCellText(cell: Cell): string | undefined {
  if (cell.blobValue) return Buffer.from(cell.blobValue).toString('base64');
  return (cell.stringValue ?? cell.doubleValue ?? cell.booleanValue)?.toString();
}

const scalars: Readonly<Record<string, TextReader>> = {
  bool: readers.boolean,
  int2: readers.integer(16),
  int4: readers.integer(32),
  serial: readers.integer(32),
  int8: readers.integer(64),
  bigserial: readers.integer(64),
  float4: readers.real,
  float8: readers.double,
  varbyte: readers.base64,
  super: readers.json,
  date: readers.date,
  time: readers.time,
  timetz: readers.zonedTime,
  timestamp: readers.timestamp,
  timestamptz: readers.timestamp,
  interval: postgresInterval,
  intervald2s: postgresInterval,
  intervaly2m: postgresInterval,
};

export function redshiftColumnReader(column: ColumnMetadata): ColumnReader<string> {
  const { name = '', label, typeName = '', precision = 0, scale = 0 } = column;
  const numeric =
    precision > 0 && precision <= 38 ? readers.decimal(precision, scale) : readers.decimalAs(measuredDecimal);
  return { name: label ?? name, ...(typeName === 'numeric' ? numeric : (scalars[typeName] ?? readers.text)) };
}
