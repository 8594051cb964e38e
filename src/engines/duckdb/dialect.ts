import type { Calendar } from '../../time/calendar.ts';
import { compareGrains, type Grain } from '../../time/grain.ts';
import { shiftAmount, type Dialect } from '../../sql/dialect.ts';
import { duckdbSyntax } from '../../sql/syntax.ts';
import { column, type Expression, literal, select, sql } from '../../sql/tree.ts';
import { rillOnDuckdb } from './rill-behaviour.ts';

export const duckdbDialect: Dialect = {
  syntax: duckdbSyntax,
  aliasesShadowColumns: false,
  nullMatchesElements: false,
  hasIntervalFrames: true,
  rill: rillOnDuckdb,

  exactNumber: (value) => value.toString(),
  timestamp: (utc) => sql`TIMESTAMP ${literal(utc)}`,
  asTimestamp,
  asSeconds: (time) => sql`epoch(${time})`,
  asFloat: (number) => sql`CAST(${number} AS DOUBLE)`,
  asSigned: (integer) => sql`CAST(${integer} AS HUGEINT)`,
  asText: (value) => sql`CAST(${value} AS VARCHAR)`,
  addMilliseconds,
  earliest: (value, time) => sql`arg_min(${value}, (${time}, ${value}))`,

  floorTime(time, grain, calendar, shift) {
    const { milliseconds, days, months } = shiftAmount(shift);
    const instant = addMilliseconds(asTimestamp(time), milliseconds);
    if (calendar.timeZone === 'UTC') return truncate(move(instant, days, months), grain, calendar);

    const zone = literal(calendar.timeZone);
    const local = sql`timezone(${zone}, CAST(${instant} AS TIMESTAMPTZ))`;
    if (compareGrains(grain, 'day') < 0) {
      // Stepping back by elapsed time keeps the two halves of a repeated hour apart.
      return sql`CAST(${instant} - (${local} - ${truncate(local, grain, calendar)}) AS TIMESTAMPTZ)`;
    }
    // DuckDB reads a repeated midnight as its second occurrence; the second before it has the first next.
    const eve = sql`${truncate(move(local, days, months), grain, calendar)} - INTERVAL 1 SECOND`;
    return asTimestamp(sql`timezone(${zone}, ${eve}) + INTERVAL 1 SECOND`);
  },

  instants(epochMilliseconds, name) {
    const list = sql`CAST([${epochMilliseconds.map(literal)}] AS BIGINT[])`;
    return select({ items: [{ name, expression: sql`epoch_ms(unnest(${list}))` }] });
  },

  unnest: (list, name) => ({
    clause: sql`CROSS JOIN unnest(${list}) AS ${column(name)}(${column(name)})`,
    element: column(name, name),
  }),

  anyElement(list, matches) {
    const element = column('__element');
    return sql`EXISTS (SELECT 1 FROM (SELECT unnest(${list}) AS ${element}) WHERE ${matches(element)})`;
  },

  list: (elements) => sql`[${elements}]`,

  lookUp(key, { table, keyColumn, valueColumn, fallback }) {
    // Renamed, so that the table's columns cannot capture those in the key's expression.
    const pairs = sql`(SELECT ${column(keyColumn)} AS __key, ${column(valueColumn)} AS __value FROM ${table})`;
    const value = sql`(SELECT any_value(__value) FROM ${pairs} WHERE __key = ${key})`;
    if (!fallback) return value;
    const missing = sql`${key} IS NOT NULL AND NOT EXISTS (SELECT 1 FROM ${pairs} WHERE __key = ${key})`;
    return sql`CASE WHEN ${missing} THEN ${fallback} ELSE ${value} END`;
  },
};

function asTimestamp(time: Expression): Expression {
  return sql`CAST(${time} AS TIMESTAMP)`;
}

function addMilliseconds(time: Expression, milliseconds: number): Expression {
  return milliseconds === 0 ? time : sql`(${time} + to_milliseconds(${literal(milliseconds)}))`;
}

function move(local: Expression, days: number, months: number): Expression {
  if (days !== 0) return sql`(${local} + to_days(${literal(days)}))`;
  return months === 0 ? local : sql`(${local} + to_months(${literal(months)}))`;
}

/** `date_trunc` knows only Monday weeks and January years, so other calendars step there and back. */
function truncate(local: Expression, grain: Grain, calendar: Calendar): Expression {
  const days = grain === 'week' ? calendar.firstDayOfWeek - 1 : 0;
  const months = grain === 'quarter' || grain === 'year' ? calendar.firstMonthOfYear - 1 : 0;
  return move(sql`date_trunc(${literal(grain)}, ${move(local, -days, -months)})`, days, months);
}
