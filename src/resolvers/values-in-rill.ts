// Reports the values in an answer that Rill would write otherwise, or cannot write.
import type { PendingRows } from '../base/async/batches.ts';
import { reportOf, type DifferenceId } from '../base/differences/register.ts';
import type { Observer } from '../base/events.ts';
import {
  Decimal,
  isList,
  isNumberType,
  isRecord,
  type LogicalType,
  type Value,
} from '../base/values/result.ts';

/** Passes on the rows, and reports each column once. */
export function reportingValues(
  rows: PendingRows,
  observer: Observer | undefined,
  { overlooksRounding = false } = {},
): PendingRows {
  if (!observer) return rows;
  return {
    ...rows,
    async answer() {
      const answer = await rows.answer();
      for (const [at, { name, type }] of answer.columns.entries()) {
        const values = answer.rows.map((row) => row[at] ?? null);
        const id = differenceIn(values, type, overlooksRounding);
        if (id) observer(reportOf(id, undefined, `the column "${name}"`));
      }
      return answer;
    },
  };
}

function differenceIn(
  values: readonly Value[],
  type: LogicalType,
  overlooksRounding: boolean,
): DifferenceId | undefined {
  if (type.inRill === 'unreadable') return 'value-refused';
  if (overlooksRounding && (isNumberType(type) || type.kind === 'json')) return undefined;
  const where = (id: DifferenceId, test: (value: Value) => boolean) =>
    values.some((value) => value !== null && test(value)) ? id : undefined;
  switch (type.kind) {
    case 'integer':
      return type.bits > 64 ? where('number-rounded', losesDigits) : undefined;
    case 'decimal':
    case 'json':
      return where('number-rounded', losesDigits);
    case 'float':
      return type.inRill === 'widened'
        ? where('value-format', (value) => Math.fround(Number(value)) !== value)
        : undefined;
    case 'time':
      return where('value-format', () => true);
    case 'interval':
      return where('value-format', (value) => !Number.isInteger(value));
    case 'timestamp':
      return where('value-refused', (value) => typeof value === 'string' && !/^\d{4}-/.test(value));
    case 'list':
      return differenceIn(values.flatMap(membersOf), type.element, overlooksRounding);
    case 'map':
      return differenceIn(values.flatMap(membersOf), type.value, overlooksRounding);
    case 'struct':
      return type.fields
        .map((field, at) =>
          differenceIn(
            values.map((value) => membersOf(value)[at] ?? null),
            field.type,
            overlooksRounding,
          ),
        )
        .find((id) => id !== undefined);
    default:
      return undefined;
  }
}

function membersOf(value: Value): readonly Value[] {
  if (isList(value)) return value;
  return isRecord(value) ? Object.values(value as Record<string, Value>) : [];
}

function losesDigits(value: Value): boolean {
  if (typeof value !== 'bigint' && !(value instanceof Decimal)) return membersOf(value).some(losesDigits);
  const digits = (text: string) => text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');
  return digits(String(value)) !== digits(String(Number(String(value))));
}
