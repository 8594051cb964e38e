import { setImmediate } from 'node:timers/promises';
import { isList, isRecord, type LogicalType, type Row, type Value } from '../base/values/result.ts';
import { plainTable } from './table-writer.ts';
import { noHooks } from './session-hooks.ts';
import type { FixtureLoader, FixtureTable } from './engine.ts';
import type { RowSource, TableWriter } from './table-writer.ts';
import { entriesOf, nanosecondTimestamp } from '../connectors/exact-values.ts';

const batchRows = 20_000;

export function fixtureLoaderOn(tables: TableWriter): FixtureLoader {
  return { load: (...fixture) => loadRows({ tables }, ...fixture), drop: (table) => tables.drop(table) };
}

/** Makes a table of these rows, in place of any other of that name. */
export function loadRows(
  { tables }: { readonly tables: TableWriter },
  table: string,
  result: FixtureTable,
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

export function sourceOfRows(result: FixtureTable): RowSource {
  const { csv } = result;
  if (csv) return { open: async () => ({ columns: result.columns, batches: inBatches(csv.readRows()) }) };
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
  if (type.kind === 'map') {
    const members = () =>
      values()
        .flatMap(entriesOf)
        .map(([, member]) => member);
    return { ...type, value: fitted(type.value, members) };
  }
  if (type.kind === 'struct') {
    const members = (name: string) => values().map((value) => new Map(entriesOf(value)).get(name) ?? null);
    const fields = type.fields.map(({ name, type: own }) => ({
      name,
      type: fitted(own, () => members(name)),
    }));
    return { ...type, fields };
  }
  if (type.kind === 'json')
    return values().every((value) => value === null || isRecord(value)) ? jsonObjects : type;
  const hasNanoseconds = (value: Value): boolean => typeof value === 'string' && /\.\d{7}/.test(value);
  return type.kind === 'timestamp' && values().some(hasNanoseconds) ? nanosecondTimestamp : type;
}

async function* inBatches(rows: Iterable<Row>): AsyncGenerator<readonly Row[]> {
  let batch: Row[] = [];
  for (const row of rows) {
    if (batch.push(row) < batchRows) continue;
    yield batch;
    batch = [];
    // An engine may take rows without ever waiting, which would keep a test's timer from firing.
    await setImmediate();
  }
  if (batch.length > 0) yield batch;
}
