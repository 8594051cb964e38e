import type { Dialect, TimeShift } from '../../sql/dialect.ts';
import { type Expression, sql } from '../../sql/tree.ts';
import type { Grain } from '../../time/grain.ts';
import { formatInstant } from '../../time/instant.ts';
import type { LogicalType } from '../../base/values/result.ts';
import type { CompileScope } from './scope.ts';

/** Writes an instant as SQL. By default its microseconds are read from the fraction of `instant`. */
export function instantLiteral(
  instant: number,
  dialect: Dialect,
  microseconds = Math.min(999, Math.round((instant - Math.floor(instant)) * 1000)),
): Expression {
  return dialect.timestamp(formatInstant(Math.floor(instant), microseconds).slice(0, -1).replace('T', ' '));
}

/** A value as a query selects it: floored if it has a grain, and moved if it has a shift. */
export function shiftedTime(
  { dialect, calendar }: CompileScope,
  value: Expression,
  type: LogicalType,
  grain: Grain | undefined,
  shift: TimeShift | undefined,
): Expression {
  if (grain) return dialect.floorTime(value, grain, calendar, shift);
  if (!shift) return value;
  // A time without a grain is shifted by a count of milliseconds.
  const moved = dialect.addMilliseconds(dialect.asTimestamp(value), shift.count);
  return type.kind === 'date' ? sql`CAST(${moved} AS DATE)` : moved;
}
