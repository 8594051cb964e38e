import {
  isList,
  isRecord,
  type LogicalType,
  type Result,
  type Row,
  type Value,
} from '../base/values/result.ts';
import { noHooks, plainTable, type FixtureLoader, type RowSource, type TableWriter } from './engine.ts';
import { nanosecondTimestamp } from '../connectors/exact-values.ts';

const batchRows = 20_000;

export function fixtureLoaderOn(tables: TableWriter): FixtureLoader {
  return { load: (...fixture) => loadRows({ tables }, ...fixture), drop: (table) => tables.drop(table) };
}

/** Makes a table of these rows, in place of any other of that name. */
export function loadRows(
  { tables }: { readonly tables: TableWriter },
  table: string,
  result: Result,
  shape = plainTable,
): Promise<void> {
  return tables.write({
    table,
    shape,
    source: sourceOfRows(result),
    mode: 'replace',
    hooks: noHooks,
    settle: async () => new Map(),
  });
}

export function sourceOfRows(result: Result): RowSource {
  const columns = result.columns.map(({ name, type }, index) => ({
    name,
    type: fitted(type, () => result.rows.map((row) => row[index] ?? null)),
  }));
  return { open: async () => ({ columns, batches: inBatches(result.rows) }) };
}

/** JSON whose values are all objects, for an engine whose JSON type holds nothing else. */
export const jsonObjects: LogicalType = { kind: 'json' };

/** Picks the type that suits a column's values. A timestamp keeps nanoseconds only if one of them has any. */
function fitted(type: LogicalType, values: () => readonly Value[]): LogicalType {
  if (type.kind === 'list') {
    return { ...type, element: fitted(type.element, () => values().filter(isList).flat()) };
  }
  if (type.kind === 'json')
    return values().every((value) => value === null || isRecord(value)) ? jsonObjects : type;
  const hasNanoseconds = (value: Value): boolean => typeof value === 'string' && /\.\d{7}/.test(value);
  return type.kind === 'timestamp' && values().some(hasNanoseconds) ? nanosecondTimestamp : type;
}

async function* inBatches(rows: readonly Row[]): AsyncGenerator<readonly Row[]> {
  for (let at = 0; at < rows.length; at += batchRows) yield rows.slice(at, at + batchRows);
}
