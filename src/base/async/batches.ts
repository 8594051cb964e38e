import type { Answer, Result, RowStream } from '../values/result.ts';

/** A query that has not run yet. It can be read whole or as a stream, with the same statement and policy. */
export interface PendingRows {
  answer(): Promise<Answer>;
  /** The caller enforces the row cap. It must start reading the stream, or the connection is never released. */
  stream(): Promise<RowStream>;
}

const batchRows = 2048;

export function inBatches({ columns, rows }: Result): RowStream {
  async function* batches() {
    for (let at = 0; at < rows.length; at += batchRows) yield rows.slice(at, at + batchRows);
  }
  return { columns, batches: batches() };
}
