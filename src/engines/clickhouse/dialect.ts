import type { Calendar } from '../../time/calendar.ts';
import { compareGrains, type Grain } from '../../time/grain.ts';
import { shiftAmount, type Dialect } from '../../sql/dialect.ts';
import { clickhouseSyntax } from '../../sql/syntax.ts';
import { column, type Expression, literal, select, sql } from '../../sql/tree.ts';
import { rillOnClickHouse } from './rill-behaviour.ts';

export const clickhouseDialect: Dialect = {
  syntax: clickhouseSyntax,
  aliasesShadowColumns: true,
  nullMatchesElements: true,
  rillMissesSummaryNulls: true,
  hasIntervalFrames: false,
  rill: rillOnClickHouse,

  // A bare fraction, or an integer past 64 bits, would be read as a double.
  exactNumber(value) {
    if (typeof value === 'bigint') {
      return value >= -(2n ** 63n) && value < 2n ** 64n ? String(value) : `toInt256('${value}')`;
    }
    return `toDecimal256('${value.text}', ${value.text.split('.')[1]?.length ?? 0})`;
  },

  timestamp: (utc) => asTimestamp(literal(utc)),
  asTimestamp,
  asSeconds: (time) => sql`toFloat64(${asTimestamp(time)})`,
  asFloat: (number) => sql`toFloat64(${number})`,
  asSigned: (integer) => sql`toInt256(${integer})`,
  asText: (value) => sql`toString(${value})`,
  addMilliseconds,
  earliest: (value, time) => sql`argMin(${value}, (${time}, ${value}))`,

  floorTime(time, grain, calendar, shift) {
    const { milliseconds, days, months } = shiftAmount(shift);
    const zone = literal(calendar.timeZone);
    // As under Rill, a date stands for its midnight in the zone.
    const instant = addMilliseconds(sql`toDateTime64(${time}, 6, ${zone})`, milliseconds);
    if (compareGrains(grain, 'day') < 0) return floorClock(instant, grain, zone);

    let date = sql`toDate32(${instant}, ${zone})`;
    if (days !== 0) date = sql`addDays(${date}, ${literal(days)})`;
    if (months !== 0) date = sql`addMonths(${date}, ${literal(months)})`;
    return sql`toDateTime64(${floorDate(date, grain, calendar)}, 6, ${zone})`;
  },

  instants(epochMilliseconds, name) {
    const each = sql`arrayJoin(CAST([${epochMilliseconds.map(literal)}] AS Array(Int64)))`;
    return select({ items: [{ name, expression: asTimestamp(sql`fromUnixTimestamp64Milli(${each})`) }] });
  },

  unnest: (list, name) => ({ clause: sql`ARRAY JOIN ${list} AS ${column(name)}`, element: column(name) }),

  anyElement(list, matches) {
    const element = column('__element');
    return sql`arrayExists(${element} -> ifNull(${matches(element)}, false), ${list})`;
  },

  list: (elements) => sql`[${elements}]`,

  lookUp(key, { table, valueColumn, fallback }) {
    const attribute = [literal(table.path.join('.')), literal(valueColumn), key];
    return fallback ? sql`dictGetOrDefault(${attribute}, ${fallback})` : sql`dictGet(${attribute})`;
  },
};

function asTimestamp(time: Expression): Expression {
  return sql`toDateTime64(${time}, 6, 'UTC')`;
}

function addMilliseconds(time: Expression, milliseconds: number): Expression {
  return milliseconds === 0 ? time : sql`addMilliseconds(${time}, ${literal(milliseconds)})`;
}

/** Stepping back by elapsed time keeps the two halves of a repeated hour apart. */
function floorClock(instant: Expression, grain: Grain, zone: Expression): Expression {
  if (grain === 'millisecond') return sql`toStartOfMillisecond(${instant})`;
  const second = sql`toStartOfSecond(${instant})`;
  if (grain === 'second') return second;
  const minutes = grain === 'hour' ? sql`toMinute(${instant}, ${zone}) * 60 + ` : sql``;
  return sql`subtractSeconds(${second}, ${minutes}toSecond(${instant}, ${zone}))`;
}

/** By subtraction, since `toStartOfMonth` and its kin give a `Date`, which starts in 1970. */
function floorDate(date: Expression, grain: Grain, calendar: Calendar): Expression {
  if (grain === 'day') return date;
  if (grain === 'week') {
    const intoWeek = sql`positiveModulo(toDayOfWeek(${date}) - ${literal(calendar.firstDayOfWeek)}, 7)`;
    return sql`subtractDays(${date}, ${intoWeek})`;
  }
  const month = sql`subtractDays(${date}, toDayOfMonth(${date}) - 1)`;
  if (grain === 'month') return month;
  const intoYear = sql`toMonth(${date}) - ${literal(calendar.firstMonthOfYear)}`;
  return sql`subtractMonths(${month}, positiveModulo(${intoYear}, ${literal(grain === 'year' ? 12 : 3)}))`;
}
