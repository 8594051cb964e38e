import { SluiceError, type Answer } from '../../../src/base/index.ts';
import { headerNames, isBlankLine, placeOfCsvLine, readCsv, type CsvRecord } from './read-csv.ts';
import type { CsvText, Expectation, ExpectedRow } from './expectation.ts';
import { readExpectedText, readExpectedValue } from './read-value.ts';
import { alignColumns, orderToCheck, type ComparedTables } from '../compared-tables.ts';
import { writtenNull } from './written.ts';
import { count } from '../../text/wording.ts';

export interface ExpectedCsv {
  readonly header: CsvRecord | undefined;
  readonly names: readonly string[];
  readonly body: readonly CsvRecord[];
}

/** @throws SluiceError if the CSV is malformed */
export function parseExpectedCsv(csv: CsvText): ExpectedCsv {
  const records = [...readCsv(csv.text, { placeOfLine: (line) => placeOfCsvLine(csv, line) })];
  const [header, ...lines] = records.slice(records.findIndex((record) => !isBlankLine(record)));
  const names = header ? headerNames(header) : [];
  // Under a single column, a blank line is a NULL.
  const body = names.length === 1 ? lines : lines.filter((record) => !isBlankLine(record));
  const ragged = body.find(({ cells }) => cells.length !== names.length);
  if (ragged) {
    const message = `this row has ${count(ragged.cells.length, 'cell')}, but the header has ${names.length}`;
    throw new SluiceError('project', message, { place: ragged.place });
  }
  return { header, names, body };
}

export function csvComparison(
  { names, body }: ExpectedCsv,
  expectation: Expectation,
  answer: Answer,
): ComparedTables {
  const { columns, sources } = alignColumns(names, answer.columns);
  const expected = body.map(({ cells }) =>
    columns.map(({ index, type }) => {
      const text = cells[sources[index] ?? -1];
      return typeof text === 'string' ? readExpectedText(text, type) : text;
    }),
  );
  const places = body.map((record) => record.place);
  return {
    ...comparisonRules(expectation, answer, expectation.emptyMatchesBlank),
    columns,
    expected,
    places,
  };
}

export function rowsComparison(
  rows: readonly ExpectedRow[],
  expectation: Expectation,
  answer: Answer,
): ComparedTables {
  const keys = new Set<string>();
  for (const row of rows) for (const key of row.cells.keys()) keys.add(key);
  // `rows: []` says nothing about the columns.
  const names = rows.length === 0 ? answer.columns.map((column) => column.name) : [...keys];
  const { columns } = alignColumns(names, answer.columns);
  const expected = rows.map(({ cells }) =>
    columns.map(({ name, type, only }) =>
      only === 'actual' ? undefined : readExpectedValue(cells.get(name) ?? writtenNull, type),
    ),
  );
  return {
    ...comparisonRules(expectation, answer, false),
    columns,
    expected,
    places: rows.map((row) => row.place),
  };
}

function comparisonRules(
  { ordered, tolerance, absoluteTolerance, byRill }: Expectation,
  answer: Answer,
  emptyMatchesBlank = false,
) {
  return {
    labels: ['expected', 'actual'] as const,
    actual: answer.rows,
    order: orderToCheck(answer.order, ordered),
    leniency: { tolerance, absoluteTolerance, byRill, emptyMatchesBlank },
  };
}
