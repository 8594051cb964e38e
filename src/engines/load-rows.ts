import { isList } from '../base/values/json.ts';
import type { LogicalType, Result, Row, Value } from '../base/values/result.ts';
import { noHooks, plainTable, type Engine, type TableShape } from './engine.ts';
import { nanosecondTimestamp } from '../connectors/exact-values.ts';

const batchRows = 20_000;

/** Makes a table of these rows, in place of any other of that name. */
export function loadRows(
  engine: Engine,
  table: string,
  result: Result,
  shape: TableShape = plainTable,
): Promise<void> {
  const columns = result.columns.map(({ name, type }, index) => ({
    name,
    type: wideEnough(type, () => result.rows.map((row) => row[index] ?? null)),
  }));
  return engine.tables.write({
    table,
    shape,
    source: { open: async () => ({ columns, batches: inBatches(result.rows) }) },
    mode: 'replace',
    hooks: noHooks,
    settle: async () => new Map(),
  });
}

function wideEnough(type: LogicalType, values: () => readonly Value[]): LogicalType {
  if (type.kind === 'list') {
    return { ...type, element: wideEnough(type.element, () => values().filter(isList).flat()) };
  }
  const isFine = (value: Value): boolean => typeof value === 'string' && /\.\d{7}/.test(value);
  return type.kind === 'timestamp' && values().some(isFine) ? nanosecondTimestamp : type;
}

async function* inBatches(rows: readonly Row[]): AsyncGenerator<readonly Row[]> {
  for (let at = 0; at < rows.length; at += batchRows) yield rows.slice(at, at + batchRows);
}
