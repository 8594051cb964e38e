import { floatType, jsonType, type Column, type LogicalType, type Result } from './result.ts';

/** The results' rows, one after another, with columns matched by name. A column that a result lacks is NULL there. */
export function concatenate(results: readonly Result[]): Result {
  const types = new Map<string, LogicalType>();
  for (const { name, type } of results.flatMap((result) => result.columns)) {
    types.set(name, commonType(types.get(name) ?? type, type));
  }
  const columns: Column[] = [...types].map(([name, type]) => ({ name, type }));
  const rows = results.flatMap((result) => {
    const positions = columns.map(({ name }) => result.columns.findIndex((column) => column.name === name));
    return result.rows.map((row) => positions.map((position) => row[position] ?? null));
  });
  return { columns, rows };
}

/** Values are never converted, so where two types have no wider one, the column is typed by its values alone. */
function commonType(a: LogicalType, b: LogicalType): LogicalType {
  if (a.kind === 'unknown' || JSON.stringify(a) === JSON.stringify(b)) return b;
  if (b.kind === 'unknown') return a;
  if (a.kind === 'integer' && b.kind === 'integer')
    return { kind: 'integer', bits: a.bits > b.bits ? a.bits : b.bits, signed: true };
  if (a.kind === 'decimal' && b.kind === 'decimal') {
    const scale = Math.max(a.scale, b.scale);
    const wholeDigits = Math.max(a.precision - a.scale, b.precision - b.scale);
    return { kind: 'decimal', precision: wholeDigits + scale, scale };
  }
  return a.kind === 'float' && b.kind === 'float' ? floatType : jsonType;
}
