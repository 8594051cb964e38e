import type { Clock } from '../../../time/clock.ts';

/** Macros shadow DuckDB's functions, also inside views. Temporary ones stay out of a stored database. */
export function freezeClockSql(clock: Clock): string {
  const now = `TIMESTAMPTZ '${new Date(clock.now()).toISOString()}'`;
  const today = `CAST(${now} AS DATE)`;
  const local = `CAST(${now} AS TIMESTAMP)`;
  const macros = {
    now: `() AS ${now}`,
    get_current_timestamp: `() AS ${now}`,
    transaction_timestamp: `() AS ${now}`,
    current_date: `() AS ${today}`,
    today: `() AS ${today}`,
    current_localtimestamp: `() AS ${local}`,
    current_localtime: `() AS CAST(${local} AS TIME)`,
    get_current_time: `() AS CAST(${now} AS TIMETZ)`,
    age: `(a) AS system.main.age(CAST(${today} AS TIMESTAMP), a), (a, b) AS system.main.age(a, b)`,
  };
  return Object.entries(macros)
    .map(([name, definition]) => `CREATE OR REPLACE TEMP MACRO "${name}"${definition};`)
    .join('\n');
}
