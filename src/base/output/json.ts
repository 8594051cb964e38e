import { toJson } from '../values/json.ts';
import type { Column, Row } from '../values/result.ts';

/** Writes a row as a JSON object, with its keys in the columns' order and every digit kept. */
export function jsonRowWriter(columns: readonly Column[]): (row: Row) => string {
  const keys = columns.map(({ name }) => `${JSON.stringify(name)}:`);
  return (row) => `{${keys.map((key, at) => key + toJson(row[at] ?? null)).join(',')}}`;
}
