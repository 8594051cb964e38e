import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { throwIfAborted } from '../../base/async/abort.ts';
import { SluiceError } from '../../base/errors.ts';
import { csvOf } from '../../base/output/csv.ts';
import type { Row, RowStream } from '../../base/values/result.ts';
import { safeHeaders } from '../reply.ts';
import { parquetOf } from './parquet.ts';
import { xlsxOf } from './xlsx.ts';

type Chunks = AsyncGenerator<string | Uint8Array>;

export interface ExportFormat {
  readonly extension: string;
  readonly mediaType: string;
  readonly write: (rows: RowStream, signal: AbortSignal) => Chunks;
}

const formats: readonly ExportFormat[] = [
  { extension: 'csv', mediaType: 'text/csv; charset=utf-8', write: (rows) => csvOf(rows, '\r\n') },
  {
    extension: 'xlsx',
    mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    write: xlsxOf,
  },
  { extension: 'parquet', mediaType: 'application/vnd.apache.parquet', write: parquetOf },
];

export const exportFormats: ReadonlyMap<string, ExportFormat> = new Map(
  formats.map((format) => [format.extension, format]),
);

export const exportCapFlag = '--max-export-rows';

/** This much of a file is held back, so that an early failure can still be sent as an error status. */
const heldBytes = 256 * 1024;

/** The format of this name, or undefined for the ordinary JSON reply. Any other name is an error. */
export function exportFormat(name = 'json'): ExportFormat | undefined {
  const format = exportFormats.get(name);
  if (format || name === 'json') return format;
  const names = [...exportFormats.keys()].join(', ');
  const hint = 'an argument named "format" goes in the body';
  throw new SluiceError('request', `format must be one of json, ${names}; ${hint}`);
}

interface Export {
  readonly name: string;
  readonly format: ExportFormat;
  readonly maxRows: number;
  readonly signal: AbortSignal;
}

/** Sends the rows as a file, no faster than the client takes it. */
export async function sendExport(
  response: ServerResponse,
  { columns, batches }: RowStream,
  { name, format, maxRows, signal }: Export,
): Promise<void> {
  const source = atMost(maxRows, batches, signal);
  // Reading starts here, because a stream that never started does not release its connection when it is closed.
  const first = await source.next();
  const chunks = format.write({ columns, batches: after(first.done ? [] : [first.value], source) }, signal);
  try {
    const held = await firstChunks(chunks);
    throwIfAborted(signal);
    response.writeHead(200, {
      'content-type': format.mediaType,
      'content-disposition': `attachment; filename="${name.replace(/[^\w.-]/g, '_')}.${format.extension}"`,
      ...safeHeaders,
    });
    // With `end: false` a failure leaves the connection to the caller, or it would be logged as a hang-up.
    await pipeline(after(held, chunks), response, { signal, end: false });
    response.end();
  } finally {
    await chunks.return(undefined);
    await source.return(undefined);
  }
}

async function* atMost(
  maxRows: number,
  batches: RowStream['batches'],
  signal: AbortSignal,
): AsyncGenerator<readonly Row[]> {
  let count = 0;
  for await (const batch of batches) {
    throwIfAborted(signal);
    count += batch.length;
    if (count > maxRows) {
      const message = `the export exceeds the limit of ${maxRows} rows; ${exportCapFlag} sets it`;
      throw new SluiceError('limit', message);
    }
    yield batch;
  }
}

async function firstChunks(chunks: Chunks): Promise<(string | Uint8Array)[]> {
  const held = [];
  for (let size = 0; size < heldBytes;) {
    const next = await chunks.next();
    if (next.done) break;
    held.push(next.value);
    size += next.value.length;
  }
  return held;
}

async function* after<T>(first: readonly T[], rest: AsyncIterable<T>): AsyncGenerator<T> {
  yield* first;
  yield* rest;
}
