import { Decimal } from './decimal.ts';
import type { Column } from './types.ts';
import { isList, type Row, type Value } from './value.ts';

/** JSON in which large integers and decimals keep every digit. */
export function toJson(value: Value): string {
  if (typeof value === 'bigint' || value instanceof Decimal) return value.toString();
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  if (isList(value)) return `[${value.map(toJson).join(',')}]`;
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${toJson(member)}`);
  return `{${members.join(',')}}`;
}

/** A value as it stands in a cell: text as it is, anything else as JSON. */
export function toText(value: Value): string {
  return typeof value === 'string' ? value : toJson(value);
}

/** Writes a row as a JSON object, with its keys in the columns' order and every digit kept. */
export function jsonRowWriter(columns: readonly Column[]): (row: Row) => string {
  const keys = columns.map(({ name }) => `${JSON.stringify(name)}:`);
  return (row) => `{${keys.map((key, at) => key + toJson(row[at] ?? null)).join(',')}}`;
}
