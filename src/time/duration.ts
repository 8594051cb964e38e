import { SluiceError } from '../base/errors.ts';
import { add, type Calendar } from './calendar.ts';
import type { Grain } from './grain.ts';

export interface DurationPart {
  readonly count: number;
  readonly grain: Grain;
}

/** A length of calendar time, as its parts in the order written: `P1M2D` is a month, then two days. */
export type IsoDuration = readonly DurationPart[];

const dateGrains: Readonly<Record<string, Grain>> = { Y: 'year', M: 'month', W: 'week', D: 'day' };
const timeGrains: Readonly<Record<string, Grain>> = { H: 'hour', M: 'minute', S: 'second' };

export function parseIsoDuration(text: string): IsoDuration {
  const [, date = '', time = ''] = /^P((?:\d+[YMWD])*)(?:T((?:\d+[HMS])+))?$/.exec(text) ?? [];
  const parts = [...partsOf(date, dateGrains), ...partsOf(time, timeGrains)];
  if (parts.length > 0) return parts;
  throw new SluiceError('request', `"${text}" is not an ISO 8601 duration, such as P7D, P1M or PT6H`);
}

function partsOf(text: string, grainOf: Readonly<Record<string, Grain>>): DurationPart[] {
  return [...text.matchAll(/(\d+)(\D)/g)].flatMap(([, count, letter = '']) => {
    const grain = grainOf[letter];
    return grain ? [{ count: Number(count), grain }] : [];
  });
}

/** Moves an instant by each part, the rightmost first, clamping to the month's end each time. */
export function shift(instant: number, duration: IsoDuration, sign: 1 | -1, calendar: Calendar): number {
  return duration.reduceRight(
    (moved, { count, grain }) => add(moved, sign * count, grain, calendar),
    instant,
  );
}

const goUnits: Readonly<Record<string, number>> = {
  ns: 1e-6,
  us: 1e-3,
  µs: 1e-3,
  μs: 1e-3,
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
};
const goPart = /(\d+(?:\.\d*)?|\.\d+)(ns|[uµμ]s|ms|s|m|h)/gy;

/** Milliseconds in a duration as Go writes it, such as `90s`, `1.5h` or `1h30m`. */
export function parseGoDuration(text: string): number {
  const unsigned = text.replace(/^[+-]/, '');
  if (unsigned === '0') return 0;
  const parts = [...unsigned.matchAll(goPart)];
  if (parts.length === 0 || parts.map(([whole]) => whole).join('') !== unsigned) {
    throw new SluiceError('request', `"${text}" is not a duration, such as 500ms, 90s or 1h30m`);
  }
  const total = parts.reduce((sum, [, count, unit = '']) => sum + Number(count) * (goUnits[unit] ?? 0), 0);
  // Go counts whole nanoseconds; rounding to them also undoes binary error, as in 1.1 * 1000.
  return (Math.round(total * 1e6) / 1e6) * (text.startsWith('-') ? -1 : 1);
}
