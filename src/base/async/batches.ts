import type { Answer, Result, RowStream } from '../values/result.ts';

/** A query whose rows have yet to be read. Either way, they come from the same statement under the same policy. */
export interface PendingRows {
  answer(): Promise<Answer>;
  /** The batches must be read, or begun and left. The reader holds them to a row cap. */
  stream(): Promise<RowStream>;
}

const batchRows = 2048;

export function inBatches({ columns, rows }: Result): RowStream {
  async function* batches() {
    for (let at = 0; at < rows.length; at += batchRows) yield rows.slice(at, at + batchRows);
  }
  return { columns, batches: batches() };
}
