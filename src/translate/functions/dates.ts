import { monthsIn } from '../../time/grain.ts';
import type { FunctionCall, FunctionRule } from '../dialect.ts';
import { ownEntry, refuse, refuseWhen } from '../refusal.ts';
import { mismatch, toInstant, widen } from '../values/convert.ts';
import { intervalOf, moveInstant, timeUnit } from '../values/intervals.ts';
import { once, typed, type Typed } from '../values/typed.ts';
import { read, rule } from './rule.ts';

export const now: FunctionRule = (call) => call.now;
export const today: FunctionRule = (call) => widen(call.now, { kind: 'date' });
export const nowInSeconds: FunctionRule = (call) =>
  typed('timestamp', `date_trunc('second', ${call.now.sql})`);
export const dateOf = rule(['instant'], 'date', (instant) => `CAST(${instant} AS DATE)`);
export const lastDay = rule(['instant'], 'date', (instant) => `last_day(${instant})`);
export const fromEpochSeconds = rule(
  ['bigint'],
  'timestamp',
  (seconds) => `make_timestamp(${seconds} * 1000000)`,
);
export const makeDate = rule(
  ['integer', 'integer', 'integer'],
  'date',
  (...parts) => `make_date(${parts.join(', ')})`,
);

export function instantAt(call: FunctionCall, index: number): Typed {
  return toInstant(call.value(index), call.name);
}

export function requireDate(call: FunctionCall, index: number): void {
  if (instantAt(call, index).kind !== 'date') mismatch(call.name, call.value(index));
}

export type DateParts = Readonly<Record<string, (instant: string) => string>>;

const part = (name: string) => (instant: string) => `${name}(${instant})`;

export const commonParts = {
  year: part('year'),
  quarter: part('quarter'),
  month: part('month'),
  day: part('day'),
  hour: part('hour'),
  minute: part('minute'),
  second: part('second'),
};
export const isoWeek = part('week');
export const isoYear = part('isoyear');
export const dayOfYear = part('dayofyear');
export const weekday = {
  sundayIs0: part('dayofweek'),
  sundayIs1: (instant: string) => `(dayofweek(${instant}) + 1)`,
  mondayIs0: (instant: string) => `(isodow(${instant}) - 1)`,
  mondayIs1: part('isodow'),
};
/** Weeks start on Sunday, and the days before the year's first are week 0. */
export const sundayWeek = (instant: string) => `CAST(strftime(${instant}, '%U') AS INTEGER)`;

export function extract(parts: DateParts): FunctionRule {
  return (call) => {
    const sql = ownEntry(parts, call.word(0)) ?? refuse(`${call.name} of ${call.word(0).toUpperCase()}`);
    return typed('integer', sql(read.instant(call, 1)));
  };
}

export function partFunctions(parts: DateParts): Record<string, FunctionRule> {
  return Object.fromEntries(
    Object.entries(parts).map(([name, sql]) => [name, rule(['instant'], 'integer', sql)]),
  );
}

/** The functions for the parts of an instant that MySQL has, and that Spark took from it. */
export const mysqlPartFunctions = partFunctions({
  ...commonParts,
  dayofmonth: commonParts.day,
  dayofyear: dayOfYear,
  dayofweek: weekday.sundayIs1,
  weekday: weekday.mondayIs0,
  weekofyear: isoWeek,
});

/** Truncates an instant to a unit. Weeks start on Monday. */
export function truncate(instant: Typed, unit: string, result: 'same' | 'date' | 'timestamp'): Typed {
  const sql = `date_trunc('${timeUnit(unit)}', CAST(${instant.sql} AS TIMESTAMP))`;
  return widen(typed('timestamp', sql), { kind: result === 'same' ? instant.kind : result });
}

/** `DATE_TRUNC(unit, x)`. */
export function dateTrunc(result: 'same' | 'timestamp'): FunctionRule {
  return (call) => truncate(instantAt(call, 1), call.word(0), result);
}

