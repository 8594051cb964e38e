import type { Column, Result, Row } from '../../../base/values/result.ts';
import { ByteReader, OutOfBytes } from './byte-reader.ts';
import { restoreClockCalls } from '../statements/clock.ts';
import type { ValueDecoder } from './scalars.ts';
import { parseTypeName } from './type-name.ts';
import { decoderOf } from './decoders.ts';

export interface NativeColumn {
  readonly name: string;
  readonly typeName: string;
}

const batchRows = 10_000;

export function columnsOf(native: readonly NativeColumn[]): Column[] {
  return native.map(({ name, typeName }) => ({
    name: restoreClockCalls(name),
    type: decoderOf(parseTypeName(typeName), false).type,
  }));
}

export function readResult(reply: Buffer, maxRows = Infinity): Result {
  const bytes = new ByteReader(reply);
  if (bytes.ended) return { columns: [], rows: [] };
  const native = bytes.list(() => bytes.text()).map((name) => ({ name, typeName: bytes.text() }));
  const decoders = native.map(({ typeName }) => decoderOf(parseTypeName(typeName), false));
  const rows: Row[] = [];
  while (!bytes.ended && rows.length < maxRows) rows.push(readRow(bytes, decoders));
  return { columns: columnsOf(native), rows };
}

/** Reads RowBinary as it arrives. A chunk may end anywhere. */
export async function* readBatches(
  chunks: AsyncIterable<Uint8Array>,
  native: readonly NativeColumn[],
): AsyncGenerator<Row[]> {
  const decoders = native.map(({ typeName }) => decoderOf(parseTypeName(typeName), true));
  let rest = Buffer.alloc(0) as Buffer;
  let rows: Row[] = [];
  for await (const chunk of chunks) {
    const bytes = new ByteReader(Buffer.concat([rest, chunk]));
    for (let row = wholeRow(bytes, decoders); row; row = wholeRow(bytes, decoders)) {
      rows.push(row);
      if (rows.length < batchRows) continue;
      yield rows;
      rows = [];
    }
    rest = bytes.buffer.subarray(bytes.at);
  }
  if (rest.length > 0) throw new OutOfBytes('the reply from ClickHouse ends in the middle of a row');
  if (rows.length > 0) yield rows;
}

function wholeRow(bytes: ByteReader, decoders: readonly ValueDecoder[]): Row | undefined {
  const start = bytes.at;
  try {
    return bytes.ended ? undefined : readRow(bytes, decoders);
  } catch (error) {
    if (!(error instanceof OutOfBytes)) throw error;
    bytes.at = start;
    return undefined;
  }
}

function readRow(bytes: ByteReader, decoders: readonly ValueDecoder[]): Row {
  return decoders.map(({ read }) => read(bytes));
}
