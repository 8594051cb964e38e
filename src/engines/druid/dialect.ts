import { SluiceError } from '../../base/errors.ts';
import { shiftAmount, type Dialect, type TimeShift } from '../../sql/dialect.ts';
import { authored, type Expression, literal, select, sql } from '../../sql/tree.ts';
import type { Calendar } from '../../time/calendar.ts';
import type { Grain } from '../../time/grain.ts';
import { rillOnDruid } from './rill-behaviour.ts';
import { druidSyntax } from './syntax.ts';

const periods: Readonly<Record<Grain, string>> = {
  millisecond: 'PT0.001S',
  second: 'PT1S',
  minute: 'PT1M',
  hour: 'PT1H',
  day: 'P1D',
  week: 'P1W',
  month: 'P1M',
  quarter: 'P3M',
  year: 'P1Y',
};

export const druidDialect: Dialect = {
  syntax: druidSyntax,
  aliasesShadowColumns: false,
  nullMatchesElements: true,
  // Druid refuses such a frame when the view is built, as it does under Rill.
  hasIntervalFrames: true,
  sortsNullLeast: true,
  sortsOnlyGroups: true,
  explodesLists: true,
  needsExactColumnCase: true,
  rill: rillOnDruid,

  exactNumber: String,
  // Druid's times are whole milliseconds.
  timestamp: (utc) => sql`TIMESTAMP ${literal(utc.replace(/(\.\d{3})\d+$/, '$1'))}`,
  asTimestamp: (time) => sql`CAST(${time} AS TIMESTAMP)`,
  asSeconds: (time) => sql`(TIMESTAMP_TO_MILLIS(${time}) / 1000.0)`,
  asFloat,
  asSigned: (integer) => integer,
  asText: (value) => sql`CAST(${value} AS VARCHAR)`,
  addMilliseconds,
  // Druid keeps its rows in the order of their times, and EARLIEST_BY would not pass over a NULL.
  earliest: (value) => sql`ANY_VALUE(${value})`,
  extremes: (value) => [sql`EARLIEST(${value})`, sql`LATEST(${value})`],
  countValues: (text) => sql`MV_LENGTH(${text})`,
  divide: (dividend, divisor) => sql`SAFE_DIVIDE(${asFloat(dividend)}, ${asFloat(divisor)})`,

  // As in Rill, `%` is the only wildcard, and the rest of the pattern is read as a regular expression.
  matches(text, pattern) {
    if (pattern.kind !== 'literal' || typeof pattern.value !== 'string')
      throw new SluiceError('request', 'on Druid, the pattern of "ilike" must be text');
    return sql`REGEXP_LIKE(${text}, ${literal(`^(?i)${pattern.value.replaceAll('%', '.*')}$`)})`;
  },

  floorTime(time, grain, calendar, shift) {
    const moved = shifted(time, shift, calendar);
    const [period, count] = startOffset(grain, calendar);
    if (count === 0) return floored(moved, grain, calendar);
    // As in Rill, the time is moved to meet Druid's own weeks and years in UTC, whatever the zone.
    const bucket = floored(sql`TIME_SHIFT(${moved}, ${literal(period)}, ${literal(count)})`, grain, calendar);
    return sql`TIME_SHIFT(${bucket}, ${literal(period)}, ${literal(-count)})`;
  },

  instants(epochMilliseconds, name) {
    const values = sql`UNNEST(ARRAY[${epochMilliseconds.map(literal)}]) AS "_instants" ("at")`;
    const at = sql`MILLIS_TO_TIMESTAMP("at")`;
    return select({ items: [{ name, expression: at }], from: { relation: values } });
  },

  // Druid makes a row for each value of a multi-value dimension by itself, and a filter tests every value.
  unnest: (list) => ({ clause: authored('', { bare: true }), element: list }),
  anyElement: (list, matches) => sql`(${matches(list)}) IS TRUE`,
  list: (elements) => sql`ARRAY[${elements}]`,

  lookUp() {
    throw new SluiceError(
      'project',
      `Rill has no "lookup_table" on Druid; give the dimension an expression such as LOOKUP(key, 'name')`,
    );
  },
};

function asFloat(number: Expression): Expression {
  return sql`CAST(${number} AS DOUBLE)`;
}

function addMilliseconds(time: Expression, milliseconds: number): Expression {
  if (milliseconds === 0) return time;
  return sql`MILLIS_TO_TIMESTAMP(TIMESTAMP_TO_MILLIS(${time}) + ${literal(milliseconds)})`;
}

function shifted(time: Expression, shift: TimeShift | undefined, { timeZone }: Calendar): Expression {
  const { milliseconds, days, months } = shiftAmount(shift);
  if (days === 0 && months === 0) return addMilliseconds(time, milliseconds);
  const period = literal(days === 0 ? periods.month : periods.day);
  return sql`TIME_SHIFT(${time}, ${period}, ${literal(days + months)}, ${literal(timeZone)})`;
}

/** How far the start of one of the calendar's weeks or years lies before the start of Druid's next. */
function startOffset(grain: Grain, { firstDayOfWeek, firstMonthOfYear }: Calendar): [string, number] {
  if (grain === 'week') return [periods.day, (8 - firstDayOfWeek) % 7];
  return [periods.month, grain === 'year' ? (13 - firstMonthOfYear) % 12 : 0];
}

function floored(time: Expression, grain: Grain, { timeZone }: Calendar): Expression {
  // Rill writes DATE_TRUNC in UTC, so Druid refuses it the millisecond grain there.
  if (timeZone === 'UTC') return sql`DATE_TRUNC(${literal(grain)}, ${time})`;
  return sql`TIME_FLOOR(${time}, ${literal(periods[grain])}, NULL, ${literal(timeZone)})`;
}
