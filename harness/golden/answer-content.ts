import { csvLine, SluiceError, toJson, toText } from '../../src/base/index.ts';
import type { Answer, Column, CsvCell, Value } from '../../src/base/index.ts';
import { csvComparison, parseExpectedCsv, rowsComparison } from '../compare/expected/comparisons.ts';
import type { Expectation, Written } from '../compare/index.ts';
import { alignColumns, orderToCheck } from '../compare/compared-tables.ts';
import { toWritten, tryWrittenJson } from '../compare/expected/written.ts';
import { arrangeLikeOld, inStableOrder } from './content/arrange.ts';

export interface ContentRow {
  /** A cell that still holds is the old row's own object. */
  readonly cells: ReadonlyMap<string, Written>;
  /** The index of the old row that this one replaces. */
  readonly was: number | undefined;
}

/** The answer as CSV. Cells, rows and columns of the old CSV that still hold keep their spelling and their place. */
export function csvContent(unsorted: Answer, old: Expectation): string {
  const answer = inStableOrder(unsorted, orderToCheck(unsorted.order, old.ordered));
  const before = readableCsv(old);
  const { sources } = alignColumns(before?.names ?? [], answer.columns);
  const columns = answer.columns
    .map((column, index) => ({ ...column, index, source: sources[index] ?? Number.MAX_SAFE_INTEGER }))
    .sort((a, b) => a.source - b.source);

  const header = columns.map(({ name, source }) => ({
    text: name,
    quoted: before?.header?.quoted.includes(source),
  }));
  const rows = arrangeLikeOld(answer, before && csvComparison(before, old, answer)).map(
    ({ values, was, holds }) => {
      const record = before?.body[was ?? -1];
      return columns.map((column) =>
        record && holds[column.index]
          ? { text: record.cells[column.source] ?? null, quoted: record.quoted.includes(column.source) }
          : { text: csvCell(forFormat(values[column.index] ?? null, column, old), column), quoted: false },
      );
    },
  );
  return [header, ...rows].map((cells) => `${goldenLine(cells)}\n`).join('');
}

export function rowsContent(unsorted: Answer, old: Expectation): ContentRow[] {
  const answer = inStableOrder(unsorted, orderToCheck(unsorted.order, old.ordered));
  const rows = arrangeLikeOld(answer, old.rows && rowsComparison(old.rows, old, answer));
  // An absent key is NULL only while some other row has that key.
  const mentioned = new Set(rows.flatMap(({ was }) => [...(old.rows?.[was ?? -1]?.cells.keys() ?? [])]));
  const names = new Set(answer.columns.map(({ name }) => name));
  return rows.map(({ values, was, holds }) => {
    const before = old.rows?.[was ?? -1]?.cells ?? new Map<string, Written>();
    const cells = new Map([...before].filter(([name]) => names.has(name)));
    for (const [index, column] of answer.columns.entries()) {
      if (holds[index] && mentioned.has(column.name)) continue;
      cells.set(column.name, toWritten(forFormat(values[index] ?? null, column, old)));
    }
    return { cells, was };
  });
}

/** Writes a date as a timestamp in Rill's format, so that the suite still passes in Rill. */
function forFormat(value: Value, { type }: Column, { byRill }: Expectation): Value {
  return byRill && type.kind === 'date' && typeof value === 'string' ? `${value}T00:00:00Z` : value;
}

function csvCell(value: Value, { type }: Column): string | null {
  if (value === null) return null;
  const readsAsJson = type.kind === 'json' && typeof value === 'string' && tryWrittenJson(value.trim());
  return readsAsJson ? toJson(value) : toText(value);
}

/** Quotes also keep white space at either end of a cell, and a byte-order mark, from being dropped. */
function goldenLine(cells: readonly CsvCell[]): string {
  const needsQuotes = (text: string | null) => /^\s|\s$|\ufeff/.test(text ?? '');
  return csvLine(cells.map(({ text, quoted }) => ({ text, quoted: quoted === true || needsQuotes(text) })));
}

function readableCsv({ csv }: Expectation) {
  try {
    return csv && parseExpectedCsv(csv);
  } catch (error) {
    if (error instanceof SluiceError) return undefined;
    throw error;
  }
}
