import type { FunctionRule } from '../dialect.ts';
import { ownEntry, refuse, refuseWhen } from '../refusal.ts';
import { once, typed } from '../values/typed.ts';
import { mysqlFormat } from './date-formats.ts';
import { formatDate, parseDate } from './date-text.ts';
import * as dates from './dates.ts';
import { constantInteger, read, rule } from './rule.ts';

function byMode(modes: dates.DateParts): FunctionRule {
  return (call) => {
    const mode = call.count > 1 ? constantInteger(call, 1) : 0;
    const week = ownEntry(modes, String(mode)) ?? refuse(`${call.name} in mode ${mode}`);
    return typed('integer', once([read.instant(call, 0)], week));
  };
}

/** The ISO week, kept within the calendar year. */
const mondayWeek = (day: string) =>
  `CASE sign(isoyear(${day}) - year(${day})) WHEN -1 THEN 0 WHEN 1 THEN 53 ELSE week(${day}) END`;
const isoYearWeek = (day: string) => `yearweek(${day})`;
const sundayYearWeek = (day: string) => `CAST(strftime(${dates.startOfWeek(day, 0)}, '%Y%U') AS INTEGER)`;

/** Refuses a time outside 1970 to 2038, where MySQL's answer depends on its version. */
function inEpoch(seconds: string, name: string, body: (seconds: string) => string): string {
  return once([seconds], (each) =>
    refuseWhen(
      `${each} NOT BETWEEN 1 AND 2147483647 OR ${each} % 1 <> 0`,
      `${name} of a fraction of a second, or outside 1970 to 2038,`,
      body(each),
    ),
  );
}

export const mysqlDateFunctions: Readonly<Record<string, FunctionRule>> = {
  now: dates.nowInSeconds,
  current_timestamp: dates.nowInSeconds,
  utc_timestamp: dates.nowInSeconds,
  curdate: dates.today,
  date: dates.dateOf,
  last_day: dates.lastDay,
  extract: dates.extract({ ...dates.commonParts, week: dates.sundayWeek }),
  ...dates.mysqlPartFunctions,
  week: byMode({ 0: dates.sundayWeek, 1: mondayWeek, 3: dates.isoWeek }),
  yearweek: byMode({ 0: sundayYearWeek, 1: isoYearWeek, 3: isoYearWeek }),
  dayname: rule(['instant'], 'text', (instant) => `dayname(${instant})`),
  monthname: rule(['instant'], 'text', (instant) => `monthname(${instant})`),
  date_add: dates.addInterval('+'),
  date_sub: dates.addInterval('-'),
  datediff: dates.daysBetween,
  timestampdiff: (call) =>
    dates.wholeUnitsBetween(call.word(0), read.instant(call, 1), read.instant(call, 2), 'known'),
  date_format: formatDate(mysqlFormat, 0),
  adddate: dates.addInterval('+'),
  subdate: dates.addInterval('-'),
  str_to_date: parseDate(mysqlFormat, 'by_format'),
  from_unixtime: rule(['bigint'], 'timestamp', (seconds) =>
    inEpoch(seconds, 'FROM_UNIXTIME()', (each) => `make_timestamp(${each} * 1000000)`),
  ),
  unix_timestamp(call) {
    const instant = call.count > 0 ? read.instant(call, 0) : dates.nowInSeconds(call).sql;
    return typed(
      'integer',
      inEpoch(`epoch(${instant})`, call.name, (each) => `CAST(${each} AS BIGINT)`),
    );
  },
};
