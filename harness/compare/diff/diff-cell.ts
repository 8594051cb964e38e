import { isList, isRecord, isTimeType, toJson } from '../../../src/base/index.ts';
import type { Column, LogicalType, Value } from '../../../src/base/index.ts';
import { valuesMatch } from '../match/fingerprint.ts';
import { elementType, memberType } from '../expected/read-value.ts';
import type { ComparedTables } from '../compared-tables.ts';
import type { DiffCell } from '../verdict.ts';

type Members = Readonly<Record<string, Value>>;

export function diffCell(value: Value | undefined, type: LogicalType): DiffCell {
  if (value === undefined) return { kind: 'absent' };
  if (value === null) return { kind: 'null' };
  if (typeof value !== 'string') return { kind: 'literal', text: sortedJson(value) };
  return { kind: isTimeType(type) && /^[\dTZ:.-]+$/.test(value) ? 'literal' : 'text', text: value };
}

/** Lists where two lists or mappings differ inside. Other values need none, as the table shows them whole. */
export function innerDifferences(
  expected: Value | undefined,
  actual: Value | undefined,
  column: Column,
  { labels, leniency }: ComparedTables,
): string[] {
  const strict = { ...leniency, emptyMatchesBlank: false };
  const show = (value: Value | undefined) => (value === undefined ? 'nothing' : sortedJson(value));

  function walk(a: Value | undefined, b: Value | undefined, type: LogicalType, path: string): string[] {
    if (valuesMatch(a, b, type, strict)) return [];
    if (isList(a) && isList(b)) {
      const longer = a.length > b.length ? a : b;
      return longer.flatMap((_, index) => walk(a[index], b[index], elementType(type), `${path}[${index}]`));
    }
    if (isRecord(a) && isRecord(b)) {
      const implied = type.kind === 'struct' ? null : undefined;
      const member = (of: Members, key: string) => (Object.hasOwn(of, key) ? of[key] : implied);
      return [...new Set([...Object.keys(a), ...Object.keys(b)])].flatMap((key) =>
        walk(member(a, key), member(b, key), memberType(type, key), `${path}.${key}`),
      );
    }
    return path === column.name ? [] : [`${path}: ${labels[0]} ${show(a)}, ${labels[1]} ${show(b)}`];
  }
  return walk(expected, actual, column.type, column.name);
}

/** Writes JSON with sorted keys, so that both sides read alike up to where they differ. */
function sortedJson(value: Value): string {
  if (isList(value)) return `[${value.map(sortedJson).join(',')}]`;
  if (!isRecord(value)) return toJson(value);
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}:${sortedJson(value[key] ?? null)}`).join(',')}}`;
}
