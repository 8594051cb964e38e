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

/** Reads an `iso_offset` as Rill does: every number with a unit's letter counts, and all other text is ignored. */
export function durationPartsIn(text: string): IsoDuration {
  const [date = '', ...time] = text.split('T');
  const letters = { ...timeGrains, ...dateGrains };
  const lowerCase = Object.fromEntries(
    Object.entries({ ...dateGrains, ...timeGrains }).map(([letter, grain]) => [letter.toLowerCase(), grain]),
  );
  return [
    ...partsOf(date, { ...letters, ...lowerCase }),
    ...partsOf(time.join('T').toLowerCase(), lowerCase),
  ];
}

function partsOf(text: string, grainOf: Readonly<Record<string, Grain>>): DurationPart[] {
  return [...text.matchAll(/(\d+)(\D)/g)].flatMap(([, count, letter = '']) => {
    const grain = grainOf[letter];
    return grain ? [{ count: Number(count), grain }] : [];
  });
}

/** Moves an instant by each part, the rightmost first, clamping to the month's end each time. */
export function shift(
  instant: number,
  duration: IsoDuration,
  sign: 1 | -1,
  calendar: Calendar,
  step = add,
): number {
  return duration.reduceRight(
    (moved, { count, grain }) => step(moved, sign * count, grain, calendar),
    instant,
  );
}

const nanosecondsIn = new Map(
  Object.entries({ ns: 1, us: 1e3, µs: 1e3, μs: 1e3, ms: 1e6, s: 1e9, m: 60e9, h: 3600e9 }),
);
const goDurationPart = /(?=\.?\d)(\d*)(?:\.(\d*))?([^\d.]*)/gy;

/** Reads a duration as Go writes it, such as `90s`, `1.5h` or `-1h30m`. It is undefined for any other text. */
export function goDurationNanoseconds(text: string): bigint | undefined {
  const unsigned = text.replace(/^[+-]/, '');
  if (unsigned === '0') return 0n;
  let [total, read] = [0n, 0];
  for (const [part, whole = '', fraction = '', name = ''] of unsigned.matchAll(goDurationPart)) {
    const unit = nanosecondsIn.get(name);
    if (unit === undefined) return undefined;
    total += (BigInt(whole + fraction) * BigInt(unit)) / 10n ** BigInt(fraction.length);
    read += part.length;
  }
  if (read === 0 || read < unsigned.length) return undefined;
  return text.startsWith('-') ? -total : total;
}

/** The milliseconds in a Go duration. Any other text is a `request` error. */
export function parseGoDuration(text: string): number {
  const nanoseconds = goDurationNanoseconds(text);
  if (nanoseconds !== undefined) return Number(nanoseconds) / 1e6;
  throw new SluiceError('request', `"${text}" is not a duration, such as 500ms, 90s or 1h30m`);
}