/** `DATEADD(unit, n, x)`. */
export function addUnits(dateBecomes: 'date' | 'timestamp'): FunctionRule {
  return (call) => {
    // Text is a timestamp here in most sources, whatever it looks like.
    const asText = call.value(2).kind === 'text' && !call.dialect.weaklyTyped;
    return moveInstant(
      instantAt(call, 2),
      '+',
      intervalOf(call.value(1), call.word(0)),
      asText ? 'timestamp' : dateBecomes,
      call.dialect,
    );
  };
}

/** `DATE_ADD(x, INTERVAL n unit)`. */
export function addInterval(sign: '+' | '-', result: 'same' | 'timestamp' = 'same'): FunctionRule {
  return (call) => {
    const [given, interval] = [call.value(0), call.value(1)];
    if (interval.kind !== 'interval') mismatch(call.name, interval);
    // MySQL answers text with text, whose form depends on the text.
    if (given.kind === 'text' && given.constant === undefined) mismatch(call.name, given);
    const moved = moveInstant(
      instantAt(call, 0),
      sign,
      interval,
      result === 'same' ? 'date' : result,
      call.dialect,
    );
    return given.kind === 'text' && call.dialect.weaklyTyped ? mysqlText(moved, given) : moved;
  };
}

function mysqlText(moved: Typed, given: Typed): Typed {
  if (given.constant?.includes('.')) refuse('date arithmetic on text with a fraction of a second');
  return { ...widen(moved, { kind: 'text' }), instant: moved };
}

/** The boundaries of `unit` between two instants. `weekStart` counts from Sunday as 0. */
export function boundariesBetween(unit: string, start: string, end: string, weekStart: number): Typed {
  const floor = (instant: string) =>
    unit === 'week'
      ? startOfWeek(instant, weekStart)
      : `date_trunc('${timeUnit(unit)}', CAST(${instant} AS TIMESTAMP))`;
  return {
    kind: 'integer',
    wide: true,
    sql: `date_sub('${timeUnit(unit)}', ${floor(start)}, ${floor(end)})`,
  };
}

export function startOfWeek(instant: string, weekStart: number): string {
  const lead = `to_days(${(8 - weekStart) % 7})`;
  return `(date_trunc('week', CAST(${instant} AS TIMESTAMP) + ${lead}) - ${lead})`;
}

/** `DATEDIFF(unit, start, end)`, counting boundaries. */
export function dateDiff(weekStart: number): FunctionRule {
  return (call) =>
    boundariesBetween(timeUnit(call.word(0)), read.instant(call, 1), read.instant(call, 2), weekStart);
}

/** `DATEDIFF(end, start)` in days. */
export const daysBetween = rule(
  ['instant', 'instant'],
  'integer',
  (end, start) => `(CAST(${end} AS DATE) - CAST(${start} AS DATE))`,
);

/** The whole units from one instant to another. A month is whole once its day and time come round again. */
export function wholeUnitsBetween(
  word: string,
  start: string,
  end: string,
  monthEnds: 'known' | 'unknown',
): Typed {
  const unit = timeUnit(word);
  const instants = [start, end].map((instant) => `CAST(${instant} AS TIMESTAMP)`);
  const months = monthsIn[unit];
  if (months === undefined)
    return { kind: 'integer', wide: true, sql: `date_sub('${unit}', ${instants.join(', ')})` };
  const sql = once(instants, (a, b) => {
    const count = (from: string, to: string) =>
      `(date_diff('month', ${from}, ${to}) - CAST(strftime(${to}, '%d%H%M%S%f') < strftime(${from}, '%d%H%M%S%f') AS INTEGER))`;
    const whole = `(CASE WHEN ${a} <= ${b} THEN ${count(a, b)} ELSE -${count(b, a)} END // ${months})`;
    const [first, last] = [`least(${a}, ${b})`, `greatest(${a}, ${b})`];
    const doubtful = `day(${first}) > day(${last}) AND day(${last}) = day(last_day(${last}))`;
    return monthEnds === 'known'
      ? whole
      : refuseWhen(doubtful, `whole ${unit}s up to the end of a shorter month`, whole);
  });
  return { kind: 'integer', wide: true, sql };
}
