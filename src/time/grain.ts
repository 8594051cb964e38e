/** The units that time is bucketed by, finest first. */
export const grains = [
  'millisecond',
  'second',
  'minute',
  'hour',
  'day',
  'week',
  'month',
  'quarter',
  'year',
] as const;

export type Grain = (typeof grains)[number];

/** Negative when `a` is finer than `b`. */
export function compareGrains(a: Grain, b: Grain): number {
  return grains.indexOf(a) - grains.indexOf(b);
}

export function isGrain(text: string): text is Grain {
  return grains.some((grain) => grain === text);
}

/** The coarsest of the grains. Entries that are undefined are ignored. */
export function coarsestGrain(among: readonly (Grain | undefined)[]): Grain | undefined {
  return grains.findLast((grain) => among.includes(grain));
}

export function finestGrain(among: readonly (Grain | undefined)[]): Grain | undefined {
  return grains.find((grain) => among.includes(grain));
}

const day = 86_400_000;

/** Each grain's length in milliseconds. It is exact up to an hour, and nominal from a day on. */
export const grainLength: Readonly<Record<Grain, number>> = {
  millisecond: 1,
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day,
  week: 7 * day,
  month: 30 * day,
  quarter: 90 * day,
  year: 365 * day,
};

export const monthsIn: Partial<Record<Grain, number>> = { month: 1, quarter: 3, year: 12 };
