import { toText } from '../values/json.ts';
import type { Row, RowStream, Value } from '../values/result.ts';

/** RFC 4180, a batch at a time. NULL is an empty cell, and the empty string is `""`. */
export async function* csvOf({ columns, batches }: RowStream, lineEnd: string): AsyncGenerator<string> {
  const line = (row: Row) => row.map(cellOf).join(',') + lineEnd;
  yield line(columns.map(({ name }) => name));
  for await (const batch of batches) yield batch.map(line).join('');
}

/** Whether a spreadsheet could run this text, were it typed into a cell. */
export function looksLikeFormula(text: string): boolean {
  return /^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(text) && !/^-\d+(\.\d+)?$/.test(text);
}

/** A stream keeps NaN and infinity, which are NULL in an answer. */
export function isAbsent(value: Value): boolean {
  return value === null || (typeof value === 'number' && !Number.isFinite(value));
}

function cellOf(value: Value): string {
  if (isAbsent(value)) return '';
  const text = typeof value === 'string' && looksLikeFormula(value) ? `'${value}` : toText(value);
  // Some spreadsheets split at a semicolon or a tab.
  return /^$|[",;\t\r\n]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
