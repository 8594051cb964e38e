// SQLite's dates are text. Its functions read a time value, apply modifiers in turn, and print the result.
import type { FunctionCall, FunctionRule } from '../dialect.ts';
import { refuse, refuseWhen } from '../refusal.ts';
import { mismatch } from '../values/convert.ts';
import { withinCalendar } from '../values/intervals.ts';
import { isInstant, once, typed, type Typed } from '../values/typed.ts';
import { sqliteFormat } from './date-formats.ts';
import { strftimeSql } from './date-text.ts';
import { constantText } from './rule.ts';

const timeText = String.raw`[1-9]\d{3}-\d\d-\d\d([ T]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,3}0*)?(Z|[+-](0\d|1[0-4]):[0-5]\d)?)?)?`;
/** Text that SQLite cannot read as a time, for which it gives NULL. */
const notATime = String.raw`|\d{1,2}/\d{1,2}/\d{2,4}|[A-Za-mo-rt-z][^0-9]{3,}|[nN]/[aA]`;

function parse(text: string): string {
  return once([text], (each) => {
    const instant = `TRY_CAST(TRY_CAST(${each} AS TIMESTAMPTZ) AS TIMESTAMP)`;
    const unusual = `${each} IS NOT NULL AND (NOT regexp_full_match(${each}, '${timeText}') OR ${instant} IS NULL)`;
    const read = refuseWhen(unusual, 'a date function on text that is not an ISO date', instant);
    return `CASE WHEN regexp_full_match(${each}, '${notATime}') AND lower(${each}) NOT LIKE 'subsec%' THEN NULL ELSE ${read} END`;
  });
}

function timeValue(call: FunctionCall, first: number): string {
  if (call.count <= first) return call.now.sql;
  const value = call.value(first);
  const modifiers = Array.from({ length: call.count - first - 1 }, (_, at) => call.value(first + 1 + at));
  let instant: string;
  if (value.kind === 'integer' && modifiers[0]?.constant === 'unixepoch') {
    modifiers.shift();
    instant = once(
      [value.sql],
      (seconds) =>
        `CASE WHEN ${seconds} <= 253402300799 THEN make_timestamp(CAST(${seconds} AS BIGINT) * 1000000) END`,
    );
  } else if (value.constant?.toLowerCase() === 'now') instant = call.now.sql;
  else if (isInstant(value) || value.kind === 'null') instant = `CAST(${value.sql} AS TIMESTAMP)`;
  else instant = value.kind === 'text' ? parse(value.sql) : mismatch(call.name, value);
  return modifiers.length > 0 ? withinCalendar(modifiers.reduce(modify, instant)) : instant;
}

/** A modifier that differs by row, as in `'+' || days || ' days'`. */
function modifyByRow(instant: string, modifier: Typed): string {
  if (modifier.kind !== 'text') mismatch('a date modifier', modifier);
  return once([instant, modifier.sql], (time, text) => {
    const unusual = `NOT regexp_full_match(${text}, '[+-]?\\d{1,5} (second|minute|hour|day)s?')`;
    const moved = `${time} + CAST(ltrim(${text}, '+') AS INTERVAL)`;
    return refuseWhen(
      unusual,
      'a date modifier from a column, other than days, hours, minutes or seconds,',
      moved,
    );
  });
}

function modify(instant: string, value: Typed): string {
  const modifier = value.constant?.toLowerCase();
  if (modifier === undefined) return modifyByRow(instant, value);
  const start = /^start of (day|month|year)$/.exec(modifier)?.[1];
  if (start) return `CAST(date_trunc('${start}', ${instant}) AS TIMESTAMP)`;
  const weekday = /^weekday ([0-6])$/.exec(modifier)?.[1];
  if (weekday)
    return once(
      [instant],
      (time) => `(${time} + to_days(CAST((${weekday} + 7 - dayofweek(${time})) % 7 AS INTEGER)))`,
    );
  const [, amount, unit] =
    /^([+-]?\d{1,5}) +(second|minute|hour|day|month|year)s?$/.exec(modifier) ??
    refuse(`the date modifier '${modifier}'`);
  const interval = `to_${unit}s(${Number(amount)})`;
  if (unit !== 'month' && unit !== 'year') return `(${instant} + ${interval})`;
  // A day that the month lacks runs over into the next: 31 January and a month is 2 or 3 March.
  return once([instant], (time) => {
    const month = `CAST(date_trunc('month', ${time}) AS TIMESTAMP)`;
    return `(${month} + ${interval} + (${time} - ${month}))`;
  });
}

const printed =
  (format: string): FunctionRule =>
  (call) =>
    typed('text', `strftime(${timeValue(call, 0)}, '${format}')`);

export const sqliteDateFunctions: Readonly<Record<string, FunctionRule>> = {
  date: printed('%Y-%m-%d'),
  time: printed('%H:%M:%S'),
  datetime: printed('%Y-%m-%d %H:%M:%S'),
  current_date: printed('%Y-%m-%d'),
  current_timestamp: printed('%Y-%m-%d %H:%M:%S'),
  strftime: (call) =>
    typed('text', strftimeSql(timeValue(call, 1), constantText(call, 0), sqliteFormat, call.name)),
  unixepoch: (call) => typed('integer', `CAST(floor(epoch(${timeValue(call, 0)})) AS BIGINT)`),
  julianday: (call) =>
    typed('float', `(CAST(epoch_ms(${timeValue(call, 0)}) + 210866760000000 AS DOUBLE) / 86400000)`),
};
