import { toText, type Row, type RowStream, type Value } from '../values/result.ts';

/** A cell to write. `null` is NULL, and `quoted` asks for quotes even where CSV needs none. */
export interface CsvCell {
  readonly text: string | null;
  readonly quoted?: boolean | undefined;
}

/** One RFC 4180 record, without its line end. NULL is an empty cell, and the empty string is `""`. */
export function csvLine(cells: readonly CsvCell[]): string {
  const written = cells.map(({ text, quoted }) => {
    if (text === null) return '';
    return quoted || /^$|[",\r\n]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  });
  return written.join(',');
}

/** Rows as CSV that is safe to open in a spreadsheet, a batch at a time. */
export async function* csvOf({ columns, batches }: RowStream, lineEnd: string): AsyncGenerator<string> {
  const line = (row: Row) => csvLine(row.map(exportCell)) + lineEnd;
  yield line(columns.map(({ name }) => name));
  for await (const batch of batches) yield batch.map(line).join('');
}

/** Whether a spreadsheet could run this text, were it typed into a cell. */
export function looksLikeFormula(text: string): boolean {
  return /^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(text) && !/^-\d+(\.\d+)?$/.test(text);
}

/** Whether a value is exported as NULL. A stream keeps NaN and infinity, which an answer turns into NULL. */
export function isExportedAsNull(value: Value): boolean {
  return value === null || (typeof value === 'number' && !Number.isFinite(value));
}

function exportCell(value: Value): CsvCell {
  if (isExportedAsNull(value)) return { text: null };
  const text = typeof value === 'string' && looksLikeFormula(value) ? `'${value}` : toText(value);
  // Some spreadsheets split at a semicolon or a tab.
  return { text, quoted: /[;\t]/.test(text) };
}
